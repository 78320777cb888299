/* The unperturbed gas: circular motion in radial balance, for any background. In three
 * dimensions, it has the rotation of the midplane. */
#ifndef DW_PHYSICS_FLUID_H
#define DW_PHYSICS_FLUID_H

#include "physics/gas/gas.h"

/* The gas at r[0..count), for a count up to DW_BATCH. One call for several radii is much faster
 * than a call for each. */
void dw_gas_along(const dw_model *model, const number *r, int count, dw_gas *restrict gas)
    DW_PER_TYPE(gas_along);

dw_gas dw_gas_at(const dw_model *model, number r) DW_PER_TYPE(gas_at);

/* The terms of Eq. (22), for the circular geodesic with 1 / r = u. Newtonian gravity has u = 0. */
typedef struct {
    number X, Y;
    number orbit;    /* 1 - 3/r + 2X */
    number vertical; /* 1 - 4X + 3Y, which is (Omega_theta / Omega)^2 */
} dw_geodesic_terms;

static inline dw_geodesic_terms dw_geodesic_terms_at(double chi, number u) {
    const number spin = chi * u, X = spin * number_sqrt(u), Y = spin * spin;
    return (dw_geodesic_terms){X, Y, 1 - 3 * u + 2 * X, 1 - 4 * X + 3 * Y};
}

/* The factor by which relativity changes the scale height: H^2 = c^2 r^3 `square`. */
typedef struct {
    number square;
    number flare, dflare_dr; /* its part of F = r H' / H, and of F' */
} dw_height_factor;

static inline dw_height_factor dw_height_factor_at(const dw_model *model, number inverse_r) {
    if (model->newtonian)
        return (dw_height_factor){number_of(1), number_of(0), number_of(0)};
    const dw_geodesic_terms of = dw_geodesic_terms_at(model->disk.chi, inverse_r);
    const number u = inverse_r, X = of.X, Y = of.Y, orbit = of.orbit, vertical = of.vertical;
    const number of_orbit = 1.5 * (u - X) / orbit, of_vertical = 3 * (X - Y) / vertical;
    return (dw_height_factor){
        .square = orbit / vertical,
        .flare = of_orbit - of_vertical,
        .dflare_dr = u * ((2.25 * X - 1.5 * u) / orbit - (6 * Y - 4.5 * X) / vertical -
                          2 * (of_orbit * of_orbit - of_vertical * of_vertical)),
    };
}

/* For a real radius. */
static inline bool dw_in_equilibrium(const dw_gas *gas) {
    return real_part(gas->cs2) < 1 && real_part(gas->response.inverse_c2) > 0 &&
           isfinite(real_part(gas->response.inverse_c2)) && real_part(gas->omega) > 0 &&
           isfinite(real_part(gas->ut)) && isfinite(real_part(gas->shear));
}

#endif
