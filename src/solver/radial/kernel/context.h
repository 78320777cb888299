/* The equations in lanes, and what the parts of the kernel share while they solve one vector. */
#ifndef DW_KERNEL_CONTEXT_H
#define DW_KERNEL_CONTEXT_H

#include "solver/radial/kernel.h"
#include "solver/simd/arithmetic.h"

#define NUMBER vr
#define NAMED(name) lane_##name
#define NUMBER_OF splat
#define SQRT vsqrt
#define EXP vexp
#define LOG vlog
#include "physics/equations.inc"

typedef struct {
    const dw_band *band;
    const dw_frame *frame;
    const dw_model *model;
    dw_work *work;
    const dw_job *job[DW_LANES]; /* spare lanes repeat the last job */
    vr m;
    vr damping;          /* the imaginary part of Omega_secondary - Omega at corotation */
    const vr *chebyshev; /* coefficients of I_m */
    vr series[DW_SERIES_TERMS];
    mask odd;
} context;

static void context_init(context *c, const dw_band *band, const dw_job *jobs, int count,
                         dw_work *work) {
    c->band = band;
    c->frame = band->frame;
    c->model = &band->frame->model;
    c->work = work;
    vr m = {0}, parity = {0};
    for (int i = 0; i < DW_LANES; i++) {
        c->job[i] = &jobs[i < count ? i : count - 1];
        LANE(m, i) = c->job[i]->m;
        LANE(parity, i) = (int)c->job[i]->m % 2;
    }
    const dw_settings *settings = band->settings;
    c->m = m;
    c->damping =
        (settings->method == DW_MIDPOINT ? settings->pole_displacement : 0) * c->model->omega / m;
    c->odd = parity > 0;
}

/* A number from each lane's path on one side. */
#define OF_PATHS(c, side, member)                                                                  \
    __extension__({                                                                                \
        vr gathered = {0};                                                                         \
        for (int lane = 0; lane < DW_LANES; lane++)                                                \
            LANE(gathered, lane) = (double)(c)->job[lane]->path[side].member;                      \
        gathered;                                                                                  \
    })

/* The lanes in which an error of phase on one side reaches the torque: waves come back from an end
 * that is not radiative, and mode 1 is still driven far inside the orbit. */
INLINE mask phase_matters(const context *c, dw_side side) {
    return (OF_PATHS(c, side, radiative) == 0) | (c->m < (side == DW_INNER ? 2 : 0));
}

/* How far a real radius lies from the potential's branch points. */
INLINE vr branch_distance(const context *c, vr r) {
    const vr past = r - c->model->disk.a;
    return vsqrt(past * past + c->frame->core * c->frame->core);
}

/* The perturbation (eta, U). */
typedef struct {
    vc eta, U;
} state;

#endif
