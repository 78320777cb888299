/* The paper's radial grid: a sinh core round corotation, and on each side cells that follow the
 * wavelength. */
#ifndef DW_SOLVER_GRID_H
#define DW_SOLVER_GRID_H

#include "solver/radial/pattern.h"
#include "solver/radial/path.h"

#include <gsl/gsl_spline.h>

/* What all grids of one solver share. */
typedef struct {
    size_t core_cells; /* on each side */
    double *core;      /* their edges, from 0 to 1 */
    gsl_spline *spline;
    int n_wkb;
} dw_grid;

/* False without memory. */
bool dw_grid_init(dw_grid *grid, const dw_settings *settings);
void dw_grid_free(dw_grid *grid);

/* Lays the edges of both paths of mode m, out to the distances `length`. False without memory. */
bool dw_grid_lay(dw_grid *grid, const dw_frame *frame, double m, const double length[DW_SIDES],
                 dw_path path[DW_SIDES]);

#endif
