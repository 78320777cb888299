/* Carries a line across a leg of midpoint cells. */
#include "solver/circular/kernel/midpoint_fit.h"

#include "solver/circular/kernel/cells.h"
#include "solver/ode/kernel/collocation.h"

/* Midpoint cells are short, so the line need only be made orthonormal once in a batch. A cell of no
 * length is exactly the identity, so only that step has to skip the idle lanes. */
static FLATTENED void cross_batch(const context *c, const leg *cells, int first, const fit *f,
                                  line *restrict l) {
    const vr *edge = cells->edge + first;
    const double sign = dw_sign(cells->side);
    vr middle[DW_BATCH], balance = {0};
    for (int j = 0; j < DW_BATCH; j++)
        middle[j] = c->pattern->r_corotation + 0.5 * sign * (edge[j] + edge[j + 1]);
    ratio constants[DW_BATCH];
    const bool fit_fails = any(f->holds == 0);
    if (fit_fails)
        fit_constants(c, f, middle, constants);

    for (int j = 0; j < DW_BATCH; j++) {
        c->work->activity = DW_IN_COEFFICIENTS;
        READ_AFRESH(f);
        const node at = fitted_node(c, f, fit_fails ? &constants[j] : f->power, middle[j],
                                    sign * (edge[j + 1] - edge[j]));
        if (j == 0)
            balance = coupling(&at, 1) / coupling(&at, 0);
        c->work->activity = DW_IN_CELLS;
        cell step;
        collocate(c->has_exchange, &c->rules->midpoint, &at, &step);
        c->work->activity = DW_IN_BLOCK_SOLVE;
        advance(c->has_exchange, &step, l);
        if (c->problem->radii.count)
            record_radii(c, cells, first + j, l);
    }
    const line before = *l;
    orthonormalise(l, balance);
    if (any(is_idle(cells, first)))
        take_lanes(is_idle(cells, first), &before, l);
}

void cross_midpoint_leg(const context *c, const leg *cells, line *l) {
    const double r_c = c->pattern->r_corotation, sign = dw_sign(cells->side);
    fit f;
    fit_between(c, r_c + sign * cells->edge[0], r_c + sign * cells->edge[cells->count], &f);
    for (int first = 0; first < cells->count; first += DW_BATCH)
        cross_batch(c, cells, first, &f, l);
}
