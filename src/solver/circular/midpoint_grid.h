/* The radial grid of the paper's midpoint method: a sinh core round corotation, and on each side
 * cells that follow the wavelength. */
#ifndef DW_CIRCULAR_MIDPOINT_GRID_H
#define DW_CIRCULAR_MIDPOINT_GRID_H

#include "solver/ode/path.h"
#include "solver/ode/pattern.h"

#include <gsl/gsl_spline.h>

/* What all grids of one solver share. Start from zero; it is filled when first used. */
typedef struct {
    size_t core_cells; /* on each side */
    double *core;      /* their edges, from 0 to 1 */
    gsl_spline *spline;
    int n_wkb;
} dw_midpoint_grid;

void dw_midpoint_grid_free(dw_midpoint_grid *grid);

/* Replaces the edges of both paths of mode m, and keeps their ends. False without memory. */
bool dw_midpoint_grid_lay(dw_midpoint_grid *grid, const dw_settings *settings,
                          const dw_pattern *pattern, double m, dw_path path[DW_SIDES]);

#endif
