/* All that the modes of one group have in common. It does not change while they are solved. */
#ifndef DW_CIRCULAR_PROBLEM_H
#define DW_CIRCULAR_PROBLEM_H

#include "solver/circular/contour.h"
#include "solver/sum/summation.h"

/* A band that is rougher than this takes the small panel, over this part of the length. */
#define DW_SMALL_PANEL_ACCURACY 4e-6
#define DW_SMALL_PANEL_SHARE 0.45

/* Start from zero, and release source.memory at the end. */
typedef struct {
    const dw_settings *settings;
    const dw_model *model;
    const dw_pattern *pattern;
    dw_source_group group;
    dw_radii radii;

    size_t radii_inside;              /* how many of the radii lie inside corotation */
    double farthest_radius[DW_SIDES]; /* their greatest distance from it */
    double reach[DW_SIDES];           /* no path goes further from corotation */
    const dw_panel *end_panel;
    int end_sweeps; /* of defect correction at a radiative end */

    dw_source source;
    dw_contour contour;
    /* With an exchange: the residue of each moment's DW_BUOYANCY at corotation. */
    double buoyancy_residue[DW_MOMENTS];
} dw_circular_problem;

#endif
