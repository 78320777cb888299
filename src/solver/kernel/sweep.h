/* Carries a line from the end of a path to corotation. */
#ifndef DW_KERNEL_SWEEP_H
#define DW_KERNEL_SWEEP_H

#include "solver/kernel/ends.h"

/* The line at a sampled radius. Its `earlier` leads to the record before it. */
typedef struct {
    line line;
    vr radius;
} record;

/* One lane's way inward: its path's edges, merged with the sampled radii on its side. */
typedef struct {
    const dw_path *path;
    size_t edges, knot; /* edges not yet reached */
    double next_edge;
    size_t sample, samples; /* the next radius, and how many are left */
    double distance;        /* where it stands */
} cursor;

enum {
    NO_SAMPLE = -1
};

/* The cells of one batch. A lane that has arrived repeats a cell, and ignores the result. */
typedef struct {
    vr from[BATCH], to[BATCH]; /* distances */
    mask active[BATCH];
    ptrdiff_t sample[BATCH][DW_LANES]; /* the radius at which a cell ends, if any */
} batch;

static size_t samples_inside(const context *c) {
    size_t count = 0;
    while (count < c->work->radius_count && c->work->radii[count] < c->frame->r_corotation)
        count++;
    return count;
}

static cursor cursor_at_end(const context *c, dw_side side, int lane) {
    const dw_path *path = &c->job[lane]->path[side];
    const size_t inside = samples_inside(c), total = c->work->radius_count;
    cursor at = {.path = path, .edges = path->count - 1, .knot = path->knot_count - 1};
    at.distance = dw_path_edge(path, at.edges, &at.knot);
    at.next_edge = dw_path_edge(path, at.edges - 1, &at.knot);
    at.sample = side == DW_INNER ? 0 : total - 1;
    at.samples = side == DW_INNER ? inside : total - inside;
    return at;
}

/* Moves to the next stop, and says which sample it is. A radius within the arc stands at its foot.
 */
INLINE ptrdiff_t step_inward(const context *c, dw_side side, cursor *at) {
    if (at->samples) {
        const size_t sample = at->sample;
        const double wanted = fabs(c->work->radii[sample] - c->frame->r_corotation);
        if (!at->edges || wanted >= at->next_edge) {
            at->distance = at->edges ? fmin(wanted, at->distance) : at->distance;
            at->sample += side == DW_INNER ? 1 : -1;
            at->samples--;
            return (ptrdiff_t)sample;
        }
    }
    at->distance = at->next_edge;
    if (--at->edges)
        at->next_edge = dw_path_edge(at->path, at->edges - 1, &at->knot);
    return NO_SAMPLE;
}

/* Fills the batch, and returns the number of its cells in which some lane is active. */
STAGE int next_batch(const context *c, dw_side side, cursor cursors[DW_LANES], batch *b) {
    double from[BATCH][DW_LANES], to[BATCH][DW_LANES], active[BATCH][DW_LANES];
    int count = 0;
    c->work->stage = DW_STAGE_PATH;
    for (int i = 0; i < DW_LANES; i++) {
        cursor at = cursors[i];
        int moves = 0;
        for (int j = 0; j < BATCH; j++) {
            const bool moving = at.edges || at.samples;
            from[j][i] = at.distance;
            b->sample[j][i] = moving ? step_inward(c, side, &at) : NO_SAMPLE;
            to[j][i] = at.distance;
            active[j][i] = moving;
            moves += moving;
        }
        cursors[i] = at;
        c->work->job_cells += i == 0 || c->job[i] != c->job[i - 1] ? (size_t)moves : 0;
        count = moves > count ? moves : count;
    }
    for (int j = 0; j < BATCH; j++) {
        b->from[j] = c->frame->r_corotation + dw_sign(side) * load(from[j]);
        b->to[j] = c->frame->r_corotation + dw_sign(side) * load(to[j]);
        b->active[j] = load(active[j]) > 0;
    }
    return count;
}

/* Records the lanes that stand at a sampled radius, and counts their tau from there. */
static void keep_samples(const context *c, const batch *b, int j, line *l) {
    record *records = c->work->records.data;
    for (int i = 0; i < DW_LANES; i++) {
        if (b->sample[j][i] == NO_SAMPLE)
            continue;
        record *kept = &records[b->sample[j][i]];
        const mask lane = counting_from(0) == i;
        take_lanes(lane, l, &kept->line);
        kept->radius = pick(lane, b->to[j], kept->radius);
        line fresh = *l;
        fresh.earlier = identity();
        take_lanes(lane, &fresh, l);
    }
}

/* A sampled radius may fall on an edge. The empty cell that results changes nothing. */
INLINE mask moving(const batch *b, int j) {
    return b->active[j] & (b->from[j] != b->to[j]);
}

STAGE void advance_real(const context *c, const real_cell *cell, mask which, line *l) {
    line next = *l;
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    real_advance(c, cell, true, &next);
    take_lanes(which, &next, l);
}

STAGE void advance_complex(const context *c, const complex_cell *cell, bool estimate, mask which,
                           line *l) {
    line next = *l;
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    complex_advance(c, cell, estimate, &next);
    take_lanes(which, &next, l);
}

static void cross_spectral(const context *c, const batch *b, int count, line *l) {
    for (int j = 0; j < count; j++) {
        real_cell cell;
        real_cell_between(c, b->from[j], b->to[j], &cell);
        advance_real(c, &cell, moving(b, j), l);
        if (c->work->radius_count)
            keep_samples(c, b, j, l);
    }
}

static void cross_midpoint(const context *c, const batch *b, int count, line *l) {
    vr middle[BATCH], step[BATCH];
    complex_node node[BATCH];
    complex_cell cell[BATCH];
    for (int j = 0; j < BATCH; j++) {
        middle[j] = 0.5 * (b->from[j] + b->to[j]);
        step[j] = b->to[j] - b->from[j];
    }
    damped_nodes(c, middle, step, node);
    for (int j = 0; j < count; j++)
        collocate_midpoint(c, &c->band->rules->midpoint, &node[j], &cell[j]);
    for (int j = 0; j < count; j++) {
        advance_complex(c, &cell[j], false, moving(b, j), l);
        if (c->work->radius_count)
            keep_samples(c, b, j, l);
    }
}

/* Batches between two polls: about a millisecond. */
enum {
    POLL_BATCHES = 256
};

/* Sweeps one side, up to the top of the arc or the middle of the midpoint grid. False if the poll
 * function asks to stop. */
static bool sweep(const context *c, dw_side side, end *e, line *l) {
    const bool spectral = c->band->settings->method == DW_SPECTRAL;
    const dw_work *work = c->work;
    cursor cursors[DW_LANES];
    vr far = {0};
    for (int i = 0; i < DW_LANES; i++) {
        cursors[i] = cursor_at_end(c, side, i);
        LANE(far, i) = dw_radius(c->frame, side, cursors[i].distance);
    }
    *e = end_at(c, side, far);
    *l = line_from(e);

    batch b;
    for (int count = BATCH, batches = 1; count == BATCH; batches++) {
        if (batches % POLL_BATCHES == 0 && work->poll && work->poll(work->poll_context))
            return false;
        count = next_batch(c, side, cursors, &b);
        if (spectral)
            cross_spectral(c, &b, count, l);
        else if (count)
            cross_midpoint(c, &b, count, l);
    }
    for (int i = 0; spectral && i < DW_ARC_CELLS; i++) {
        complex_cell cell;
        complex_cell_on(c, &c->band->arc[side][i], &cell);
        advance_complex(c, &cell, true, far > 0, l);
    }
    return true;
}

#endif
