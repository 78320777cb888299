/* A sweep goes from a path's end to corotation in blocks of up to BLOCK_CELLS cells. Where profiles
 * are wanted, their radii become extra edges, and the sweep records its family at each. */
#ifndef DW_CIRCULAR_KERNEL_CELL_BLOCK_H
#define DW_CIRCULAR_KERNEL_CELL_BLOCK_H

#include "solver/circular/kernel/context.h"

#include <stddef.h>

enum { BLOCK_CELLS = 8 * DW_BATCH, NO_RADIUS = -1 };

/* The edges are distances from corotation. A lane whose path is shorter than the others fills up
 * with cells of no length, and so does every lane up to a whole number of batches. */
typedef struct {
    dw_side side;
    int count; /* the most cells that any lane has */
    vr edge[BLOCK_CELLS + 1];
    ptrdiff_t radius[BLOCK_CELLS][DW_LANES]; /* the wanted one at a cell's end, or NO_RADIUS */
} cell_block;

/* The lanes in which cell j has no length. Their family must keep its bits. */
INLINE mask is_idle(const cell_block *cells, int j) {
    return cells->edge[j] == cells->edge[j + 1];
}

/* How far one lane has come. */
typedef struct {
    const dw_path *path;
    dw_edge_cubic cubic;
    size_t edges;         /* how many are left */
    size_t radius, radii; /* the next wanted radius, and how many are left */
    double distance;
} cursor;

cursor cursor_at_end(const circular_context *c, dw_side side, int lane) DW_PER_TYPE(cursor_at_end);

/* Fills *cells, whose side is set, and moves the cursors past them. */
void next_cell_block(const circular_context *c, cursor *restrict cursors,
                     cell_block *restrict cells) DW_PER_TYPE(next_cell_block);

/* The family at a wanted radius. Its earlier_tau gives the tau of the record before it.
 * work->records has one for each radius. */
typedef struct {
    solution_family family;
    vr radius;
} record;

/* Records the lanes in which cell j ends at a wanted radius, and restarts their earlier_tau. */
void record_radii(const circular_context *c, const cell_block *cells, int j,
                  solution_family *family) DW_PER_TYPE(record_radii);

#endif
