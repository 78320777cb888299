#include "solver/ode/kernel/join.h"

#include "solver/error_estimate.h"

answer join_sweeps(const end ends[DW_SIDES], const solution_family families[DW_SIDES]) {
    vc tau[DW_SIDES];
    intersect(families, tau);
    answer sum = {.y = state_at(families[DW_INNER].y, tau[DW_INNER])};
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const end *e = &ends[side];
        const solution_family *family = &families[side];
        const vc amplitude = affine_at(family->earlier_tau, tau[side]);
        const state wave = {TIMES(amplitude, e->wave[0]), TIMES(amplitude, e->wave[1])};
        const state y = {PLUS(wave.eta, e->slow[0]), PLUS(wave.U, e->slow[1])};
        const vr weight = dw_sign(side) * e->flux_weight; /* counts F away from corotation */
        sum.beyond[side] =
            e->slow_torque +
            weight * MINUS(TIMES(e->adjoint[0], wave.U), TIMES(e->adjoint[1], wave.eta)).im;
        sum.torque += sum.beyond[side] + integral_at(family, TORQUE, side, tau[side]);
        sum.one_sided[side] =
            flux_of(weight, y) + sum.beyond[side] + integral_at(family, EXCHANGE, side, tau[side]);

        /* If there is no wave zone, the end's error is the whole flux. */
        const vr size = vsqrt(norm(amplitude)), U_error = e->slow_error + size * e->wave_error;
        const vr end_error = pick(e->no_wave_zone, SIZE(y.eta) * SIZE(y.U),
                                  size * U_error + U_error * U_error / SIZE(e->wave[1]));
        sum.error += vabs(weight) * end_error + e->slow_torque_error +
                     DW_CELL_ERROR * vabs(quadratic_at(family->error, tau[side]));
    }
    return sum;
}
