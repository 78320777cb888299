/* All ranks together copy a complete journal into a table. */
#ifndef DW_SURVEY_ASSEMBLE_H
#define DW_SURVEY_ASSEMBLE_H

#include "io/table.h"
#include "survey/journal/journal.h"
#include "survey/stop.h"
#include "survey/summary.h"
#include "survey/team.h"

/* Writes the table `path`, and counts its rows into *summary. The journal's index, the heading and
 * the summary matter on rank 0 alone. Returns DW_GO_ON, or on all ranks why it gave up. The warning
 * signal USR1 does not stop it. Where MPI-IO cannot open `path`, rank 0 writes alone. */
dw_stop dw_assemble(const dw_team *team, const dw_journal *journal, const char *path,
                    const dw_table_heading *heading, dw_summary *summary, dw_error *error);

#endif
