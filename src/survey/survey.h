/* Runs or resumes a survey on all ranks, from its plan to its published table. */
#ifndef DW_SURVEY_SURVEY_H
#define DW_SURVEY_SURVEY_H

#include "survey/plan.h"
#include "survey/stop.h"

/* Collective. Returns DW_GO_ON once `output` holds the table, and otherwise why it stopped. Rank 0
 * prints the progress and the summary. */
dw_stop dw_survey_run(const dw_plan *plan, const dw_team *team, const char *output, bool overwrite,
                      dw_error *error);

#endif
