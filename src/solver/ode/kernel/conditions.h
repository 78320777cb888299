/* The boundary conditions, and the torque on the gas beyond them. */
#ifndef DW_ODE_KERNEL_CONDITIONS_H
#define DW_ODE_KERNEL_CONDITIONS_H

#include "solver/ode/kernel/wave_zone.h"
#include "solver/ode/path.h"

/* At the end of a path, y = slow + amplitude wave. */
typedef struct {
    vr slow[2];
    vc wave[2];
    vr adjoint[2];             /* Eq. (18): its cross flux with the wave is the torque beyond */
    vr flux_weight;            /* DW_FLUX times the action factor */
    vr slow_error, wave_error; /* of their U */
    mask no_wave_zone;
} end;

/* The gas and the source at the end itself. */
typedef struct {
    const node *equations;
    const dw_gas *gas;
    vr scale, doppler; /* as in physics/master.h */
    double m_over_scale;
    vr potential;
    vr action_factor; /* in the unit that the panel's flux_weight has */
} end_point;

/* Which condition each lane takes. */
typedef struct {
    vr kind; /* a dw_end */
    mask no_wave_zone;
} end_choice;

/* The lanes for which end_from reads the panel. */
INLINE mask needs_panel(const end_choice *choice) {
    return ((choice->kind == DW_RADIATIVE_END) & (choice->no_wave_zone == 0)) |
           (choice->kind == DW_OPEN_END);
}

end end_from(const end_panel *panel, const end_point *at, dw_side side, const end_choice *choice)
    DW_PER_TYPE(end_from);

/* The family with which a sweep starts. Its tau is the wave's amplitude. */
INLINE solution_family family_from(const end *e, mask phase_matters) {
    return (solution_family){
        .y = {{complex_of(e->slow[0]), e->wave[0]}, {complex_of(e->slow[1]), e->wave[1]}},
        .earlier_tau = identity(),
        .phase_weight = pick(phase_matters, splat(1), splat(0))};
}

/* What an end adds to a mode, without the factor 4 pi m. */
typedef struct {
    vr flux;   /* the action factor times F, counted away from corotation */
    vr beyond; /* the torque on the gas past the end */
    vr error;  /* if there is no wave zone, this is the whole flux */
} outflow;

INLINE outflow outflow_at(const end *e, dw_side side, vc amplitude) {
    const vr weight = dw_sign(side) * e->flux_weight;
    const state wave = {TIMES(amplitude, e->wave[0]), TIMES(amplitude, e->wave[1])};
    const state y = {PLUS(wave.eta, e->slow[0]), PLUS(wave.U, e->slow[1])};
    const vr size = vsqrt(norm(amplitude)), U_error = e->slow_error + size * e->wave_error;
    return (outflow){
        .flux = flux_of(weight, y),
        .beyond = weight * (e->adjoint[0] * wave.U.im - e->adjoint[1] * wave.eta.im),
        .error = vabs(weight) * pick(e->no_wave_zone, SIZE(y.eta) * SIZE(y.U),
                                     size * U_error + U_error * U_error / SIZE(e->wave[1])),
    };
}

#endif
