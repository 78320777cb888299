/* One process's lock on an output: the right to write its journal, and to replace it. */
#ifndef DW_SURVEY_OUTPUT_H
#define DW_SURVEY_OUTPUT_H

#include "io/error.h"
#include "io/identity.h"

typedef struct {
    const char *path;            /* borrowed */
    const dw_identity *identity; /* borrowed */
    char *folder;                /* the journal, which also holds the next three */
    char *lock_path;
    char *overwrite_marker; /* exists if this run or an earlier one had --overwrite */
    char *temporary;        /* the table while it is written */
    int lock;
    bool finished, restarted;
} dw_output;

/* Locks the output for the survey `identity`. If the table is there already and its checksums
 * match, it sets `finished`. It renames a damaged table, and says so on standard error. It refuses
 * to replace any other file, unless `overwrite`, which also empties the journal. Release it
 * whatever the answer. */
bool dw_output_lock(dw_output *output, const char *path, const dw_identity *identity,
                    bool overwrite, dw_error *error);

/* Refuses a path that cannot be that of a table, such as a folder's. */
bool dw_output_check_name(const char *path, dw_error *error);

/* Whether a later dw_output_lock of `path` could succeed, because it holds no work of another
 * survey and is no foreign file. This changes nothing, and reads no rows of a table. */
bool dw_output_check(const char *path, const dw_identity *identity, dw_error *error);

/* The same for tables and journals that may be any shards of the survey `whole`. */
bool dw_output_check_shards(char *const *paths, int count, const dw_identity *whole,
                            dw_error *error);

/* Gives the temporary table its name. */
bool dw_output_publish(dw_output *output, dw_error *error);

/* Deletes the logs, which are not needed once the table is published. */
void dw_output_clear_journal(const dw_output *output);

/* Removes the temporary table, the lock, and the journal's folder if that leaves it empty. */
void dw_output_release(dw_output *output);

#endif
