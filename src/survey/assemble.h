/* All ranks together copy a complete journal into a table. */
#ifndef DW_SURVEY_ASSEMBLE_H
#define DW_SURVEY_ASSEMBLE_H

#include "io/h5_table.h"
#include "survey/communicator.h"
#include "survey/journal/journal.h"
#include "survey/stop.h"
#include "survey/summary.h"

/* Writes the table `path`, and counts its rows into *summary. The journal's index, the metadata and
 * the summary matter on rank 0 alone. Returns DW_GO_ON, or on all ranks why it gave up. The warning
 * signal USR1 does not stop it. Where MPI-IO cannot open `path`, rank 0 writes alone. */
dw_stop dw_assemble(const dw_comm *comm, const dw_journal *journal, const char *path,
                    const dw_h5_metadata *metadata, dw_summary *summary, dw_error *error);

#endif
