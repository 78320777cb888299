/* The force on a secondary that moves through the gas far faster than sound, Eqs. (42) and (43) of
 * docs/eccentric.md. */
#ifndef DW_PHYSICS_FRICTION_H
#define DW_PHYSICS_FRICTION_H

#include "physics/fluid.h"
#include "physics/geodesic.h"

/* The secondary as the gas that it passes sees it. */
typedef struct {
    double gamma, v;
    double cosine; /* of the angle between its velocity and the gas's flow */
    /* The two small numbers of the limit. Each is below 1. */
    double turn; /* about the angle by which the gas turns while a softening length is crossed */
    double mu;   /* about 1 / Mach */
} dw_passage;

dw_passage dw_passage_of(const dw_model *model, const dw_geodesic_point *at, const dw_gas *gas);

/* What the gas gains per unit of coordinate time, in Gamma0. */
typedef struct {
    double torque;
    double work; /* the power, less the gas's own Omega times the torque */
} dw_friction;

/* `frequency_ratio` is Omega_r / Omega_phi of the orbit. */
dw_friction dw_friction_of(const dw_model *model, const dw_geodesic_point *at, const dw_gas *gas,
                           double frequency_ratio);

#endif
