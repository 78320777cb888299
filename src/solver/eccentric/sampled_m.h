/* The values of m that an eccentric orbit's sum solves, and the sum over all m from them.
 *
 * Low m are all solved: waves that return from a resonance make them irregular. Above them the sum
 * over n is smooth in m, so the steps grow, and a local polynomial gives the m in between. */
#ifndef DW_ECCENTRIC_SAMPLED_M_H
#define DW_ECCENTRIC_SAMPLED_M_H

#include "solver/eccentric/budget.h"

typedef struct {
    int first;       /* m = 0 belongs to a sum that begins at m_min = 1 */
    int last_direct; /* every m up to here is solved */
    int m_max;       /* 0, or a rung that must not be passed over */
    int expected;    /* the ladder is expected to end here */
    double growth;   /* of m from one rung to the next, less 1 */
} dw_ladder;

dw_ladder dw_ladder_of(const dw_orbit_budget *budget, const dw_settings *settings);

/* The rung after m. */
int dw_next_rung(const dw_ladder *ladder, int m);

/* The polynomial that gives the m between two rungs. */
enum { DW_GAP_POINTS = 8 };
typedef struct {
    int points;
    double decay; /* it interpolates the sums times exp(decay (m - node[0])) */
    double node[DW_GAP_POINTS];
    dw_sums newton[DW_GAP_POINTS]; /* divided differences */
} dw_gap;

/* For the gap after rung i of rungs[0..count). */
dw_gap dw_gap_after(const dw_mode *rungs, size_t count, size_t i, double decay);

/* The sums at m. *last_terms gains what the polynomial's last two terms add to them. */
dw_sums dw_gap_value(const dw_gap *gap, int m, dw_sums last_terms[2]);

#endif
