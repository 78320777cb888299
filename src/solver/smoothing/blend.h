/* The smooth profile: the mean of overlapping local fits, each weighted by a Gaussian round its
 * centre. It is analytic up to about two widths from the real axis. */
#ifndef DW_SMOOTHING_BLEND_H
#define DW_SMOOTHING_BLEND_H

#include "solver/smoothing/local_fit.h"

typedef struct {
    dw_local_fit fit;
    double uncertainty; /* its dw_change_on_widening */
} dw_blend_part;

/* Start from zero, and release `memory` at the end. */
typedef struct {
    const dw_blend_part *part; /* in order of x */
    size_t count;
    dw_buffer memory;
} dw_blend;

/* For rows whose widths are chosen. False without memory. */
bool dw_blend_fits(dw_blend *blend, const dw_rows *rows);

/* The last part whose centre is at or below x, or the first of all. */
size_t dw_blend_part_at(const dw_blend *blend, double x);

void dw_blend_at(const dw_blend *blend, double x, double y[DW_CURVES]);

#endif
