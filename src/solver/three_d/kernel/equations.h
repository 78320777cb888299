/* The 2 x 2 system of a vector of components, at the nodes of one cell. The unknowns are those of
 * physics/master.h, with m as the scale: y = (eta, V / m). */
#ifndef DW_THREE_D_KERNEL_EQUATIONS_H
#define DW_THREE_D_KERNEL_EQUATIONS_H

#include "solver/ode/kernel/family.h"
#include "solver/three_d/kernel/harmonics.h"

/* One mode, while it is solved. */
typedef struct {
    const dw_three_d_problem *problem;
    const dw_three_d_job *job;
    const harmonics *harmonics;
} three_d_context;

/* A cell of the path, and the first component of a vector. */
typedef struct {
    dw_side side;
    int cell, component;
} place;

/* A vector of two functions, at each node. */
typedef struct {
    vc at[2][DW_STAGES];
} nodal;

/* y' = C y + S, and dT/dt = Im(T . y + self). The derivatives are in t, from 0 to 1 over a cell. */
typedef struct {
    vc C[2][2][DW_STAGES];
    nodal S;
    vc self; /* its integral */
} equations;

/* What the second solve needs again. */
typedef struct {
    nodal T;
    vc inverse_doppler[DW_STAGES];
} weights;

INLINE vc harmonic_of(const three_d_context *c, place where, int j) {
    return harmonic_at(c->harmonics, where.side, where.cell * DW_STAGES + j, where.component);
}

/* base + factor x, for numbers that all lanes share. */
INLINE vc linear_in(double complex base, double complex factor, vc x) {
    return ADD_TIMES(complex_splat(base), complex_splat(factor), x);
}

INLINE vc scaled(double complex factor, vc x) {
    return TIMES(complex_splat(factor), x);
}

INLINE vc doppler_of(const dw_three_d_node *node, vr damping) {
    return ADD_TIMES(complex_splat(node->doppler), damping, complex_splat(node->i_ut));
}

/* k / m */
INLINE vc wavenumber_of(const dw_three_d_node *node, vr damping) {
    return linear_in(node->k.one, node->k.doppler, doppler_of(node, damping));
}

/* The factors of a dw_linear that are not read here are zero. */
INLINE void set_equations(const three_d_context *c, place where, vr damping, equations *restrict eq,
                          weights *restrict w) {
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, where.side, where.cell);
    const double m = c->job->m;
    const vr n_over_m2 = load(c->problem->basis->n + where.component) * (1 / (m * m));
    vc self = complex_splat(0);
    for (int j = 0; j < DW_STAGES; j++)
        w->inverse_doppler[j] = INVERSE(doppler_of(&nodes[j], damping));
    for (int j = 0; j < DW_STAGES; j++) {
        const dw_three_d_node *node = &nodes[j];
        const dw_linear *gas = node->gas_term, *source = node->source_term;
        const vc doppler = doppler_of(node, damping), inverse = w->inverse_doppler[j];
        const vc restoring = ADD_TIMES(complex_splat(gas[DW_C10].inverse), -n_over_m2,
                                       complex_splat(node->stiffness));
        eq->C[0][0][j] = linear_in(gas[DW_C00].one, gas[DW_C00].inverse, inverse);
        eq->C[0][1][j] = ADD_TIMES(scaled(gas[DW_C01].inverse, inverse), splat(m * m),
                                   scaled(gas[DW_C01_WAVE].doppler, doppler));
        eq->C[1][0][j] =
            ADD_TIMES(linear_in(gas[DW_C10].one, gas[DW_C10].doppler, doppler), restoring, inverse);
        eq->C[1][1][j] = linear_in(gas[DW_C11].one, gas[DW_C11].inverse, inverse);

        const vc harmonic = harmonic_of(c, where, j);
        const vc weighted = TIMES(splat(c->problem->rule->weight[j]), harmonic);
        eq->S.at[0][j] = scaled(source[DW_S0].one, harmonic);
        eq->S.at[1][j] =
            TIMES(linear_in(source[DW_S1].one, source[DW_S1].doppler, doppler), harmonic);
        w->T.at[0][j] =
            TIMES(linear_in(source[DW_T0].one, source[DW_T0].inverse, inverse), weighted);
        w->T.at[1][j] = TIMES(scaled(source[DW_T1].inverse, inverse), weighted);
        self = ADD_TIMES(self, scaled(node->self_torque, harmonic), weighted);
    }
    eq->self = self;
}

/* out = (D - C00) in, or the same with C11. D is the rule's differentiation matrix, and `diagonal`
 * is that of the difference. */
INLINE void differentiate(const dw_gauss *rule, const vc diagonal[DW_STAGES],
                          const vc in[DW_STAGES], vc out[DW_STAGES]) {
    UNROLLED for (int i = 0; i < DW_STAGES; i++) {
        vc sum = TIMES(diagonal[i], in[i]);
        UNROLLED for (int j = 0; j < DW_STAGES; j++) if (j != i) sum =
            ADD_TIMES(sum, splat(rule->derivative[i][j]), in[j]);
        out[i] = sum;
    }
}

/* The change of a function over the cell, given its values at the nodes. Its value at the start
 * does not enter, because the number of stages is even. */
INLINE vc change_to_end(const dw_gauss *rule, const vc value[DW_STAGES]) {
    _Static_assert(DW_STAGES % 2 == 0, "the weights of `end` add up to zero");
    vc sum = complex_splat(0);
    UNROLLED for (int j = 0; j < DW_STAGES; j++) sum =
        ADD_TIMES(sum, splat(rule->end[j]), value[j]);
    return sum;
}

/* The integral of T . y over the cell. T holds the rule's weights. */
INLINE vc torque_of(const weights *w, const nodal *y) {
    vc sum[2] = {complex_splat(0), complex_splat(0)};
    UNROLLED for (int j = 0; j < DW_STAGES; j++) UNROLLED for (int i = 0; i < 2; i++) sum[i] =
        ADD_TIMES(sum[i], w->T.at[i][j], y->at[i][j]);
    return PLUS(sum[0], sum[1]);
}

/* The cells of a mode on one side, without a closing cell. */
INLINE int cells_to_cross(const three_d_context *c, dw_side side) {
    return c->job->cells[side] - (c->job->cells[side] == c->problem->path[side].cells);
}

/* Both solves of one mode, in each vertical basis. They fill the job's `integral`. */
dw_code solve_hermite_mode(const three_d_context *c, dw_work *work, double *integral)
    DW_PER_TYPE(solve_hermite_mode);
dw_code solve_polytrope_mode(const three_d_context *c, dw_work *work, double *integral)
    DW_PER_TYPE(solve_polytrope_mode);

#endif
