/* The midpoint cell, and its equations under the paper's Landau damping. */
#ifndef DW_KERNEL_DAMPED_H
#define DW_KERNEL_DAMPED_H

#include "solver/radial/kernel/cells.h"

#define NAMED(name) midpoint_##name
#define STAGES 1
#define NUMBER vc
#define NUMBER_OF complex_of
#define FACTOR vr
#include "solver/radial/kernel/cell.inc"

/* The width of the damping, in units of a. */
#define DAMPING_WIDTH 0.1

/* Returns the complex sigma / m. */
INLINE vc damped_terms(const context *c, const lane_gas *gas, vc term[DW_TERMS]) {
    const vr offset = (gas->r - c->frame->r_corotation) * (1 / (DAMPING_WIDTH * c->model->disk.a));
    const vr damping = c->damping * vexp(vmax(-0.5 * offset * offset, splat(-60)));
    const vc s = {lane_slip(c->model, gas), gas->ut * damping}, inverse_s = INVERSE(s);
    const lane_terms re = lane_terms_of(c->model, gas, 1, s.re, inverse_s.re);
    const lane_terms im = lane_terms_of(c->model, gas, 0, s.im, inverse_s.im);
    UNROLLED for (int i = 0; i < DW_TERMS; i++) term[i] = (vc){re.of[i], im.of[i]};
    return s;
}

/* A node of unit step as a ratio, whose parts are smooth through corotation. */
typedef struct {
    vc slip;
    midpoint_node times_slip;
} ratio;

/* Returns the rate |Omega' / Omega|, which grows without bound where the equilibrium fails. */
STAGE vr ratios_at(const context *c, const vr r[BATCH], ratio *restrict at) {
    vr potential[BATCH];
    lane_gas gas[BATCH];
    potential_at(c, r, potential);
    gas_at(c, r, gas);
    for (int j = 0; j < BATCH; j++) {
        vc term[DW_TERMS];
        at[j].slip = damped_terms(c, &gas[j], term);
        UNROLLED for (int i = 0; i < DW_TERMS; i++) term[i] = TIMES(at[j].slip, term[i]);
        midpoint_assemble(c, term, action_of(c, &gas[j]), potential[j], splat(1),
                          &at[j].times_slip);
    }
    const lane_gas *last = &gas[BATCH - 1];
    return vmax(vabs(gas->shear / gas->omega), vabs(last->shear / last->omega));
}

INLINE midpoint_node node_of(const context *c, const ratio *at, vr step) {
    const vc factor = TIMES(step, INVERSE(at->slip));
    midpoint_node node;
    UNROLLED for (int i = 0; i < 2; i++) {
        UNROLLED for (int column = 0; column < 3; column++) node.slope[i][column] =
            TIMES(factor, at->times_slip.slope[i][column]);
        node.integrand[TORQUE][i] = TIMES(factor, at->times_slip.integrand[TORQUE][i]);
        node.integrand[EXCESS][i] = c->model->isothermal
                                        ? TIMES(factor, at->times_slip.integrand[EXCESS][i])
                                        : complex_splat(0);
    }
    return node;
}

#endif
