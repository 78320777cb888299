/* A mode's profile, by back-substitution through the records of its sweeps. */
#ifndef DW_KERNEL_SAMPLES_H
#define DW_KERNEL_SAMPLES_H

#include "solver/radial/kernel/sweep.h"

/* Leaves each record's own tau in its line.earlier.base, and returns tau at the path's end. */
static vc substitute_back(const context *c, dw_side side, vc tau) {
    record *records = c->work->records.data;
    const size_t inside = samples_inside(c);
    const size_t count = side == DW_INNER ? inside : c->work->radius_count - inside;
    for (size_t n = 0; n < count; n++) {
        affine *earlier = &records[side == DW_INNER ? inside - 1 - n : inside + n].line.earlier;
        const vc next = affine_at(*earlier, tau);
        earlier->base = tau;
        tau = next;
    }
    return tau;
}

static vr flux_weight_at(const context *c, vr r) {
    const lane_gas gas = lane_gas_at(c->model, r);
    vc term[DW_TERMS];
    damped_terms(c, &gas, term);
    return term[DW_FLUX].re;
}

/* dF/dr by the product rule. It owes nothing to the torque's formula, so that their equality is a
 * real check. The weight is differentiated by differences of fourth order. */
static vr flux_gradient(const context *c, vr r, vr weight, state y, state slope) {
    const vr x = r - c->frame->r_corotation, width = -c->damping / c->frame->corotating.shear;
    const vr step = (r + 1e-3 * vmin(vabs(x) + width, 0.03 * (r - c->model->r_light))) - r;
    const vr near = flux_weight_at(c, r + step) - flux_weight_at(c, r - step);
    const vr far = flux_weight_at(c, r + 2 * step) - flux_weight_at(c, r - 2 * step);
    return flux_of((8 * near - far) / (12 * step), y) + flux_of(weight, (state){slope.eta, y.U}) +
           flux_of(weight, (state){y.eta, slope.U});
}

INLINE vc apply(const vc row[3], state y) {
    return ADD_TIMES(ADD_TIMES(row[2], row[0], y.eta), row[1], y.U);
}

/* start[side] is the cumulative torque at that side's end. Like it, the torques lack 4 pi m. */
static void write_sample(const context *c, size_t index, const vr start[DW_SIDES], dw_job *jobs,
                         int count) {
    const record *kept = (const record *)c->work->records.data + index;
    const dw_side side = c->work->radii[index] < c->frame->r_corotation ? DW_INNER : DW_OUTER;
    const vc tau = kept->line.earlier.base;
    const state y = state_at(kept->line.y, tau);
    const vr r = kept->radius, unit = c->model->unit * c->m;
    const lane_gas gas = lane_gas_at(c->model, r);

    vr radii[BATCH], potential[BATCH];
    for (int j = 0; j < BATCH; j++)
        radii[j] = r;
    potential_at(c, radii, potential);
    vc term[DW_TERMS];
    midpoint_node node;
    damped_terms(c, &gas, term);
    midpoint_assemble(c, term, splat(1), potential[0], splat(1), &node);

    const state slope = {apply(node.slope[0], y), apply(node.slope[1], y)};
    const vr gradient = flux_gradient(c, r, term[DW_FLUX].re, y, slope);
    const vr density =
        ADD_TIMES(TIMES(node.integrand[TORQUE][0], y.eta), node.integrand[TORQUE][1], y.U).im;
    const vr cumulative = start[side] + affine_at(kept->line.torque, tau).im;
    const vr flux = flux_of(term[DW_FLUX].re, y);
    const vc W = PLUS(y.eta, potential[0] * gas.H_uu), V = TIMES(c->m, y.U);

    for (int i = 0; i < count; i++)
        jobs[i].samples[index] = (dw_sample){
            .enthalpy = {LANE(W.re, i), LANE(W.im, i)},
            .velocity = {-LANE(V.im, i), LANE(V.re, i)},
            .torque_density = LANE(unit, i) * LANE(density, i),
            .torque_cumulative = LANE(unit, i) * LANE(cumulative, i),
            .flux = LANE(unit, i) * LANE(flux, i),
            .flux_gradient = LANE(unit, i) * LANE(gradient, i),
        };
}

#endif
