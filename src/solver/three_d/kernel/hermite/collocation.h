/* Gauss-Legendre collocation on one cell, factored so that it can be solved for several sources.
 *
 * With D the rule's differentiation matrix and d the sums of its rows, y at the nodes obeys
 *
 *   (D - C00) eta - C01 U = S0 + d eta(0)        (D - C11) U - C10 eta = S1 + d U(0)
 *
 * The second gives eta with no inverse of a matrix, since C10 has no zero off the real axis. That
 * leaves one matrix for U. */
#ifndef DW_THREE_D_KERNEL_HERMITE_COLLOCATION_H
#define DW_THREE_D_KERNEL_HERMITE_COLLOCATION_H

#include "solver/three_d/kernel/equations.h"

typedef struct {
    vc diagonal[2][DW_STAGES]; /* of D - C00 and of D - C11 */
    vc inverse_C10[DW_STAGES];
    vc lu[DW_STAGES][DW_STAGES]; /* with the inverses of the pivots on its diagonal */
} factors;

/* Without pivoting. A small pivot is a rare chance, and then costs only digits that are spare. */
INLINE void decompose(vc a[DW_STAGES][DW_STAGES]) {
    UNROLLED for (int k = 0; k < DW_STAGES; k++) {
        a[k][k] = INVERSE(a[k][k]);
        UNROLLED for (int i = k + 1; i < DW_STAGES; i++) {
            a[i][k] = TIMES(a[i][k], a[k][k]);
            UNROLLED for (int j = k + 1; j < DW_STAGES; j++) a[i][j] =
                ADD_TIMES(a[i][j], NEGATIVE(a[i][k]), a[k][j]);
        }
    }
}

static FLATTENED void factor(const dw_gauss *rule, const equations *eq, factors *restrict f) {
    for (int j = 0; j < DW_STAGES; j++) {
        f->inverse_C10[j] = INVERSE(eq->C[1][0][j]);
        UNROLLED for (int i = 0; i < 2; i++) f->diagonal[i][j] =
            PLUS(NEGATIVE(eq->C[i][i][j]), splat(rule->derivative[j][j]));
    }
    UNROLLED for (int j = 0; j < DW_STAGES; j++) {
        vc eta[DW_STAGES], column[DW_STAGES]; /* for U = 1 at node j */
        UNROLLED for (int i = 0; i < DW_STAGES; i++) eta[i] =
            i == j ? TIMES(f->diagonal[1][j], f->inverse_C10[j])
                   : TIMES(splat(rule->derivative[i][j]), f->inverse_C10[i]);
        differentiate(rule, f->diagonal[0], eta, column);
        column[j] = MINUS(column[j], eq->C[0][1][j]);
        UNROLLED for (int i = 0; i < DW_STAGES; i++) f->lu[i][j] = column[i];
    }
    decompose(f->lu);
}

INLINE void solve_factored(const vc lu[DW_STAGES][DW_STAGES], vc x[DW_STAGES]) {
    UNROLLED for (int k = 0; k < DW_STAGES; k++) UNROLLED for (int i = k + 1; i < DW_STAGES; i++)
        x[i] = ADD_TIMES(x[i], NEGATIVE(lu[i][k]), x[k]);
    UNROLLED for (int k = DW_STAGES - 1; k >= 0; k--) {
        x[k] = TIMES(x[k], lu[k][k]);
        UNROLLED for (int i = k - 1; i >= 0; i--) x[i] = ADD_TIMES(x[i], NEGATIVE(lu[i][k]), x[k]);
    }
}

/* Finds y at the nodes, and carries edge[] from the start of the cell to its end. */
static FLATTENED void cross_cell(const dw_gauss *rule, const factors *f, const nodal *S, vc edge[2],
                                 nodal *restrict y) {
    vc known[DW_STAGES], U[DW_STAGES], slope[DW_STAGES];
    UNROLLED for (int j = 0; j < DW_STAGES; j++) known[j] =
        TIMES(f->inverse_C10[j], ADD_TIMES(S->at[1][j], splat(rule->row_sum[j]), edge[1]));
    differentiate(rule, f->diagonal[0], known, U);
    UNROLLED for (int j = 0; j < DW_STAGES; j++) U[j] =
        ADD_TIMES(PLUS(U[j], S->at[0][j]), splat(rule->row_sum[j]), edge[0]);
    solve_factored(f->lu, U);
    differentiate(rule, f->diagonal[1], U, slope);
    UNROLLED for (int j = 0; j < DW_STAGES; j++) {
        y->at[0][j] = ADD_TIMES(NEGATIVE(known[j]), f->inverse_C10[j], slope[j]);
        y->at[1][j] = U[j];
    }
    UNROLLED for (int i = 0; i < 2; i++) edge[i] = PLUS(edge[i], change_to_end(rule, y->at[i]));
}

#endif
