/* Runs or resumes a survey on all ranks. The steps, and the files of this folder that do them:
 *
 * 1. Rank 0 reads the spec (spec/), and all ranks agree on the points to compute (plan, cost).
 * 2. Rank 0 locks the output, and checks any table that is there already (output).
 * 3. The ranks read the journal, to find the points that earlier runs finished (journal/).
 * 4. Rank 0 divides the rest into tasks (schedule) and hands them out (dispatch). Each rank solves
 *    its tasks and appends the rows to its own log (worker), until all are done or a signal or the
 *    time limit stops it (stop).
 * 5. All ranks copy the journal into a temporary table (assemble), which rank 0 renames.
 *
 * communicator starts MPI and wraps its collective calls. shards joins finished tables.
 */
#ifndef DW_SURVEY_SURVEY_H
#define DW_SURVEY_SURVEY_H

#include "survey/plan.h"
#include "survey/stop.h"

/* Collective. Returns DW_GO_ON once `output` holds the table, and otherwise why it stopped. Rank 0
 * prints the progress and the summary. */
dw_stop dw_survey_run(const dw_plan *plan, const dw_comm *comm, const char *output, bool overwrite,
                      dw_error *error);

#endif
