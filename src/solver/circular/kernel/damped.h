/* The midpoint method's kind of cell. Its path stays on the real axis, and the paper's Landau
 * damping moves the pole off it. So the radius is real, but sigma and the terms are complex. */
#ifndef DW_CIRCULAR_KERNEL_DAMPED_H
#define DW_CIRCULAR_KERNEL_DAMPED_H

#include "solver/circular/kernel/context.h"

#define CELL_STAGES 1
#define entry_of complex_of
typedef vc entry;
typedef vr position;
#include "solver/ode/kernel/node.h"

/* The width of the damping in the paper, in units of a. */
#define DAMPING_WIDTH 0.1

/* sigma / m */
INLINE vc damped_doppler(const circular_context *c, const dw_gas *gas) {
    const vr offset =
        (gas->r - c->pattern->r_corotation) * (1 / (DAMPING_WIDTH * c->model->orbit.a));
    const vr damping = c->damping * vexp(vmax(-0.5 * offset * offset, splat(-60)));
    return (vc){dw_doppler(gas, c->pattern->speed), gas->ut * damping};
}

/* Joins the real and imaginary parts of terms. If `factor` is not NULL, it multiplies them. */
INLINE void join_terms(const vr *re, const vr *im, int count, const vc *factor, vc *term) {
    UNROLLED for (int i = 0; i < count; i++) {
        term[i] = (vc){re[i], im[i]};
        if (factor)
            term[i] = TIMES(*factor, term[i]);
    }
}

/* The node at radius j of a batch, with dr/dt = 1, where doppler is its damped_doppler. If `factor`
 * is not NULL, it multiplies the whole node. */
INLINE void damped_node(const circular_context *c, const circular_batch *at, int j, vc doppler,
                        const vc *factor, node *out) {
    const dw_gas *gas = &at->gas[j];
    const vc inverse = INVERSE(doppler);
    const dw_local_mode parts[2] = {dw_local_mode_of(gas, 1, 1, doppler.re, inverse.re),
                                    dw_local_mode_of(gas, 1, 0, doppler.im, inverse.im)};
    vr gas_parts[2][DW_GAS_TERMS], source_parts[2][DW_SOURCE_TERMS];
    vc gas_term[DW_GAS_TERMS], term[DW_SOURCE_TERMS];
    UNROLLED for (int i = 0; i < 2; i++) {
        dw_gas_terms(gas, &parts[i], gas_parts[i]);
        dw_source_terms(gas, &parts[i], &at->field[j], source_parts[i]);
    }
    join_terms(gas_parts[0], gas_parts[1], DW_GAS_TERMS, factor, gas_term);
    join_terms(source_parts[0], source_parts[1], DW_SOURCE_TERMS, factor, term);
    set_gas_terms(c->m, gas_term, splat(1), out);
    set_source(c->has_exchange, term, action_factor(c, gas), splat(1), out);
}

#endif
