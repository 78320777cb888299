#include "solver/eccentric/sampled_m.h"

#include "solver/error_estimate.h"

#include <gsl/gsl_poly.h>
#include <limits.h>

/* The polynomial runs through this many solved m. */
enum { POINTS = 8 };

/* At this tolerance, m grows by this share from one sample to the next. */
#define USUAL_TOLERANCE 1e-4
#define GROWTH 0.3

/* The sum is expected to end at m = (BASE - PER_E_FOLD ln tolerance) / decay. If every m is solved,
 * a sum that has to go on past its plan leaves much work to one rank, so the plan has a margin. */
#define END_BASE 1.4
#define END_BASE_OF_EVERY_MODE 2.0
#define END_PER_E_FOLD 0.5

/* The irregular part of the sum over n falls exponentially with m. */
static double last_irregular(const dw_model *model, double tolerance) {
    const dw_disk *disk = &model->disk;
    const double b = model->field.softening / (disk->h0 * disk->a);
    const double mach = disk->e / disk->h0;
    const double last = DW_IRREGULAR_M * (1 + disk->e) * mach /
                        pow(1 + mach, DW_IRREGULAR_MACH_POWER) /
                        (b * pow(disk->h0, DW_IRREGULAR_H0_POWER));
    return fmax(last, POINTS) * log(tolerance) / log(USUAL_TOLERANCE);
}

dw_sampled_m dw_sampled_m_of(const dw_orbit_budget *budget, const dw_settings *settings) {
    const dw_motion *motion = budget->motion;
    const double tolerance = budget->shares.tolerance;
    const int first = settings->m_min > 1 ? settings->m_min : 0;
    const double base = settings->modes ? END_BASE_OF_EVERY_MODE : END_BASE;
    const double expected = fmax((base - END_PER_E_FOLD * log(tolerance)) / motion->decay,
                                 fmax(first + POINTS, settings->m_max));
    dw_sampled_m sampled = {.first = first,
                            .last_direct =
                                (int)fmax(last_irregular(motion->model, tolerance), first),
                            .m_max = settings->m_max,
                            .expected = (int)expected,
                            .growth = GROWTH * pow(tolerance / USUAL_TOLERANCE, 1. / POINTS)};
    if (settings->modes && settings->m_max > sampled.last_direct)
        sampled.last_direct = settings->m_max;
    if (settings->modes && !settings->m_max)
        sampled.last_direct = INT_MAX;
    return sampled;
}

int dw_next_sampled_m(const dw_sampled_m *sampled, int m) {
    const double longest = 2 + DW_M_STEP_GROWTH * ((double)m - sampled->last_direct);
    const int next =
        m + (m < sampled->last_direct ? 1 : (int)fmax(fmin(sampled->growth * m, longest), 1));
    const int stop = m < sampled->m_max ? sampled->m_max : sampled->expected;
    return m < stop && next > stop ? stop : next;
}

/* The polynomial has Newton's form, with the nearest solved m on alternate sides as its nodes. So
 * its last two terms show the error. It is fitted after the fall as exp(-2 decay m) is taken out,
 * which saves 16% of the time. */
dw_sums dw_sum_between(const dw_solved *solved, size_t i, double decay, int first, int last,
                       dw_sums *error) {
    const dw_mode *modes = solved->modes.data;
    const int points = solved->count < POINTS ? (int)solved->count : POINTS;
    double node[POINTS] = {0}, torque[POINTS] = {0}, radial[POINTS] = {0};
    size_t low = i + 1, high = i + 1;
    for (int j = 0; j < points; j++) {
        const bool from_below = high == solved->count || (low > 0 && j % 2 == 0);
        const dw_mode *mode = &modes[from_below ? --low : high++];
        const double factor = exp(fmin(2 * decay * (mode->m - modes[i].m), 100));
        node[j] = mode->m;
        torque[j] = factor * mode->torque;
        radial[j] = factor * mode->radial;
    }
    double of_torque[POINTS], of_radial[POINTS]; /* divided differences */
    gsl_poly_dd_init(of_torque, node, torque, (size_t)points);
    gsl_poly_dd_init(of_radial, node, radial, (size_t)points);

    double weight[POINTS] = {0};
    for (int m = first; m <= last; m++) {
        double product = exp(-2 * decay * (m - modes[i].m));
        for (int j = 0; j < points; j++) {
            weight[j] += product;
            product *= m - node[j];
        }
    }
    dw_sums sum = *error = (dw_sums){0, 0};
    for (int j = 0; j < points; j++) {
        const dw_sums term = {weight[j] * of_torque[j], weight[j] * of_radial[j]};
        sum = dw_plus(sum, 1, term);
        if (j >= points - 2)
            *error = dw_plus(*error, DW_BETWEEN_M_ERROR, dw_magnitudes(term));
    }
    return sum;
}
