/* How the tolerance is shared among the modes of one disk. A mode's "accuracy" is the error that it
 * aims at, relative to its one-sided torque. */
#ifndef DW_SUM_BUDGET_H
#define DW_SUM_BUDGET_H

#include "physics/model.h"

/* Shares of the tolerance: for the modes' own errors, and for the modes left out. */
#define DW_MODE_BUDGET 0.7
#define DW_TAIL_BUDGET 0.1

/* The scale of the tolerance. */
static inline double dw_scale_of(double value) {
    return fmax(1, fabs(value));
}

/* The first try aims at this part of a mode's budget, so that few need a second. */
#define DW_FIRST_TRY_MARGIN 0.55

/* Each further try aims at an error this much smaller, and there are this many in all. With fewer,
 * more disks do not converge. */
#define DW_REFINEMENT 0.02
#define DW_TRIES 4

/* The range of accuracies. Rounding sets the finest. */
#define DW_ROUGHEST_ACCURACY 1e-3
#define DW_FINEST_ACCURACY 1e-14

/* No sum goes on past this many e-folds of the source's decay. */
#define DW_LONGEST_SUM 30.0

typedef struct {
    const dw_model *model;
    double tolerance;
    double e_folds_in_m; /* roughly, over how many of them the torque is spread */
    /* Few modes use all of their share. So in a sampled sum each may at first use more, and only
     * one that then misses the tolerance is solved strictly. */
    bool strict;
} dw_budget;

/* The torque of a mode begins to fall near m = 1 / decay. */
dw_budget dw_budget_of(const dw_model *model, double decay, double tolerance);

/* The share of a budget that the modes from first to last may use. */
double dw_error_share(const dw_budget *budget, double first, double last);

/* A rough model of the size of mode m. */
double dw_one_sided_torque(const dw_model *model, double decay, double m);

/* The accuracy that keeps a typical mode m within its budget, after `failed` tries. */
double dw_accuracy_for(const dw_budget *budget, double m, int failed);

/* A mode's error over its budget. */
double dw_overrun(const dw_budget *budget, double m, const dw_mode *mode);

#endif
