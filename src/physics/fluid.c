#include "physics/fluid.h"

#include "physics/background/background.h"

/* What needs no background. Its divisions run while the CPU evaluates the profile. */
static inline void set_place(const dw_model *model, number r, dw_gas *gas) {
    gas->r = r;
    gas->inverse_r = 1 / r;
    gas->root_delta = model->newtonian ? r : number_sqrt(dw_delta(model->disk.chi, r));
}

/* Eq. (2). */
static inline void set_state(const dw_model *model, const dw_profile *profile, number *density,
                             dw_gas *gas) {
    *density = number_exp(profile->log_density);
    gas->cs2 = model->fluid.cs2 * number_exp(profile->log_cs2);
}

/* Eq. (3), with the local slopes. */
static inline void set_gradients(const dw_model *model, const dw_profile *profile, number density,
                                 dw_gas *gas) {
    const number p = profile->p, q = profile->q, u = gas->inverse_r;
    const number enthalpy = 1 + (model->newtonian ? 0.0 : 1.0) * gas->cs2; /* w / epsilon */
    /* One division gives the inverse of both factors. */
    const number inverse_product = number_inverse(enthalpy * gas->cs2);
    const number inverse_enthalpy = inverse_product * gas->cs2;

    gas->inverse_cs2 = inverse_product * enthalpy;
    gas->inverse_enthalpy = inverse_enthalpy;
    gas->p = p;
    gas->q = q;
    gas->rw = gas->r * density * enthalpy;
    gas->pressure_gradient = -(p + q) * gas->cs2 * u * inverse_enthalpy;
    gas->pressure_gradient_slope =
        -gas->pressure_gradient * u * (1 + q * inverse_enthalpy) -
        (profile->dp_dr + profile->dq_dr) * gas->cs2 * u * inverse_enthalpy;
    gas->mass_gradient = u - p * u * inverse_enthalpy;
}

/* Eq. (22). The density in the midplane is that of the column over H, so p + F takes the place of p
 * in the pressure gradient. */
static inline void set_midplane(const dw_model *model, const dw_profile *profile, dw_gas *gas) {
    const number u = gas->inverse_r, q = profile->q;
    const dw_height_factor relativity = dw_height_factor_at(model, u);
    const number inverse_enthalpy = gas->inverse_enthalpy;
    const number per_slope = -gas->cs2 * u * inverse_enthalpy;
    gas->flare = 0.5 * (3 - q) + relativity.flare;
    gas->pressure_gradient += gas->flare * per_slope;
    gas->pressure_gradient_slope += (relativity.dflare_dr - 0.5 * profile->dq_dr -
                                     gas->flare * u * (1 + q * inverse_enthalpy)) *
                                    per_slope;
}

static inline void set_newtonian_motion(dw_gas *gas) {
    const number u = gas->inverse_r, P = gas->pressure_gradient;
    gas->omega = number_sqrt(u * (u * u + P));
    gas->shear = u * (gas->pressure_gradient_slope - u * (3 * u * u + P)) / (2 * gas->omega);
    gas->ut = gas->g_rr = number_of(1);
    gas->L = gas->n.t = gas->n.phi = number_of(0);
    gas->N = gas->r;
    gas->inverse_N = u;
    gas->coriolis = 2 * gas->omega;
    gas->vorticity = gas->coriolis + gas->r * gas->shear;
}

/* Eq. (4). Returns Omega' over the change of that equation with r at a fixed Omega. */
static inline number set_rotation(const dw_model *model, dw_gas *gas) {
    const dw_metric kerr = dw_metric_at(model->disk.chi, gas->r, gas->inverse_r);
    const dw_tensor G = dw_tensor_sum(kerr.first_derivative, 2 * gas->pressure_gradient, kerr.g);
    const number discriminant = G.tphi * G.tphi - G.tt * G.phiphi;
    const number inverse_root = number_inverse_sqrt(discriminant);
    gas->omega = (discriminant * inverse_root - G.tphi) * (1 / G.phiphi);
    return -0.5 * inverse_root;
}

/* Eqs. (5) and (11). */
static inline void set_velocity(const dw_model *model, number shear_per_change, dw_gas *gas) {
    const dw_metric kerr = dw_metric_at(model->disk.chi, gas->r, gas->inverse_r);
    const number omega = gas->omega, P = gas->pressure_gradient;
    /* The covariant velocity over u^t, and the same with g' and g'' in place of g. */
    const dw_vector u = dw_contract(kerr.g, omega),
                    u_slope = dw_contract(kerr.first_derivative, omega),
                    u_bend = dw_contract(kerr.second_derivative, omega);
    const number inverse_ut2 = -(u.t + omega * u.phi);
    const number scale = number_inverse_sqrt(inverse_ut2 * kerr.delta); /* u^t / sqrt(Delta) */
    gas->shear = shear_per_change * (u_bend.t + omega * u_bend.phi +
                                     2 * inverse_ut2 * (2 * P * P - gas->pressure_gradient_slope));
    gas->ut = scale * gas->root_delta;
    gas->L = gas->ut * u.phi;
    gas->N = scale * kerr.delta;
    gas->inverse_N = scale * inverse_ut2;
    gas->g_rr = gas->r * gas->r * scale * gas->inverse_N;
    gas->n = (dw_vector){u.phi * scale, -u.t * scale};
    gas->coriolis = gas->ut * (gas->n.t * u_slope.t + gas->n.phi * u_slope.phi);
    gas->vorticity = gas->coriolis + gas->N * gas->ut * gas->shear;
}

/* Each step is a long chain of dependent operations. It runs over all radii before the next step
 * begins, so that the CPU can overlap the chains of different radii. */
static inline void set_gas(const dw_model *model, const number *r, int count,
                           dw_gas *restrict gas) {
    dw_profile profile[DW_BATCH];
    number density[DW_BATCH], shear_per_change[DW_BATCH];
    for (int j = 0; j < count; j++)
        set_place(model, r[j], &gas[j]);
    dw_background_type_of(model)->profile(model, r, count, profile);
    for (int j = 0; j < count; j++)
        set_state(model, &profile[j], &density[j], &gas[j]);
    for (int j = 0; j < count; j++)
        set_gradients(model, &profile[j], density[j], &gas[j]);
    for (int j = 0; model->has_thickness && j < count; j++)
        set_midplane(model, &profile[j], &gas[j]);
    for (int j = 0; model->newtonian && j < count; j++)
        set_newtonian_motion(&gas[j]);
    for (int j = 0; !model->newtonian && j < count; j++)
        shear_per_change[j] = set_rotation(model, &gas[j]);
    for (int j = 0; !model->newtonian && j < count; j++)
        set_velocity(model, shear_per_change[j], &gas[j]);
    dw_gas_law_at(model->fluid.law)->respond(model, gas, count);
}

__attribute__((flatten)) void dw_gas_along(const dw_model *model, const number *r, int count,
                                           dw_gas *restrict gas) {
    set_gas(model, r, count, gas);
}

__attribute__((flatten)) dw_gas dw_gas_at(const dw_model *model, number r) {
    dw_gas gas;
    set_gas(model, &r, 1, &gas);
    return gas;
}
