/* The steps of smoothing, each of which has a file of its own; see smoothing.h. */
#ifndef DW_SMOOTHING_STEPS_H
#define DW_SMOOTHING_STEPS_H

#include "solver/smoothing/rows.h"

/* A polynomial that is fitted to the rows by least squares, under a Gaussian window. With degree 7,
 * it keeps a smooth feature of three widths to about 1e-5, and removes one of half a width. */
enum { DW_FIT_TERMS = 8 };

typedef struct {
    double centre, width;
    double power[DW_FIT_TERMS][DW_CURVES]; /* coefficients of ((x - centre) / width)^k */
} dw_local_fit;

/* Only the first `terms` coefficients are fitted. */
dw_local_fit dw_fit_locally(const dw_rows *rows, double centre, double width, int terms);

/* The next width that is tried, over the last. */
#define DW_WIDTH_RATIO 1.4142135623730951

/* How much the first three derivatives at its centre change when a fit is made DW_WIDTH_RATIO times
 * wider. Each is measured by the change of slope that it makes over the scale height `height`,
 * which is about the change of the torque in Gamma0. */
double dw_change_on_widening(const dw_rows *rows, const dw_local_fit *fit, double height);

/* Adds rows at both ends of a table, which continue it as a power law. So every fit has rows on
 * both sides, and the profile turns smoothly into that power law. It also sets each row's weight
 * and narrowest width. False without memory. */
bool dw_continue_rows(dw_rows *rows, const dw_smoothing_row *given, size_t count);

/* No fit is wider than this in x, unless the spacing of the rows asks for it. */
#define DW_WIDEST_TABLE_FIT 0.6

/* Sets each row's weight and narrowest width. */
void dw_set_spacing(dw_rows *rows);

/* After that, sets each row's width. False without memory. */
bool dw_choose_widths(dw_rows *rows);

/* The smooth profile: the mean of overlapping local fits, each weighted by a Gaussian round its
 * centre. It is analytic up to about two widths from the real axis. */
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
