/* The two ends of a path: the solution families with which the sweeps start, and the answer once
 * they have met, which includes the torque on the gas beyond the ends. */
#ifndef DW_ODE_KERNEL_JOIN_H
#define DW_ODE_KERNEL_JOIN_H

#include "physics/number.h"
#include "solver/ode/kernel/family.h"

/* At the end of a path, y = slow + amplitude wave. */
typedef struct {
    vc slow[2], wave[2];
    vc adjoint[2];             /* Eq. (18): its cross flux with the wave is the torque beyond */
    vr flux_weight;            /* DW_FLUX times the action factor */
    vr slow_error, wave_error; /* of their U */
    vr slow_torque, slow_torque_error; /* on the gas beyond; only if that has a cooling time */
    mask no_wave_zone;
} end;

/* The family with which a sweep starts. Its tau is the wave's amplitude. */
INLINE solution_family family_from(const end *e, mask phase_matters) {
    return (solution_family){.y = {{e->slow[0], e->wave[0]}, {e->slow[1], e->wave[1]}},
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
