/* thermodynamics: locally_isothermal
 *
 * The gas takes the sound speed of its surroundings at once: theta = 0, and c = c_s. */
#include "physics/gas/gas.h"

/* With gamma = 1, a uniform sound speed leaves no entropy gradient. The gas is then the adiabatic
 * one, and the solver is spared the exchange. */
static bool has_exchange(const dw_model *model) {
    return !model->background.uniform_sound_speed;
}

static void respond(const dw_model *model, dw_gas *gas, int count) {
    for (int j = 0; j < count; j++) {
        gas[j].response = dw_adiabatic_response(&gas[j], number_of(1));
        gas[j].response.carried_gradient = number_of(0);
        if (model->fluid.has_exchange) /* w over the pressure */
            gas[j].response.action_factor = gas[j].inverse_cs2 + (model->newtonian ? 0 : 1);
    }
}

const dw_gas_law dw_gas_locally_isothermal = {
    .respond = respond,
    .has_exchange = has_exchange,
    .without_gamma =
        "gamma is 1 in locally_isothermal gas: leave gamma out, or choose thermodynamics adiabatic",
    .vertical_structure = DW_GAUSSIAN,
};
