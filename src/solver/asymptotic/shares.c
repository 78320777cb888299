#include "solver/asymptotic/asymptotic.h"
#include "solver/ode/phase.h"

/* These trade time for accuracy; docs/performance.md and docs/validation.md have both figures.
 *
 * Up to this x, the result is the plain sum. Past it, the x at which the sum is made tends to the
 * second value, and that of the mode (1, -1) to the third. */
#define LAST_PLAIN_X 6.0
#define MOST_SUMMED_X 17.0
#define MOST_MODE_X 24.0

/* The sum is kept where the limit has the second of these errors, and fades out towards the first.
 */
#define SMALL_ERROR 0.075
#define LARGE_ERROR 0.11

/* It may fade wholly only from this x on. */
#define FIRST_UNSUMMED_X 10.0

/* Between these x it fades out in any case. Its softening is then too far from the true one to
 * help.
 */
#define FADING_X 30.0
#define LAST_SUMMED_X 50.0

/* It continues x from LAST_PLAIN_X on, and bends towards `most`, with two continuous derivatives.
 */
static double bounded(double x, double most) {
    const double room = most - LAST_PLAIN_X;
    return LAST_PLAIN_X + room * tanh((x - LAST_PLAIN_X) / room);
}

static double rising(double value, double from, double to) {
    return dw_smooth_step((value - from) / (to - from));
}

static double error_of_limit(const dw_model *model) {
    dw_motion motion;
    dw_motion_init(&motion, model);
    return dw_limit_of(model, &motion).error;
}

dw_shares dw_shares_of(const dw_model *model) {
    const double softening = model->field.softening, x = model->disk.a * model->disk.e / softening;
    if (x <= LAST_PLAIN_X)
        return (dw_shares){.of_sum = 1, .softening_of_sum = softening};
    const double summed = bounded(x, MOST_SUMMED_X) / x;
    const double error = x < LAST_SUMMED_X ? error_of_limit(model) : 0;
    const double needless =
        rising(x, LAST_PLAIN_X, FIRST_UNSUMMED_X) * (1 - rising(error, SMALL_ERROR, LARGE_ERROR));
    const double of_sum = (1 - needless) * (1 - rising(x, FADING_X, LAST_SUMMED_X));
    return (dw_shares){.of_sum = of_sum,
                       .softening_of_sum = softening / summed,
                       .softening_of_mode = softening * x / bounded(x, MOST_MODE_X),
                       .of_error = 1 - of_sum * summed};
}
