/* The physics: formulas only, with no numerical method. Equation numbers are those of
 * docs/physics.md.
 *
 * A dw_model holds the constants of one disk and orbit. make_model.h makes it, and it never
 * changes. From it, each file gives one link of the chain that leads to the master equations at a
 * radius:
 *
 *   spacetime     the Kerr metric in the equatorial plane
 *   orbit         the circular orbit of radius a, which sets the units
 *   geodesic      an eccentric orbit
 *   background/   the profiles of density and sound speed; one file for each kind of disk
 *   gas/          how the gas responds to compression; one file for each law
 *   fluid         the gas in equilibrium: its gradients, rotation and vorticity
 *   cooling       what a cooling time adds to the equations
 *   cold_edge     how an eccentric orbit's force fades where the sound speed falls to zero
 *   thickness     the vertical structure, for three dimensions
 *   orbit_damping the damping of a small eccentricity and inclination
 *   friction      the force on a secondary that is far faster than sound
 *   field/        the metric perturbation of the secondary; one file for each approximation
 *   master        the coefficients of the equations for one mode, and its dispersion relation
 *
 * The solver reads what it needs to know about a background, a gas law or a field from the structs
 * below, such as whether the disk is a table. docs/extending.md shows how to add one. */
#ifndef DW_PHYSICS_MODEL_H
#define DW_PHYSICS_MODEL_H

#include "physics/orbit.h"

#include <diskwake/diskwake.h>

#include <math.h>
#include <stdbool.h>

/* Room for the constants that a background or a field keeps for its own formulas. */
enum { DW_MODEL_CONSTANTS = 16 };

typedef struct {
    int type;                 /* its place in background/list.def */
    double r_inner, r_outer;  /* the edges of the disk */
    double r_singular;        /* the outermost singular point, at or inside r_inner */
    bool uniform_sound_speed; /* c_s is the same at every radius */
    double h0, mdot;          /* mdot is NaN for a background that has none */
    double surface_density; /* at the orbit, in the background's own unit; NaN if there is no gas */
    const dw_disk_table *table; /* NULL for a background that is no table */
    double constant[DW_MODEL_CONSTANTS];
} dw_background;

static inline bool dw_has_gas_at_orbit(const dw_background *background) {
    return !isnan(background->surface_density);
}

/* Whether c_s vanishes at the inner edge. An inward wave then never reaches it. */
static inline bool dw_has_cold_edge(const dw_background *background) {
    return background->r_singular == background->r_inner;
}

typedef struct {
    int law;           /* its place in gas/list.def */
    double gamma;      /* the setting */
    double cs2;        /* c_s^2 at the orbit */
    bool has_exchange; /* as in dw_gas_law */
    bool cools;        /* its has_cooling_time */
} dw_fluid;

/* The field is a sum of moments. Moment k is a function of r, times w_k(Psi) / s, where s is the
 * softened distance to the secondary. With x = sin^2(Psi / 2), the w_k are the even functions 1, x
 * and x^2, and then the odd functions sin Psi and x sin Psi. */
enum { DW_EVEN_MOMENTS = 3, DW_ODD_MOMENTS = 2, DW_MOMENTS = DW_EVEN_MOMENTS + DW_ODD_MOMENTS };

enum { DW_NO_FIELD = -1 };

/* The field of an eccentric orbit. That of three dimensions is right to the same order; see
 * field/unsoftened.h. */
enum { DW_NEXT_ORDER_FIELD = DW_COVARIANT };

static inline bool dw_has_next_order_field(const dw_settings *settings) {
    return settings->field == DW_NEXT_ORDER_FIELD;
}

typedef struct {
    int type;             /* its place in field/list.def */
    int moments;          /* 1 for the first alone, or DW_MOMENTS */
    double softening;     /* b h0 a */
    double branch_height; /* the harmonics of 1/s are singular at r = a +- i branch_height */
    double r_singular;    /* and at this radius below r_inner; -INFINITY if there is none */
    double decay;         /* at r = a they fall as exp(-decay m) */
    double angular_strip; /* away from Psi = 0, 1/s is analytic while |Im Psi| is below this */
    bool has_series;      /* dw_perturber_series_of is available */
    int far_reference;    /* the field that the flag far_field compares with, or DW_NO_FIELD */
    double constant[DW_MODEL_CONSTANTS];
} dw_secondary_field;

typedef struct {
    dw_disk disk; /* a parameter that the background fixes has its value at the orbit */
    bool newtonian;
    bool has_thickness; /* the disk is that of thickness.h, and the field has no softening */
    dw_orbit orbit;
    dw_background background;
    dw_fluid fluid;
    dw_secondary_field field;
    double torque_unit; /* 4 pi / Gamma0 */
} dw_model;

/* The periapsis for way = -1, and the apoapsis for 1. */
static inline double dw_apsis(const dw_model *model, int way) {
    return model->orbit.a * (1 + way * model->disk.e);
}

#endif
