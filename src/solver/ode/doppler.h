/* The Doppler shift at a complex radius. Here `number` is complex. */
#ifndef DW_ODE_DOPPLER_H
#define DW_ODE_DOPPLER_H

#include "physics/master.h"
#include "solver/ode/pattern.h"

/* x is r - r_corotation. Near corotation it must be formed without r, which has lost its digits. */
static inline number dw_doppler_off_axis(const dw_pattern *pattern, const dw_gas *gas, number x) {
    return squared_modulus(x) < pattern->near_distance * pattern->near_distance
               ? dw_doppler_near(gas, x, pattern->at_corotation.shear,
                                 pattern->at_corotation.shear_slope)
               : dw_doppler(gas, pattern->speed);
}

#endif
