/* Nodes and weights: of the collocation cells, of the Chebyshev panel at a radiative end, and of
 * the integral of a wave's phase. And Brent's method for roots, from GSL. */
#ifndef DW_ODE_RULES_H
#define DW_ODE_RULES_H

#include <complex.h>
#include <gsl/gsl_roots.h>
#include <stdbool.h>

#define DW_STAGES 6            /* of a spectral cell, whose order is twice this */
#define DW_PANEL_NODES 13      /* of a radiative end */
#define DW_SMALL_PANEL_NODES 7 /* the same at a rough accuracy */

/* Gauss-Legendre collocation on [0, 1]. With one stage it is the implicit midpoint rule. */
typedef struct {
    double node[DW_STAGES];
    double weight[DW_STAGES];
    double inverse_gap[DW_STAGES][DW_STAGES]; /* 1 / (node[j] - node[k]), for k < j */
    /* Applied to the values at the nodes less that at 0, these give: */
    double derivative[DW_STAGES][DW_STAGES]; /* the derivative at each node */
    double end[DW_STAGES];                   /* the change across the cell */
    double top[DW_STAGES];                   /* the highest Legendre coefficient of the solution */
    double row_sum[DW_STAGES];               /* of `derivative` */
    /* Applied to the values at the nodes alone, these give: */
    double start[DW_STAGES];                  /* the value at 0 */
    double among_nodes[DW_STAGES][DW_STAGES]; /* the derivative at each node */
} dw_gauss;

/* Chebyshev-Lobatto points on [0, 1], and the first half of the rows of their differentiation
 * matrix, as it acts on the sums and on the differences of values at mirrored nodes. */
typedef struct {
    int nodes;
    int iterations; /* the most of defect correction that a radiative end takes on it */
    double node[DW_PANEL_NODES], weight[DW_PANEL_NODES]; /* of Clenshaw and Curtis */
    double of_even[DW_PANEL_NODES / 2 + 1][DW_PANEL_NODES / 2 + 1];
    double of_odd[DW_PANEL_NODES / 2 + 1][DW_PANEL_NODES / 2];
} dw_panel;

enum { DW_MOST_PHASE_POINTS = 96 };

/* A rule on [0, 1] for an integrand that may go as a square root at either end. */
typedef struct {
    int points;
    double node[DW_MOST_PHASE_POINTS], weight[DW_MOST_PHASE_POINTS];
} dw_phase_rule;

/* A spectral cell on the unit circle, from the real axis to the top. */
typedef struct {
    double complex node[DW_STAGES], step[DW_STAGES]; /* z and dz/dt */
    /* Applied to values at the nodes of the Gauss rule from -1 to 1, these give their polynomial.
     */
    double complex from_diameter[DW_STAGES][DW_STAGES];
} dw_quarter_circle;

typedef struct {
    dw_gauss spectral, midpoint;
    dw_quarter_circle quarter_circle[2]; /* from -1, and from 1 */
    dw_panel panel, small_panel;
    dw_phase_rule phase;
    gsl_root_fsolver *roots; /* work space of dw_root */
} dw_rules;

/* False without memory. Free the rules in either case. */
bool dw_rules_init(dw_rules *rules, double tolerance);
void dw_rules_free(dw_rules *rules);

/* Node i and its weight of the n-point Gauss-Legendre rule on [0, 1], for an n that GSL has
 * tabulated: 2 to 20, 32, 64 or 96. */
void dw_gauss_point(int n, int i, double *node, double *weight);

/* The root of function(x, context) between two points, to rounding. If the function has the same
 * sign at both, it returns the one with the smaller value. */
double dw_root(const dw_rules *rules, double (*function)(double, void *), void *context, double x0,
               double x1);

#endif
