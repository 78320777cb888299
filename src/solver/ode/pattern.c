#include "solver/ode/pattern.h"

#include "physics/background/background.h"
#include "physics/cold_edge.h"
#include "physics/cooling.h"
#include "physics/master.h"
#include "solver/ode/shear_slope.h"

#include <float.h>

/* An open boundary needs an equilibrium over at least this part of the way in from corotation. That
 * holds the Lindblad resonances of all modes but the first. */
#define LEAST_OPEN_DOMAIN 0.4

/* A table's sound speed never quite vanishes, so its slope at the edge shows whether that is cold.
 */
int dw_boundary_for(const dw_settings *settings, const dw_model *model) {
    const dw_background *disk = &model->background;
    const bool cold = dw_has_cold_edge(disk) ||
                      (disk->table && -dw_gas_at(model, disk->r_inner).q > DW_COLD_EDGE_SLOPE);
    return cold ? DW_OPEN : settings->boundary;
}

static bool in_equilibrium_at(const dw_model *model, double r) {
    const dw_gas gas = dw_gas_at(model, r);
    return dw_in_equilibrium(&gas);
}

static dw_wave_point wave_point_of(const dw_pattern *pattern, const dw_gas *gas) {
    const dw_dispersion dispersion = dw_dispersion_of(gas, pattern->speed);
    dw_wave_point at = {dispersion.sound, dispersion.epicyclic, .g_rr = gas->g_rr};
    if (pattern->model->fluid.cools) {
        const double doppler = dw_doppler(gas, pattern->speed);
        at.excess = pattern->model->fluid.gamma - 1;
        at.lag = dw_cooling_lag(pattern->model, gas, doppler);
        at.acoustic = gas->g_rr * doppler * doppler * gas->response.inverse_c2;
    }
    return at;
}

dw_wave_point dw_wave_point_at(const dw_pattern *pattern, double r) {
    const dw_gas gas = dw_gas_at(pattern->model, r);
    return wave_point_of(pattern, &gas);
}

/* How much slower than the pattern the gas turns. Gas without an equilibrium counts as at rest. */
static double lag(double r, void *context) {
    const dw_pattern *pattern = context;
    const double omega = dw_gas_at(pattern->model, r).omega;
    return pattern->speed - (omega > 0 ? omega : 0);
}

/* Steps from the orbit towards corotation until the lag changes sign. Pressure moves corotation by
 * about h0^2 a, which sets the first step. NaN if an edge comes first. */
static double find_corotation(dw_pattern *pattern) {
    const dw_model *model = pattern->model;
    const double a = model->orbit.a, at_orbit = lag(a, pattern);
    const double edge = at_orbit > 0 ? model->background.r_inner : model->background.r_outer;
    double near = a, step = model->disk.h0 * model->disk.h0;

    while (near != edge) {
        const double far =
            at_orbit > 0 ? fmax(near / (1 + step), edge) : fmin(near * (1 + step), edge);
        if (lag(far, pattern) * at_orbit <= 0)
            return dw_root(pattern->rules, lag, pattern, near, far);
        near = far;
        step = fmin(4 * step, 0.1);
    }
    return NAN;
}

/* Multiplies a distance from corotation by `ratio`. Far inside, it divides that from the singular
 * point instead. */
static double scaled_distance(const dw_pattern *pattern, dw_side side, double distance,
                              double ratio) {
    if (side == DW_OUTER)
        return ratio * distance;
    const double room = dw_singular_distance(pattern);
    return room * ratio * distance / (room + (ratio - 1) * distance);
}

/* The distance from corotation to the edge. A path stops a little short of a cold one. */
static double edge_distance(const dw_pattern *pattern, dw_side side) {
    const dw_background *disk = &pattern->model->background;
    if (side == DW_OUTER)
        return disk->r_outer - pattern->r_corotation;
    const double room = pattern->r_corotation - disk->r_inner;
    return dw_has_cold_edge(disk) ? room - DW_NEAREST_COLD_END * fmin(room, disk->r_inner) : room;
}

/* Whether the table may end where the gas fails at this distance, though the disk goes on. */
static bool may_end_early(const dw_pattern *pattern, dw_side side, double distance) {
    return pattern->boundary == DW_OPEN && side == DW_INNER &&
           distance > LEAST_OPEN_DOMAIN * pattern->r_corotation;
}

/* Very near corotation, rounding may give the wrong sign. */
static bool past_corotation(const dw_pattern *pattern, dw_side side, const dw_gas *gas) {
    return dw_sign(side) * dw_doppler(gas, pattern->speed) <= 0 &&
           fabs(gas->r - pattern->r_corotation) > 1e-9 * pattern->r_corotation;
}

static bool carries_waves(const dw_pattern *pattern, dw_side side, const dw_gas *gas) {
    return dw_in_equilibrium(gas) && !past_corotation(pattern, side, gas);
}

/* The place at which the gas fails is found by this many bisections. */
#define FAILURE_BISECTIONS 20

/* Ends the table short of where the gas fails, which is between its last node and the distance
 * `failed`. The end moves smoothly with the disk's parameters, as an open boundary needs. */
static void end_before_failure(dw_pattern *pattern, dw_side side, double failed) {
    dw_wave_table *table = &pattern->table[side];
    double good = table->distance[table->count - 1];
    for (int i = 0; i < FAILURE_BISECTIONS; i++) {
        const double middle = (good + failed) / 2;
        const dw_gas gas = dw_gas_at(pattern->model, dw_radius(pattern, side, middle));
        *(carries_waves(pattern, side, &gas) ? &good : &failed) = middle;
    }
    const double last = scaled_distance(pattern, side, good, 1 / DW_WAVE_TABLE_RATIO);
    while (table->count - 1 > table->edge && table->distance[table->count - 1] >= last)
        table->count--;
    if (last > table->distance[table->count - 1]) {
        table->distance[table->count] = last;
        table->at[table->count++] = dw_wave_point_at(pattern, dw_radius(pattern, side, last));
    }
    table->edge = table->edge < 0 ? table->count - 1 : table->edge;
}

/* Between nodes, the equilibrium is checked in steps of this many scale lengths. */
#define EQUILIBRIUM_STEP 1.0

/* A steep feature in hot gas could fail between the table's last node and the distance x. This
 * gives the first place at which it does, or else x. */
static double first_failure_before(const dw_pattern *pattern, dw_side side, double x) {
    const dw_model *model = pattern->model;
    const dw_wave_table *table = &pattern->table[side];
    if (table->count == 0)
        return x;
    for (double distance = table->distance[table->count - 1];;) {
        const double r = dw_radius(pattern, side, distance);
        const double steepness = dw_background_type_of(model)->steepness(model, r);
        distance += EQUILIBRIUM_STEP * (r - model->background.r_singular) / (1 + steepness);
        if (!(distance < x))
            return x;
        const dw_gas gas = dw_gas_at(model, dw_radius(pattern, side, distance));
        if (!carries_waves(pattern, side, &gas))
            return distance;
    }
}

/* A radiative end may stand past an edge of the disk: out to this many a, and inward until this
 * part of the way to the singular point is left. */
#define FARTHEST_END 40.0
#define NEAREST_END 0.1

/* False if the equilibrium fails before the edge. */
static bool fill_table(dw_pattern *pattern, dw_side side) {
    const dw_model *model = pattern->model;
    const dw_background *disk = &model->background;
    const double a = model->orbit.a, edge = edge_distance(pattern, side);
    const double last = side == DW_OUTER
                            ? FARTHEST_END * a
                            : edge + (1 - NEAREST_END) * (disk->r_inner - disk->r_singular);
    dw_wave_table *table = &pattern->table[side];
    double x =
        fmin(DW_WAVE_TABLE_START * model->disk.h0 * a / model->orbit.radial_metric, edge / 2);

    table->edge = -1;
    for (table->count = 0; table->count < DW_WAVE_TABLE_NODES;) {
        x = pattern->second_corotation ? x : first_failure_before(pattern, side, x);
        const dw_gas gas = dw_gas_at(model, dw_radius(pattern, side, x));
        if (!carries_waves(pattern, side, &gas) &&
            (table->edge >= 0 || may_end_early(pattern, side, x))) {
            end_before_failure(pattern, side, x);
            break;
        }
        if (!dw_in_equilibrium(&gas))
            return false;
        pattern->second_corotation |= past_corotation(pattern, side, &gas);
        table->edge = x == edge ? table->count : table->edge;
        table->distance[table->count] = x;
        table->at[table->count++] = wave_point_of(pattern, &gas);
        if (x == last)
            break;
        x = fmin(scaled_distance(pattern, side, x, DW_WAVE_TABLE_RATIO), last);
        if (table->edge < 0 && (x > edge || table->count == DW_WAVE_TABLE_NODES - 1))
            x = edge;
    }
    return true;
}

/* Second differences over radii that are a few bits apart hold nothing but rounding error. */
static double vorticity_rounding(const dw_model *model, const dw_gas *gas) {
    double noise = 0;
    for (int i = 1; i <= 2; i++) {
        const double step = i * DBL_EPSILON * gas->r;
        const double sum =
            dw_gas_at(model, gas->r + step).vorticity + dw_gas_at(model, gas->r - step).vorticity;
        noise = fmax(noise, fabs(sum - 2 * gas->vorticity));
    }
    return noise / fabs(gas->vorticity);
}

/* dw_doppler_near serves within this part of r_corotation - r_singular. There its error meets the
 * rounding error of the plain formula. */
#define DOPPLER_SERIES_REACH 1e-4

static void describe_corotation(dw_pattern *pattern) {
    const dw_model *model = pattern->model;
    const double r_c = pattern->r_corotation;
    const dw_gas gas = dw_gas_at(model, r_c);
    pattern->near_distance = DOPPLER_SERIES_REACH * dw_singular_distance(pattern);
    pattern->at_corotation.ut = gas.ut;
    pattern->at_corotation.rw = gas.rw;
    pattern->at_corotation.action_factor = gas.response.action_factor;
    pattern->at_corotation.shear = gas.shear;
    pattern->at_corotation.shear_slope = dw_shear_slope(model, r_c, 1e-6 * pattern->near_distance);
    pattern->at_corotation.vorticity_rounding = vorticity_rounding(model, &gas);
}

int dw_pattern_init(dw_pattern *pattern, const dw_model *model, double speed, int boundary,
                    const dw_rules *rules) {
    const dw_background *disk = &model->background;
    const double a = model->orbit.a;
    pattern->model = model;
    pattern->rules = rules;
    pattern->speed = speed;
    pattern->boundary = boundary;
    pattern->r_corotation = NAN;
    pattern->second_corotation = false;
    if (!in_equilibrium_at(model, a) || !in_equilibrium_at(model, disk->r_outer) ||
        (boundary != DW_OPEN && !in_equilibrium_at(model, disk->r_inner)))
        return DW_NO_EQUILIBRIUM;

    pattern->r_corotation = find_corotation(pattern);
    if (!(pattern->r_corotation > disk->r_inner))
        return lag(a, pattern) >= 0 ? DW_INSIDE_ISCO : DW_NO_EQUILIBRIUM;
    if (!fill_table(pattern, DW_INNER) || !fill_table(pattern, DW_OUTER))
        return DW_NO_EQUILIBRIUM;
    describe_corotation(pattern);
    return DW_OK;
}
