#include "solver/eccentric/scan.h"

#include "physics/background/background.h"
#include "solver/ode/path.h"
#include "solver/tuning.h"

#include <string.h>

/* An open disk ends where pressure has flattened -d ln Omega / d ln r to this, if that is inside
 * the second share of the periapsis. Further in, modes would have a second corotation. */
#define OPEN_EDGE_SHEAR 0.5
#define OPEN_EDGE_SHARE 0.6

/* The disk ends at this dw_coldness, where the force has faded to 1e-7. */
#define FADED_COLDNESS (2 * DW_COLD_EDGE_E_FOLDS)

static double step_from(const dw_motion *motion, double r) {
    const dw_model *model = motion->model;
    const double steepness = dw_background_type_of(model)->steepness(model, r);
    return fmin(fmax(motion->branch_height, DW_SCAN_OVER_GAP * dw_gap_to_orbit(motion, r)),
                DW_SCAN_E_FOLDS * (r - model->background.r_singular) /
                    (1 + steepness / DW_GENTLE_STEEPNESS));
}

static bool append(dw_scan *scan, double r) {
    dw_scan_node *node = dw_reserve(&scan->memory, (size_t)scan->count + 1, sizeof *node);
    if (node)
        node[scan->count++] =
            (dw_scan_node){dw_gas_at(scan->motion->model, r), dw_source_distance(scan->motion, r)};
    scan->node = node;
    return node;
}

/* Appends nodes from the last one to the radius `end`. */
static bool walk_to(dw_scan *scan, double end) {
    for (double r = scan->node[scan->count - 1].gas.r; r != end;) {
        const double step = step_from(scan->motion, r);
        r = fabs(end - r) < 1.3 * step ? end : r + copysign(step, end - r);
        if (!append(scan, r))
            return false;
    }
    return true;
}

static bool is_sheared(const dw_gas *gas) {
    return -gas->shear * gas->r > OPEN_EDGE_SHEAR * gas->omega;
}

static void drop_unsheared_gas(dw_scan *scan) {
    for (int i = 2; i < scan->count; i++)
        if (!is_sheared(&scan->node[i].gas) &&
            scan->node[i - 1].gas.r < OPEN_EDGE_SHARE * scan->motion->apsis[DW_INNER])
            scan->count = i;
}

static void reverse(dw_scan *scan) {
    dw_scan_node *node = scan->memory.data;
    for (int i = 0, j = scan->count - 1; i < j; i++, j--) {
        const dw_scan_node swapped = node[i];
        node[i] = node[j];
        node[j] = swapped;
    }
}

/* Lists the nodes from the periapsis inward, and then puts them in order. */
static bool scan_inward(dw_scan *scan, double last) {
    if (!append(scan, scan->motion->apsis[DW_INNER]) || !walk_to(scan, last))
        return false;
    if (scan->pattern->boundary == DW_OPEN)
        drop_unsheared_gas(scan);
    scan->edge[DW_INNER] = 0;
    reverse(scan);
    return true;
}

static bool scan_outward(dw_scan *scan) {
    const double edge = scan->motion->model->background.r_outer;
    const double stops[] = {scan->motion->apsis[DW_OUTER], edge, fmax(scan->limit[DW_OUTER], edge)};
    int *const starts[] = {&scan->apsis[DW_INNER], &scan->apsis[DW_OUTER], &scan->edge[DW_OUTER]};
    for (int i = 0; i < 3; i++) {
        *starts[i] = scan->count - 1;
        if (!walk_to(scan, stops[i]))
            return false;
    }
    return true;
}

static dw_cold_edge fade_from(const dw_gas *gas) {
    return (dw_cold_edge){gas->r, gas->cs2, DW_COLD_EDGE_E_FOLDS};
}

static double excess_slope(double r, void *scan) {
    return -dw_gas_at(((const dw_scan *)scan)->motion->model, r).q - DW_COLD_EDGE_SLOPE;
}

/* The fade begins where c_s^2 / r^DW_COLD_EDGE_SLOPE is greatest inside the periapsis. In most
 * disks that is at the inner edge, so nothing fades. */
static dw_cold_edge find_cold_edge(dw_scan *scan) {
    const dw_scan_node *node = scan->node;
    int best = 0;
    for (int i = 1; i <= scan->apsis[DW_INNER]; i++)
        if (dw_coldness(fade_from(&node[best].gas), &node[i].gas) < 0)
            best = i;
    const int other = best + (-node[best].gas.q > DW_COLD_EDGE_SLOPE ? 1 : -1);
    if (other < 0)
        return (dw_cold_edge){0};
    const double r = other > scan->apsis[DW_INNER]
                         ? node[best].gas.r
                         : dw_root(scan->pattern->roots, excess_slope, scan, node[best].gas.r,
                                   node[other].gas.r);
    const dw_gas gas = dw_gas_at(scan->motion->model, r);
    return fade_from(&gas);
}

static double excess_coldness(double r, void *context) {
    const dw_scan *scan = context;
    const dw_gas gas = dw_gas_at(scan->motion->model, r);
    return dw_coldness(scan->cold_edge, &gas) - FADED_COLDNESS;
}

/* The outermost radius at which the force has faded away; 0 if it does not. */
static double end_of_fade(dw_scan *scan) {
    for (int i = scan->apsis[DW_INNER] - 1; i >= 0; i--) {
        const dw_gas *gas = &scan->node[i].gas;
        if (gas->r < scan->cold_edge.r && dw_coldness(scan->cold_edge, gas) > FADED_COLDNESS)
            return dw_root(scan->pattern->roots, excess_coldness, scan, gas->r,
                           fmin(scan->node[i + 1].gas.r, scan->cold_edge.r));
    }
    return 0;
}

bool dw_raise_inner_edge(dw_scan *scan, double r) {
    int i = scan->edge[DW_INNER];
    if (r <= scan->node[i].gas.r)
        return true;
    while (scan->node[i].gas.r < r)
        i++;
    scan->edge[DW_INNER] = i;
    if (scan->node[i].gas.r == r)
        return true;
    if (!append(scan, r))
        return false;
    dw_scan_node *node = scan->memory.data;
    const dw_scan_node added = node[scan->count - 1];
    memmove(node + i + 1, node + i, (size_t)(scan->count - 1 - i) * sizeof *node);
    node[i] = added;
    scan->apsis[DW_INNER]++;
    scan->apsis[DW_OUTER]++;
    scan->edge[DW_OUTER]++;
    return true;
}

bool dw_scan_disk(dw_scan *scan, const dw_motion *motion, const dw_pattern *pattern, int *status) {
    const double isco = motion->model->background.r_inner;
    const double last =
        fmax(dw_radius(pattern, DW_INNER, dw_edge_distance(pattern, DW_INNER)), isco);
    scan->motion = motion;
    scan->pattern = pattern;
    scan->count = 0;
    for (dw_side side = 0; side < DW_SIDES; side++)
        scan->limit[side] = dw_radius(pattern, side, dw_last_distance(pattern, side));
    if (!(last < motion->apsis[DW_INNER])) {
        *status = last < isco * (1 + 2 * DW_NEAREST_COLD_END) ? DW_INSIDE_ISCO : DW_NO_EQUILIBRIUM;
        return true;
    }
    if (!scan_inward(scan, last) || !scan_outward(scan))
        return false;
    scan->cold_edge = find_cold_edge(scan);
    if (!dw_raise_inner_edge(scan, end_of_fade(scan)))
        return false;
    *status = DW_OK;
    for (int i = scan->edge[DW_INNER]; i <= scan->edge[DW_OUTER]; i++)
        *status = dw_in_equilibrium(&scan->node[i].gas) ? *status : DW_NO_EQUILIBRIUM;
    return true;
}
