/* What the files of this folder share. */
#ifndef DW_SURVEY_REFINE_PARTS_H
#define DW_SURVEY_REFINE_PARTS_H

#include "survey/refine/refine.h"
#include "survey/spec/rewrite.h"

#include <diskwake/interpolator.h>

/* ---- grid.c ---- */

/* The axes are the parameters that have several values. Their nodes ascend. */
typedef struct {
    dw_spec *spec;
    size_t axis_count, parameters[DW_PARAMETERS];
    const char *names[DW_PARAMETERS];
    dw_nodes axes[DW_PARAMETERS];
    size_t size, column_count;
    const dw_field *columns[DW_MAX_COLUMNS];
    double *values[DW_MAX_COLUMNS];
    double *errors; /* the solver's, as dw_interpolator_add takes them */
} dw_grid;

/* Free it whatever the answer. */
bool dw_grid_read(dw_grid *grid, const char *path, const dw_goal *goal, dw_error *error);
void dw_grid_free(dw_grid *grid);

/* An interpolator of all columns. It lacks every second node of the axis `thinned`, if there is
 * such an axis. NULL on failure. */
dw_interpolator *dw_grid_interpolator(const dw_grid *grid, size_t thinned, dw_error *error);

/* ---- advice.c ---- */

typedef enum {
    DW_KEEP,
    DW_HALVE,
    DW_PAST_LIMIT, /* it should be halved, but that would make too many points */
    DW_NOISE,      /* halving has not helped, and the solver's error can explain that */
    DW_ECHOES,     /* halving has not helped, and it cannot */
    DW_TOO_STEEP   /* it is as narrow as an interval may get */
} dw_verdict;

typedef struct {
    dw_verdict verdict;
    double error;       /* the largest that it adds to a cell which needs it halved */
    bool exceeds_noise; /* in one of those cells */
} dw_interval_advice;

/* Some cells, and the box round them. */
typedef struct {
    size_t cells;
    double error; /* the largest */
    double low[DW_PARAMETERS], high[DW_PARAMETERS];
} dw_region;

/* All errors are shares of max(1, |value|). */
typedef struct {
    dw_region known, holes; /* the cells with values, and those without */
    dw_region by_solver;    /* those that the solver's error makes miss the accuracy */
    size_t missed;          /* cells, for any cause */
    dw_interval_advice *intervals[DW_PARAMETERS];
    uint64_t next_points;
} dw_advice;

dw_advice dw_advise(const dw_grid *grid, const dw_interpolator *spline, const dw_goal *goal);
void dw_advice_free(dw_advice *advice);

/* ---- report.c ---- */

void dw_advice_print(const dw_advice *advice, const dw_grid *grid, const dw_goal *goal, FILE *out);

#endif
