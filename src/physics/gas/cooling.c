/* thermodynamics: cooling
 *
 * The gas relaxes to the sound speed of its surroundings in the time beta_cool / Omega, as in
 * Miranda & Rafikov (2020, ApJ 892, 65). Its immediate response is adiabatic, and cooling.h has
 * what the relaxation adds. */
#include "physics/gas/gas.h"

static void respond(const dw_model *model, dw_gas *gas, int count) {
    dw_gas_adiabatic.respond(model, gas, count);
}

const dw_gas_law dw_gas_cooling = {.respond = respond, .has_cooling_time = true};
