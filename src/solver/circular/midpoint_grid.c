#include "solver/circular/midpoint_grid.h"

#include "solver/ode/phase.h"

#include <stdlib.h>

/* The paper's values. */
#define CORE_WIDTH 1e-3 /* in r_corotation */
#define CORE_STRETCH 4.0

/* Points of the ancillary grid, evenly spaced in the logarithm of distance from corotation. */
enum { KNOTS = 40 };

static bool prepare(dw_midpoint_grid *grid, const dw_settings *settings) {
    grid->n_wkb = settings->n_wkb;
    grid->core_cells = (size_t)settings->n_corotation / 2;
    if (!grid->spline)
        grid->spline = gsl_spline_alloc(gsl_interp_cspline, KNOTS);
    if (grid->spline)
        grid->core = malloc((grid->core_cells + 1) * sizeof *grid->core);
    for (size_t i = 0; grid->core && i <= grid->core_cells; i++)
        grid->core[i] =
            sinh(CORE_STRETCH * (double)i / (double)grid->core_cells) / sinh(CORE_STRETCH);
    return grid->core;
}

void dw_midpoint_grid_free(dw_midpoint_grid *grid) {
    free(grid->core);
    gsl_spline_free(grid->spline);
}

static double smooth_min(double a, double b) {
    const double weight = exp(-8 * fabs(a - b) / fmax(a, b));
    return (fmin(a, b) + weight * fmax(a, b)) / (1 + weight);
}

/* One side, outside the core. */
typedef struct {
    double log_distance[KNOTS];
    double wavenumber[KNOTS]; /* the paper's k bar */
    double core_step[KNOTS];  /* the core's spacing, extrapolated */
} ancillary;

/* Counts the cells up to each knot for n_w cells per radian, and returns their total. */
static double count_cells(dw_midpoint_grid *grid, const ancillary *side, double n_w,
                          dw_knot *knots) {
    double density[KNOTS];
    for (int i = 0; i < KNOTS; i++) {
        knots[i].step = smooth_min(1 / (side->wavenumber[i] * n_w), side->core_step[i]);
        density[i] = knots[i].distance / knots[i].step;
    }
    gsl_spline_init(grid->spline, side->log_distance, density, KNOTS);
    knots[0].number = 0;
    for (int i = 1; i < KNOTS; i++)
        knots[i].number =
            knots[i - 1].number + gsl_spline_eval_integ(grid->spline, side->log_distance[i - 1],
                                                        side->log_distance[i], NULL);
    return knots[KNOTS - 1].number;
}

static void lay_wave_zone(dw_midpoint_grid *grid, const dw_pattern *pattern, dw_side side, double m,
                          double width, double length, dw_path *path) {
    const double r_wkb = dw_radius(pattern, side, dw_wkb_distance(pattern, side, m));
    const double core_rate = CORE_STRETCH / (double)grid->core_cells;
    dw_knot *knots = path->knots.data;
    ancillary table;
    for (int i = 0; i < KNOTS; i++) {
        table.log_distance[i] = log(length / width) * i / (KNOTS - 1);
        const double x = i < KNOTS - 1 ? width * exp(table.log_distance[i]) : length;
        const double r = dw_radius(pattern, side, x);
        knots[i].distance = x;
        table.wavenumber[i] =
            fmax(dw_wavenumber(pattern, m, r), dw_wkb_threshold(pattern) / fmax(r, r_wkb));
        table.core_step[i] =
            core_rate * (width / tanh(CORE_STRETCH) + (x - width) * tanh(CORE_STRETCH));
    }

    /* Fit n_W between n_wkb and n_wkb + 1 to a whole number of cells. What is left over, or out of
     * that range, stretches all cells alike. */
    const double fewest = count_cells(grid, &table, grid->n_wkb, knots), cells = ceil(fewest);
    const double most = count_cells(grid, &table, grid->n_wkb + 1, knots);
    const double share = most > cells ? (cells - fewest) / (most - fewest) : 1;
    const double stretch = count_cells(grid, &table, grid->n_wkb + share, knots) / cells;
    for (int i = 0; i < KNOTS; i++) {
        knots[i].number =
            (double)grid->core_cells + (i < KNOTS - 1 ? knots[i].number / stretch : cells);
        knots[i].step *= stretch;
    }
    path->knot_count = KNOTS;
    path->count = path->listed + (size_t)cells;
}

bool dw_midpoint_grid_lay(dw_midpoint_grid *grid, const dw_settings *settings,
                          const dw_pattern *pattern, double m, dw_path path[DW_SIDES]) {
    if (!grid->core && !prepare(grid, settings))
        return false;
    double length[DW_SIDES];
    for (dw_side side = 0; side < DW_SIDES; side++)
        length[side] = ((const double *)path[side].list.data)[path[side].count - 1];
    const double width =
        fmin(CORE_WIDTH * pattern->r_corotation, fmin(length[DW_INNER], length[DW_OUTER]) / 2);
    for (dw_side side = 0; side < DW_SIDES; side++) {
        double *edges = dw_reserve(&path[side].list, grid->core_cells + 1, sizeof *edges);
        if (!edges || !dw_reserve(&path[side].knots, KNOTS, sizeof(dw_knot)))
            return false;
        path[side].listed = grid->core_cells + 1;
        for (size_t i = 0; i < path[side].listed; i++)
            edges[i] = width * grid->core[i];
        lay_wave_zone(grid, pattern, side, m, width, length[side], &path[side]);
    }
    return true;
}
