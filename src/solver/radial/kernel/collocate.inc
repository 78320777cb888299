/* Gauss-Legendre collocation on one cell; a part of cell.inc.
 *
 * With D the rule's differentiation matrix, the changes of y from the cell's start to its nodes
 * solve (D - C) change = C y + S. They are found for the three columns (eta, U, 1) of y at once.
 * change[i][column][j] is that of component i at node j. */

#if STAGES == 1
/* Cramer's rule needs one division where elimination needs two in a row. */
INLINE void NAMED(solve_stages)(const dw_gauss *rule, const NODE *node, NUMBER change[2][3][1]) {
    const NUMBER(*C)[3] = node->slope;
    const vr D = splat(rule->derivative[0][0]);
    const NUMBER diagonal[2] = {PLUS(NEGATIVE(C[0][0]), D), PLUS(NEGATIVE(C[1][1]), D)};
    const NUMBER scale = INVERSE(MINUS(TIMES(diagonal[0], diagonal[1]), TIMES(C[0][1], C[1][0])));
    /* The numerators are formed while the division runs. */
    UNROLLED for (int i = 0; i < 2; i++) UNROLLED for (int column = 0; column < 3; column++)
        change[i][column][0] =
            ADD_TIMES(TIMES(diagonal[1 - i], C[i][column]), C[i][1 - i], C[1 - i][column]);
    UNROLLED for (int i = 0; i < 2; i++) UNROLLED for (int column = 0; column < 3; column++)
        change[i][column][0] = TIMES(scale, change[i][column][0]);
}
#else
/* These two are shared, not inlined, so that a cell's code fits the CPU's cache of decoded
 * instructions. */

/* Gauss-Jordan, in place. D keeps the pivots well clear of zero. */
STAGE void NAMED(invert)(NUMBER matrix[STAGES][STAGES]) {
    UNROLLED for (int k = 0; k < STAGES; k++) {
        const NUMBER pivot = INVERSE(matrix[k][k]);
        UNROLLED for (int j = 0; j < STAGES; j++) matrix[k][j] =
            j == k ? pivot : TIMES(pivot, matrix[k][j]);
        /* The next pivot's row first, so that its division starts early. */
        UNROLLED for (int n = 1; n < STAGES; n++) {
            NUMBER *row = matrix[(k + n) % STAGES];
            const NUMBER factor = NEGATIVE(row[k]);
            UNROLLED for (int j = 0; j < STAGES; j++) row[j] =
                j == k ? TIMES(factor, pivot) : ADD_TIMES(row[j], factor, matrix[k][j]);
        }
    }
}

/* out = matrix in, for each column. */
STAGE void NAMED(multiply)(NUMBER matrix[restrict STAGES][STAGES], NUMBER in[restrict 3][STAGES],
                           NUMBER out[restrict 3][STAGES]) {
    UNROLLED_TWICE for (int i = 0; i < STAGES; i++) {
        NUMBER sum[3];
        UNROLLED for (int j = 0; j < STAGES; j++)
            UNROLLED for (int column = 0; column < 3; column++) sum[column] =
                j ? ADD_TIMES(sum[column], matrix[i][j], in[column][j])
                  : TIMES(matrix[i][j], in[column][j]);
        UNROLLED for (int column = 0; column < 3; column++) out[column][i] = sum[column];
    }
}

/* C couples eta and U at the same node only, so eliminating eta takes no product of matrices. */
INLINE void NAMED(solve_stages)(const dw_gauss *rule, const NODE *node,
                                NUMBER change[2][3][STAGES]) {
    NUMBER eta[STAGES][STAGES], U[STAGES][STAGES], side[3][STAGES], alone[3][STAGES];
    UNROLLED for (int i = 0; i < STAGES; i++) {
        UNROLLED for (int j = 0; j < STAGES; j++) eta[i][j] =
            NUMBER_OF(splat(rule->derivative[i][j]));
        eta[i][i] = MINUS(eta[i][i], node[i].slope[0][0]);
        UNROLLED for (int column = 0; column < 3; column++) side[column][i] =
            node[i].slope[0][column];
    }
    NAMED(invert)(eta);
    NAMED(multiply)(eta, side, alone); /* the change of eta if U stood still */

    UNROLLED_TWICE for (int i = 0; i < STAGES; i++) {
        const NUMBER coupling = node[i].slope[1][0];
        UNROLLED for (int j = 0; j < STAGES; j++) {
            eta[i][j] = TIMES(eta[i][j], node[j].slope[0][1]); /* its answer to a change of U */
            U[i][j] =
                ADD_TIMES(NUMBER_OF(splat(rule->derivative[i][j])), NEGATIVE(coupling), eta[i][j]);
        }
        U[i][i] = MINUS(U[i][i], node[i].slope[1][1]);
        UNROLLED for (int column = 0; column < 3; column++) side[column][i] =
            ADD_TIMES(node[i].slope[1][column], coupling, alone[column][i]);
    }
    NAMED(invert)(U);
    NAMED(multiply)(U, side, change[1]);
    NAMED(multiply)(eta, change[1], change[0]);
    UNROLLED for (int column = 0; column < 3; column++) UNROLLED for (int i = 0; i < STAGES; i++)
        change[0][column][i] = PLUS(change[0][column][i], alone[column][i]);
}
#endif

/* The row that gives the integral over the cell of NODE's integrand[which] . y. */
INLINE void NAMED(integrate)(const dw_gauss *rule, const NODE *node, int which,
                             NUMBER change[2][3][STAGES], NUMBER row[3]) {
    UNROLLED for (int j = 0; j < STAGES; j++) {
        const NUMBER *integrand = node[j].integrand[which];
        UNROLLED for (int column = 0; column < 3; column++) {
            NUMBER value = column < 2
                               ? ADD_TIMES(integrand[column], integrand[0], change[0][column][j])
                               : TIMES(integrand[0], change[0][column][j]);
            value = ADD_TIMES(value, integrand[1], change[1][column][j]);
            if (STAGES == 1)
                row[column] = value;
            else
                row[column] = j ? ADD_TIMES(row[column], splat(rule->weight[j]), value)
                                : TIMES(splat(rule->weight[j]), value);
        }
    }
}

/* The sum over nodes of weight times change, for each component and column. */
INLINE void NAMED(combine)(const double *weight, NUMBER change[2][3][STAGES], NUMBER rows[2][3]) {
    UNROLLED for (int i = 0; i < 2; i++) UNROLLED for (int column = 0; column < 3; column++) {
        NUMBER sum = TIMES(splat(weight[0]), change[i][column][0]);
        UNROLLED for (int j = 1; j < STAGES; j++) sum =
            ADD_TIMES(sum, splat(weight[j]), change[i][column][j]);
        rows[i][column] = sum;
    }
}

/* The typical size of C[i][1 - i]. The ratio of the two is that of |U|^2 to |eta|^2 in a wave. */
INLINE vr NAMED(coupling)(const NODE *node, int i) {
    vr sum = splat(1e-150);
    UNROLLED for (int j = 0; j < STAGES; j++) sum += SIZE(node[j].slope[i][1 - i]);
    return sum;
}

INLINE void NAMED(collocate)(const context *c, const dw_gauss *rule, const NODE *node, CELL *cell) {
    NUMBER change[2][3][STAGES];
    NAMED(solve_stages)(rule, node, change);
    NAMED(combine)(rule->end, change, cell->next);
    UNROLLED for (int i = 0; i < 2; i++) cell->next[i][i] = PLUS(cell->next[i][i], splat(1));
    NAMED(integrate)(rule, node, TORQUE, change, cell->integral[TORQUE]);
    if (c->model->isothermal)
        NAMED(integrate)(rule, node, EXCESS, change, cell->integral[EXCESS]);
    if (STAGES == 1)
        return;

    const NODE *last = &node[STAGES - 1];
    const vr up = NAMED(coupling)(node, 0), down = NAMED(coupling)(node, 1);
    const vr drift = SIZE(MINUS(last->slope[1][0], node->slope[1][0])) * up +
                     SIZE(MINUS(last->slope[0][1], node->slope[0][1])) * down;
    NAMED(combine)(rule->top, change, cell->top);
    cell->balance = down / up;
    cell->drift = drift * (0.5 * STAGES) / (up * down);
    cell->weight = last->weight;
}
