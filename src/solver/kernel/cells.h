/* The three kinds of cell: real and of high order, off the real axis, and the damped midpoint. */
#ifndef DW_KERNEL_CELLS_H
#define DW_KERNEL_CELLS_H

#include "solver/kernel/line.h"
#include "solver/kernel/potential.h"

#define JOIN_WORDS(a, b) a##b
#define JOIN(a, b) JOIN_WORDS(a, b)

#define NUMBER vr
#define NAMED(name) real_##name
#define NUMBER_OF same_r
#include "solver/kernel/node.inc"
#define COLLOCATE collocate_real
#define STAGES DW_STAGES
#include "solver/kernel/collocate.inc"
#undef NUMBER
#undef NAMED
#undef NUMBER_OF

#define NUMBER vc
#define NAMED(name) complex_##name
#define NUMBER_OF complex_of
#include "solver/kernel/node.inc"
#define COLLOCATE collocate_complex
#define STAGES DW_STAGES
#include "solver/kernel/collocate.inc"
#define COLLOCATE collocate_midpoint
#define STAGES 1
#include "solver/kernel/collocate.inc"
#undef NUMBER
#undef NAMED
#undef NUMBER_OF

/* The width of the paper's Landau damping, in units of a. */
#define DAMPING_WIDTH 0.1

INLINE void profiles_at(const context *c, const vr r[BATCH], lane_profile profile[BATCH]) {
    vr logarithm[BATCH];
    c->work->stage = DW_STAGE_COEFFICIENTS;
    for (int j = 0; j < BATCH; j++)
        logarithm[j] = lane_log_radius(c->model, r[j]);
    for (int j = 0; j < BATCH; j++)
        profile[j] = lane_profile_at(c->model, logarithm[j]);
}

/* mu of Eq. (15): 1 at corotation, and everywhere for adiabatic gas. */
INLINE vr action_of(const context *c, const lane_gas *gas) {
    return c->model->isothermal ? gas->action * (1 / c->frame->corotating.action) : splat(1);
}

INLINE lane_terms real_terms_of_gas(const context *c, const lane_gas *gas) {
    const vr s = lane_slip(c->model, gas);
    return lane_terms_of(c->model, gas, 1, s, 1 / s);
}

STAGE void real_nodes(const context *c, const vr r[BATCH], const vr step[BATCH],
                      real_node *restrict node) {
    vr potential[BATCH];
    lane_profile profile[BATCH];
    potential_at(c, r, potential);
    profiles_at(c, r, profile);
    for (int j = 0; j < BATCH; j++) {
        const lane_gas gas = lane_gas_with(c->model, r[j], profile[j]);
        const lane_terms terms = real_terms_of_gas(c, &gas);
        real_assemble(c, terms.of, action_of(c, &gas), potential[j], step[j], &node[j]);
    }
}

/* The imaginary part of Omega_secondary - Omega at corotation, under Landau damping. */
INLINE vr damping_of(const context *c) {
    const dw_settings *settings = c->band->settings;
    return (settings->method == DW_MIDPOINT ? settings->pole_displacement : 0) * c->model->omega /
           c->m;
}

INLINE void damped_terms(const context *c, vr r, const lane_gas *gas, vc term[DW_TERMS]) {
    const vr offset = (r - c->frame->r_corotation) * (1 / (DAMPING_WIDTH * c->model->disk.a));
    const vr bell = vexp(vmax(-0.5 * offset * offset, splat(-100)));
    const vc s = {lane_slip(c->model, gas), gas->ut * damping_of(c) * bell}, inverse_s = INVERSE(s);
    const lane_terms re = lane_terms_of(c->model, gas, 1, s.re, inverse_s.re);
    const lane_terms im = lane_terms_of(c->model, gas, 0, s.im, inverse_s.im);
    UNROLLED for (int i = 0; i < DW_TERMS; i++) term[i] = (vc){re.of[i], im.of[i]};
}

STAGE void damped_nodes(const context *c, const vr r[BATCH], const vr step[BATCH],
                        complex_node *restrict node) {
    vr potential[BATCH];
    lane_profile profile[BATCH];
    potential_at(c, r, potential);
    profiles_at(c, r, profile);
    for (int j = 0; j < BATCH; j++) {
        const lane_gas gas = lane_gas_with(c->model, r[j], profile[j]);
        vc term[DW_TERMS];
        damped_terms(c, r[j], &gas, term);
        complex_assemble(c, term, complex_of(action_of(c, &gas)), complex_of(potential[j]),
                         complex_of(step[j]), &node[j]);
    }
}

/* The spectral cell between two real radii. */
static void real_cell_between(const context *c, vr from, vr to, real_cell *cell) {
    const dw_gauss *rule = &c->band->rules->spectral;
    vr r[DW_STAGES], step[DW_STAGES];
    real_node node[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++) {
        step[j] = to - from;
        r[j] = from + rule->node[j] * step[j];
    }
    real_nodes(c, r, step, node);
    collocate_real(c, rule, node, cell);
    c->work->real_cells++;
}

static void complex_cell_on(const context *c, const dw_contour_cell *contour, complex_cell *cell) {
    vc potential[DW_STAGES];
    complex_node node[DW_STAGES];
    potential_on(c, contour, potential);
    c->work->stage = DW_STAGE_COEFFICIENTS;
    for (int j = 0; j < DW_STAGES; j++) {
        const dw_contour_node *shared = &contour->node[j];
        vc term[DW_TERMS];
        for (int i = 0; i < DW_TERMS; i++)
            term[i] = complex_splat(shared->terms.of[i]);
        complex_assemble(c, term, complex_splat(shared->action), potential[j],
                         complex_splat(shared->step), &node[j]);
    }
    collocate_complex(c, &c->band->rules->spectral, node, cell);
    c->work->complex_cells++;
}

#endif
