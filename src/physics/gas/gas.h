/* What a gas law must provide. It closes the perturbed equations: it says how much denser the gas
 * gets for a change W of its enthalpy, and for a radial displacement,
 *
 *   delta epsilon / w = W / c^2 + (theta curly A) V / sigma
 *
 * The solver relies on these properties:
 * - The formulas are analytic, as those of a background are.
 * - The response is real at a real radius, and the same for every mode. cooling.h adds the part
 *   that is neither, for a gas with a cooling time.
 * - c^2 is positive. Where it is not, the disk counts as having no equilibrium. */
#ifndef DW_PHYSICS_GAS_GAS_H
#define DW_PHYSICS_GAS_GAS_H

#include "physics/model.h"
#include "physics/spacetime.h"

typedef struct {
    number inverse_c2;       /* 1 / c^2 */
    number entropy_gradient; /* curly A of Eq. (3): through it a change of pressure accelerates */
    number carried_gradient; /* theta curly A: the part of it that displaced gas carries along */
    number action_factor;    /* Eq. (15), up to a constant: a free wave keeps its flux times this */
} dw_gas_response;

/* The unperturbed gas at one radius, as fluid.h gives it. Symbols are those of Eqs. (2) to (5). */
typedef struct {
    number r, inverse_r, root_delta;
    number cs2, inverse_cs2; /* c_s^2, the pressure over epsilon */
    number p, q;             /* the local slopes of epsilon and c_s^2 */
    number inverse_enthalpy; /* epsilon / w */
    number rw;               /* r times the enthalpy density w */

    number pressure_gradient;       /* P */
    number pressure_gradient_slope; /* P' */
    number mass_gradient;           /* 1/r + epsilon'/w */

    number flare; /* F = r H' / H; set only if the disk has a thickness */

    number omega, shear; /* Omega and Omega' */
    number ut, L, N, inverse_N, g_rr;
    number coriolis, vorticity; /* f and z */
    dw_vector n;                /* the unit vector along the flow */

    dw_gas_response response;
} dw_gas;

/* The response of gas that keeps its entropy, where c^2 is gamma c_s^2. */
static inline dw_gas_response dw_adiabatic_response(const dw_gas *at, number inverse_gamma) {
    const number gradient =
        ((at->p + at->q) * inverse_gamma - at->p) * at->inverse_r * at->inverse_enthalpy;
    return (dw_gas_response){at->inverse_cs2 * inverse_gamma, gradient, gradient, number_of(1)};
}

/* How the density falls with height; see thickness.h. */
typedef enum { DW_ONLY_FLAT, DW_GAUSSIAN, DW_POLYTROPE } dw_vertical_structure;

typedef struct {
    /* Sets the response of gas[0..count), whose other members are set. The count is up to DW_BATCH.
     */
    void (*respond)(const dw_model *model, dw_gas *gas, int count);

    /* Optional, and false if left out: whether the action factor varies in this disk. Waves then
     * exchange angular momentum with the gas as they travel, by Eq. (16). */
    bool (*has_exchange)(const dw_model *model);

    /* NULL if the law reads the setting gamma. Otherwise the refusal of a gamma other than 1. */
    const char *without_gamma;

    /* Optional. Without one, the law does not serve three dimensions. */
    dw_vertical_structure vertical_structure;

    /* Optional: whether the gas relaxes from that response to the locally isothermal one, in the
     * time that the parameter beta_cool gives. It then serves only flat disks and circular orbits.
     */
    bool has_cooling_time;
} dw_gas_law;

#define MODEL(name) extern const dw_gas_law dw_gas_##name DW_PER_TYPE(gas_##name);
#include "physics/gas/list.def"
#undef MODEL

static inline const dw_gas_law *dw_gas_law_at(int type) {
    static const dw_gas_law *const laws[] = {
#define MODEL(name) &dw_gas_##name,
#include "physics/gas/list.def"
#undef MODEL
    };
    return laws[type];
}

#endif
