#include "solver/circular/kernel/cell_block.h"

cursor cursor_at_end(const circular_context *c, dw_side side, int lane) {
    const dw_path *path = &c->job[lane]->path[side];
    const size_t inside = c->problem->radii_inside, total = c->problem->radii.count;
    cursor at = {.path = path,
                 .edges = path->count - 1,
                 .cubic = {.number = INFINITY, .knot = path->knot_count - 1}};
    at.distance = dw_path_edge(path, at.edges, &at.cubic);
    at.radius = side == DW_INNER ? 0 : total - 1;
    at.radii = side == DW_INNER ? inside : total - inside;
    return at;
}

/* Moves to the next edge or wanted radius, and returns the number of that radius. A radius under
 * the arc is taken at the arc's foot. */
static ptrdiff_t step_inward(const circular_context *c, dw_side side, cursor *at) {
    const double next_edge = at->edges ? dw_path_edge(at->path, at->edges - 1, &at->cubic) : 0;
    const size_t radius = at->radius;
    const double wanted =
        at->radii ? fabs(c->problem->radii.r[radius] - c->pattern->r_corotation) : -1;
    if (wanted < next_edge) {
        at->distance = next_edge;
        at->edges--;
        return NO_RADIUS;
    }
    at->distance = at->edges ? fmin(wanted, at->distance) : at->distance;
    at->radius += side == DW_INNER ? 1 : -1;
    at->radii--;
    return (ptrdiff_t)radius;
}

INLINE int cells_ahead(const cursor *at) {
    return at->edges + at->radii < BLOCK_CELLS ? (int)(at->edges + at->radii) : BLOCK_CELLS;
}

/* One lane's edges of a cell block, up to edge[last]. */
INLINE void lane_edges(const circular_context *c, cursor *at, int lane, int last, double *edge,
                       cell_block *cells) {
    const int moves = cells_ahead(at);
    edge[0] = at->distance;
    if (c->problem->radii.count) {
        for (int j = 0; j < last; j++) {
            cells->radius[j][lane] = j < moves ? step_inward(c, cells->side, at) : NO_RADIUS;
            edge[j + 1] = at->distance;
        }
        return;
    }
    dw_path_edges(at->path, at->edges, moves, &at->cubic, edge + 1);
    at->edges -= moves;
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): edge[0..moves] are set */
    at->distance = edge[moves];
    for (int j = moves; j < last; j++)
        edge[j + 1] = at->distance;
}

FLATTENED void next_cell_block(const circular_context *c, cursor *restrict cursors,
                               cell_block *restrict cells) {
    c->work->activity = DW_IN_PATH;
    int count = 0;
    for (int i = 0; i < DW_LANES; i++)
        count = cells_ahead(&cursors[i]) > count ? cells_ahead(&cursors[i]) : count;
    cells->count = count;
    const int last = (count + DW_BATCH - 1) / DW_BATCH * DW_BATCH;
    double edge[DW_LANES][BLOCK_CELLS + 1];
    for (int i = 0; i < DW_LANES; i++)
        lane_edges(c, &cursors[i], i, last, edge[i], cells);
    for (int j = 0; j <= last; j++) {
        vr gathered = {0};
        UNROLLED for (int i = 0; i < DW_LANES; i++) LANE(gathered, i) = edge[i][j];
        cells->edge[j] = gathered;
    }
}

FLATTENED void record_radii(const circular_context *c, const cell_block *cells, int j,
                            solution_family *family) {
    record *records = c->work->records.data;
    const vr radius = c->pattern->r_corotation + dw_sign(cells->side) * cells->edge[j + 1];
    for (int i = 0; i < DW_LANES; i++) {
        if (cells->radius[j][i] == NO_RADIUS)
            continue;
        record *kept = &records[cells->radius[j][i]];
        const mask lane = counting_from(0) == i;
        take_lanes(lane, family, &kept->family);
        kept->radius = pick(lane, radius, kept->radius);
        family->earlier_tau = pick_affine(lane, identity(), family->earlier_tau);
    }
}
