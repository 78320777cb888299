#include "solver/eccentric/wave.h"

#include "physics/background/background.h"
#include "solver/error_estimate.h"
#include "solver/ode/phase.h"

/* A pattern speed stays this share away from the gas's at an edge, where the equations would be
 * singular. */
#define EDGE_CLEARANCE 1e-8

/* Newton's method for corotation stops at this part of the grid's step. */
#define COROTATION_STEP 1e-2

dw_local_wave dw_wave_at(const dw_wave *wave, double r) {
    const dw_gas gas = dw_gas_at(wave->grid->motion->model, r);
    return dw_wave_in(wave, &gas);
}

/* The node inside the corotation that is nearest the orbit. If that corotation lies past an edge,
 * it is the node inside the inner edge, or the outer edge. */
static int bracket_corotation(const dw_wave *wave) {
    const dw_gas_grid *grid = wave->grid;
    const double speed = wave->mode.frequency;
    int i = (grid->apsis[DW_INNER] + grid->apsis[DW_OUTER]) / 2;
    while (i >= wave->edge[DW_INNER] && grid->node[i].gas.omega < speed)
        i--;
    while (i >= wave->edge[DW_INNER] && i < wave->edge[DW_OUTER] &&
           grid->node[i + 1].gas.omega >= speed)
        i++;
    return i;
}

static double distance_to_edge(const dw_wave *wave, double r) {
    return fmin(r - dw_edge_gas(wave, DW_INNER)->r, dw_edge_gas(wave, DW_OUTER)->r - r);
}

/* Newton's method, with bisection where it leaves the bracket. The arc needs its centre only to a
 * small share of its radius. Returns the gas close to it. */
static dw_gas find_corotation(dw_wave *wave) {
    const dw_gas_grid *grid = wave->grid;
    const dw_gas *low = &grid->node[wave->below].gas, *high = &grid->node[wave->below + 1].gas;
    const double speed = wave->mode.frequency, width = high->r - low->r;
    double bracket[2] = {low->r, high->r};
    double r = low->r + width * (low->omega - speed) / (low->omega - high->omega);
    dw_gas gas;
    for (int i = 0; i < 40; i++) {
        gas = dw_gas_at(grid->motion->model, r);
        bracket[gas.omega < speed] = r;
        const double next = r + (speed - gas.omega) / gas.shear;
        const bool inside = next >= bracket[0] && next <= bracket[1];
        const double change = fabs(next - r);
        r = inside ? next : (bracket[0] + bracket[1]) / 2;
        if (inside && change < COROTATION_STEP * fmin(width, distance_to_edge(wave, r)))
            break;
    }
    wave->mode.origin = r;
    return gas;
}

/* The arc is short against a wave, and against its distance from each singular point and edge. */
static double arc_radius(const dw_wave *wave, const dw_gas *gas, double path_height) {
    const dw_gas_grid *grid = wave->grid;
    const dw_model *model = grid->motion->model;
    const double r = wave->mode.origin;
    const double steepness = dw_background_type_of(model)->steepness(model, r);
    const double room =
        fmin(fmin(dw_source_distance(grid->motion, r),
                  (r - model->background.r_singular) / (2 + steepness / DW_STEEP_STEEPNESS)),
             DW_FITTED_ARC_RADIANS / sqrt(fabs(dw_wave_in(wave, gas).k2)));
    const double share =
        fmin(DW_FITTED_ARC_SHARE * pow(wave->mode.accuracy, 1. / DW_STAGES), DW_WIDEST_FITTED_ARC);
    return fmin(path_height * share * room, distance_to_edge(wave, r) / 3);
}

/* Without a corotation in the disk, the path starts from the middle of the orbit. A corotation just
 * past an edge still shortens the cells. */
static void start_at_orbit(dw_wave *wave, const dw_gas *edge) {
    const dw_gas_grid *grid = wave->grid;
    const double a = grid->motion->model->orbit.a;
    const double pole = wave->m && edge->shear < 0
                            ? edge->r + (wave->mode.frequency - edge->omega) / edge->shear
                            : -a;
    wave->mode.origin = a;
    wave->mode.pole = fmax(pole, -a) - a;
    for (wave->below = grid->apsis[DW_INNER]; grid->node[wave->below + 1].gas.r < a;)
        wave->below++;
}

/* The source's share at the radial wavenumber k falls as exp(-K d), where K is the total wavenumber
 * and d the distance from its branch points. Past this k d, it drives no wave that matters. */
static double source_radians(const dw_motion *motion, const dw_settings *settings, int m,
                             double accuracy) {
    const double share = settings->modes ? 1 : DW_SUM_SOURCE_RADIANS;
    const double e_folds = -share * DW_SOURCE_RADIANS_PER_E_FOLD * log(accuracy);
    return settings->wave_zone * sqrt(e_folds * (e_folds + 2 * m * motion->decay));
}

dw_wave dw_wave_of(const dw_gas_grid *grid, const dw_settings *settings, int m, int n,
                   double accuracy) {
    const dw_motion *motion = grid->motion;
    dw_wave wave = {.grid = grid,
                    .m = m,
                    .n = n,
                    .scale = m ? m : 1,
                    .m_over_scale = m > 0,
                    .edge = {n ? grid->edge[DW_INNER] : 0, grid->edge[DW_OUTER]}};
    wave.mode = (dw_eccentric_mode){
        .n = n,
        .frequency = (m * motion->azimuthal_frequency + n * motion->radial_frequency) / wave.scale,
        .accuracy = accuracy,
        .end_phase = dw_end_phase(settings, accuracy),
        .source_radians = source_radians(motion, settings, m, accuracy)};
    for (dw_side side = 0; m && side < DW_SIDES; side++) {
        const double at_edge = dw_edge_gas(&wave, side)->omega;
        if (fabs(wave.mode.frequency - at_edge) < EDGE_CLEARANCE * at_edge)
            wave.mode.frequency = at_edge * (1 - dw_sign(side) * EDGE_CLEARANCE);
    }

    wave.below = m ? bracket_corotation(&wave) : -1;
    const bool inside = wave.below < wave.edge[DW_INNER];
    if (inside || wave.below == wave.edge[DW_OUTER]) {
        start_at_orbit(&wave, dw_edge_gas(&wave, inside ? DW_INNER : DW_OUTER));
    } else {
        const dw_gas gas = find_corotation(&wave);
        wave.mode.arc_radius = arc_radius(&wave, &gas, settings->path_height);
    }
    return wave;
}
