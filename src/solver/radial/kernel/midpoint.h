/* Carries a line across a leg of midpoint cells. */
#ifndef DW_KERNEL_MIDPOINT_H
#define DW_KERNEL_MIDPOINT_H

#include "solver/radial/kernel/fit.h"
#include "solver/radial/kernel/leg.h"

/* An empty midpoint cell is exactly the identity, and little can grow in one batch. */
STAGE void cross_batch(const context *c, const leg *b, int first, const fit *f, line *restrict l) {
    const vr *edge = b->edge + first;
    const double sign = dw_sign(b->side);
    vr middle[BATCH], balance = {0};
    for (int j = 0; j < BATCH; j++)
        middle[j] = c->frame->r_corotation + 0.5 * sign * (edge[j] + edge[j + 1]);
    ratio own[BATCH];
    const bool mixed = any(f->holds == 0);
    if (mixed)
        own_constants(c, f, middle, own);

    for (int j = 0; j < BATCH; j++) {
        c->work->stage = DW_STAGE_COEFFICIENTS;
        const ratio at = fitted(c, f, mixed ? &own[j] : f->power, middle[j]);
        const midpoint_node node = node_of(c, &at, sign * (edge[j + 1] - edge[j]));
        if (j == 0)
            balance = midpoint_coupling(&node, 1) / midpoint_coupling(&node, 0);
        c->work->stage = DW_STAGE_CELLS;
        midpoint_cell cell;
        midpoint_collocate(c, &c->band->rules->midpoint, &node, &cell);
        c->work->stage = DW_STAGE_BLOCK_SOLVE;
        midpoint_advance(c, &cell, l);
        if (c->work->radius_count)
            keep_samples(c, b, first + j, l);
    }
    const line kept = *l;
    orthonormalise(l, balance);
    if (any(stands_still(b, first)))
        take_lanes(stands_still(b, first), &kept, l);
}

static void cross_midpoints(const context *c, const leg *b, line *l) {
    const double r_c = c->frame->r_corotation, sign = dw_sign(b->side);
    fit f;
    fit_between(c, r_c + sign * b->edge[0], r_c + sign * b->edge[b->count], &f);
    for (int first = 0; first < b->count; first += BATCH)
        cross_batch(c, b, first, &f, l);
}

#endif
