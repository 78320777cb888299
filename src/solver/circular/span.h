/* A span is a run of consecutive modes. The torque is an analytic function of m, so a long span is
 * "sampled": a few of its modes are solved, and a polynomial gives the others.
 *
 * The torque goes as a power of m, and then falls exponentially. So the polynomial's variable is
 * u = ln(1 - exp(-rate (m + shift))), which is like ln m at first and then stays finite. The nodes
 * are the modes nearest to the Gauss points in u, which makes the sum far more accurate than any
 * one interpolated mode. */
#ifndef DW_CIRCULAR_SPAN_H
#define DW_CIRCULAR_SPAN_H

#include "solver/sum/solved.h"

enum { DW_FEWEST_SPAN_NODES = 6, DW_MOST_SPAN_NODES = 16 };

/* The torques that are summed. */
typedef enum { DW_NET, DW_LINDBLAD, DW_INSIDE, DW_PARTS } dw_part;

typedef struct {
    int first, last;
    int nodes;    /* 0 if all its modes are solved */
    bool dropped; /* it lies past m_max, and only measures what the sum lacks */

    /* If it is sampled. t = (u - centre) / half_width runs from -1 to 1 across it. */
    int node[DW_MOST_SPAN_NODES];
    double rate, shift, centre, half_width;

    bool fitted; /* the members below are set */
    double sum[DW_PARTS];
    double sum_error[DW_PARTS]; /* of the interpolation */
    double mode_error;          /* the sum of the modes' own errors */
    /* The series of the torque per unit of t, in Legendre polynomials with a leading factor of 1.
     */
    double series[DW_PARTS][DW_MOST_SPAN_NODES];
    double before[DW_PARTS]; /* the constant of dw_span_sum_to */
} dw_span;

/* gauss[n] has the points of the n-point Gauss rule, from -1 to 1. */
typedef struct {
    double gauss[DW_MOST_SPAN_NODES + 1][DW_MOST_SPAN_NODES];
} dw_span_rules;

void dw_span_rules_init(dw_span_rules *rules);

double dw_part_of(const dw_mode *mode, dw_part part);

/* A span with this many nodes, unless that is 0 or would save little. `decay` is the source's. */
dw_span dw_span_of(const dw_span_rules *rules, double decay, int first, int last, int nodes);

/* How many modes must be solved, and the ith of them. */
static inline int dw_span_size(const dw_span *span) {
    return span->nodes ? span->nodes : span->last - span->first + 1;
}

static inline int dw_span_mode(const dw_span *span, int i) {
    return span->nodes ? span->node[i] : span->first + i;
}

/* Sums the span from those modes. `smooth` says that the torque is analytic in m. */
void dw_span_fit(dw_span *span, const dw_solved *solved, bool smooth);

/* In a sampled span that is fitted: the torque of mode m, and the sum up to it. The sum takes an m
 * that is at least DW_SPAN_MARGIN from both ends. */
enum { DW_SPAN_MARGIN = 3 };
double dw_span_value(const dw_span *span, dw_part part, int m);
double dw_span_sum_to(const dw_span *span, dw_part part, int m);

#endif
