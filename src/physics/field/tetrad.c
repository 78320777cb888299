/* field: tetrad
 *
 * Eq. (9). The components of H = g + 2 v v keep their values at the orbit in the frame of zero
 * angular momentum. They depend only on the rapidity psi of the gas relative to the secondary. */
#include "physics/field/frozen_distance.h"

enum { SECONDARY_BOOST };

/* exp(2 psi), where tanh psi = L / N. */
static number boost(number N, number L) {
    return (N + L) / (N - L);
}

static void prepare(const dw_model *model, dw_secondary_field *field) {
    const dw_orbit *v = &model->orbit;
    const number root_delta = number_sqrt(dw_delta(model->disk.chi, number_of(v->a)));
    field->constant[SECONDARY_BOOST] = real_part(boost(root_delta, number_of(v->lower_phi)));
    field->angular_strip = dw_frozen_angular_strip(v);
}

static void components(const dw_model *model, const dw_gas *gas, int count,
                       dw_components *restrict H) {
    const double secondary = model->field.constant[SECONDARY_BOOST];
    for (int j = 0; j < count; j++) {
        const number exp_beta = boost(gas[j].N, gas[j].L) * (1 / secondary);
        const number exp_minus_beta = 1 / exp_beta, cosh_beta = 0.5 * (exp_beta + exp_minus_beta);
        H[j].even[0] = (dw_even_components){
            .uu = cosh_beta, .nu = 0.5 * (exp_beta - exp_minus_beta), .perp = 2 + cosh_beta};
    }
}

const dw_perturber_type dw_perturber_tetrad = {prepare, components, dw_frozen_distance2,
                                               dw_frozen_series};
