/* Gauss-Legendre collocation on one cell. Define COLLOCATE (the function's name) and STAGES, with
 * NUMBER, NAMED and NUMBER_OF as for node.inc.
 *
 * The stage values solve Y_i = y + sum over j of integral[i][j] (C_j Y_j + S_j). They are found for
 * the three columns (eta, U, 1) of y at once. The matrix is near enough to the identity to need no
 * pivoting. */

#define UNKNOWNS (2 * STAGES)
#define SOLVE_STAGES JOIN(COLLOCATE, _stages)

/* Leaves stage j of component i in stage[i * STAGES + j]. */
INLINE void SOLVE_STAGES(const dw_gauss *rule, const NAMED(node) * node,
                         NUMBER stage[UNKNOWNS][3]) {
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

STAGE void COLLOCATE(const context *c, const dw_gauss *rule, const NAMED(node) * node,
                     NAMED(cell) * cell) {
    const NUMBER zero = NUMBER_OF(splat(0));
    NUMBER stage[UNKNOWNS][3];
    c->work->stage = DW_STAGE_CELLS;
    SOLVE_STAGES(rule, node, stage);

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
    cell->weight = node[STAGES / 2].weight;
}

#undef UNKNOWNS
#undef SOLVE_STAGES
#undef COLLOCATE
#undef STAGES
