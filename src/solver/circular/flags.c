/* The flags that need a comparison, besides those of sum/report.h:
 *
 *   far_field         the lowest modes differ between the model's field and its far_reference
 *   inner_boundary    the modes that feel the inner edge differ between `radiative` and `open`, or
 *                     with the place of an open end */
#include "solver/circular/circular.h"
#include "solver/ode/open_end.h"
#include "solver/sum/report.h"

/* The definitions. far_field: modes up to this one differ by this much in Gamma0. */
enum { FAR_MODES = 3 };
#define FAR_TORQUE 0.1

/* The rest are parts of max(1, |torque|). inner_boundary, besides DW_BOUNDARY_DIFFERENCE: a trapped
 * mode could add this much in a resonance. */
#define RESONANCE_HEIGHT 0.15

/* Or, with an open end, moving it outward by so many e-folds changes the torque by this much. That
 * marks the disks in which a path through the complex plane gives a torque that differs by 1%. */
#define OPEN_END_SHIFT 0.2
#define OPEN_END_DIFFERENCE 0.004

/* inner_boundary compares no mode past this many e-folds of the source's decay, and takes a trapped
 * mode's inner torque as no less than the second value. */
#define LAST_COMPARED_MODE 4.0
#define LEAST_TRAPPED_TORQUE 1e-5

/* For far_field, the reference is solved to about this error, in Gamma0. */
#define FAR_TORQUE_ERROR 1e-5

/* far_field needs no comparison if modes 1 to 3 are small: DIFFER / a times their one-sided
 * torques, plus DIFFER_INSIDE / m^4 times their inner ones, must be below its threshold. That holds
 * only below this h0, past this multiple of the inner edge, and if the density rises towards
 * neither edge by a steeper power than this. It saves 12 to 15% on the benchmarks. */
#define FIELDS_DIFFER 0.8
#define FIELDS_DIFFER_INSIDE 1.3
#define GENTLE_H0 0.12
#define GENTLE_RADIUS 1.4
#define GENTLE_SLOPE 2.5

/* inner_boundary passes over a mode that has more than so many radians per e-fold at the edge, if
 * its inner torque over those radians is below the second value. It saves 7 to 9%. */
#define HARMLESS_RADIANS 6.0
#define HARMLESS_REFLECTION 0.003

/* Whether the solved modes show that the fields cannot differ enough. At the resonances they differ
 * by about 1 / a. Further in they may differ wholly, but in a gentle disk little but mode 1 is
 * driven there. */
static bool fields_agree(const dw_summation *sum) {
    const dw_model *model = &sum->model;
    const double a = model->orbit.a;
    double bound = 0;
    for (int m = 1; m <= FAR_MODES && sum->settings->m_min == 1 && !sum->settings->m_max; m++) {
        const dw_mode *mode = dw_solved_mode(&sum->solved, m);
        const double inside = fabs(mode->torque_inner);
        const double corotation = mode->torque - dw_part_of(mode, DW_LINDBLAD);
        bound += FIELDS_DIFFER * (inside + fabs(mode->torque_outer) + fabs(corotation)) / a +
                 FIELDS_DIFFER_INSIDE * inside / (m * m * m * m);
    }
    return bound > 0 && bound < FAR_TORQUE && model->disk.h0 < GENTLE_H0 &&
           a > GENTLE_RADIUS * model->background.r_inner &&
           dw_density_rise(model, dw_first_profile_radius(model)) < GENTLE_SLOPE;
}

static dw_code check_far_field(dw_summation *sum, int *flags) {
    if (sum->model.field.far_reference == DW_NO_FIELD || fields_agree(sum))
        return DW_SUCCESS;
    const int first = sum->settings->m_min;
    const int last = (int)fmin(sum->settings->m_max ? sum->settings->m_max : FAR_MODES, FAR_MODES);
    double difference = 0, size = FAR_TORQUE;
    for (int m = first; m <= last; m++) {
        const dw_mode *mode = dw_solved_mode(&sum->solved, m);
        difference += mode->torque;
        size += fabs(mode->torque_inner) + fabs(mode->torque_outer);
    }
    const double accuracy = fmax(FAR_TORQUE_ERROR / size, DW_FINEST_ACCURACY);
    dw_try tries[FAR_MODES];
    size_t count = 0;
    for (int m = first; m <= last; m++)
        tries[count++] = dw_try_at(sum, m, sum->pattern.boundary, accuracy);
    const dw_model reference = dw_model_with_field(&sum->model, sum->model.field.far_reference);
    const dw_code code = dw_solve_apart(sum, &reference, tries, count);
    for (size_t i = 0; i < count; i++)
        difference -= tries[i].mode.torque;
    *flags |= fabs(difference) > FAR_TORQUE ? DW_FAR_FIELD : 0;
    return code;
}

/* Modes are compared this many at a time, so that the search can end early. */
enum { COMPARED = DW_MOST_LANES };

/* Whether the solved torques show that a mode is not worth comparing. The edge reflects a part of
 * its wave that is about one over the radians per e-fold there. */
static bool is_harmless(const dw_summation *sum, int m) {
    const dw_wave_zone zone = dw_inner_wave_zone(&sum->pattern, m);
    return m <= sum->circular->layout.range_end[0] &&
           zone.at_edge > fmax(zone.most / 2, HARMLESS_RADIANS) &&
           fabs(dw_solved_mode(&sum->solved, m)->torque_inner) < HARMLESS_REFLECTION * zone.at_edge;
}

/* Lists the next modes up to `last` that feel the inner edge, and moves *m past them. */
static size_t list_compared(const dw_summation *sum, int *m, double last, int modes[COMPARED]) {
    size_t count = 0;
    for (; count < COMPARED && *m <= last; ++*m)
        if (dw_radiative_share(&sum->circular->layout, DW_OPEN, *m) < 1 && !is_harmless(sum, *m))
            modes[count++] = *m;
    return count;
}

/* The modes m[0..count) under a boundary, whose open end has this shift. Those that the sum has are
 * not solved again, which saves 4% on the scattered benchmark. */
static dw_code modes_under(dw_summation *sum, int boundary, double shift, const int *m,
                           size_t count, dw_mode modes[COMPARED]) {
    const bool in_sum =
        boundary == sum->pattern.boundary && shift == 0 && sum->settings->method != DW_MIDPOINT;
    size_t known = 0;
    for (; in_sum && known < count && m[known] <= sum->circular->layout.range_end[0]; known++)
        modes[known] = *dw_solved_mode(&sum->solved, m[known]);
    dw_try tries[COMPARED];
    for (size_t i = known; i < count; i++) {
        tries[i] = dw_try_at(sum, m[i], boundary, DW_ROUGHEST_ACCURACY);
        tries[i].open_end_shift = shift;
    }
    const dw_code code = dw_solve_apart(sum, &sum->model, tries + known, count - known);
    for (size_t i = known; i < count; i++)
        modes[i] = tries[i].mode;
    return code;
}

/* A hot inner edge can trap a mode. Between its resonances, the mode's inner torque is then lower
 * than with an open end by some factor. In a resonance it is higher by the same factor, and the
 * resonances are too narrow to look for. */
static double resonance_height(const dw_mode *closed, const dw_mode *opened) {
    const double trapped = fabs(closed->torque_inner), open = fabs(opened->torque_inner);
    return open * open / (trapped + LEAST_TRAPPED_TORQUE) - open;
}

/* The differences are judged after each mode, so that no chance cancellation hides them. */
static dw_code check_inner_boundary(dw_summation *sum, double scale, int last_summed, int *flags) {
    int m = sum->settings->m_min;
    const double last = fmin(fmin(last_summed, sum->circular->layout.first_radiative - 1),
                             fmax(m, LAST_COMPARED_MODE / sum->model.field.decay));
    const bool is_open = sum->pattern.boundary == DW_OPEN;
    double of_closing = 0, of_moving = 0;
    while (m <= last && !(*flags & DW_INNER_BOUNDARY)) {
        int compared[COMPARED];
        dw_mode closed[COMPARED], open[COMPARED], moved[COMPARED];
        const size_t count = list_compared(sum, &m, last, compared);
        dw_code code = modes_under(sum, DW_RADIATIVE, 0, compared, count, closed);
        if (code == DW_SUCCESS)
            code = modes_under(sum, DW_OPEN, 0, compared, count, open);
        if (code == DW_SUCCESS && is_open)
            code = modes_under(sum, DW_OPEN, OPEN_END_SHIFT, compared, count, moved);
        if (code != DW_SUCCESS)
            return code;
        for (size_t i = 0; i < count; i++) {
            of_closing += closed[i].torque - open[i].torque;
            of_moving += is_open ? fabs(moved[i].torque - open[i].torque) : 0;
            if (!(fabs(of_closing) <= DW_BOUNDARY_DIFFERENCE * scale) ||
                !(of_moving <= OPEN_END_DIFFERENCE * scale) ||
                (!is_open && resonance_height(&closed[i], &open[i]) > RESONANCE_HEIGHT * scale))
                *flags |= DW_INNER_BOUNDARY;
        }
    }
    return DW_SUCCESS;
}

dw_code dw_circular_flags(dw_summation *sum, dw_result *result) {
    result->flags = dw_flags_of_place(sum, result);
    const dw_code code = check_far_field(sum, &result->flags);
    const int last = sum->settings->m_min + result->modes - 1;
    return code == DW_SUCCESS
               ? check_inner_boundary(sum, dw_scale_of(result->torque), last, &result->flags)
               : code;
}
