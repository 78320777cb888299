/* The half-circle round corotation. Each mode has its own, so the formulas are not evaluated off
 * the real axis. Times sigma, the equations have no pole, and the polynomial through their values
 * on the circle's diameter carries them to the circle. */
#include "solver/eccentric/kernel/context.h"
#include "solver/ode/kernel/complex_cell.h"

INLINE void continue_to(const diameter *across, const double complex weight[DW_STAGES],
                        vc term[ROWS][COLUMNS]) {
    UNROLLED for (int i = 0; i < ROWS; i++)
        UNROLLED for (int column = 0; column < COLUMNS; column++) {
        vc sum = complex_splat(0);
        UNROLLED for (int k = 0; k < DW_STAGES; k++) sum =
            ADD_TIMES(sum, across->term[k][i][column], complex_splat(weight[k]));
        term[i][column] = sum;
    }
}

static FLATTENED void arc_nodes(const eccentric_context *c, const diameter *across, dw_side side,
                                node *restrict nodes) {
    const dw_quarter_circle *rule = &c->rules->quarter_circle[side];
    for (int j = 0; j < DW_STAGES; j++) {
        vc term[ROWS][COLUMNS];
        continue_to(across, rule->from_diameter[j], term);
        const vc inverse = INVERSE(term[2][2]);
        const vc factor = TIMES(TIMES(c->arc_radius, complex_splat(rule->step[j])), inverse);
        UNROLLED for (int i = 0; i < 2; i++) {
            UNROLLED for (int column = 0; column < COLUMNS; column++) nodes[j].slope[i][column] =
                TIMES(factor, term[i][column]);
            nodes[j].integrand[TORQUE][i] = TIMES(factor, term[2][i]);
        }
        nodes[j].flux_size = across->rw * SIZE(inverse);
    }
}

void cross_fitted_arc(const eccentric_context *c, const diameter *across, dw_side side,
                      solution_family *family) {
    node nodes[DW_STAGES];
    const solution_family before = *family;
    c->work->activity = DW_IN_COEFFICIENTS;
    arc_nodes(c, across, side, nodes);
    cross_quarter_circle(&c->rules->spectral, false, nodes, family, c->work);
    take_lanes(c->arc_radius == 0, &before, family);
}
