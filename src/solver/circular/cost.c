/* The cost of a circular orbit in two dimensions; see sum/cost.h. */
#include "solver/sum/cost.h"
#include "solver/circular/circular.h"
#include "solver/message.h"
#include "solver/ode/phase.h"

/* A spectral mode, where tolerance times h0 is the second value. Each further moment of the field
 * adds the third value times as much. */
#define MODE_SECONDS 1.3e-5
#define USUAL_ACCURACY 5e-8
#define MOMENT_COST 0.1

/* The factor for gas with a cooling time. */
#define COOLING_COST 1.6

#define MIDPOINT_CELL_SECONDS 4e-8

/* A sampled sum solves this many of the lowest modes, and the second number in each octave above.
 */
#define LOWEST_MODES 16
#define MODES_PER_OCTAVE 5

/* A profile, for each radius and for each radian of the wave between corotation and the radii. */
#define SAMPLE_SECONDS 1e-6
#define RADIAN_SECONDS 2e-7

/* The paper's boundary gives spurious profiles from about m = 1e4 / decay on. */
#define MOST_PAPER_E_FOLDS 3000.0

/* A longer wave needs more cells than ode/kernel/lay_path.c allows for one mode. */
#define MOST_PROFILE_RADIANS 1e7

/* The lowest modes of a thin disk cross wide evanescent zones, or the paper's wide domain. That
 * work goes as 1/h0. */
static const struct {
    double mode, lowest;            /* spectral work, over that of a radiative mode */
    double radians, lowest_radians; /* of the midpoint grid */
} by_boundary[] = {[DW_RADIATIVE] = {1, 0.04, 45, 40},
                   [DW_PAPER] = {10, 25, 90, 200},
                   [DW_OPEN] = {1, 0.04, 45, 40}};

typedef struct {
    const dw_settings *settings;
    const dw_model *model;
    size_t radii;         /* of the profiles, if any are wanted */
    double radians_per_m; /* that their waves run through */
} costed_disk;

/* Of so many modes. `lowest` is 1/h0 if the lowest ones are among them, and otherwise 0. */
static double spectral_seconds(const costed_disk *it, double solved, double lowest) {
    const int b = it->settings->boundary;
    const double fineness =
        pow(USUAL_ACCURACY / (it->settings->tolerance * it->model->disk.h0), 0.5 / DW_STAGES);
    const double model_factor = (1 + MOMENT_COST * (it->model->field.moments - 1)) *
                                (it->model->background.table ? DW_TABLE_COST : 1) *
                                (it->model->fluid.cools ? COOLING_COST : 1);
    return MODE_SECONDS * model_factor * fineness *
           (by_boundary[b].mode * solved + by_boundary[b].lowest * lowest);
}

/* What the midpoint method adds to that, where the waves run through `radians` more. */
static double midpoint_seconds(const dw_settings *settings, double solved, double lowest,
                               double radians) {
    const int b = settings->boundary;
    const double cells = settings->n_wkb * (by_boundary[b].radians * solved +
                                            by_boundary[b].lowest_radians * lowest + radians) +
                         settings->n_corotation * solved;
    return settings->method == DW_MIDPOINT ? MIDPOINT_CELL_SECONDS * cells : 0;
}

static double seconds_of_m(const void *disk, double m) {
    const costed_disk *it = disk;
    if (it->radii == 0 && m > dw_last_nonzero_mode(it->model))
        return 0;
    const double growth = dw_slowdown_of_mode(it->model->field.decay, m);
    const double radians = it->radians_per_m * m;
    return growth * spectral_seconds(it, 1, 0) + midpoint_seconds(it->settings, 1, 0, radians) +
           RADIAN_SECONDS * radians + SAMPLE_SECONDS * (double)it->radii;
}

dw_code dw_circular_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                dw_cost_guess *cost, dw_message *why) {
    const costed_disk it = {settings, model, 0, 0};
    const double expected = fmax(dw_expected_last_mode(model, settings->tolerance),
                                 settings->m_min + DW_FEWEST_RANGE_NODES);
    const double last = settings->m_max ? settings->m_max : expected;
    const bool every_mode = settings->modes || settings->method == DW_MIDPOINT;

    const double octaves = log2(1 + fmax(last, expected) / fmax(settings->m_min, LOWEST_MODES));
    const double solved =
        every_mode ? fmax(fmin(last, dw_last_nonzero_mode(model)) - settings->m_min + 1, 0)
                   : LOWEST_MODES + MODES_PER_OCTAVE * octaves;
    const double lowest = settings->m_min < LOWEST_MODES ? 1 / model->disk.h0 : 0;
    cost->modes = last - settings->m_min + 1;
    cost->seconds = DW_SETUP_SECONDS + spectral_seconds(&it, solved, lowest) +
                    midpoint_seconds(settings, solved, lowest, 0);

    const dw_mode_cost of_modes = {&it, seconds_of_m, NULL,
                                   dw_last_useful_mode(model->field.decay)};
    return every_mode
               ? dw_check_waste_of_sum(&of_modes, settings, last, dw_last_nonzero_mode(model), why)
               : DW_SUCCESS;
}

typedef struct {
    const dw_pattern *pattern;
    double m;
} pattern_mode;

static double wavenumber2(double r, void *context) {
    const pattern_mode *it = context;
    return pow(dw_wavenumber(it->pattern, it->m, r), 2);
}

/* A profile follows the wave of mode m from corotation to the first radius, and to the last. */
static double radians_of_profile(const dw_summation *sum, double m) {
    if (sum->radii.count == 0)
        return 0;
    pattern_mode it = {&sum->pattern, m};
    const double r_c = sum->pattern.r_corotation, *r = sum->radii.r;
    return dw_phase_between(it.pattern, wavenumber2, &it, r_c, fmin(r[0], r_c)) +
           dw_phase_between(it.pattern, wavenumber2, &it, r_c, fmax(r[sum->radii.count - 1], r_c));
}

dw_code dw_circular_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                  double *seconds, dw_message *why) {
    const double highest = dw_highest_mode(m, count), radians = radians_of_profile(sum, highest);
    const costed_disk it = {sum->settings, &sum->model, sum->radii.count, radians / highest};
    const dw_mode_cost cost = {&it, seconds_of_m, NULL, dw_last_useful_mode(it.model->field.decay)};
    const dw_code code = dw_check_waste_of_modes(&cost, m, count, seconds, why);

    const double last_of_paper = floor(MOST_PAPER_E_FOLDS / it.model->field.decay);
    if (it.radii && it.settings->boundary == DW_PAPER && highest > last_of_paper)
        return dw_bad_input(
            why,
            "m = %.0f is past the limit of %.0f for a profile with boundary paper in "
            "this disk, and modes past m = %.0f are negligible: lower the mode numbers",
            highest, last_of_paper, cost.last_useful);
    if (code == DW_SUCCESS && radians > MOST_PROFILE_RADIANS)
        return dw_bad_input(
            why,
            "the wave of m = %.0f runs through about %.2g radians between these radii "
            "and the orbit, past the limit of %g: keep the radii nearer to a, or lower "
            "the mode numbers",
            highest, radians, MOST_PROFILE_RADIANS);
    return code;
}
