/* Adds nodes to the grid of a survey until its interpolator meets an accuracy.
 *
 *   grid     a table's columns on their axes
 *   advice   the error of each cell, and the intervals to halve
 *   report   says that in words
 *   next     the spec with those nodes
 *   steps    runs one grid after another */
#ifndef DW_SURVEY_REFINE_REFINE_H
#define DW_SURVEY_REFINE_REFINE_H

#include "survey/survey.h"

typedef struct {
    double accuracy; /* as a share of max(1, |value|) */
    uint64_t most_points;
    size_t column_count; /* 0 for the torque, and on eccentric orbits also a_rate and e_rate */
    const dw_field *columns[DW_MAX_COLUMNS];
} dw_goal;

/* Whether a goal may name this entry of DW_RESULT_FIELDS. */
bool dw_can_refine_column(const dw_field *field);

/* Refuses a spec that is no grid. `path` names it. */
bool dw_check_refinable(const dw_spec *spec, const char *path, dw_error *error);

/* The spec of the finished table `path` if it is `spec` with the same or more nodes; or NULL. */
dw_spec *dw_refined_spec(const char *path, const dw_spec *spec);

/* The next spec for the table `path`, which is its own if no node is to be added. It tells `notes`
 * how accurate the table is, what it adds, and where nodes cannot help. NULL on failure. */
dw_spec *dw_next_spec(const char *path, const dw_goal *goal, bool *has_more_nodes, FILE *notes,
                      dw_error *error);

/* Collective, and like dw_survey_run. It takes over `spec`, as dw_plan_make does. */
dw_stop dw_refine_run(dw_spec *spec, const dw_comm *comm, const dw_survey_options *options,
                      const dw_goal *goal, dw_error *error);

#endif
