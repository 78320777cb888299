/* The equations of a polytrope, Eq. (40): what the first solve has besides those of
 * kernel/equations.h, and the source of the second solve. */
#ifndef DW_THREE_D_KERNEL_POLYTROPE_COUPLING_H
#define DW_THREE_D_KERNEL_POLYTROPE_COUPLING_H

#include "solver/three_d/kernel/polytrope/collocation.h"

/* Adds the terms of a part of M at node j. `applied` is that part times the harmonics. */
INLINE void add_compression(const three_d_context *c, place where, int j, vc doppler, vc applied,
                            equations *eq, weights *w) {
    const dw_three_d_node *node = dw_nodes_of(c->problem, where.side, where.cell) + j;
    const vc compression = scaled(-node->step * node->inverse_c2 * node->potential, applied);
    const vc torque = scaled(c->problem->rule->weight[j] * node->rw, compression);
    eq->S.at[1][j] = ADD_TIMES(eq->S.at[1][j], doppler, compression);
    w->T.at[0][j] = PLUS(w->T.at[0][j], torque);
    eq->self = ADD_TIMES(eq->self, torque, scaled(-node->potential, harmonic_of(c, where, j)));
}

/* curly A times Phi tilde. Only the first component has it. */
INLINE vc softened_buoyancy(const three_d_context *c, place where, int j) {
    const dw_three_d_node *node = dw_nodes_of(c->problem, where.side, where.cell) + j;
    const place softened = {where.side, where.cell, c->problem->basis->polytrope.softened};
    return where.component
               ? complex_splat(0)
               : scaled(node->entropy_gradient * node->potential, harmonic_of(c, softened, j));
}

/* curly A times Phi. */
INLINE vc buoyancy(const three_d_context *c, place where, int j) {
    const dw_three_d_node *node = dw_nodes_of(c->problem, where.side, where.cell) + j;
    return scaled(node->entropy_gradient * node->potential, harmonic_of(c, where, j));
}

/* What a buoyancy, times dr/dt, adds to the weight of U in the torque. */
INLINE vc torque_of_buoyancy(const three_d_context *c, const dw_three_d_node *nodes, int j,
                             const weights *w, vc force) {
    return TIMES(w->inverse_doppler[j], scaled(-c->problem->rule->weight[j] * nodes[j].rw, force));
}

/* With the diagonal of M, and with Phi tilde for Phi in the buoyancy. */
static FLATTENED void set_uncoupled(const three_d_context *c, place where, vr damping,
                                    equations *eq, weights *w) {
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, where.side, where.cell);
    const vr excess = load(c->problem->basis->polytrope.excess + where.component);
    set_equations(c, where, damping, eq, w);
    for (int j = 0; j < DW_STAGES; j++) {
        const dw_three_d_node *node = &nodes[j];
        const vc doppler = doppler_of(node, damping);
        eq->C[1][0][j] =
            ADD_TIMES(eq->C[1][0][j], excess, scaled(node->step * node->inverse_c2, doppler));
        add_compression(c, where, j, doppler, TIMES(excess, harmonic_of(c, where, j)), eq, w);
        const vc change =
            scaled(node->step, MINUS(softened_buoyancy(c, where, j), buoyancy(c, where, j)));
        eq->S.at[0][j] = PLUS(eq->S.at[0][j], change);
        w->T.at[1][j] = PLUS(w->T.at[1][j], torque_of_buoyancy(c, nodes, j, w, change));
    }
}

/* Adds the rest of M to those. C10 has it times -coupling[j]. */
INLINE void add_coupling(const three_d_context *c, ptrdiff_t size, place where, equations *eq,
                         weights *w, vc coupling[DW_STAGES]) {
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, where.side, where.cell);
    for (int j = 0; j < DW_STAGES; j++) {
        vc field[MOST_VECTORS];
        for (int v = 0; v < vectors_in(size); v++)
            field[v] = harmonic_of(c, (place){where.side, where.cell, v * DW_LANES}, j);
        const vc doppler = doppler_of(&nodes[j], load(c->job->damping + where.component));
        add_compression(
            c, where, j, doppler,
            basis_times(&c->problem->basis->polytrope, size, DW_M, field, where.component), eq, w);
        coupling[j] = scaled(-nodes[j].step * nodes[j].inverse_c2, doppler);
    }
}

/* The first solution at one node, as columns. ALONG and UPWARD are U and Z of the equation. TILTING
 * is f_v U - curly A c^2 V / (sigma H), and ENTHALPY is eta - Phi. */
enum { ETA, RADIAL, ALONG, UPWARD, TILTING, ENTHALPY, FIELDS };

INLINE void find_fields(const three_d_context *c, ptrdiff_t size, place where, int j,
                        const dense_cell *cell, vc field[FIELDS][MOST_VECTORS]) {
    const dw_three_d_node *node = dw_nodes_of(c->problem, where.side, where.cell) + j;
    const double complex lift = -node->entropy_gradient * node->inverse_height / node->inverse_c2;
    for (int v = 0; v < vectors_in(size); v++) {
        where.component = v * DW_LANES;
        const cell_part *part = &cell->part[v];
        const vc eta = field[ETA][v] = part->y.at[0][j],
                 radial = field[RADIAL][v] = part->y.at[1][j];
        const vc inverse = part->weights.inverse_doppler[j];
        const vc k = wavenumber_of(node, load(c->job->damping + where.component));
        field[ALONG][v] = TIMES(inverse, ADD_TIMES(scaled(node->vorticity, radial), k, eta));
        field[UPWARD][v] = scaled(-node->inverse_height / c->job->m, TIMES(inverse, eta));
        field[TILTING][v] = ADD_TIMES(scaled(node->vertical_coriolis, field[ALONG][v]), inverse,
                                      scaled(lift, radial));
        field[ENTHALPY][v] = MINUS(eta, scaled(node->potential, harmonic_of(c, where, j)));
    }
}

/* Sets the second solve's source at node j, and takes the buoyancy out of its torque. */
INLINE void couple(const three_d_context *c, ptrdiff_t size, place where, int j,
                   vc field[FIELDS][MOST_VECTORS], cell_part *part) {
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, where.side, where.cell),
                          *node = nodes + j;
    const dw_polytrope_basis *basis = &c->problem->basis->polytrope;
    const int component = where.component, v = component / DW_LANES;
#define APPLIED(matrix, to) basis_times(basis, size, matrix, field[to], component)
    const double m = c->job->m;
    const vr damping = load(c->job->damping + component);
    /* K_2 / m and K_0 / m */
    const vc tilt = complex_splat(node->vertical_shear);
    const vc flat =
        ADD_TIMES(complex_splat(-node->polytropic_shear), damping, complex_splat(node->i_ut));

    vc along = ADD_TIMES(TIMES(tilt, APPLIED(DW_B, ALONG)), flat, field[ALONG][v]);
    along = ADD_TIMES(along, complex_splat(node->vertical_vorticity / m), APPLIED(DW_J, UPWARD));
    along = TIMES(part->weights.inverse_doppler[j], along);
    vc upward = ADD_TIMES(TIMES(tilt, APPLIED(DW_J2, UPWARD)), flat,
                          TIMES(load(basis->n + component), field[UPWARD][v]));
    upward = ADD_TIMES(upward, splat(1 / m), APPLIED(DW_J_TRANSPOSED, TILTING));
    upward = TIMES(part->weights.inverse_doppler[j], upward);
    const vc radial = ADD_TIMES(TIMES(tilt, APPLIED(DW_B, RADIAL)), flat, field[RADIAL][v]);
    const vc compressed =
        ADD_TIMES(APPLIED(DW_M, ENTHALPY), 1 + load(basis->excess + component), field[ENTHALPY][v]);
    const vc softened = softened_buoyancy(c, where, j);

    vc of_eta =
        ADD_TIMES(scaled(node->flaring, APPLIED(DW_J, ETA)), complex_splat(node->coriolis), along);
    of_eta = ADD_TIMES(of_eta, complex_splat(m * m * node->g_rr), radial);
    of_eta = ADD_TIMES(of_eta, splat(2), MINUS(buoyancy(c, where, j), softened));

    vc of_U = MINUS(scaled(node->inverse_height / m, upward),
                    scaled(node->flaring, APPLIED(DW_J_TRANSPOSED, RADIAL)));
    of_U = ADD_TIMES(of_U, NEGATIVE(wavenumber_of(node, damping)), along);
    of_U = MINUS(of_U, scaled(node->inverse_c2,
                              ADD_TIMES(TIMES(tilt, APPLIED(DW_M2, ENTHALPY)), flat, compressed)));
#undef APPLIED

    part->S.at[0][j] = scaled(node->step, of_eta);
    part->S.at[1][j] = scaled(node->step, of_U);
    part->weights.T.at[1][j] =
        MINUS(part->weights.T.at[1][j],
              torque_of_buoyancy(c, nodes, j, &part->weights, scaled(node->step, softened)));
}

#endif
