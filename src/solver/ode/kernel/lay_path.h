/* Lays the cells of the spectral method, from an origin outward on both sides. A cell is short
 * against the wavelength, and against its distance from every singular point. A path ends at the
 * edge of the disk, or where its wave has run far enough for the radiative condition. */
#ifndef DW_ODE_KERNEL_LAY_PATH_H
#define DW_ODE_KERNEL_LAY_PATH_H

#include "physics/master.h"
#include "solver/ode/work.h"
#include "solver/simd/lanes.h"

/* The modes whose paths are wanted, one in each lane. */
typedef struct {
    const dw_model *model;
    vr scale, frequency; /* the scale of physics/master.h, and omega over it */
    double m_over_scale;

    vr origin; /* the radius from which distances count: corotation, if the path steps round it */
    vr foot;   /* the distance of the first edge */
    double window; /* if not 0, the distance of a later edge */
    vr pole;       /* r_corotation - origin */

    /* The source's branch points lie this far off the real axis, and up to this far from a. */
    double branch_height, excursion;

    vr accuracy, end_phase;
    double panel_share;  /* of the usual length of a radiative end's panel */
    vr source_radians;   /* a radiative end needs this many over its branch_distance */
    bool whole_solution; /* it is wanted deep in evanescent zones too */

    /* Lane i has the paths work->path[i], with their `end`, `least` and `most` set. */
    dw_work *work;
    int count; /* the other lanes repeat the last */
} path_request;

/* How far a real radius lies from the branch points of the source. */
INLINE vr branch_distance(const dw_model *model, double height, double excursion, vr r) {
    const vr from_orbit = vmax(vabs(r - model->orbit.a) - excursion, splat(0));
    return vsqrt(from_orbit * from_orbit + height * height);
}

/* False without memory. */
bool lay_cells(const path_request *request) DW_PER_TYPE(lay_cells);

#endif
