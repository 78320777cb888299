/* Gauss-Legendre collocation on one cell, for the kind of cell that node.h was given.
 *
 * With D the rule's differentiation matrix, the changes of y from the cell's start to its nodes
 * solve (D - C) change = C y + S. They are found for the three columns (eta, U, 1) of y at once.
 * change[i][column][j] is that of component i at node j. */
#ifndef DW_ODE_KERNEL_COLLOCATION_H
#define DW_ODE_KERNEL_COLLOCATION_H

#include "solver/ode/kernel/cell.h"

#if CELL_STAGES == 1
/* Cramer's rule needs one division where elimination needs two in a row. */
INLINE void solve_stages(const dw_gauss *rule, const node *nodes, entry change[2][3][1]) {
    const entry(*C)[3] = nodes->slope;
    const vr D = splat(rule->derivative[0][0]);
    const entry diagonal[2] = {PLUS(NEGATIVE(C[0][0]), D), PLUS(NEGATIVE(C[1][1]), D)};
    const entry scale = INVERSE(MINUS(TIMES(diagonal[0], diagonal[1]), TIMES(C[0][1], C[1][0])));
    /* The numerators are formed while the division runs. */
    UNROLLED for (int i = 0; i < 2; i++) UNROLLED for (int column = 0; column < 3; column++)
        change[i][column][0] =
            ADD_TIMES(TIMES(diagonal[1 - i], C[i][column]), C[i][1 - i], C[1 - i][column]);
    UNROLLED for (int i = 0; i < 2; i++) UNROLLED for (int column = 0; column < 3; column++)
        change[i][column][0] = TIMES(scale, change[i][column][0]);
}
#else
/* The next three functions are not inlined, so that a cell's code fits in the CPU's cache of
 * decoded instructions. */

/* Gauss-Jordan elimination, in place. It needs no pivoting, because D dominates the matrix. */
static FLATTENED void invert(entry matrix[CELL_STAGES][CELL_STAGES]) {
    UNROLLED for (int k = 0; k < CELL_STAGES; k++) {
        const entry pivot = INVERSE(matrix[k][k]);
        UNROLLED for (int j = 0; j < CELL_STAGES; j++) matrix[k][j] =
            j == k ? pivot : TIMES(pivot, matrix[k][j]);
        /* The next pivot's row first, so that its division starts early. */
        UNROLLED for (int n = 1; n < CELL_STAGES; n++) {
            entry *row = matrix[(k + n) % CELL_STAGES];
            const entry factor = NEGATIVE(row[k]);
            UNROLLED for (int j = 0; j < CELL_STAGES; j++) row[j] =
                j == k ? TIMES(factor, pivot) : ADD_TIMES(row[j], factor, matrix[k][j]);
        }
    }
}

/* The same elimination, for out = inverse(matrix) in. It overwrites `matrix` and `in`. */
static FLATTENED void eliminate(entry matrix[restrict CELL_STAGES][CELL_STAGES],
                                entry in[restrict 3][CELL_STAGES],
                                entry out[restrict 3][CELL_STAGES]) {
    UNROLLED for (int k = 0; k < CELL_STAGES; k++) {
        const entry pivot = INVERSE(matrix[k][k]);
        UNROLLED for (int j = k + 1; j < CELL_STAGES; j++) matrix[k][j] =
            TIMES(pivot, matrix[k][j]);
        UNROLLED for (int column = 0; column < 3; column++) out[column][k] =
            TIMES(pivot, in[column][k]);
        UNROLLED for (int i = k + 1; i < CELL_STAGES; i++) {
            const entry factor = NEGATIVE(matrix[i][k]);
            UNROLLED for (int j = k + 1; j < CELL_STAGES; j++) matrix[i][j] =
                ADD_TIMES(matrix[i][j], factor, matrix[k][j]);
            UNROLLED for (int column = 0; column < 3; column++) in[column][i] =
                ADD_TIMES(in[column][i], factor, out[column][k]);
        }
    }
    UNROLLED for (int k = CELL_STAGES - 1; k > 0; k--) UNROLLED for (int i = k - 1; i >= 0; i--)
        UNROLLED for (int column = 0; column < 3; column++) out[column][i] =
            ADD_TIMES(out[column][i], NEGATIVE(matrix[i][k]), out[column][k]);
}

/* out = matrix in, for each column. */
static FLATTENED void multiply(entry matrix[restrict CELL_STAGES][CELL_STAGES],
                               entry in[restrict 3][CELL_STAGES],
                               entry out[restrict 3][CELL_STAGES]) {
    UNROLLED_TWICE for (int i = 0; i < CELL_STAGES; i++) {
        entry sum[3];
        UNROLLED for (int j = 0; j < CELL_STAGES; j++)
            UNROLLED for (int column = 0; column < 3; column++) sum[column] =
                j ? ADD_TIMES(sum[column], matrix[i][j], in[column][j])
                  : TIMES(matrix[i][j], in[column][j]);
        UNROLLED for (int column = 0; column < 3; column++) out[column][i] = sum[column];
    }
}

/* C couples eta and U at the same node only, so eliminating eta takes no product of matrices. */
INLINE void solve_stages(const dw_gauss *rule, const node *nodes, entry change[2][3][CELL_STAGES]) {
    entry eta[CELL_STAGES][CELL_STAGES], U[CELL_STAGES][CELL_STAGES], right[3][CELL_STAGES],
        uncoupled[3][CELL_STAGES];
    UNROLLED for (int i = 0; i < CELL_STAGES; i++) {
        UNROLLED for (int j = 0; j < CELL_STAGES; j++) eta[i][j] =
            entry_of(splat(rule->derivative[i][j]));
        eta[i][i] = MINUS(eta[i][i], nodes[i].slope[0][0]);
        UNROLLED for (int column = 0; column < 3; column++) right[column][i] =
            nodes[i].slope[0][column];
    }
    invert(eta);
    multiply(eta, right, uncoupled); /* the change of eta if U did not change */

    UNROLLED_TWICE for (int i = 0; i < CELL_STAGES; i++) {
        const entry coupling = nodes[i].slope[1][0];
        UNROLLED for (int j = 0; j < CELL_STAGES; j++) {
            eta[i][j] = TIMES(eta[i][j], nodes[j].slope[0][1]); /* its response to a change of U */
            U[i][j] =
                ADD_TIMES(entry_of(splat(rule->derivative[i][j])), NEGATIVE(coupling), eta[i][j]);
        }
        U[i][i] = MINUS(U[i][i], nodes[i].slope[1][1]);
        UNROLLED for (int column = 0; column < 3; column++) right[column][i] =
            ADD_TIMES(nodes[i].slope[1][column], coupling, uncoupled[column][i]);
    }
    eliminate(U, right, change[1]);
    multiply(eta, change[1], change[0]);
    UNROLLED for (int column = 0; column < 3; column++)
        UNROLLED for (int i = 0; i < CELL_STAGES; i++) change[0][column][i] =
            PLUS(change[0][column][i], uncoupled[column][i]);
}
#endif

/* The row that gives the integral over the cell of a node's integrand[which] . y. */
INLINE void integrate(const dw_gauss *rule, const node *nodes, int which,
                      entry change[2][3][CELL_STAGES], entry row[3]) {
    UNROLLED for (int j = 0; j < CELL_STAGES; j++) {
        const entry *integrand = nodes[j].integrand[which];
        UNROLLED for (int column = 0; column < 3; column++) {
            entry value = column < 2
                              ? ADD_TIMES(integrand[column], integrand[0], change[0][column][j])
                              : TIMES(integrand[0], change[0][column][j]);
            value = ADD_TIMES(value, integrand[1], change[1][column][j]);
            if (CELL_STAGES == 1)
                row[column] = value;
            else
                row[column] = j ? ADD_TIMES(row[column], splat(rule->weight[j]), value)
                                : TIMES(splat(rule->weight[j]), value);
        }
    }
}

/* The sum over nodes of weight times change, for each component and column. */
INLINE void combine(const double *weight, entry change[2][3][CELL_STAGES], entry rows[2][3]) {
    UNROLLED for (int i = 0; i < 2; i++) UNROLLED for (int column = 0; column < 3; column++) {
        entry sum = TIMES(splat(weight[0]), change[i][column][0]);
        UNROLLED for (int j = 1; j < CELL_STAGES; j++) sum =
            ADD_TIMES(sum, splat(weight[j]), change[i][column][j]);
        rows[i][column] = sum;
    }
}

/* The typical size of C[i][1 - i]. The ratio of the two is that of |U|^2 to |eta|^2 in a wave. */
INLINE vr coupling(const node *nodes, int i) {
    vr sum = splat(1e-150);
    UNROLLED for (int j = 0; j < CELL_STAGES; j++) sum += SIZE(nodes[j].slope[i][1 - i]);
    return sum;
}

/* Reduces a cell, given its nodes. */
INLINE void collocate(bool has_exchange, const dw_gauss *rule, const node *nodes, cell_map *out) {
    entry change[2][3][CELL_STAGES];
    solve_stages(rule, nodes, change);
    combine(rule->end, change, out->next);
    UNROLLED for (int i = 0; i < 2; i++) out->next[i][i] = PLUS(out->next[i][i], splat(1));
    integrate(rule, nodes, TORQUE, change, out->integral[TORQUE]);
    if (has_exchange)
        integrate(rule, nodes, EXCHANGE, change, out->integral[EXCHANGE]);
    if (CELL_STAGES == 1)
        return;

    const node *last = &nodes[CELL_STAGES - 1];
    const vr upper = coupling(nodes, 0), lower = coupling(nodes, 1);
    const vr variation = SIZE(MINUS(last->slope[1][0], nodes->slope[1][0])) * upper +
                         SIZE(MINUS(last->slope[0][1], nodes->slope[0][1])) * lower;
    combine(rule->top, change, out->top);
    out->balance = lower / upper;
    out->variation = variation * (0.5 * CELL_STAGES) / (upper * lower);
    out->flux_size = last->flux_size;
}

#endif
