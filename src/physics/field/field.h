/* What a field must provide. A field is an approximation to the metric perturbation h of the
 * secondary, or perturber, projected on the frame of the gas: u is the velocity of the gas, and n
 * the direction of its flow.
 *
 * With the moments w_k(Psi) of model.h and the softened distance s(r, Psi), and summed over k,
 *
 *   Phi = -H_uu w_k / s        h_nu = 2 H_nu w_k / s        h_perp = 2 H_perp w_k / s
 *
 * for the even moments, as in Eq. (7), and h_ru = 2 H_ru w_k / s for the odd ones. A field gives s
 * and the components H(r) of each moment. The solver finds the harmonics of w_k / s. */
#ifndef DW_PHYSICS_FIELD_FIELD_H
#define DW_PHYSICS_FIELD_FIELD_H

#include "physics/fluid.h"

typedef struct {
    number uu, nu, perp;
} dw_even_components;

/* Only the first model->field.moments are read. */
typedef struct {
    dw_even_components even[DW_EVEN_MOMENTS];
    number ru[DW_ODD_MOMENTS];
} dw_components;

/* The Taylor series of the harmonics of 1/s about r = 0, for m up to its degree. With x = r / a,
 * I_m = x^(m mod 2) times the sum over j of term[m][j] x^(2j). */
enum { DW_SERIES_DEGREE = 32, DW_SERIES_TERMS = DW_SERIES_DEGREE / 2 + 1 };

typedef struct {
    double term[DW_SERIES_DEGREE + 1][DW_SERIES_TERMS];
} dw_perturber_series;

typedef struct {
    /* Completes *field, which is a part of *model. It must set angular_strip. The other members
     * have the values for a field with one moment and no far_reference. */
    void (*prepare)(const dw_model *model, dw_secondary_field *field);

    /* The components where the gas is gas[0..count), at up to DW_BATCH real or complex radii. */
    void (*components)(const dw_model *model, const dw_gas *gas, int count,
                       dw_components *restrict H);

    /* s^2 at one real radius, for the angles with sin^2(Psi / 2) = haversine[0..count). */
    void (*distance2)(const dw_model *model, number r, const double *haversine, int count,
                      number *s2);

    /* Optional, and only for a field with one moment. Far inside the orbit the harmonics are small,
     * and this series gives them a small relative error, which dense inner disks need. A field
     * without it must set r_singular, to 0 if it has no singular radius. */
    void (*series)(const dw_model *model, dw_perturber_series *series);
} dw_perturber_type;

/* All that a field may depend on, under the same settings. Its bytes can be compared. */
typedef struct {
    double type, a, chi, softening;
} dw_perturber_key;

static inline dw_perturber_key dw_perturber_key_of(const dw_model *model) {
    return (dw_perturber_key){model->field.type, model->orbit.a, model->disk.chi,
                              model->field.softening};
}

/* Calls `series` in plain real arithmetic, from a file of any type. */
void dw_perturber_series_of(const dw_model *model, dw_perturber_series *series);

#define MODEL(name)                                                                                \
    extern const dw_perturber_type dw_perturber_##name DW_PER_TYPE(perturber_##name);
#include "physics/field/list.def"
MODEL(newtonian)
#undef MODEL

/* In Newtonian gravity all fields are the same. */
static inline const dw_perturber_type *dw_perturber_type_of(const dw_model *model) {
    static const dw_perturber_type *const types[] = {
#define MODEL(name) &dw_perturber_##name,
#include "physics/field/list.def"
#undef MODEL
    };
    return model->newtonian ? &dw_perturber_newtonian : types[model->field.type];
}

#endif
