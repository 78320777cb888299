/* What a cooling time adds to the master equations of a circular orbit, Eq. (37). The symbols are
 * those of master.h, with m as the scale. The gas is denser than adiabatic gas by
 *
 *   delta = lambda (excess[0] (eta - Phi) + excess[1] U)        lambda = 1 / (1 - i m lag)
 *
 * y' gains push times delta, and the integrand of the torque gains -r w Phi delta. Only lambda
 * depends on m, and only lambda is complex at a real radius. */
#ifndef DW_PHYSICS_COOLING_H
#define DW_PHYSICS_COOLING_H

#include "physics/fluid.h"

enum { DW_LAG, DW_EXCESS, DW_PUSH = DW_EXCESS + 2, DW_RW = DW_PUSH + 2, DW_COOLING_TERMS };

/* The radians of mode 1 that pass the gas while it cools. */
static inline number dw_cooling_lag(const dw_model *model, const dw_gas *gas, number doppler) {
    return model->fluid.gamma * model->disk.beta_cool * doppler / (gas->ut * gas->omega);
}

static inline void dw_cooling_terms(const dw_model *model, const dw_gas *gas, number doppler,
                                    number inverse_doppler, number term[DW_COOLING_TERMS]) {
    term[DW_LAG] = dw_cooling_lag(model, gas, doppler);
    term[DW_EXCESS] = (model->fluid.gamma - 1) * gas->response.inverse_c2;
    term[DW_EXCESS + 1] = -gas->response.carried_gradient * inverse_doppler;
    term[DW_PUSH] = gas->pressure_gradient;
    term[DW_PUSH + 1] = doppler;
    term[DW_RW] = gas->rw;
}

/* The real part of the 1 / c^2 that mode m meets. It gives the phase of the wave. */
static inline number dw_cooled_inverse_c2(const dw_model *model, const dw_gas *gas, number m,
                                          number doppler) {
    const number lag = m * dw_cooling_lag(model, gas, doppler);
    return gas->response.inverse_c2 * (1 + (model->fluid.gamma - 1) / (1 + lag * lag));
}

/* Eq. (38): the gas within this distance of corotation counts as corotating. `gas` is that at
 * corotation. */
static inline double dw_corotation_window(const dw_model *model, const dw_gas *gas) {
    const double sonic = real_part(number_sqrt(gas->cs2) / (gas->coriolis - gas->vorticity));
    return fmin(sonic, real_part(gas->r) - model->background.r_inner) / 2;
}

#endif
