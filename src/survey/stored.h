/* What there is of a survey under an output's name: its table, or else its journal. */
#ifndef DW_SURVEY_STORED_H
#define DW_SURVEY_STORED_H

#include "io/h5_table.h"
#include "survey/journal/journal.h"

#define DW_STEPS_SUFFIX ".steps" /* of the folder in which an output is refined */

typedef enum { DW_UNREADABLE, DW_ABSENT, DW_UNFINISHED, DW_FINISHED } dw_stored_state;

typedef struct {
    dw_stored_state state;
    dw_identity identity; /* if unfinished or finished */
    dw_h5_table table;
    dw_journal journal;
    char *folder;
} dw_stored;

/* `path` is an output or its journal. Unless the state is unfinished or finished, *error says why.
 * For an unreadable table, table.fault gives the kind of fault. Close it whatever the state. */
dw_stored dw_stored_open(const char *path, dw_error *error);
void dw_stored_close(dw_stored *stored);

/* Shows `visit` the finished rows of a kind, in order. */
bool dw_stored_visit(const dw_stored *stored, dw_row_kind kind, dw_row_visitor visit, void *context,
                     dw_error *error);

/* Reads and checks all rows, and prints their summary under the name `path`. */
bool dw_stored_summarise(const dw_stored *stored, const char *path, dw_error *error);

/* It has no rows if the background is not a table, or if a journal has lost it. */
const dw_disk_rows *dw_stored_disk_table(const dw_stored *stored);

uint64_t dw_stored_count(const dw_stored *stored, dw_row_kind kind);

#endif
