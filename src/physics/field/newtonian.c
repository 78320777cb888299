/* The field under `gravity: newtonian`, Eq. (11): the potential -1/s, with no indirect term. */
#include "physics/field/frozen_distance.h"

static void prepare(const dw_model *model, dw_secondary_field *field) {
    field->angular_strip = dw_frozen_angular_strip(&model->orbit);
}

static void components(const dw_model *model, const dw_gas *gas, int count,
                       dw_components *restrict H) {
    (void)model;
    (void)gas;
    for (int j = 0; j < count; j++)
        H[j].even[0] = (dw_even_components){number_of(1), number_of(0), number_of(0)};
}

const dw_perturber_type dw_perturber_newtonian = {prepare, components, dw_frozen_distance2,
                                                  dw_frozen_series};
