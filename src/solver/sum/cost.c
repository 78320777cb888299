#include "solver/sum/cost.h"

#include "solver/message.h"
#include "solver/sum/budget.h"

#include <math.h>

/* The most that one call may spend on negligible modes. */
#define MOST_WASTED_SECONDS 10.0

/* `what` names the arguments that choose the modes. */
static dw_code check_waste(const dw_mode_cost *cost, double highest, double wasted,
                           const char *what, dw_message *why) {
    if (!(wasted > MOST_WASTED_SECONDS))
        return DW_SUCCESS;
    return dw_bad_input(why,
                        "modes past m = %.0f are negligible in this disk, and solving them up to m "
                        "= %.0f would take about %.0f s, past the limit of %g s for such modes: "
                        "lower %s",
                        cost->last_useful, highest, ceil(wasted), MOST_WASTED_SECONDS, what);
}

/* It goes in steps of a few percent in m. Each step counts as its highest m, so that no part of an
 * accepted sum is refused by dw_modes. */
dw_code dw_check_waste_of_sum(const dw_mode_cost *cost, const dw_settings *settings, double last,
                              double last_solved, dw_message *why) {
    if (!dw_limits_modes(settings))
        return DW_SUCCESS;
    const int end = (int)fmin(last, last_solved);
    double wasted = 0;
    for (int m = (int)fmax(settings->m_min, cost->last_useful + 1); m <= end;) {
        const int gap = cost->next ? cost->next(cost->disk, m) - m : 1;
        const int next = (int)fmin(m + fmax(gap, m / 32.0), end + 1);
        wasted += fmax((double)(next - m) / gap, 1) * cost->seconds(cost->disk, next - 1);
        m = next;
    }
    return check_waste(cost, last, wasted, settings->m_max ? "m_max" : "m_min", why);
}

dw_code dw_check_waste_of_modes(const dw_mode_cost *cost, const int *m, size_t count,
                                double *seconds, dw_message *why) {
    double wasted = 0;
    *seconds = 0;
    for (size_t i = 0; i < count; i++) {
        const double own = cost->seconds(cost->disk, m[i]);
        *seconds += own;
        wasted += m[i] > cost->last_useful ? own : 0;
    }
    return check_waste(cost, dw_highest_mode(m, count), wasted, "the mode numbers", why);
}

double dw_last_useful_mode(double decay) {
    return ceil(DW_LONGEST_SUM / decay);
}

double dw_slowdown_of_mode(double decay, double m) {
    return sqrt(fmax(m / dw_last_useful_mode(decay), 1));
}

double dw_highest_mode(const int *m, size_t count) {
    int highest = 1; /* GCC 12 for ARM crashes on fmax of an int in this loop */
    for (size_t i = 0; i < count; i++)
        highest = m[i] > highest ? m[i] : highest;
    return highest;
}
