/* Carries a line from the end of a path to corotation. */
#ifndef DW_KERNEL_SWEEP_H
#define DW_KERNEL_SWEEP_H

#include "solver/radial/kernel/ends.h"
#include "solver/radial/kernel/midpoint.h"

STAGE void advance_real(const context *c, const leg *b, int j, const real_cell *cell,
                        line *restrict l) {
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    const mask still = stands_still(b, j);
    const line kept = *l;
    real_advance(c, cell, l);
    orthonormalise(l, cell->balance);
    if (any(still))
        take_lanes(still, &kept, l);
}

static void cross_spectral(const context *c, const leg *b, line *l) {
    for (int j = 0; j < b->count; j++) {
        real_cell cell;
        real_cell_between(c, b->side, b->edge[j], b->edge[j + 1], &cell);
        advance_real(c, b, j, &cell, l);
        if (c->work->radius_count)
            keep_samples(c, b, j, l);
    }
}

STAGE void cross_arc(const context *c, dw_side side, line *l) {
    complex_cell cell;
    complex_cell_on(c, &c->band->arc[side], &cell);
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    /* The pole and the branch points are both near, so the coefficients fall slowly. */
    cell.weight *= 3;
    complex_advance(c, &cell, l);
    orthonormalise(l, cell.balance);
}

/* Legs between two polls: about a millisecond. */
enum { POLL_LEGS = 32 };

/* Sweeps one side, up to the top of the arc or the middle of the midpoint grid. False if the poll
 * function asks to stop. */
static bool sweep(const context *c, dw_side side, end *e, line *l) {
    const bool spectral = c->band->settings->method == DW_SPECTRAL;
    const dw_work *work = c->work;
    cursor cursors[DW_LANES];
    vr far = {0};
    for (int i = 0; i < DW_LANES; i++) {
        cursors[i] = cursor_at_end(c, side, i);
        LANE(far, i) = dw_radius(c->frame, side, cursors[i].distance);
    }
    *e = end_at(c, side, far);
    *l = line_from(e, phase_matters(c, side));

    leg b;
    b.side = side;
    b.count = LEG;
    for (int legs = 1; b.count == LEG; legs++) {
        if (legs % POLL_LEGS == 0 && work->poll && work->poll(work->poll_context))
            return false;
        next_leg(c, cursors, &b);
        if (spectral)
            cross_spectral(c, &b, l);
        else if (b.count)
            cross_midpoints(c, &b, l);
    }
    if (spectral)
        cross_arc(c, side, l);
    return true;
}

#endif
