/* thermodynamics: adiabatic
 *
 * The gas keeps its entropy: theta = 1. With gamma = 1 it is the gas of Dittmann, Hegade &
 * Fairbairn (arXiv:2608.17003). In three dimensions each column is an isentropic polytrope. */
#include "physics/gas/gas.h"

/* Eq. (39). The speed of sound varies over a column, so c^2 is its mean pressure over its density.
 * The entropy is that of the midplane, whose density has the slope p + F. */
static dw_gas_response response_of_column(const dw_gas *at, number inverse_gamma) {
    dw_gas midplane = *at;
    midplane.p += at->flare;
    dw_gas_response response = dw_adiabatic_response(&midplane, inverse_gamma);
    response.inverse_c2 = at->inverse_cs2;
    return response;
}

static void respond(const dw_model *model, dw_gas *gas, int count) {
    const number inverse_gamma = number_of(1 / model->fluid.gamma);
    for (int j = 0; j < count; j++)
        gas[j].response = model->has_thickness ? response_of_column(&gas[j], inverse_gamma)
                                               : dw_adiabatic_response(&gas[j], inverse_gamma);
}

const dw_gas_law dw_gas_adiabatic = {.respond = respond, .vertical_structure = DW_POLYTROPE};
