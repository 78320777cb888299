/* The cells of the spectral method, on the real axis and off it. */
#ifndef DW_KERNEL_CELLS_H
#define DW_KERNEL_CELLS_H

#include "solver/radial/kernel/line.h"
#include "solver/source/potential.h"

/* What is integrated along a path, without 4 pi m: dT/dr, and for isothermal gas D of Eq. (16). */
enum { TORQUE, EXCESS, INTEGRALS };

/* The relative error that a cell adds to y by rounding. */
#define ROUNDING 1e-15

#define NAMED(name) real_##name
#define STAGES DW_STAGES
#define NUMBER vr
#define NUMBER_OF same_r
#define FACTOR vr
#include "solver/radial/kernel/cell.inc"

#define NAMED(name) complex_##name
#define STAGES DW_STAGES
#define NUMBER vc
#define NUMBER_OF complex_of
#define FACTOR vc
#include "solver/radial/kernel/cell.inc"

STAGE void collocate_real(const context *c, const real_node *node, real_cell *restrict cell) {
    c->work->stage = DW_STAGE_CELLS;
    real_collocate(c, &c->band->rules->spectral, node, cell);
    c->work->real_cells++;
}

STAGE void collocate_complex(const context *c, const complex_node *node,
                             complex_cell *restrict cell) {
    c->work->stage = DW_STAGE_CELLS;
    complex_collocate(c, &c->band->rules->spectral, node, cell);
    c->work->complex_cells++;
}

STAGE void gas_at(const context *c, const vr r[BATCH], lane_gas *restrict gas) {
    c->work->stage = DW_STAGE_COEFFICIENTS;
    lane_gas_along(c->model, r, BATCH, gas);
}

/* mu of Eq. (15): 1 at corotation, and everywhere for adiabatic gas. */
INLINE vr action_of(const context *c, const lane_gas *gas) {
    return c->model->isothermal ? gas->action * (1 / c->frame->corotating.action) : splat(1);
}

INLINE lane_terms terms_for_slip(const context *c, const lane_gas *gas, vr s) {
    return lane_terms_of(c->model, gas, 1, s, 1 / s);
}

/* mu times DW_FLUX at a radius far from corotation. */
INLINE vr flux_weight(const context *c, const lane_gas *gas) {
    return action_of(c, gas) * terms_for_slip(c, gas, lane_slip(c->model, gas)).of[DW_FLUX];
}

/* The nodes at r = r_corotation + x. Each of the two has digits that the other lacks. */
STAGE void real_nodes(const context *c, const vr r[BATCH], const vr x[BATCH], const vr step[BATCH],
                      real_node *restrict node) {
    const dw_frame *frame = c->frame;
    vr potential[BATCH];
    lane_gas gas[BATCH];
    potential_at(c, r, potential);
    gas_at(c, r, gas);
    for (int j = 0; j < BATCH; j++) {
        const vr s = pick(vabs(x[j]) < frame->near,
                          lane_slip_near(&gas[j], x[j], frame->corotating.shear, frame->bend),
                          lane_slip(c->model, &gas[j]));
        const lane_terms terms = terms_for_slip(c, &gas[j], s);
        real_assemble(c, terms.of, action_of(c, &gas[j]), potential[j], step[j], &node[j]);
    }
}

/* The spectral cell between two distances from corotation. Its variable is the square root of the
 * distance, which moves the pole twice as many octaves away. */
static void real_cell_between(const context *c, dw_side side, vr from, vr to, real_cell *cell) {
    const dw_gauss *rule = &c->band->rules->spectral;
    const vr start = vsqrt(from), change = (to - from) / (vsqrt(to) + start);
    const double r_c = c->frame->r_corotation, sign = dw_sign(side);
    vr r[DW_STAGES], x[DW_STAGES], step[DW_STAGES];
    real_node node[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++) {
        const vr along = rule->node[j] * change, root = start + along;
        x[j] = sign * root * root;
        step[j] = 2 * sign * root * change;
        /* Far inside the orbit, x holds few digits of the radius. That of the cell's edge is exact.
         */
        r[j] =
            pick(from > r_c / 2, (r_c + sign * from) + sign * along * (start + root), r_c + x[j]);
    }
    real_nodes(c, r, x, step, node);
    collocate_real(c, node, cell);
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
    collocate_complex(c, node, cell);
}

#endif
