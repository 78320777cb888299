/* The boundary conditions: the solution families with which the sweeps start, and the answer once
 * they have met, which includes the torque on the gas beyond the ends. */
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

/* A mode's answer, without the factor 4 pi m. */
typedef struct {
    vr torque, error;
    vr one_sided[DW_SIDES]; /* the flux that leaves corotation, from Eq. (16) */
    vr beyond[DW_SIDES];    /* the torque on the gas past each end */
    state y;                /* where the sweeps meet */
} answer;

/* Joins the two sweeps, which began at these ends. */
answer join_sweeps(const end ends[DW_SIDES], const solution_family families[DW_SIDES])
    DW_PER_TYPE(join_sweeps);

/* What a relative error of the answer is a part of. */
INLINE vr size_of(const answer *sum) {
    return vabs(sum->one_sided[DW_INNER]) + vabs(sum->one_sided[DW_OUTER]) + vabs(sum->torque);
}

#endif
