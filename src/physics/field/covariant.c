/* field: covariant
 *
 * Eq. (19): the field of moving.h, for a circular orbit. There U1 = 0, so s is even in Psi, and
 * each component has only even moments, or only odd ones. */
#include "physics/field/field.h"
#include "physics/field/moving.h"

#include <string.h>

_Static_assert(sizeof(dw_secondary) <= DW_MODEL_CONSTANTS * sizeof(double), "the constants fit");

static void prepare(const dw_model *model, dw_secondary_field *field) {
    const double L = sqrt(model->orbit.time_dilation2) * model->orbit.lower_phi;
    const dw_secondary star = dw_secondary_at(model, model->orbit.a, 0, L);
    memcpy(field->constant, &star, sizeof star);
    field->moments = DW_MOMENTS;
    field->angular_strip = dw_angular_strip(&star);
    field->r_singular = dw_horizon(model->disk.chi);
    field->far_reference = DW_TETRAD;
}

static inline dw_secondary secondary_of(const dw_model *model) {
    dw_secondary star;
    memcpy(&star, model->field.constant, sizeof star);
    return star;
}

static void distance2(const dw_model *model, number r, const double *haversine, int count,
                      number *s2) {
    const dw_secondary star = secondary_of(model);
    const dw_circle circle =
        dw_circle_at(model, r, 1 / r, number_sqrt(dw_delta(model->disk.chi, r)));
    const dw_distance s =
        dw_distance_to(&star, dw_field_place_of(&star, circle), model->field.softening);
    const number motion = 4 * s.Xi.sine * s.Xi.sine;
    for (int j = 0; j < count; j++)
        s2[j] = s.nearest + haversine[j] * (s.chord + (1 - haversine[j]) * motion);
}

__attribute__((flatten)) static void components(const dw_model *model, const dw_gas *gas, int count,
                                                dw_components *restrict H) {
    const dw_secondary star = secondary_of(model);
    /* A loop of its own lets the CPU overlap these long chains of operations. */
    dw_field_place places[DW_BATCH];
    for (int j = 0; j < count; j++)
        places[j] = dw_field_place_of(
            &star, dw_circle_at(model, gas[j].r, gas[j].inverse_r, gas[j].root_delta));
    for (int j = 0; j < count; j++) {
        number all[DW_COMPONENTS][DW_MOMENTS];
        dw_moving_components(model, &star, places[j], &gas[j], all);
        for (int k = 0; k < DW_EVEN_MOMENTS; k++)
            H[j].even[k] = (dw_even_components){all[DW_UU][k], all[DW_NU][k], all[DW_PERP][k]};
        for (int k = 0; k < DW_ODD_MOMENTS; k++)
            H[j].ru[k] = all[DW_RU][DW_EVEN_MOMENTS + k];
    }
}

const dw_perturber_type dw_perturber_covariant = {prepare, components, distance2, NULL};
