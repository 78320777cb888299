/* What the modes of one pattern speed share: their corotation radius, and a coarse table of their
 * wavenumber on each side of it. Every mode of a circular orbit has the orbit's frequency as its
 * pattern speed, so one dw_pattern serves a whole disk. The field plays no part here. */
#ifndef DW_ODE_PATTERN_H
#define DW_ODE_PATTERN_H

#include "physics/model.h"
#include "solver/ode/rules.h"

typedef enum { DW_INNER, DW_OUTER, DW_SIDES } dw_side;

/* The direction from corotation to a side. */
static inline double dw_sign(dw_side side) {
    return side == DW_OUTER ? 1 : -1;
}

/* The dispersion relation at one radius: k_r^2 = m^2 sound - epicyclic. */
typedef struct {
    double sound, epicyclic;
    double g_rr; /* k_r^2 / g_rr is the squared proper wavenumber */
    /* With a cooling time, 1 / c^2 is greater by the share excess / (1 + (m lag)^2), as in
     * dw_cooled_inverse_c2. `acoustic` is the part of `sound` that has that factor. */
    double excess, lag, acoustic;
} dw_wave_point;

static inline double dw_wavenumber2(dw_wave_point at, double m) {
    const double k2 = m * m * at.sound - at.epicyclic;
    if (at.excess == 0)
        return k2;
    return k2 + at.excess * (m * m * at.acoustic - at.epicyclic) / (1 + m * m * at.lag * at.lag);
}

/* The table starts this many scale heights from corotation. Each node is this factor further from
 * it, or on the inner side this factor nearer to the singular point. */
#define DW_WAVE_TABLE_START 0.1
#define DW_WAVE_TABLE_RATIO 1.4

enum { DW_WAVE_TABLE_NODES = 192 };

/* Nodes from corotation outward, by their distance from it. */
typedef struct {
    int count;
    /* The node at the disk's edge; later ones continue the equilibrium past it. With an open
     * boundary, the edge moves out if the gas far inside the orbit has no equilibrium. */
    int edge;
    double distance[DW_WAVE_TABLE_NODES];
    dw_wave_point at[DW_WAVE_TABLE_NODES];
} dw_wave_table;

typedef struct {
    const dw_model *model;
    const dw_rules *rules;
    double speed;
    int boundary; /* from dw_boundary_for */

    double r_corotation;
    struct {
        double ut, rw, action_factor, shear; /* as in dw_gas */
        double shear_slope;                  /* Omega'' */
        double vorticity_rounding;           /* the relative rounding error of z */
    } at_corotation;
    double near_distance;   /* within this distance of corotation, use dw_doppler_near */
    bool second_corotation; /* the gas corotates elsewhere too, and no path steps round that */
    dw_wave_table table[DW_SIDES];
} dw_pattern;

/* Where c_s vanishes at the inner edge, paths stay this far from it. The unit is the edge's radius,
 * or its distance from corotation if that is less. */
#define DW_NEAREST_COLD_END 1e-3

/* No wave returns from a cold edge, so there every boundary is open. */
int dw_boundary_for(const dw_settings *settings, const dw_model *model);

/* For an orbit outside the inner edge. It takes the corotation nearest the orbit. Returns DW_OK,
 * DW_INSIDE_ISCO or DW_NO_EQUILIBRIUM. In the last two cases only r_corotation is set, to NaN if
 * there is none. */
int dw_pattern_init(dw_pattern *pattern, const dw_model *model, double speed, int boundary,
                    const dw_rules *rules);

dw_wave_point dw_wave_point_at(const dw_pattern *pattern, double r);

/* The distance from corotation to the disk's edge. */
static inline double dw_edge_distance(const dw_pattern *pattern, dw_side side) {
    return pattern->table[side].distance[pattern->table[side].edge];
}

/* And to the end of the table, up to which the gas is in equilibrium. */
static inline double dw_last_distance(const dw_pattern *pattern, dw_side side) {
    return pattern->table[side].distance[pattern->table[side].count - 1];
}

/* The distance from corotation in to the background's singular point. */
static inline double dw_singular_distance(const dw_pattern *pattern) {
    return pattern->r_corotation - pattern->model->background.r_singular;
}

static inline double dw_radius(const dw_pattern *pattern, dw_side side, double distance) {
    return pattern->r_corotation + dw_sign(side) * distance;
}

#endif
