/* How the modes of one disk are cut into m ranges and source groups. The layout depends on the disk
 * and the settings alone, so a mode's bits do not depend on which other modes are solved with it.
 *
 * It fills whole vectors: a usual disk takes three, which hold the lowest modes and the 16 nodes of
 * one range. */
#ifndef DW_CIRCULAR_LAYOUT_H
#define DW_CIRCULAR_LAYOUT_H

#include "solver/circular/m_range.h"
#include "solver/ode/pattern.h"
#include "solver/source/source.h"

enum { DW_MOST_LAID_OUT = 32, DW_KEPT_WEIGHTS = 32 };

typedef struct {
    const dw_pattern *pattern;
    int expected; /* the last mode of the sum, unless its tail turns out to be too large */

    /* Modes from here on have the room for a radiative inner end, so their torque is smooth. */
    int first_radiative;
    /* dw_radiative_weight of the first modes before it. Keeping them saves 6 to 10% of the time. */
    double weight[DW_KEPT_WEIGHTS];

    /* The last mode of each range and group. Past the last ones, both go in octaves. */
    int ranges, range_end[DW_MOST_LAID_OUT], nodes[DW_MOST_LAID_OUT];
    int groups, group_end[DW_MOST_LAID_OUT];
} dw_layout;

/* The paper's boundary makes the torque oscillate in m, so there sampling saves little. */
static inline bool dw_solves_most_modes(const dw_settings *settings) {
    return settings->modes || settings->method == DW_MIDPOINT || settings->boundary == DW_PAPER;
}

/* The mode at which a sum from m = 1 is expected to end. */
double dw_expected_last_mode(const dw_model *model, double tolerance);

void dw_lay_out(dw_layout *layout, const dw_pattern *pattern, const dw_settings *settings,
                double tolerance);

/* The last mode of the range that holds m. *nodes receives its number of nodes. */
int dw_range_end(const dw_layout *layout, int m, int *nodes);

/* The group that holds m, without an accuracy. */
dw_source_group dw_source_group_of(const dw_layout *layout, int m);

/* The share of the radiative condition at mode m's inner end, under a boundary. */
double dw_radiative_share(const dw_layout *layout, int boundary, int m);

#endif
