/* Cuts the work that a journal lacks into tasks, one at a time. Tasks shrink as the end nears, so
 * that all ranks finish together. No MPI here. */
#ifndef DW_SURVEY_SCHEDULE_H
#define DW_SURVEY_SCHEDULE_H

#include "solver/api/settings.h"
#include "survey/cost.h"
#include "survey/journal/journal.h"

typedef enum {
    DW_NO_TASK,
    DW_POINTS_TASK, /* solve or copy `count` points from `first` */
    DW_BLOCK_TASK,  /* solve `count` of the `planned` m of point `first`, from `start` on */
    DW_SUM_TASK     /* finish point `first` from its `count` blocks */
} dw_task_kind;

typedef struct {
    dw_task_kind kind;
    uint32_t start, planned;
    uint64_t first, count;
    size_t split;   /* the schedule's number for the point of a block or sum */
    double seconds; /* estimated */
} dw_task;

/* The sizes of tasks, in estimated core seconds. */
typedef struct {
    int ranks;
    double shortest, longest;
    double worth_splitting; /* a point that costs less is never split */
} dw_task_sizes;

/* $DISKWAKE_TASK_SECONDS, if set, stands for all three sizes. */
dw_task_sizes dw_task_sizes_for(double total_seconds, int ranks);

/* About how many tasks a survey will have. */
double dw_count_tasks(const dw_task_sizes *sizes, double total_seconds);

/* The fewest m that fill the widest vectors. An m with radial harmonics fills them alone. */
static inline size_t dw_least_block(const dw_settings *settings, const dw_disk *disk) {
    return dw_kind_of(settings, disk->e)->has_radial_harmonics ? 1 : 8;
}

typedef struct dw_schedule dw_schedule;

/* All arguments are borrowed. `solver` must be idle whenever the schedule is called. */
dw_schedule *dw_schedule_new(const dw_spec *spec, dw_solver *solver, const dw_cost_curve *curve,
                             const dw_journal *journal, dw_task_sizes sizes);
void dw_schedule_free(dw_schedule *self);

/* From now on, these points are to be copied, and are never split. It borrows the items. */
void dw_schedule_reuse(dw_schedule *self, dw_matches matches);

/* Those of a task. */
dw_matches dw_schedule_matches(const dw_schedule *self, const dw_task *task);

/* Estimated seconds of the work found in the journal. Blocks count once their point is reached. */
double dw_schedule_resumed(const dw_schedule *self);

/* The next task. DW_NO_TASK if there is none until another is done. */
dw_task dw_schedule_next(dw_schedule *self);

/* The blocks of a sum task, in order. They last until it is done. */
const dw_log_range *dw_schedule_blocks(const dw_schedule *self, const dw_task *task);

/* For a block task, `block` says where its modes were written. */
void dw_schedule_done(dw_schedule *self, const dw_task *task, const dw_log_range *block);

bool dw_schedule_finished(const dw_schedule *self);

#endif
