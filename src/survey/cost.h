/* How the estimated cost of a run of points accumulates. Its size is bounded: a long run is
 * sampled. The estimates are the same on every machine, because they cut the shards. */
#ifndef DW_SURVEY_COST_H
#define DW_SURVEY_COST_H

#include "survey/reuse.h"
#include "survey/summary.h"

#define DW_ROW_SECONDS 2e-6 /* even a point without a torque must be stored */

typedef struct {
    uint64_t first, count;
    size_t bins;
    double *before;                  /* core seconds before each bin, and after the last */
    double modes;                    /* of all points together */
    uint64_t refused[DW_MOST_NAMES]; /* by status, the points known at once to have no torque */
    dw_message fault; /* empty, or the first point that the solver will not take, and why */
} dw_cost_curve;

dw_cost_curve dw_cost_curve_new(const dw_spec *spec, dw_solver *solver, uint64_t first,
                                uint64_t count);

/* A new curve, in which the matched points cost only their copying. */
dw_cost_curve dw_cost_curve_reusing(const dw_cost_curve *curve, const dw_matches *matches);

void dw_cost_curve_free(dw_cost_curve *curve);

/* Whether a bin holds several points. Its cost, modes and status are then those of one of them. */
bool dw_cost_is_sampled(const dw_cost_curve *curve);

/* Core seconds of the points [from, to). */
double dw_cost_between(const dw_cost_curve *curve, uint64_t from, uint64_t to);
double dw_cost_total(const dw_cost_curve *curve);

/* The end of the longest run of points from `from` that costs at most `seconds`. */
uint64_t dw_cost_reach(const dw_cost_curve *curve, uint64_t from, double seconds);

/* Where part `part` of `parts` equally costly ones begins; for part == parts, where all end. */
uint64_t dw_cost_cut(const dw_cost_curve *curve, int part, int parts);

/* Times a short sample of a survey's own work, to turn its estimated cost into core seconds on this
 * CPU. The answer is only printed: shards and tasks must not depend on the machine. */
typedef struct {
    double factor; /* measured over estimated time; 1 if no sample was finished */
    int samples;
} dw_calibration;

/* Takes about half a second of core time, or a few if a single m of an orbit takes that long. */
dw_calibration dw_calibrate(const dw_spec *spec, dw_solver *solver, const dw_cost_curve *curve);

/* The same for one disk. */
dw_calibration dw_calibrate_disk(dw_solver *solver, const dw_settings *settings,
                                 const dw_disk *disk);

#endif
