/* The vertical structure of a thin disk, to first order in its thickness: Eqs. (22) to (24), and
 * (39). zeta is the height over H. Each column is a polytrope with the index gamma, whose mean
 * zeta^2 is 1. For gamma = 1 its density is the Gaussian exp(-zeta^2 / 2). */
#ifndef DW_PHYSICS_THICKNESS_H
#define DW_PHYSICS_THICKNESS_H

#include "physics/fluid.h"

static inline dw_vertical_structure dw_vertical_structure_of(const dw_model *model) {
    return dw_gas_law_at(model->fluid.law)->vertical_structure;
}

/* H, the proper scale height. */
static inline number dw_scale_height(const dw_model *model, const dw_gas *gas) {
    const number r = gas->r;
    return r * number_sqrt(gas->cs2 * r * dw_height_factor_at(model, gas->inverse_r).square);
}

/* The zeta at which the density falls to zero; infinite for gamma = 1. */
static inline double dw_surface_height(double gamma) {
    return sqrt((3 * gamma - 1) / (gamma - 1));
}

/* The density below that surface, over its value in the midplane. */
static inline double dw_column_density(double gamma, double zeta) {
    const double depth = zeta * zeta / (3 * gamma - 1);
    return exp(gamma > 1 ? log1p(-(gamma - 1) * depth) / (gamma - 1) : -depth);
}

/* Theta: the squared speed of sound, over the c^2 of the column. */
static inline double dw_column_sound_speed2(double gamma, double zeta) {
    return 1 + (gamma - 1) * (3 - zeta * zeta) / 2;
}

/* What couples the vertical components to each other. */
typedef struct {
    number height;  /* H */
    number flaring; /* Lambda */
    /* At the height zeta, u^t Omega is greater by D zeta^2 + D_gamma (zeta^2 - 1). */
    number vertical_shear;   /* D + D_gamma */
    number polytropic_shear; /* D_gamma */
    number coriolis;         /* f_v */
    number vorticity;        /* z_v */
} dw_thickness;

/* Off the plane, the metric is g + j cos^2(theta). These are j_nu and j'_uu. */
typedef struct {
    number nu, uu_slope;
} dw_polar_metric;

static inline dw_polar_metric dw_polar_metric_of(const dw_model *model, const dw_gas *gas) {
    const number r = gas->r, omega = gas->omega;
    if (model->newtonian)
        return (dw_polar_metric){-r * omega, -2 * r * omega * omega};
    const double chi = model->disk.chi;
    const number u = gas->inverse_r, spin = chi * u, Y = spin * spin;
    const dw_tensor j = {-2 * Y * u, 2 * spin * (1 + Y),
                         -r * r - chi * chi * (1 + 2 * u * (2 + Y))};
    const dw_tensor j_slope = {6 * Y * u * u, -2 * spin * u * (1 + 3 * Y),
                               -2 * r + Y * (4 + 6 * Y)};
    const dw_vector j_u = dw_contract(j, omega), slope_u = dw_contract(j_slope, omega);
    return (dw_polar_metric){gas->ut * (gas->n.t * j_u.t + gas->n.phi * j_u.phi),
                             gas->ut * gas->ut * (slope_u.t + omega * slope_u.phi)};
}

static inline dw_thickness dw_thickness_of(const dw_model *model, const dw_gas *gas) {
    const dw_polar_metric j = dw_polar_metric_of(model, gas);
    const number H = dw_scale_height(model, gas), u = gas->inverse_r;
    const number flaring = (gas->flare - 1) * u;
    const number polytropic =
        0.5 * (1 / model->fluid.gamma - 1) * gas->pressure_gradient / (gas->coriolis * gas->N);
    const number shear = polytropic + (gas->cs2 * flaring - 0.5 * H * H * u * u * j.uu_slope) /
                                          (gas->coriolis * gas->N);
    const number coriolis = 2 * H * j.nu * u * u;
    return (dw_thickness){H,          flaring,  shear,
                          polytropic, coriolis, coriolis + 2 * gas->N * shear / H};
}

#endif
