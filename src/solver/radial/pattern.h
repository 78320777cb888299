/* What all modes of one disk share: its model, corotation, and a coarse chart of the wavenumber. */
#ifndef DW_SOLVER_FRAME_H
#define DW_SOLVER_FRAME_H

#include "physics/local.h"

#include <gsl/gsl_roots.h>

typedef enum { DW_INNER, DW_OUTER, DW_SIDES } dw_side;

/* The direction from corotation to a side. */
static inline double dw_sign(dw_side side) {
    return side == DW_OUTER ? 1 : -1;
}

enum { DW_CHART_NODES = 192 };

/* Nodes from corotation outward, by their distance from it. */
typedef struct {
    int count;
    int edge; /* the node at the disk's edge; later ones continue the equilibrium past it */
    double distance[DW_CHART_NODES];
    real_dispersion dispersion[DW_CHART_NODES];
} dw_chart;

enum { DW_MOST_PHASE_POINTS = 96 };

/* Work space that outlives the disks. */
typedef struct {
    gsl_root_fsolver *roots;
    /* A rule on [0, 1] for integrands with a square root at either end. */
    int points;
    double node[DW_MOST_PHASE_POINTS], weight[DW_MOST_PHASE_POINTS];
} dw_tools;

typedef struct {
    dw_model model;
    const dw_tools *tools;
    int status; /* DW_OK, DW_INSIDE_ISCO or DW_NO_EQUILIBRIUM; the rest is set if DW_OK */
    double r_corotation;
    real_gas corotating;
    double bend;            /* Omega'' there */
    double noise;           /* the relative rounding error of z there */
    double near;            /* within this distance of it, use slip_near */
    bool second_corotation; /* the gas keeps pace elsewhere too, where no path steps round it */
    double core;            /* I_m is singular at r = a +- i core */
    double decay;           /* I_m(a) falls as exp(-decay m) */
    double octaves;         /* roughly, the e-folds in m over which the torque is spread */
    dw_chart chart[DW_SIDES];
} dw_frame;

void dw_frame_init(dw_frame *frame, const dw_model *model, const dw_tools *tools);

/* The decay rate of I_m(a) in m. */
double dw_decay_of(const dw_model *model);

/* The distance from corotation to the disk's edge. */
static inline double dw_edge(const dw_frame *frame, dw_side side) {
    return frame->chart[side].distance[frame->chart[side].edge];
}

static inline double dw_radius(const dw_frame *frame, dw_side side, double distance) {
    return frame->r_corotation + dw_sign(side) * distance;
}

/* The root of function(x, context) between two points, or the better point if its sign holds. */
double dw_root(const dw_tools *tools, double (*function)(double, void *), void *context, double x0,
               double x1);

#endif
