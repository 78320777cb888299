#include "solver/eccentric/gas_grid.h"

#include "physics/background/background.h"

#include <string.h>

/* The steps are at most this part of their distance from the orbit, and this many e-folds of
 * radius. */
#define STEP_OVER_DISTANCE 0.25
#define STEP_E_FOLDS 0.15

/* An open disk ends where pressure has flattened -d ln Omega / d ln r to this, if that is inside
 * the second share of the periapsis. Further in, modes would have a second corotation. */
#define OPEN_EDGE_SHEAR 0.5
#define OPEN_EDGE_SHARE 0.6

/* The disk ends at this dw_coldness, where the force has faded to 1e-7. */
#define FADED_COLDNESS (2 * DW_COLD_EDGE_E_FOLDS)

/* At this steepness of the background, the steps are half as long. */
#define GENTLE_STEEPNESS 11

/* The room about an end is at most this multiple of its distance from the limit of the gas. */
#define LIMIT_ROOM 3

static double step_from(const dw_motion *motion, double r) {
    const dw_model *model = motion->model;
    const double steepness = dw_background_type_of(model)->steepness(model, r);
    return fmin(fmax(motion->branch_height, STEP_OVER_DISTANCE * dw_distance_to_orbit(motion, r)),
                STEP_E_FOLDS * (r - model->background.r_singular) /
                    (1 + steepness / GENTLE_STEEPNESS));
}

static bool append(dw_gas_grid *grid, double r) {
    dw_gas_grid_node *node = dw_reserve(&grid->memory, (size_t)grid->count + 1, sizeof *node);
    grid->node = node;
    if (!node)
        return false;
    const dw_model *model = grid->motion->model;
    node += grid->count++;
    node->gas = dw_gas_at(model, r);
    node->source_distance = dw_source_distance(grid->motion, r);
    for (dw_side side = 0; side < DW_SIDES; side++)
        node->end_room[side] =
            fmin(fmin(2 * (r - model->background.r_singular), node->source_distance),
                 LIMIT_ROOM * fabs(grid->limit[side] - r));
    return true;
}

/* Appends nodes from the last one to the radius `end`. */
static bool append_up_to(dw_gas_grid *grid, double end) {
    for (double r = grid->node[grid->count - 1].gas.r; r != end;) {
        const double step = step_from(grid->motion, r);
        r = fabs(end - r) < 1.3 * step ? end : r + copysign(step, end - r);
        if (!append(grid, r))
            return false;
    }
    return true;
}

static bool is_sheared(const dw_gas *gas) {
    return -gas->shear * gas->r > OPEN_EDGE_SHEAR * gas->omega;
}

static void drop_unsheared_gas(dw_gas_grid *grid) {
    for (int i = 2; i < grid->count; i++)
        if (!is_sheared(&grid->node[i].gas) &&
            grid->node[i - 1].gas.r < OPEN_EDGE_SHARE * grid->motion->apsis[DW_INNER])
            grid->count = i;
}

static void reverse(dw_gas_grid *grid) {
    dw_gas_grid_node *node = grid->memory.data;
    for (int i = 0, j = grid->count - 1; i < j; i++, j--) {
        const dw_gas_grid_node swapped = node[i];
        node[i] = node[j];
        node[j] = swapped;
    }
}

/* Lists the nodes from the periapsis inward, and then puts them in order. */
static bool list_inward(dw_gas_grid *grid, double last) {
    if (!append(grid, grid->motion->apsis[DW_INNER]) || !append_up_to(grid, last))
        return false;
    if (grid->pattern->boundary == DW_OPEN)
        drop_unsheared_gas(grid);
    grid->edge[DW_INNER] = 0;
    reverse(grid);
    return true;
}

static bool list_outward(dw_gas_grid *grid) {
    const double edge = grid->motion->model->background.r_outer;
    const double stops[] = {grid->motion->apsis[DW_OUTER], edge, fmax(grid->limit[DW_OUTER], edge)};
    int *const starts[] = {&grid->apsis[DW_INNER], &grid->apsis[DW_OUTER], &grid->edge[DW_OUTER]};
    for (int i = 0; i < 3; i++) {
        *starts[i] = grid->count - 1;
        if (!append_up_to(grid, stops[i]))
            return false;
    }
    return true;
}

static dw_cold_edge fade_from(const dw_gas *gas) {
    return (dw_cold_edge){gas->r, gas->cs2, DW_COLD_EDGE_E_FOLDS};
}

static double excess_slope(double r, void *grid) {
    return -dw_gas_at(((const dw_gas_grid *)grid)->motion->model, r).q - DW_COLD_EDGE_SLOPE;
}

/* The fade begins where c_s^2 / r^DW_COLD_EDGE_SLOPE is greatest inside the periapsis. In most
 * disks that is at the inner edge, so nothing fades. */
static dw_cold_edge find_cold_edge(dw_gas_grid *grid) {
    const dw_gas_grid_node *node = grid->node;
    int best = 0;
    for (int i = 1; i <= grid->apsis[DW_INNER]; i++)
        if (dw_coldness(fade_from(&node[best].gas), &node[i].gas) < 0)
            best = i;
    const int other = best + (-node[best].gas.q > DW_COLD_EDGE_SLOPE ? 1 : -1);
    if (other < 0)
        return (dw_cold_edge){0};
    const double r = other > grid->apsis[DW_INNER]
                         ? node[best].gas.r
                         : dw_root(grid->pattern->rules, excess_slope, grid, node[best].gas.r,
                                   node[other].gas.r);
    const dw_gas gas = dw_gas_at(grid->motion->model, r);
    return fade_from(&gas);
}

static double excess_coldness(double r, void *of_grid) {
    const dw_gas_grid *grid = of_grid;
    const dw_gas gas = dw_gas_at(grid->motion->model, r);
    return dw_coldness(grid->cold_edge, &gas) - FADED_COLDNESS;
}

/* The outermost radius at which the force has faded away; 0 if it does not. */
static double end_of_fade(dw_gas_grid *grid) {
    for (int i = grid->apsis[DW_INNER] - 1; i >= 0; i--) {
        const dw_gas *gas = &grid->node[i].gas;
        if (gas->r < grid->cold_edge.r && dw_coldness(grid->cold_edge, gas) > FADED_COLDNESS)
            return dw_root(grid->pattern->rules, excess_coldness, grid, gas->r,
                           fmin(grid->node[i + 1].gas.r, grid->cold_edge.r));
    }
    return 0;
}

bool dw_raise_inner_edge(dw_gas_grid *grid, double r) {
    int i = grid->edge[DW_INNER];
    if (r <= grid->node[i].gas.r)
        return true;
    while (grid->node[i].gas.r < r)
        i++;
    grid->edge[DW_INNER] = i;
    if (grid->node[i].gas.r == r)
        return true;
    if (!append(grid, r))
        return false;
    dw_gas_grid_node *node = grid->memory.data;
    const dw_gas_grid_node added = node[grid->count - 1];
    memmove(node + i + 1, node + i, (size_t)(grid->count - 1 - i) * sizeof *node);
    node[i] = added;
    grid->apsis[DW_INNER]++;
    grid->apsis[DW_OUTER]++;
    grid->edge[DW_OUTER]++;
    return true;
}

bool dw_fill_gas_grid(dw_gas_grid *grid, const dw_motion *motion, const dw_pattern *pattern,
                      int *status) {
    const double isco = motion->model->background.r_inner;
    const double last =
        fmax(dw_radius(pattern, DW_INNER, dw_edge_distance(pattern, DW_INNER)), isco);
    grid->motion = motion;
    grid->pattern = pattern;
    grid->count = 0;
    for (dw_side side = 0; side < DW_SIDES; side++)
        grid->limit[side] = dw_radius(pattern, side, dw_last_distance(pattern, side));
    if (!(last < motion->apsis[DW_INNER])) {
        *status = last < isco * (1 + 2 * DW_NEAREST_COLD_END) ? DW_INSIDE_ISCO : DW_NO_EQUILIBRIUM;
        return true;
    }
    if (!list_inward(grid, last) || !list_outward(grid))
        return false;
    grid->cold_edge = find_cold_edge(grid);
    if (!dw_raise_inner_edge(grid, end_of_fade(grid)))
        return false;
    *status = DW_OK;
    for (int i = grid->edge[DW_INNER]; i <= grid->edge[DW_OUTER]; i++)
        *status = dw_in_equilibrium(&grid->node[i].gas) ? *status : DW_NO_EQUILIBRIUM;
    return true;
}
