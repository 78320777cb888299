/* The source of the second solve, Eq. (27), from the first solution on one cell.
 *
 * It links each component to its neighbours, which may lie in another vector. So the fields of all
 * components are first written to plain arrays, and then read back one place to each side. */
#ifndef DW_THREE_D_KERNEL_HERMITE_COUPLING_H
#define DW_THREE_D_KERNEL_HERMITE_COUPLING_H

#include "solver/three_d/kernel/equations.h"

/* ALONG and UPWARD are U and Z of the equation: the velocities along the flow and across the disk.
 * ENTHALPY is eta - Phi. */
enum { ETA, RADIAL, ALONG, UPWARD, ENTHALPY, FIELDS };

/* The values of all components follow each other, for each node, field and part. Next to the first
 * and the last component of one field lie those of another, but their factors in the stencil are
 * zero. */
typedef struct {
    double *value; /* with a zero before the first and after the last */
    int components;
} fields;

INLINE size_t field_doubles(int components) {
    return (size_t)DW_STAGES * FIELDS * 2 * components;
}

INLINE double *field_at(const fields *all, int node, int field, int component) {
    return all->value + (size_t)(node * FIELDS + field) * 2 * all->components + component;
}

INLINE void put(const fields *all, int node, int field, int component, vc x) {
    store(field_at(all, node, field, component), x.re);
    store(field_at(all, node, field, component) + all->components, x.im);
}

INLINE vc get(const fields *all, int node, int field, int component) {
    const double *real = field_at(all, node, field, component);
    return (vc){load(real), load(real + all->components)};
}

/* Writes the fields of the solution forced + tau free. */
static FLATTENED void put_fields(const three_d_context *c, place where, const weights *w,
                                 const nodal *forced, vc tau, const nodal *free, fields all) {
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, where.side, where.cell);
    const int component = where.component;
    const vr damping = load(c->job->damping + component);
    const vr lift = load(c->problem->basis->hermite.root_n + component) * (-1 / c->job->m);
    for (int j = 0; j < DW_STAGES; j++) {
        const dw_three_d_node *node = &nodes[j];
        const vc eta = ADD_TIMES(forced->at[0][j], tau, free->at[0][j]);
        const vc radial = ADD_TIMES(forced->at[1][j], tau, free->at[1][j]);
        const vc inverse = w->inverse_doppler[j];
        const vc push =
            ADD_TIMES(scaled(node->vorticity, radial), wavenumber_of(node, damping), eta);
        put(&all, j, ETA, component, eta);
        put(&all, j, RADIAL, component, radial);
        put(&all, j, ALONG, component, TIMES(inverse, push));
        put(&all, j, UPWARD, component,
            TIMES(lift, scaled(node->inverse_height, TIMES(inverse, eta))));
        put(&all, j, ENTHALPY, component,
            MINUS(eta, scaled(node->potential, harmonic_of(c, where, j))));
    }
}

/* The operators at one node, for one vector of components. */
typedef struct {
    const dw_hermite_basis *basis;
    fields all;
    int node, component;
    vc shear, damping; /* D and delta_n / m */
} operators;

INLINE vc apply_operator(const operators *at, int which, int field) {
    const double(*stencil)[DW_MOST_COMPONENTS] = at->basis->stencil[which];
    const int component = at->component;
    vc sum = TIMES(load(stencil[DW_SAME] + component), get(&at->all, at->node, field, component));
    if (which != DW_E && which != DW_E_ROOT_N)
        sum = ADD_TIMES(sum, load(stencil[DW_BELOW] + component),
                        get(&at->all, at->node, field, component - 1));
    if (which != DW_O)
        sum = ADD_TIMES(sum, load(stencil[DW_ABOVE] + component),
                        get(&at->all, at->node, field, component + 1));
    return sum;
}

/* K / m: by how much the first solve's Doppler shift exceeds the true one. zeta^2 is DW_EO for an
 * even field and DW_OE for an odd one. */
INLINE vc lag(const operators *at, int zeta2, int field) {
    return ADD_TIMES(TIMES(at->shear, apply_operator(at, zeta2, field)), at->damping,
                     get(&at->all, at->node, field, at->component));
}

static FLATTENED void couple(const three_d_context *c, place where, const weights *w, fields all,
                             nodal *restrict S) {
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, where.side, where.cell);
    const dw_hermite_basis *basis = &c->problem->basis->hermite;
    const double m = c->job->m;
    const vr damping = load(c->job->damping + where.component), inverse_m = splat(1 / m);
    const vr root_n = load(basis->root_n + where.component);
    for (int j = 0; j < DW_STAGES; j++) {
        const dw_three_d_node *node = &nodes[j];
        const operators at = {basis,
                              all,
                              j,
                              where.component,
                              complex_splat(node->vertical_shear),
                              TIMES(damping, complex_splat(node->i_ut))};
        const vc inverse = w->inverse_doppler[j];
        const vc along =
            TIMES(inverse,
                  ADD_TIMES(lag(&at, DW_EO, ALONG), inverse_m,
                            scaled(node->vertical_vorticity, apply_operator(&at, DW_E, UPWARD))));
        const vc upward = TIMES(
            inverse, ADD_TIMES(lag(&at, DW_OE, UPWARD), inverse_m,
                               scaled(node->vertical_coriolis, apply_operator(&at, DW_O, ALONG))));

        vc of_eta = scaled(node->flaring, apply_operator(&at, DW_E_ROOT_N, ETA));
        of_eta = ADD_TIMES(of_eta, complex_splat(node->coriolis), along);
        of_eta = ADD_TIMES(of_eta, splat(m * m), scaled(node->g_rr, lag(&at, DW_EO, RADIAL)));

        vc of_V = TIMES(inverse_m, scaled(node->inverse_height, upward));
        of_V = TIMES(root_n, MINUS(of_V, scaled(node->flaring, apply_operator(&at, DW_O, RADIAL))));
        of_V = ADD_TIMES(of_V, NEGATIVE(wavenumber_of(node, damping)), along);
        of_V = MINUS(of_V, scaled(node->inverse_c2, lag(&at, DW_EO, ENTHALPY)));

        S->at[0][j] = scaled(node->step, of_eta);
        S->at[1][j] = scaled(node->step, of_V);
    }
}

#endif
