/* Adds physics/cooling.h to a node whose entries are complex. */
#ifndef DW_CIRCULAR_KERNEL_COOLING_NODE_H
#define DW_CIRCULAR_KERNEL_COOLING_NODE_H

#include "physics/cooling.h"
#include "solver/ode/kernel/node.h"

/* What the node has no place for. Both include dr/dt. */
typedef struct {
    vc self_torque; /* the part of the torque's integrand that has no y */
    vc gain;        /* the change of the trace of C */
} cooling_rest;

/* `step` is dr/dt. */
INLINE cooling_rest add_cooling(vr m, const vc term[DW_COOLING_TERMS], vc potential, vc step,
                                node *at) {
    const vc lambda = INVERSE(((vc){1 + m * term[DW_LAG].im, -m * term[DW_LAG].re}));
    const vc factor = TIMES(lambda, step), weight = NEGATIVE(TIMES(term[DW_RW], potential));
    vc excess[3] = {TIMES(factor, term[DW_EXCESS]), TIMES(factor, term[DW_EXCESS + 1])};
    excess[2] = NEGATIVE(TIMES(excess[0], potential));
    UNROLLED for (int i = 0; i < 2; i++) {
        UNROLLED for (int column = 0; column < 3; column++) at->slope[i][column] =
            ADD_TIMES(at->slope[i][column], term[DW_PUSH + i], excess[column]);
        at->integrand[TORQUE][i] = ADD_TIMES(at->integrand[TORQUE][i], weight, excess[i]);
    }
    return (cooling_rest){TIMES(weight, excess[2]),
                          ADD_TIMES(TIMES(term[DW_PUSH], excess[0]), term[DW_PUSH + 1], excess[1])};
}

INLINE void widen(const vr *real, int count, vc *wide) {
    UNROLLED for (int i = 0; i < count; i++) wide[i] = complex_of(real[i]);
}

/* The same at a real radius. */
INLINE cooling_rest add_cooling_on_axis(const dw_model *model, const dw_gas *gas, vr m, vr doppler,
                                        vr potential, vr step, node *at) {
    vr real[DW_COOLING_TERMS];
    vc term[DW_COOLING_TERMS];
    dw_cooling_terms(model, gas, doppler, 1 / doppler, real);
    widen(real, DW_COOLING_TERMS, term);
    return add_cooling(m, term, complex_of(potential), complex_of(step), at);
}

#endif
