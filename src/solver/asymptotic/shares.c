/* The constants trade time for accuracy. tools/bench/supersonic.py measures both. */
#include "solver/asymptotic/asymptotic.h"
#include "solver/error_estimate.h"
#include "solver/ode/phase.h"

/* Up to this x, the result is the plain sum. */
#define LAST_PLAIN_X 6.0

/* Past it, the x at which the mode (1, -1) is solved grows by at most the first of these. That of
 * the sum grows by the second, times the root of Omega_r / Omega_phi: a slow radial motion needs
 * more n.
 */
#define MODE_ROOM 18.0
#define SUM_ROOM 15.5

/* The sum is kept where the limit has the second of these errors, and fades out towards the first.
 * In that error, e_rate has the last value as its weight. */
#define SMALL_ERROR 0.095
#define LARGE_ERROR 0.125
#define E_RATE_WEIGHT 0.5

/* It may fade wholly only from this x on. */
#define FIRST_UNSUMMED_X 10.0

/* Between these x it fades out in any case. Its softening is then too far from the true one to
 * help.
 */
#define FADING_X 36.0
#define LAST_SUMMED_X 48.0

/* It continues x from LAST_PLAIN_X on, with two continuous derivatives. */
static double bounded(double x, double room) {
    return LAST_PLAIN_X + room * tanh((x - LAST_PLAIN_X) / room);
}

static double rising(double value, double from, double to) {
    return dw_smooth_step((value - from) / (to - from));
}

/* About the error that the limit alone would leave in the rates. Unlike dw_worst_error_of_limit, it
 * has no kink. */
static double error_of_limit(const dw_motion *motion) {
    const dw_limit limit = dw_limit_of(motion->model, motion);
    const dw_rate a_rate = dw_orbit_budget_of(motion, 1, false).rate[DW_A_RATE];
    const double of_a_rate = DW_LIMIT_TORQUE_ERROR * limit.value.radial * a_rate.per_torque;
    return limit.error *
           hypot(E_RATE_WEIGHT, of_a_rate / hypot(1, dw_rate_of(a_rate, limit.value)));
}

dw_shares dw_shares_of(const dw_model *model) {
    const double softening = model->field.softening, x = model->disk.a * model->disk.e / softening;
    if (x <= LAST_PLAIN_X)
        return (dw_shares){.of_sum = 1, .softening_of_sum = softening};
    dw_motion motion;
    dw_motion_init(&motion, model);
    const double summed =
        bounded(x, SUM_ROOM * sqrt(motion.radial_frequency / motion.azimuthal_frequency)) / x;
    const double error = x < LAST_SUMMED_X ? error_of_limit(&motion) : 0;
    const double needless =
        rising(x, LAST_PLAIN_X, FIRST_UNSUMMED_X) * (1 - rising(error, SMALL_ERROR, LARGE_ERROR));
    const double of_sum = (1 - needless) * (1 - rising(x, FADING_X, LAST_SUMMED_X));
    return (dw_shares){.of_sum = of_sum,
                       .softening_of_sum = softening / summed,
                       .softening_of_mode = softening * x / bounded(x, MODE_ROOM),
                       .of_error = 1 - of_sum * summed};
}
