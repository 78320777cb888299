/* The way from a path's end to corotation, a leg at a time, with its stops at sampled radii. */
#ifndef DW_KERNEL_LEG_H
#define DW_KERNEL_LEG_H

#include "solver/radial/kernel/line.h"
#include "solver/source/potential.h"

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

enum { NO_SAMPLE = -1, LEG = 8 * BATCH };

/* The edges of up to LEG cells, as distances from corotation. A lane that has arrived stands still.
 */
typedef struct {
    dw_side side;
    int count; /* the most cells that any lane has; edges go on to a whole number of batches */
    vr edge[LEG + 1];
    ptrdiff_t sample[LEG][DW_LANES]; /* the radius at which a cell ends, if any */
} leg;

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

INLINE int cells_ahead(const cursor *at) {
    return at->edges + at->samples < LEG ? (int)(at->edges + at->samples) : LEG;
}

/* One lane's edges of a leg, up to edge[last]. */
INLINE void walk_inward(const context *c, cursor *at, int lane, int last, double *edge, leg *b) {
    const int moves = cells_ahead(at);
    edge[0] = at->distance;
    if (c->work->radius_count) {
        for (int j = 0; j < last; j++) {
            b->sample[j][lane] = j < moves ? step_inward(c, b->side, at) : NO_SAMPLE;
            edge[j + 1] = at->distance;
        }
        return;
    }
    dw_path_edges(at->path, at->edges, moves, &at->piece, edge + 1);
    at->edges -= moves;
    at->distance = edge[moves];
    for (int j = moves; j < last; j++)
        edge[j + 1] = at->distance;
}

STAGE void next_leg(const context *c, cursor *restrict cursors, leg *restrict b) {
    c->work->stage = DW_STAGE_PATH;
    b->count = 0;
    for (int i = 0; i < DW_LANES; i++)
        b->count = cells_ahead(&cursors[i]) > b->count ? cells_ahead(&cursors[i]) : b->count;
    const int last = (b->count + BATCH - 1) / BATCH * BATCH;
    double edge[DW_LANES][LEG + 1];
    for (int i = 0; i < DW_LANES; i++)
        walk_inward(c, &cursors[i], i, last, edge[i], b);
    for (int j = 0; j <= last; j++) {
        vr gathered = {0};
        UNROLLED for (int i = 0; i < DW_LANES; i++) LANE(gathered, i) = edge[i][j];
        b->edge[j] = gathered;
    }
}

/* Records the lanes that stand at a sampled radius, and counts their tau from there. */
STAGE void keep_samples(const context *c, const leg *b, int j, line *l) {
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

/* A lane that stands still must keep its bits, however long its neighbours go on. */
INLINE mask stands_still(const leg *b, int j) {
    return b->edge[j] == b->edge[j + 1];
}

#endif
