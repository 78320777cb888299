/* The steps of a run that only survey.c takes; survey.h lists them all. */
#ifndef DW_SURVEY_STEPS_H
#define DW_SURVEY_STEPS_H

#include "io/h5_table.h"
#include "survey/communicator.h"
#include "survey/journal/journal.h"
#include "survey/stop.h"
#include "survey/summary.h"
#include "survey/worker.h"

#include <stdbool.h>
#include <stdint.h>

/* ---- progress.c ---- */
typedef struct {
    uint64_t points, points_done, points_copied;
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

/* ---- dispatch.c ---- */

/* On rank 0. With few ranks it does tasks too. Returns DW_GO_ON if all were done. */
dw_stop dw_dispatch_master(dw_worker *worker, int ranks, dw_schedule *schedule,
                           dw_progress *progress);

/* On every other rank. */
void dw_dispatch_worker(dw_worker *worker);

/* ---- assemble.c ---- */

/* Writes the table `path`, and counts its rows into *summary. The journal's index, the metadata and
 * the summary matter on rank 0 alone. Returns DW_GO_ON, or on all ranks why it gave up. The warning
 * signal USR1 does not stop it. Where MPI-IO cannot open `path`, rank 0 writes alone. */
dw_stop dw_assemble(const dw_comm *comm, const dw_journal *journal, const char *path,
                    const dw_h5_metadata *metadata, dw_summary *summary, dw_error *error);

#endif
