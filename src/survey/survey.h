/* Runs or resumes a survey on all ranks. The steps, and the files of this folder that do them:
 *
 * 1. Rank 0 reads the spec (spec/), and all ranks agree on the points to compute (plan, cost).
 * 2. Rank 0 locks the output, and checks any table that is there already (output).
 * 3. The ranks read the journal, to find the points that earlier runs finished (journal/).
 * 4. Rank 0 finds the points that old tables have (reuse), divides all that the journal lacks into
 *    tasks (schedule) and hands them out (dispatch). Each rank solves or copies the points of its
 *    tasks and appends the rows to its own log (worker), until all are done or a signal or the time
 *    limit stops it (stop).
 * 5. All ranks copy the journal into a temporary table (assemble), which rank 0 renames.
 *
 * communicator starts MPI and wraps its collective calls. shards joins finished tables. refine/
 * repeats a survey on finer grids.
 */
#ifndef DW_SURVEY_SURVEY_H
#define DW_SURVEY_SURVEY_H

#include "survey/plan.h"
#include "survey/stop.h"

typedef struct {
    const char *output;
    bool overwrite;
    dw_old_tables old; /* to reuse */
    bool is_step;      /* of a refinement, which prints only its last table's summary */
} dw_survey_options;

/* Collective. Returns DW_GO_ON once the output holds the table, and otherwise why it stopped. Rank
 * 0 prints the progress and the summary. */
dw_stop dw_survey_run(const dw_plan *plan, const dw_comm *comm, const dw_survey_options *options,
                      dw_error *error);

#endif
