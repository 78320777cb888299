/* The values of m that an eccentric orbit's sum solves, and the sum over those in between.
 *
 * Low m are all solved: waves that return from a resonance make them irregular. Above them the sum
 * over n is smooth in m, so the steps grow, and a local polynomial gives the m in between. */
#ifndef DW_ECCENTRIC_SAMPLED_M_H
#define DW_ECCENTRIC_SAMPLED_M_H

#include "solver/eccentric/budget.h"
#include "solver/sum/solved.h"

typedef struct {
    int first;       /* m = 0 belongs to a sum that begins at m_min = 1 */
    int last_direct; /* every m up to here is solved */
    int m_max;       /* 0, or an m that must not be passed over */
    int expected;    /* the sum is expected to end here */
    double growth;   /* of m from one sample to the next, less 1 */
} dw_sampled_m;

dw_sampled_m dw_sampled_m_of(const dw_orbit_budget *budget, const dw_settings *settings);

int dw_next_sampled_m(const dw_sampled_m *sampled, int m);

/* The sum over the m from first to last, which lie between entry i of *solved and the next.
 * `decay` is that of the motion. */
dw_sums dw_sum_between(const dw_solved *solved, size_t i, double decay, int first, int last,
                       dw_sums *error);

#endif
