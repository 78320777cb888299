/* Hands a kernel full vectors of jobs. A job is one boundary-value problem: a mode with one
 * condition at each end. Where an end is a blend of two conditions, the mode takes several jobs,
 * and each adds its share to the mode's answer. */
#ifndef DW_ODE_JOB_QUEUE_H
#define DW_ODE_JOB_QUEUE_H

#include "solver/ode/work.h"

/* Set the first four members, and start the rest from zero. Job i has the paths work->path[i]. */
typedef struct dw_job_queue {
    /* Solves the jobs that wait, and adds their shares to their answers. */
    dw_code (*solve)(const struct dw_job_queue *queue);
    void *owner; /* which keeps the jobs themselves */
    dw_work *work;
    int lanes;

    dw_code code; /* of the first failure, after which no job is solved */
    int count;
    void *answer[DW_MOST_LANES];
    double share[DW_MOST_LANES];
} dw_job_queue;

/* Solves the jobs that wait, and returns queue->code. */
static inline dw_code dw_flush_jobs(dw_job_queue *queue) {
    dw_work *work = queue->work;
    if (queue->count && queue->code == DW_SUCCESS)
        queue->code = dw_asked_to_stop(work) ? DW_INTERRUPTED : queue->solve(queue);
    for (int i = 0; queue->code == DW_SUCCESS && i < queue->count; i++)
        work->job_cells += work->path[i][DW_INNER].count + work->path[i][DW_OUTER].count - 2;
    queue->count = 0;
    work->activity = DW_IN_SETUP;
    return queue->code;
}

/* Adds the job that its owner has just written at the place queue->count. */
static inline void dw_push_job(dw_job_queue *queue, void *answer, double share) {
    queue->answer[queue->count] = answer;
    queue->share[queue->count] = share;
    if (++queue->count == queue->lanes)
        dw_flush_jobs(queue);
}

#endif
