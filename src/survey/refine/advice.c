/* Estimates the error at the centre of each cell. In a cell that misses the accuracy, the interval
 * of the axis that adds most is to be halved. */
#include "interpolation/spline.h"
#include "io/memory.h"
#include "survey/refine/parts.h"

#include <stdlib.h>

/* Halving an interval divides a smooth function's error by 16. Where it has not even divided it by
 * LEAST_GAIN, the cause is the solver's noise if the estimate is within NOISE_GAIN times the
 * solver's error. Otherwise it is echoes, if several narrow intervals behave so. */
#define LEAST_GAIN 2
#define NOISE_GAIN 16
#define LEAST_ECHOES 4
#define NARROW (1.0 / 32) /* as a share of the axis */
#define NARROWEST (1.0 / 1024)

/* An error spreads to the intervals nearby, so one that is below this share of the worst on its
 * axis waits for the next step. */
#define WORTH_HALVING 0.25

typedef struct {
    const dw_grid *grid;
    const dw_goal *goal;
    const dw_interpolator *spline;
    dw_advice advice;
} adviser;

/* A cell, by its interval on each axis. All zero is the first. */
typedef struct {
    size_t at[DW_PARAMETERS];
} cell;

static bool next_cell(const dw_grid *grid, cell *it) {
    for (size_t i = grid->axis_count; i-- > 0; it->at[i] = 0)
        if (++it->at[i] + 1 < grid->axes[i].count)
            return true;
    return false;
}

/* Each column's error from each axis, and then from the nodes, as shares of max(1, |value|). */
typedef struct {
    double of[DW_MAX_COLUMNS][DW_PARAMETERS + 1];
} error_parts;

/* False if a column has no value at that point. */
static bool estimate(const dw_interpolator *spline, const double *point, error_parts *parts) {
    const size_t length = spline->axis_count + 1;
    *parts = (error_parts){0};
    double values[DW_MAX_COLUMNS], errors[DW_MAX_COLUMNS];
    double absolute[DW_MAX_COLUMNS * (DW_PARAMETERS + 1)];
    if (dw_interpolator_at(spline, point, values, NULL) > 0)
        return false;
    (void)dw_interpolator_error(spline, point, errors, absolute);
    for (size_t c = 0; c < spline->column_count; c++)
        for (size_t i = 0; i < length; i++)
            parts->of[c][i] = absolute[c * length + i] / fmax(1, fabs(values[c]));
    return true;
}

static bool estimate_cell(const adviser *self, const dw_interpolator *spline, const cell *it,
                          error_parts *parts) {
    const size_t axes = self->grid->axis_count, e = spline->e_axis;
    double centre[DW_PARAMETERS];
    for (size_t i = 0; i < axes; i++)
        centre[i] = dw_interpolator_middle(self->spline, i, it->at[i]);
    if (!estimate(spline, centre, parts))
        return false;
    if (e == axes || self->grid->axes[e].values[it->at[e]] != 0)
        return true;
    /* A rate at e = 0 is a limit. Its error counts as that of a node, but closer nodes lower it. */
    error_parts solved;
    centre[e] = self->grid->axes[e].values[1];
    if (!estimate(spline, centre, &solved))
        return true;
    for (size_t c = 0; c < spline->column_count; c++) {
        const double of_limit = fmax(parts->of[c][axes] - solved.of[c][axes], 0);
        parts->of[c][axes] -= of_limit;
        parts->of[c][e] += of_limit;
    }
    return true;
}

static void add_cell(dw_region *region, const dw_grid *grid, const cell *it, double error) {
    for (size_t i = 0; i < grid->axis_count; i++) {
        const double *ends = grid->axes[i].values + it->at[i];
        region->low[i] = region->cells ? fmin(region->low[i], ends[0]) : ends[0];
        region->high[i] = region->cells ? fmax(region->high[i], ends[1]) : ends[1];
    }
    region->error = fmax(region->error, error);
    region->cells++;
}

/* One column in one cell. */
typedef struct {
    double spacing, solver; /* the two parts of its error */
    size_t worst;           /* the axis that adds most to the first */
    bool misses, needs_node;
} finding;

static finding examine(const adviser *self, const double *parts) {
    finding found = {.solver = parts[self->grid->axis_count]};
    for (size_t i = 0; i < self->grid->axis_count; i++) {
        found.spacing = hypot(found.spacing, parts[i]);
        found.worst = parts[i] > parts[found.worst] ? i : found.worst;
    }
    found.misses = hypot(found.spacing, found.solver) > self->goal->accuracy;
    found.needs_node = found.misses && found.spacing > found.solver;
    return found;
}

static void judge_cell(adviser *self, const cell *it) {
    dw_advice *advice = &self->advice;
    error_parts parts;
    if (!estimate_cell(self, self->spline, it, &parts)) {
        add_cell(&advice->holes, self->grid, it, 0);
        return;
    }
    double largest = 0, by_solver = 0;
    for (size_t c = 0; c < self->grid->column_count; c++) {
        const finding found = examine(self, parts.of[c]);
        largest = fmax(largest, hypot(found.spacing, found.solver));
        if (found.needs_node) {
            dw_interval_advice *interval = &advice->intervals[found.worst][it->at[found.worst]];
            interval->verdict = DW_HALVE;
            interval->error = fmax(interval->error, parts.of[c][found.worst]);
            interval->exceeds_noise |= found.spacing > NOISE_GAIN * found.solver;
        } else if (found.misses) {
            by_solver = fmax(by_solver, found.solver);
        }
    }
    add_cell(&advice->known, self->grid, it, largest);
    advice->missed += largest > self->goal->accuracy;
    if (by_solver > 0)
        add_cell(&advice->by_solver, self->grid, it, by_solver);
}

static double width_of(const adviser *self, size_t axis, size_t interval) {
    const dw_spline_axis *own = &self->spline->axes[axis];
    const double *x = own->coordinates + own->added;
    return (x[interval + 1] - x[interval]) / (own->coordinates[own->count - 1] - x[0]);
}

/* Whether an interval that asks to be halved must first show that halving helps. */
static bool is_in_doubt(const adviser *self, size_t axis, size_t k) {
    const dw_interval_advice *interval = &self->advice.intervals[axis][k];
    return interval->verdict == DW_HALVE && self->grid->axes[axis].count > 2 * DW_CUBIC_TERMS &&
           (!interval->exceeds_noise || width_of(self, axis, k) < NARROW);
}

/* A new array with a number for each interval of an axis. It is negative if the interval is in
 * doubt, and its cells that need a node had no larger errors with half the nodes. */
static double *gains_of_halving(const adviser *self, size_t axis) {
    const size_t count = self->grid->axes[axis].count - 1;
    double *gains = dw_must_alloc(count, sizeof *gains);
    bool any_in_doubt = false;
    for (size_t k = 0; k < count; k++)
        any_in_doubt |= is_in_doubt(self, axis, k);
    dw_interpolator *coarse =
        any_in_doubt ? dw_grid_interpolator(self->grid, axis, &(dw_error){0}) : NULL;
    if (!coarse)
        return gains;
    cell it = {0};
    do {
        error_parts now, before;
        const bool counts = is_in_doubt(self, axis, it.at[axis]) &&
                            estimate_cell(self, self->spline, &it, &now) &&
                            estimate_cell(self, coarse, &it, &before);
        for (size_t c = 0; counts && c < self->grid->column_count; c++)
            if (examine(self, now.of[c]).needs_node)
                gains[it.at[axis]] += before.of[c][axis] - LEAST_GAIN * now.of[c][axis];
    } while (next_cell(self->grid, &it));
    dw_interpolator_free(coarse);
    return gains;
}

static void review_axis(adviser *self, size_t axis) {
    dw_interval_advice *intervals = self->advice.intervals[axis];
    const size_t count = self->grid->axes[axis].count - 1;
    /* Two equal values may have anything between them. With the cooling time, a torque passes from
     * one limit to another, which three nodes may take for a straight line. */
    const size_t too_few = self->grid->parameters[axis] == DW_COOLING_TIME ? 2 : 1;
    for (size_t k = 0; count <= too_few && k < count; k++)
        intervals[k] = (dw_interval_advice){DW_HALVE, fmax(intervals[k].error, 1), true};
    double *gains = gains_of_halving(self, axis);
    size_t echoes = 0;
    for (size_t k = 0; k < count; k++)
        echoes += gains[k] < 0 && intervals[k].exceeds_noise;
    double worst = 0;
    for (size_t k = 0; k < count; k++) {
        if (gains[k] < 0 && !intervals[k].exceeds_noise)
            intervals[k].verdict = DW_NOISE;
        else if (gains[k] < 0 && echoes >= LEAST_ECHOES)
            intervals[k].verdict = DW_ECHOES;
        else if (intervals[k].verdict == DW_HALVE && width_of(self, axis, k) < NARROWEST)
            intervals[k].verdict = DW_TOO_STEEP;
        else
            worst = fmax(worst, intervals[k].error);
    }
    for (size_t k = 0; k < count; k++)
        if (intervals[k].verdict == DW_HALVE && intervals[k].error < WORTH_HALVING * worst)
            intervals[k].verdict = DW_KEEP;
    free(gains);
}

typedef struct {
    size_t axis;
    dw_interval_advice *interval;
} candidate;

static int worst_first(const void *one, const void *other) {
    const candidate *a = one, *b = other;
    if (a->interval->error != b->interval->error)
        return a->interval->error > b->interval->error ? -1 : 1;
    return a->axis != b->axis ? (a->axis > b->axis ? 1 : -1) : (a->interval > b->interval ? 1 : -1);
}

/* Keeps the worst intervals whose new nodes fit within the limit on points. */
static void limit_points(adviser *self) {
    const dw_grid *grid = self->grid;
    candidate *all = NULL;
    size_t count = 0, capacity = 0, nodes[DW_PARAMETERS];
    for (size_t i = 0; i < grid->axis_count; i++) {
        nodes[i] = grid->axes[i].count;
        for (size_t k = 0; k + 1 < nodes[i]; k++) {
            all = dw_must_grow(all, &capacity, count + 1, sizeof *all);
            all[count] = (candidate){i, &self->advice.intervals[i][k]};
            count += all[count].interval->verdict == DW_HALVE;
        }
    }
    if (count > 1)
        qsort(all, count, sizeof *all, worst_first);
    uint64_t points = grid->size;
    for (size_t k = 0; k < count; k++) {
        const uint64_t more = points / nodes[all[k].axis];
        if (points + more > self->goal->most_points) {
            all[k].interval->verdict = DW_PAST_LIMIT;
            continue;
        }
        points += more;
        nodes[all[k].axis]++;
    }
    self->advice.next_points = points;
    free(all);
}

dw_advice dw_advise(const dw_grid *grid, const dw_interpolator *spline, const dw_goal *goal) {
    adviser self = {.grid = grid, .goal = goal, .spline = spline};
    for (size_t i = 0; i < DW_PARAMETERS; i++)
        self.advice.intervals[i] = dw_must_alloc(grid->axes[i].count, sizeof(dw_interval_advice));
    cell it = {0};
    do
        judge_cell(&self, &it);
    while (next_cell(grid, &it));
    for (size_t i = 0; i < grid->axis_count; i++)
        review_axis(&self, i);
    limit_points(&self);
    return self.advice;
}

void dw_advice_free(dw_advice *advice) {
    for (size_t i = 0; i < DW_PARAMETERS; i++)
        free(advice->intervals[i]);
}
