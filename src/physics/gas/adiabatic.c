/* thermodynamics: adiabatic
 *
 * The gas keeps its entropy: theta = 1. With gamma = 1 it is the gas of Dittmann, Hegade &
 * Fairbairn (arXiv:2608.17003). */
#include "physics/gas/gas.h"

static void respond(const dw_model *model, dw_gas *gas, int count) {
    const number inverse_gamma = number_of(1 / model->fluid.gamma);
    for (int j = 0; j < count; j++)
        gas[j].response = dw_adiabatic_response(&gas[j], inverse_gamma);
}

const dw_gas_law dw_gas_adiabatic = {.respond = respond};
