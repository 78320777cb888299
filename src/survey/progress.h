/* Progress on standard error: a bar on a terminal, and in a log lines at growing intervals. */
#ifndef DW_SURVEY_PROGRESS_H
#define DW_SURVEY_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t points, points_done;
    /* Estimated core seconds: of all points, of those from earlier runs, and of this run's. */
    double cost, cost_resumed, cost_done;
    double started_at, due_at;
    bool terminal, drawn;
} dw_progress;

dw_progress dw_progress_start(uint64_t points, uint64_t points_done, double cost);

/* Prints only when it is time to. */
void dw_progress_show(dw_progress *progress);

/* Erases the bar. */
void dw_progress_end(dw_progress *progress);

#endif
