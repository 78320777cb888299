/* The rule that gives every mode its boundary conditions; see docs/eccentric.md.
 *
 * An end is a blend of up to three conditions. Their shares are continuous in every parameter, so
 * a mode's result has no step, even where its corotation crosses an edge. */
#ifndef DW_ECCENTRIC_BOUNDARY_H
#define DW_ECCENTRIC_BOUNDARY_H

#include "solver/eccentric/wkb_profile.h"

typedef struct {
    double share;
    dw_end end;
    double least, most, panel; /* as in dw_path */
} dw_condition;

typedef struct {
    int count;
    dw_condition condition[3];
    double second_corotation; /* as in dw_wkb_profile */
} dw_boundary;

/* `points` is work space for dw_wkb_profile_of. */
dw_boundary dw_boundary_of(const dw_wave *wave, dw_side side, dw_wkb_point *points);

#endif
