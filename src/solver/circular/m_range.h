/* A range of consecutive modes. The torque is an analytic function of m, so a long range is
 * sampled: a few of its modes, the nodes, are solved, and a polynomial gives the others.
 *
 * The torque goes as a power of m, and then falls exponentially. So the polynomial's variable is
 * u = ln(1 - exp(-rate (m + shift))), which is like ln m at first and then stays finite. The nodes
 * are the modes nearest to the Gauss points in u, which makes the sum far more accurate than any
 * one interpolated mode. */
#ifndef DW_CIRCULAR_M_RANGE_H
#define DW_CIRCULAR_M_RANGE_H

#include "solver/sum/solved.h"

enum { DW_FEWEST_RANGE_NODES = 6, DW_MOST_RANGE_NODES = 16 };

/* The torques that are summed: the net one, the Lindblad torque, and its inner side. */
typedef enum { DW_NET, DW_LINDBLAD, DW_INSIDE, DW_PARTS } dw_torque_part;

typedef struct {
    int first, last;
    int nodes;    /* 0 if all its modes are solved */
    bool dropped; /* it lies past m_max, and only measures what the sum lacks */

    /* If it is sampled. t = (u - centre) / half_width runs from -1 to 1 across it. */
    int node[DW_MOST_RANGE_NODES];
    double rate, shift, centre, half_width;

    bool summed; /* the members below are set */
    double sum[DW_PARTS];
    double sum_error[DW_PARTS]; /* of the interpolation */
    double mode_error;          /* the sum of the modes' own errors */
    /* The series of the torque per unit of t, in Legendre polynomials with a leading factor of 1.
     */
    double series[DW_PARTS][DW_MOST_RANGE_NODES];
} dw_m_range;

double dw_part_of(const dw_mode *mode, dw_torque_part part);

/* A range with this many nodes, unless that is 0 or would save little. `decay` is the source's. */
dw_m_range dw_m_range_of(double decay, int first, int last, int nodes);

/* How many modes must be solved, and the m of the ith. */
static inline int dw_modes_to_solve(const dw_m_range *range) {
    return range->nodes ? range->nodes : range->last - range->first + 1;
}

static inline int dw_m_to_solve(const dw_m_range *range, int i) {
    return range->nodes ? range->node[i] : range->first + i;
}

/* Sums the range from those modes. `smooth` says that the torque is analytic in m. */
void dw_sum_m_range(dw_m_range *range, const dw_solved *solved, bool smooth);

/* The first mode at which `sign` times the running sum of a summed range reaches `target`, or 0. */
int dw_reach_in_range(const dw_m_range *range, const dw_solved *solved, dw_torque_part part,
                      double sign, double target);

#endif
