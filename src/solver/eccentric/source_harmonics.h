/* The source of one m: the harmonics f_mn(r) of the secondary's field, Eq. (32), for every n.
 *
 * The radii are cut into Chebyshev panels. This file plans them, and the instants at which the
 * orbit is sampled. kernel/tabulate.c fills a panel when a path first enters it. No m depends on
 * another, so the work can be shared among processes at no cost. */
#ifndef DW_ECCENTRIC_SOURCE_HARMONICS_H
#define DW_ECCENTRIC_SOURCE_HARMONICS_H

#include "solver/buffer.h"
#include "solver/eccentric/motion.h"

#include <complex.h>

enum { DW_HARMONICS_NODES = 16 };

/* The bytes of the source of one n on one panel. */
#define DW_HARMONICS_ROW_BYTES (sizeof(double) * DW_HARMONICS_NODES * DW_COMPONENTS)

typedef struct {
    double low, high; /* it serves these radii; the outermost have no bound */
    double centre, inverse_half_width;

    void *memory; /* a row for each n, unless the secondary never adds to the panel */
    bool is_zero, filled;

    double e_folds, decay; /* of the integral over angles */
    double reach[2];       /* the secondary adds to it only while it is between these radii */
} dw_harmonics_panel;

typedef struct {
    dw_secondary secondary;
    double lead;           /* phi - Omega_phi t */
    double complex weight; /* exp(-i m lead) / samples */
} dw_instant;

/* Start from zero, and call dw_harmonics_free at the end. */
typedef struct {
    int m;
    int first_n, last_n; /* the modes that it serves */
    double angular_strip;

    dw_harmonics_panel *panel; /* in ascending order */
    int panels;

    /* Equal steps in time, at least as many as the values of n. */
    int samples;
    int known_samples; /* for which the instants are those of this orbit; set it to 0 for a new one
                        */
    const dw_instant *instant;  /* from the periapsis to the apoapsis: samples / 2 + 1 of them */
    const double complex *turn; /* exp(2 pi i j / samples) */
    void *scratch;              /* for a panel's Fourier transform */

    /* The panels' nodes from -1 to 1, and their barycentric weights. */
    double node[DW_HARMONICS_NODES], weight[DW_HARMONICS_NODES];
    dw_buffer panel_memory, instant_memory, turn_memory, memory;
} dw_source_harmonics;

/* Plans the harmonics of m for radii between the limits. `accuracy` is the error that they may
 * leave in the modes, over their size. False without memory. */
bool dw_plan_harmonics(dw_source_harmonics *harmonics, const dw_motion *motion,
                       const double limit[DW_SIDES], int m, double accuracy);

void dw_harmonics_free(dw_source_harmonics *harmonics);

/* About how many values of n they hold, and how many bytes they take. */
double dw_harmonics_count(const dw_motion *motion, double m, double accuracy);
double dw_harmonics_bytes(const dw_motion *motion, double m, double accuracy);

#endif
