/* Gauss-Legendre collocation on one cell; a part of cell.inc.
 *
 * The stage values solve Y_i = y + sum over j of integral[i][j] (C_j Y_j + S_j). They are found for
 * the three columns (eta, U, 1) of y at once. The matrix is near enough to the identity to need no
 * pivoting. */

#define UNKNOWNS (2 * STAGES)

/* Leaves stage j of component i in stage[i * STAGES + j]. */
#if STAGES == 1
/* Cramer's rule needs one division where elimination needs two in a row. */
INLINE void NAMED(solve_stages)(const dw_gauss *rule, const NODE *node, NUMBER stage[2][3]) {
    const vr half = splat(rule->integral[0][0]);
    const NUMBER(*C)[3] = node->slope;
    const NUMBER adjugate[2][2] = {{PLUS(TIMES(-half, C[1][1]), splat(1)), TIMES(half, C[0][1])},
                                   {TIMES(half, C[1][0]), PLUS(TIMES(-half, C[0][0]), splat(1))}};
    const NUMBER scale = INVERSE(
        MINUS(TIMES(adjugate[0][0], adjugate[1][1]), TIMES(adjugate[0][1], adjugate[1][0])));
    UNROLLED for (int i = 0; i < 2; i++) {
        const NUMBER forced = ADD_TIMES(TIMES(adjugate[i][0], C[0][2]), adjugate[i][1], C[1][2]);
        stage[i][0] = TIMES(scale, adjugate[i][0]);
        stage[i][1] = TIMES(scale, adjugate[i][1]);
        stage[i][2] = TIMES(scale, TIMES(half, forced));
    }
}
#else
INLINE void NAMED(solve_stages)(const dw_gauss *rule, const NODE *node, NUMBER stage[UNKNOWNS][3]) {
    NUMBER upper[UNKNOWNS][UNKNOWNS + 3]; /* with a unit diagonal, and its sign turned */

    UNROLLED for (int n = 0; n < UNKNOWNS; n++) {
        const int i = n / STAGES;
        const double *integral = rule->integral[n % STAGES];
        NUMBER row[UNKNOWNS + 3];
        row[UNKNOWNS] = NUMBER_OF(splat(i == 0));
        row[UNKNOWNS + 1] = NUMBER_OF(splat(i == 1));
        row[UNKNOWNS + 2] = NUMBER_OF(splat(0));
        UNROLLED for (int j = 0; j < STAGES; j++) {
            row[j] = TIMES(splat(integral[j]), node[j].slope[i][0]);
            row[STAGES + j] = TIMES(splat(integral[j]), node[j].slope[i][1]);
            row[UNKNOWNS + 2] =
                ADD_TIMES(row[UNKNOWNS + 2], splat(integral[j]), node[j].slope[i][2]);
        }
        UNROLLED for (int k = 0; k < n; k++) UNROLLED for (int j = k + 1; j < UNKNOWNS + 3; j++)
            row[j] = ADD_TIMES(row[j], row[k], upper[k][j]);
        const NUMBER pivot = INVERSE(PLUS(NEGATIVE(row[n]), splat(1)));
        UNROLLED for (int j = n + 1; j < UNKNOWNS + 3; j++) upper[n][j] = TIMES(pivot, row[j]);
    }
    UNROLLED for (int n = UNKNOWNS - 1; n >= 0; n--)
        UNROLLED for (int column = 0; column < 3; column++) {
        NUMBER sum = upper[n][UNKNOWNS + column];
        UNROLLED for (int j = UNKNOWNS - 1; j > n; j--) sum =
            ADD_TIMES(sum, upper[n][j], stage[j][column]);
        stage[n][column] = sum;
    }
}
#endif

INLINE void NAMED(collocate)(const context *c, const dw_gauss *rule, const NODE *node, CELL *cell) {
    const NUMBER zero = NUMBER_OF(splat(0));
    NUMBER stage[UNKNOWNS][3];
    NAMED(solve_stages)(rule, node, stage);

    UNROLLED for (int column = 0; column < 3; column++) {
        NUMBER torque = zero;
        UNROLLED for (int i = 0; i < 2; i++) {
            NUMBER next = NUMBER_OF(splat(i == column)), top = zero;
            UNROLLED for (int j = 0; j < STAGES; j++) {
                const NUMBER value = stage[i * STAGES + j][column];
                const NUMBER change = i == column ? PLUS(value, splat(-1)) : value;
                next = ADD_TIMES(next, splat(rule->end[j]), change);
                top = ADD_TIMES(top, splat(rule->top[j]), change);
                torque = ADD_TIMES(torque, TIMES(splat(rule->weight[j]), node[j].torque[i]), value);
            }
            cell->next[i][column] = next;
            if (STAGES > 1)
                cell->top[i][column] = top;
        }
        cell->torque[column] = torque;
    }
    for (int column = 0; c->model->isothermal && column < 3; column++) {
        cell->excess[column] = zero;
        for (int n = 0; n < UNKNOWNS; n++)
            cell->excess[column] = ADD_TIMES(
                cell->excess[column],
                TIMES(splat(rule->weight[n % STAGES]), node[n % STAGES].excess[n / STAGES]),
                stage[n][column]);
    }

    vr down = splat(1e-150), up = splat(1e-150);
    UNROLLED for (int j = 0; j < STAGES; j++) {
        down += SIZE(node[j].slope[1][0]);
        up += SIZE(node[j].slope[0][1]);
    }
    cell->balance = down / up;

    if (STAGES == 1)
        return;

    const NODE *last = &node[STAGES - 1];
    const vr change = SIZE(MINUS(last->slope[1][0], node->slope[1][0])) * up +
                      SIZE(MINUS(last->slope[0][1], node->slope[0][1])) * down;
    cell->change = change * (0.5 * STAGES) / (up * down);
    cell->weight = last->weight;
}

#undef UNKNOWNS
