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
    dw_piece piece;
    size_t edges;           /* not yet reached */
    size_t sample, samples; /* the next radius, and how many are left */
    double distance;        /* where it stands */
} cursor;

enum { NO_SAMPLE = -1 };

/* The edges of BATCH cells, as distances from corotation. A lane that has arrived stands still. */
typedef struct {
    dw_side side;
    vr edge[BATCH + 1];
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
    cursor at = {.path = path,
                 .edges = path->count - 1,
                 .piece = {.number = INFINITY, .knot = path->knot_count - 1}};
    at.distance = dw_path_edge(path, at.edges, &at.piece);
    at.sample = side == DW_INNER ? 0 : total - 1;
    at.samples = side == DW_INNER ? inside : total - inside;
    return at;
}

/* Moves to the next stop, and says which sample it is. A radius within the arc stands at its foot.
 */
static ptrdiff_t step_inward(const context *c, dw_side side, cursor *at) {
    const double next_edge = at->edges ? dw_path_edge(at->path, at->edges - 1, &at->piece) : 0;
    const size_t sample = at->sample;
    const double wanted = at->samples ? fabs(c->work->radii[sample] - c->frame->r_corotation) : -1;
    if (wanted < next_edge) {
        at->distance = next_edge;
        at->edges--;
        return NO_SAMPLE;
    }
    at->distance = at->edges ? fmin(wanted, at->distance) : at->distance;
    at->sample += side == DW_INNER ? 1 : -1;
    at->samples--;
    return (ptrdiff_t)sample;
}

/* One lane's edges of a batch. Returns how many cells it has in it. */
INLINE int walk_inward(const context *c, cursor *at, int lane, double edge[BATCH + 1][DW_LANES],
                       batch *b) {
    edge[0][lane] = at->distance;
    if (!c->work->radius_count && at->edges > BATCH) {
        UNROLLED for (int j = 1; j <= BATCH; j++) edge[j][lane] =
            dw_path_edge(at->path, at->edges - j, &at->piece);
        at->edges -= BATCH;
        at->distance = edge[BATCH][lane];
        return BATCH;
    }
    int moves = 0;
    for (int j = 0; j < BATCH; j++) {
        const bool arrived = !at->edges && !at->samples;
        b->sample[j][lane] = arrived ? NO_SAMPLE : step_inward(c, b->side, at);
        edge[j + 1][lane] = at->distance;
        moves += !arrived;
    }
    return moves;
}

/* Fills the batch, and returns the most cells that any lane has in it. */
STAGE int next_batch(const context *c, cursor *restrict cursors, batch *b) {
    double edge[BATCH + 1][DW_LANES];
    int count = 0;
    c->work->stage = DW_STAGE_PATH;
    for (int i = 0; i < DW_LANES; i++) {
        const int moves = walk_inward(c, &cursors[i], i, edge, b);
        count = moves > count ? moves : count;
    }
    memcpy(b->edge, edge, sizeof edge);
    return count;
}

/* Records the lanes that stand at a sampled radius, and counts their tau from there. */
STAGE void keep_samples(const context *c, const batch *b, int j, line *l) {
    record *records = c->work->records.data;
    for (int i = 0; i < DW_LANES; i++) {
        if (b->sample[j][i] == NO_SAMPLE)
            continue;
        record *kept = &records[b->sample[j][i]];
        const mask lane = counting_from(0) == i;
        take_lanes(lane, l, &kept->line);
        kept->radius =
            pick(lane, c->frame->r_corotation + dw_sign(b->side) * b->edge[j + 1], kept->radius);
        line fresh = *l;
        fresh.earlier = identity();
        take_lanes(lane, &fresh, l);
    }
}

/* A lane that stands still must keep its bits, however long its neighbours go on. Returns the lanes
 * to put back from *kept after a step. */
INLINE mask keep_still(const batch *b, int j, const line *l, line *kept) {
    const mask still = b->edge[j] == b->edge[j + 1];
    if (any(still))
        *kept = *l;
    return still;
}

STAGE void advance_real(const context *c, const batch *b, int j, const real_cell *cell,
                        line *restrict l) {
    line kept;
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    const mask still = keep_still(b, j, l, &kept);
    real_advance(c, cell, l);
    orthonormalise(l, cell->balance);
    if (any(still))
        take_lanes(still, &kept, l);
}

static void cross_spectral(const context *c, const batch *b, int count, line *l) {
    for (int j = 0; j < count; j++) {
        real_cell cell;
        real_cell_between(c, b->side, b->edge[j], b->edge[j + 1], &cell);
        advance_real(c, b, j, &cell, l);
        if (c->work->radius_count)
            keep_samples(c, b, j, l);
    }
}

STAGE void cross_arc(const context *c, dw_side side, line *l) {
    complex_cell cell;
    complex_cell_on(c, &c->band->arc[side], &cell);
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    /* The pole and the branch points are both near, so the coefficients fall slowly. */
    cell.weight *= 3;
    complex_advance(c, &cell, l);
    orthonormalise(l, cell.balance);
}

/* An empty midpoint cell is exactly the identity, and little can grow in one batch. */
STAGE void cross_midpoints(const context *c, const batch *b, line *restrict l) {
    vr middle[BATCH], step[BATCH];
    midpoint_node node[BATCH];
    midpoint_cell cell[BATCH];
    for (int j = 0; j < BATCH; j++) {
        middle[j] = c->frame->r_corotation + 0.5 * dw_sign(b->side) * (b->edge[j] + b->edge[j + 1]);
        step[j] = dw_sign(b->side) * (b->edge[j + 1] - b->edge[j]);
    }
    damped_nodes(c, middle, step, node);
    collocate_midpoints(c, node, cell);
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    for (int j = 0; j < BATCH; j++) {
        midpoint_advance(c, &cell[j], l);
        if (c->work->radius_count)
            keep_samples(c, b, j, l);
    }
    line kept;
    const mask still = keep_still(b, 0, l, &kept);
    orthonormalise(l, midpoint_coupling(node, 1) / midpoint_coupling(node, 0));
    if (any(still))
        take_lanes(still, &kept, l);
}

/* Batches between two polls: about a millisecond. */
enum { POLL_BATCHES = 256 };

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
    *l = line_from(e, phase_matters(c, side));

    batch b = {.side = side};
    for (int count = BATCH, batches = 1; count == BATCH; batches++) {
        if (batches % POLL_BATCHES == 0 && work->poll && work->poll(work->poll_context))
            return false;
        count = next_batch(c, cursors, &b);
        if (spectral)
            cross_spectral(c, &b, count, l);
        else if (count)
            cross_midpoints(c, &b, l);
    }
    if (spectral)
        cross_arc(c, side, l);
    return true;
}

#endif
