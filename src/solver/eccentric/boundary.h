/* The rule that gives every mode its boundary conditions; see docs/eccentric.md.
 *
 * An end is a blend of up to three conditions. Their shares are continuous in every parameter, so
 * a mode's result has no step, even where its corotation crosses an edge. */
#ifndef DW_ECCENTRIC_BOUNDARY_H
#define DW_ECCENTRIC_BOUNDARY_H

#include "solver/eccentric/wave.h"

typedef struct {
    double share;
    dw_end end;
    double least, most, panel; /* as in dw_path */
} dw_condition;

typedef struct {
    int count;
    dw_condition condition[3];
    double second_corotation; /* its distance from the origin, or infinity */
} dw_boundary;

/* The wave at one node of the grid. */
typedef struct {
    dw_local_wave at;
    double k;     /* 0 where the wave cannot travel */
    double phase; /* a low estimate of that since the apsis */
    double room;  /* the radians that a radiative end would have about it */
} dw_wkb_point;

/* `points` is work space, for one more than the grid's nodes. */
dw_boundary dw_boundary_of(const dw_wave *wave, dw_side side, dw_wkb_point *points);

#endif
