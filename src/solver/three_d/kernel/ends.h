/* The condition at an end of the path: y is the slow, forced solution plus an outgoing wave. */
#ifndef DW_THREE_D_KERNEL_ENDS_H
#define DW_THREE_D_KERNEL_ENDS_H

#include "solver/three_d/kernel/equations.h"

/* The polynomial through the nodes, at the start of the cell. */
INLINE vc at_start(const dw_gauss *rule, const vc value[DW_STAGES]) {
    vc sum = complex_splat(0);
    for (int j = 0; j < DW_STAGES; j++)
        sum = ADD_TIMES(sum, splat(rule->start[j]), value[j]);
    return sum;
}

/* r - r_e at the start of a cell, over dr/dt. */
INLINE double complex radius_in_steps(const three_d_context *c, place where) {
    const dw_three_d_path *path = &c->problem->path[where.side];
    const double complex start = path->vertex[where.cell + 1].r;
    return (start - path->centre) / (path->vertex[where.cell].r - start);
}

/* The eigenvalue lambda of an outgoing wave has Re(lambda times this) < 0. That wave decays outward
 * and upward. Decay along the flat top alone would pick the incoming one where q > 1. */
INLINE double complex way_out(const three_d_context *c, place outermost) {
    return radius_in_steps(c, outermost) * (dw_sign(outermost.side) + 0.5 * I);
}

/* T at the start of the cell, without the rule's weights. */
INLINE vc torque_at_start(const dw_gauss *rule, const weights *w, int i) {
    vc density[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        density[j] = TIMES(splat(1 / rule->weight[j]), w->T.at[i][j]);
    return at_start(rule, density);
}

/* Like set_equations: each component's own equations, as if it had no neighbours. */
typedef void uncoupled_equations(const three_d_context *c, place where, vr damping, equations *eq,
                                 weights *w);

/* The slow solution of the first solve, at the start of a mode's outermost cell. */
typedef struct {
    vc y[2];
    /* The lanes in which the closing cell follows, and holds. Their torque past the end counts:
     * this of the slow solution, and that of the wave. */
    mask closed;
    vc torque;
} slow_end;

slow_end slow_at_end(const three_d_context *c, place outermost, uncoupled_equations *set_closing)
    DW_PER_TYPE(slow_at_end);

#endif
