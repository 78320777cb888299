#include "solver/circular/flags.h"

#include "solver/circular/modes.h"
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

/* The torque of the lowest modes with the reference field, and by how much the model's differs. */
static dw_code compare_fields(dw_summation *sum, double accuracy, double *reference,
                              double *difference) {
    const dw_model other = dw_model_with_field(&sum->model, sum->model.field.far_reference);
    dw_try tries[FAR_MODES];
    size_t count = 0;
    double own = 0;
    const int last = sum->settings->m_max ? sum->settings->m_max : FAR_MODES;
    for (int m = sum->settings->m_min; m <= last && m <= FAR_MODES; m++) {
        tries[count++] = dw_try_at(sum, m, sum->pattern.boundary, accuracy);
        own += dw_solved_mode(&sum->solved, m)->torque;
    }
    const dw_code code = count ? dw_solve_apart(sum, &other, tries, count) : DW_SUCCESS;
    *reference = 0;
    for (size_t i = 0; i < count; i++)
        *reference += tries[i].mode.torque;
    *difference = fabs(own - *reference);
    return code;
}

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
        bound += DW_FIELDS_DIFFER * (inside + fabs(mode->torque_outer) + fabs(corotation)) / a +
                 DW_FIELDS_DIFFER_INSIDE * inside / (m * m * m * m);
    }
    return bound > 0 && bound < FAR_TORQUE && model->disk.h0 < DW_GENTLE_H0 &&
           a > DW_GENTLE_RADIUS * model->background.r_inner &&
           dw_density_rise(model, dw_first_profile_radius(model)) < DW_GENTLE_SLOPE;
}

static dw_code check_far_field(dw_summation *sum, int *flags) {
    if (sum->model.field.far_reference == DW_NO_FIELD || fields_agree(sum))
        return DW_SUCCESS;
    double reference = 0, difference = 0;
    dw_code code = compare_fields(sum, DW_ROUGHEST_ACCURACY, &reference, &difference);
    /* Only a difference close to the threshold needs an accurate reference. */
    if (code == DW_SUCCESS &&
        fabs(difference - FAR_TORQUE) < DW_FAR_FIELD_MARGIN * fmax(FAR_TORQUE, fabs(reference)))
        code = compare_fields(sum, dw_accuracy_for(&sum->budget, 1, 0), &reference, &difference);
    *flags |= difference > FAR_TORQUE ? DW_FAR_FIELD : 0;
    return code;
}

/* Modes are compared this many at a time, so that the search can end early. */
enum { COMPARED = DW_MOST_LANES };

/* The mode that is compared after m. It stands for all modes up to the next. */
static double next_compared(double m) {
    return m + fmax(1, floor(DW_COMPARED_MODE_STEP * m));
}

/* Whether the solved torques show that a mode is not worth comparing. The edge reflects a part of
 * its wave that is about one over the radians per e-fold there. */
static bool is_harmless(const dw_summation *sum, double m) {
    const dw_wave_zone zone = dw_inner_wave_zone(&sum->pattern, m);
    return m <= sum->circular->layout.span_end[0] &&
           zone.at_edge > fmax(zone.most / 2, DW_HARMLESS_RADIANS) &&
           fabs(dw_solved_mode(&sum->solved, (int)m)->torque_inner) <
               DW_HARMLESS_REFLECTION * zone.at_edge;
}

/* Lists the next modes that feel the inner edge, and moves *m past them. It becomes infinite when
 * no more are left. */
static size_t list_compared(const dw_summation *sum, double *m, double last, int modes[COMPARED]) {
    size_t count = 0;
    while (count < COMPARED && isfinite(*m) && (count == 0 || *m < modes[0] * DW_WIDEST_COMPARED)) {
        const bool feels_edge = dw_radiative_share(&sum->circular->layout, DW_OPEN, (int)*m) < 1;
        if (feels_edge && !is_harmless(sum, *m))
            modes[count++] = (int)*m;
        /* Past the first, each mode has more room than the one before. */
        *m = (feels_edge || *m == 1) && next_compared(*m) <= last ? next_compared(*m) : INFINITY;
    }
    return count;
}

/* The modes m[0..count) under a boundary, whose open end has this shift. Those that the sum has are
 * not solved again. */
static dw_code modes_under(dw_summation *sum, int boundary, double shift, const int *m,
                           size_t count, dw_mode modes[COMPARED]) {
    const bool in_sum =
        boundary == sum->pattern.boundary && shift == 0 && sum->settings->method == DW_SPECTRAL;
    size_t known = 0;
    for (; in_sum && known < count && m[known] <= sum->circular->layout.span_end[0]; known++)
        modes[known] = *dw_solved_mode(&sum->solved, m[known]);
    dw_try tries[COMPARED];
    for (size_t i = known; i < count; i++) {
        tries[i] = dw_try_at(sum, m[i], boundary, DW_ROUGHEST_ACCURACY);
        tries[i].open_end_shift = shift;
    }
    const dw_code code =
        known < count ? dw_solve_apart(sum, &sum->model, tries + known, count - known) : DW_SUCCESS;
    for (size_t i = known; i < count; i++)
        modes[i] = tries[i].mode;
    return code;
}

/* A hot inner edge can trap a mode. Between its resonances, the mode's inner torque is then lower
 * than with an open end by some factor. In a resonance it is higher by the same factor, and the
 * resonances are too narrow to look for. */
static double resonance_height(const dw_mode *closed, const dw_mode *opened) {
    const double trapped = fabs(closed->torque_inner), open = fabs(opened->torque_inner);
    return open * open / (trapped + DW_LEAST_TRAPPED_TORQUE) - open;
}

/* The differences are judged after each mode, so that no chance cancellation hides them. */
static dw_code check_inner_boundary(dw_summation *sum, double scale, int last_summed, int *flags) {
    const double last = fmin(last_summed, DW_LAST_COMPARED_MODE / sum->model.field.decay);
    const bool is_open = sum->pattern.boundary == DW_OPEN;
    double of_closing = 0, of_moving = 0, m = sum->settings->m_min;
    while (isfinite(m) && !(*flags & DW_INNER_BOUNDARY)) {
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
            const double stands_for = next_compared(compared[i]) - compared[i];
            of_closing += stands_for * (closed[i].torque - open[i].torque);
            of_moving += is_open ? stands_for * fabs(moved[i].torque - open[i].torque) : 0;
            if (!(fabs(of_closing) <= DW_BOUNDARY_DIFFERENCE * scale) ||
                !(of_moving <= OPEN_END_DIFFERENCE * scale) ||
                (!is_open && resonance_height(&closed[i], &open[i]) > RESONANCE_HEIGHT * scale))
                *flags |= DW_INNER_BOUNDARY;
        }
    }
    return DW_SUCCESS;
}

dw_code dw_find_flags(dw_summation *sum, dw_result *result) {
    result->flags = dw_flags_of_place(sum, result);
    const dw_code code = check_far_field(sum, &result->flags);
    const int last = sum->settings->m_min + result->modes - 1;
    return code == DW_SUCCESS
               ? check_inner_boundary(sum, dw_scale_of(result->torque), last, &result->flags)
               : code;
}
