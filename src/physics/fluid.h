/* The unperturbed gas: circular motion in radial balance, for any background. In three
 * dimensions, it has the rotation of the midplane. */
#ifndef DW_PHYSICS_FLUID_H
#define DW_PHYSICS_FLUID_H

#include "physics/gas/gas.h"
#include "physics/spacetime.h"

/* The gas at one radius. Symbols are those of Eqs. (2) to (5). */
typedef struct {
    number r, inverse_r, root_delta;
    number cs2; /* c_s^2 */
    number q;   /* -d ln c_s^2 / d ln r */
    number rw;  /* r times the enthalpy density w */

    number pressure_gradient;       /* P */
    number pressure_gradient_slope; /* P' */
    number mass_gradient;           /* 1/r + epsilon'/w */
    dw_gas_response response;       /* by the model's gas law */

    number flare; /* F = r H' / H; set only if the disk has a thickness */

    number omega, shear; /* Omega and Omega' */
    number ut, L, N, inverse_N, g_rr;
    number coriolis, vorticity; /* f and z */
    dw_vector n;                /* the unit vector along the flow */
} dw_gas;

/* The gas at r[0..count), for a count up to DW_BATCH. One call for several radii is much faster
 * than a call for each. */
void dw_gas_along(const dw_model *model, const number *r, int count, dw_gas *restrict gas)
    DW_PER_TYPE(gas_along);

dw_gas dw_gas_at(const dw_model *model, number r) DW_PER_TYPE(gas_at);

/* For a real radius. */
static inline bool dw_in_equilibrium(const dw_gas *gas) {
    return real_part(gas->cs2) < 1 && real_part(gas->response.inverse_c2) > 0 &&
           isfinite(real_part(gas->response.inverse_c2)) && real_part(gas->omega) > 0 &&
           isfinite(real_part(gas->ut)) && isfinite(real_part(gas->shear));
}

#endif
