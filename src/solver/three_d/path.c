#include "solver/three_d/path.h"

#include "physics/background/background.h"
#include "physics/local_disk.h"
#include "solver/error_estimate.h"

/* The path ends where a profile's strip is below this share of the distance from the orbit. That
 * bounds the number of cells. The place is searched for in steps of this ratio. */
#define ROUGHEST_STRIP 5e-3
#define ROUGH_SEARCH_RATIO 1.1

/* While the distance of corotation over that of a cell is in this range, the cell is shorter by the
 * third factor. Otherwise modes need finer levels, and take four times as long. */
#define PASSING_FROM 0.4
#define PASSING_TO 4
#define PASSING_STEP 0.55

/* Cells within scales->tip of the orbit are shorter by this factor. */
#define TIP_STEP 0.35

/* Below this height of the path, waves no longer die within a cell, and cells shrink with the
 * height. Otherwise one table in five does not converge. */
#define LOW_TOP 0.1

/* The real axis on one side of the orbit, in the variable x. */
typedef struct {
    const dw_scales *scales;
    const dw_model *model;
    dw_side side;
    double centre, unit; /* r_e, and a - r_e: a unit of x at the orbit */
} axis;

static axis axis_of(const dw_scales *scales, dw_side side) {
    const dw_model *model = scales->pattern->model;
    const double centre = dw_has_cold_edge(&model->background) ? model->background.r_inner : 0;
    return (axis){scales, model, side, centre, model->orbit.a - centre};
}

static double radius_at(const axis *along, double x) {
    return along->centre + along->unit * exp(dw_sign(along->side) * x);
}

static double distance_of(const axis *along, double r) {
    return dw_sign(along->side) * log((r - along->centre) / along->unit);
}

/* How far from the real axis the profile holds, between two distances. */
static double strip_between(const axis *along, double near, double far) {
    const dw_background_type *formulas = dw_background_type_of(along->model);
    if (!formulas->strip)
        return INFINITY;
    const double first = radius_at(along, near), second = radius_at(along, far);
    return formulas->strip(along->model, fmin(first, second), fmax(first, second));
}

static double resonance_mismatch(double r, void *along) {
    const dw_pattern *pattern = ((const axis *)along)->scales->pattern;
    return dw_precession_frequency(r, pattern->model->disk.chi) - pattern->speed;
}

/* The inner Lindblad resonance of m = 1, where the gas precesses as fast as the secondary orbits.
 * Newtonian gravity has none. */
static double innermost_resonance(axis *along) {
    return dw_root(along->scales->pattern->rules, resonance_mismatch, along,
                   along->model->background.r_inner, along->model->orbit.a);
}

/* How far the path must go for the sake of that resonance. In a wide orbit it lies far inside, and
 * matters only if the gas there is dense. Its torque is that of a cold disk. */
static double end_for_innermost_resonance(axis *along, double extent) {
    const dw_model *model = along->model;
    if (model->newtonian)
        return 0;
    const double r = innermost_resonance(along);
    const double torque = 1.8 * M_PI * M_PI * pow(model->disk.h0, 2) *
                          pow(r / model->orbit.a, 3.5) *
                          exp(dw_local_disk_at(model, r).log_density);
    return torque > DW_LEAST_RESONANCE_TORQUE
               ? distance_of(along, r) - extent * log(DW_RESONANCE_END_SHARE)
               : 0;
}

/* An end lies well past the Lindblad resonance of m = 1. Where the inner edge is not cold, the disk
 * is continued through it, so that no wave comes back. */
static double usual_end(axis *along, double extent) {
    const dw_background *disk = &along->model->background;
    if (along->side == DW_OUTER)
        return extent * distance_of(along, disk->r_outer);
    if (dw_has_cold_edge(disk))
        return extent * (distance_of(along, innermost_resonance(along)) - log(DW_COLD_END_SHARE));
    const double past_edge =
        disk->r_singular + pow(DW_PAST_EDGE_SHARE, extent) * (disk->r_inner - disk->r_singular);
    return fmin(fmax(-extent * log(DW_INNER_END_SHARE), end_for_innermost_resonance(along, extent)),
                distance_of(along, past_edge));
}

/* The first distance below `end` at which the profile is too rough; otherwise infinity. */
static double first_rough(const axis *along, double end) {
    if (!dw_background_type_of(along->model)->strip)
        return INFINITY;
    double x = along->scales->height / along->unit;
    while (x < end && strip_between(along, x, ROUGH_SEARCH_RATIO * x) > ROUGHEST_STRIP * x)
        x *= ROUGH_SEARCH_RATIO;
    return x < end ? x : INFINITY;
}

double dw_rough_distance(const dw_scales *scales) {
    double nearest = INFINITY;
    for (dw_side side = 0; side < DW_SIDES; side++) {
        axis along = axis_of(scales, side);
        nearest = fmin(nearest, along.unit * first_rough(&along, usual_end(&along, 1)));
    }
    return nearest;
}

/* A resonance far from the orbit has the torque of a cold Newtonian disk, in proportion to the
 * density there. Mode 1 has no inner one. */
double dw_torque_past_rough_gas(const dw_scales *scales) {
    const dw_model *model = scales->pattern->model;
    double torque = 0;
    for (dw_side side = 0; side < DW_SIDES; side++) {
        axis along = axis_of(scales, side);
        const double rough = first_rough(&along, usual_end(&along, 1));
        for (int m = side == DW_OUTER ? 1 : 2; m < scales->m_scale; m++) {
            const double r = model->orbit.a * pow(1 + dw_sign(side) / m, 2. / 3);
            if (r <= model->background.r_inner)
                continue;
            if (distance_of(&along, r) < rough)
                break;
            torque += DW_RESONANCE_TORQUE *
                      pow((m + dw_sign(side) * DW_RESONANCE_SHIFT) * model->disk.h0, 2) *
                      exp(dw_local_disk_at(model, r).log_density);
        }
    }
    return torque;
}

/* The radians per e-fold in radius of a high mode's wave, over m. */
static double wave_at(const axis *along, int node) {
    const dw_pattern *pattern = along->scales->pattern;
    const dw_wave_table *table = &pattern->table[along->side];
    const double r = dw_radius(pattern, along->side, table->distance[node]);
    return sqrt(fmax(table->at[node].sound, 0)) * (r - along->centre);
}

/* In a disk that thickens away from the orbit, the waves grow long again, and would be reflected.
 * This is the distance at which they do, or else that of the last gas in equilibrium. */
static double end_of_waves(const axis *along) {
    const dw_pattern *pattern = along->scales->pattern;
    const dw_wave_table *table = &pattern->table[along->side];
    double distance = table->distance[0], peak = 0, before = 0;
    for (int i = 1; i < table->count; i++) {
        const double wave = wave_at(along, i);
        const double least = fmin(DW_FADED_WAVE_SHARE * peak, DW_FADED_WAVE_RADIANS);
        if (wave < least) {
            distance += (table->distance[i] - distance) * (before - least) / (before - wave);
            break;
        }
        distance = table->distance[i];
        before = wave;
        peak = fmax(peak, wave);
    }
    return distance_of(along, dw_radius(pattern, along->side, distance));
}

/* The usual end, unless the waves fade or the profile is too rough before it. */
static double end_of(axis *along, const dw_level *level) {
    const double usual = usual_end(along, level->extent);
    const double limit = fmin(end_of_waves(along), first_rough(along, usual));
    return fmin(usual, level->room_used * limit);
}

/* The vertex after x, on a path of this height. Cells are shorter where they pass close over
 * corotation, and at the same place on the other side. */
static double next_after(const axis *along, const dw_level *level, double x, double top) {
    const double nearness = along->scales->offset / (x * along->unit);
    const bool passing = nearness > PASSING_FROM && nearness < PASSING_TO;
    const bool at_tip = x * along->unit < along->scales->tip;
    const double share = at_tip ? TIP_STEP : passing ? PASSING_STEP : 1;
    return fmin(x * exp(level->step * level->slope * share),
                x + level->widest * fmin(top / LOW_TOP, 1));
}

static bool append(dw_three_d_path *path, const axis *along, double x, double height) {
    dw_vertex *vertex = dw_reserve(&path->memory, (size_t)path->cells + 2, sizeof *vertex);
    if (vertex)
        vertex[++path->cells] = (dw_vertex){
            x, along->centre + along->unit * cexp(dw_sign(along->side) * x + height * I)};
    path->vertex = vertex;
    return vertex;
}

/* The path stays below the strip of all that lies ahead. It must not sink on its way out, since a
 * wave that has died cannot be brought back. */
bool dw_lay_three_d_path(dw_three_d_path *path, const dw_scales *scales, const dw_level *level,
                         dw_side side) {
    axis along = axis_of(scales, side);
    *path = (dw_three_d_path){along.centre, .cells = -1, .memory = path->memory};
    const double end = end_of(&along, level);
    const double finest = fmin(level->finest_share * fmax(scales->offset, scales->clearance),
                               level->finest * scales->height);
    bool stored = append(path, &along, 0, 0);
    for (double before = 0, x = fmin(finest / along.unit, end / 2); stored && before < end;) {
        const double strip = fmax(strip_between(&along, before, end), ROUGHEST_STRIP * x);
        const double top = fmin(level->top, level->lift * strip);
        stored = append(path, &along, x, fmin(level->slope * x, top));
        before = x;
        x = fmin(next_after(&along, level, x, top), end);
    }
    return stored && append(path, &along, end, 0);
}

/* The field falls as exp(-m |ln(r / a)|) or faster. In x, that is slower on the inner side. */
int dw_cells_in_reach(const dw_three_d_path *path, const dw_scales *scales, const dw_level *level,
                      double m) {
    const axis inner = axis_of(scales, DW_INNER);
    const double r = inner.model->orbit.a * exp(-level->reach / m);
    const double reach = r > inner.centre ? distance_of(&inner, r) : INFINITY;
    int cells = 1;
    while (cells < path->cells && path->vertex[cells].x < reach)
        cells++;
    return cells;
}
