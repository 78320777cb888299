/* thermodynamics: barotropic
 *
 * An example of a new gas law: docs/extending.md shows how to add it. The pressure is one function
 * of the density, in the background and in the waves. So the local index is gamma = (p + q) / p,
 * and there is no entropy gradient. */
#include "physics/gas/gas.h"

static void respond(const dw_model *model, dw_gas *gas, int count) {
    (void)model;
    for (int j = 0; j < count; j++)
        gas[j].response = dw_adiabatic_response(&gas[j], gas[j].p / (gas[j].p + gas[j].q));
}

const dw_gas_law dw_gas_barotropic = {
    .respond = respond,
    .without_gamma = "gamma follows from p and q in barotropic gas: leave gamma out",
};
