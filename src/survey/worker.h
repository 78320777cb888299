/* Does tasks, and puts their results in this rank's log. No MPI here. */
#ifndef DW_SURVEY_WORKER_H
#define DW_SURVEY_WORKER_H

#include "survey/journal/log.h"
#include "survey/schedule.h"
#include "survey/stop.h"

/* What became of a task. */
typedef struct {
    dw_task task;
    bool complete;
    uint64_t points, copied; /* that reached the log, and how many of them were not solved */
    dw_log_range block;
    dw_stop stop; /* why this rank cannot go on */
} dw_task_report;

typedef struct {
    const dw_spec *spec;
    dw_solver *solver; /* its own */
    dw_log *log;
    dw_old_rows old_rows;
    dw_error *error;
    bool (*is_cancelled)(void *context); /* asked about once a millisecond during a task */
    void *context;
    double asked_at;
    bool halted;
    int *plan; /* the planned modes of the last point that it did a block of */
    uint64_t planned_point;
} dw_worker;

/* `blocks` are those of a sum task, and `matches` those of a task of points. */
dw_task_report dw_worker_do(dw_worker *worker, const dw_task *task, const dw_log_range *blocks,
                            dw_matches matches);

/* Why this rank cannot go on, if it cannot. Between tasks, call it now and then to flush the log.
 */
dw_stop dw_worker_check(dw_worker *worker);

void dw_worker_free(dw_worker *worker);

#endif
