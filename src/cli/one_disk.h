/* What `point` and `wake` share: the solver with the disk table that --table names, and what a user
 * should know before waiting for its result and before relying on it. */
#ifndef DW_CLI_ONE_DISK_H
#define DW_CLI_ONE_DISK_H

#include "io/disk_rows.h"
#include "survey/communicator.h"

typedef struct {
    dw_solver *solver;
    const dw_settings *settings;
    dw_disk_rows rows; /* none without a table */
    dw_disk_table *smoothed;
} dw_one_disk;

/* Collective. Only rank 0 reads `table_path`, which may be NULL. Free it whatever the answer. */
bool dw_one_disk_start(dw_one_disk *self, const dw_settings *settings, const char *table_path,
                       const dw_comm *comm, dw_error *error);
void dw_one_disk_free(dw_one_disk *self);

/* Solves a disk as the user gave it, and fills in its row. If that is long, `command` says so
 * first. */
bool dw_one_disk_solve(const dw_one_disk *self, const char *command, dw_disk *disk,
                       dw_result *result, dw_error *error);

/* Says on standard error how long a wake will take, if that is long. */
void dw_announce_wake(double seconds);

/* Warns on standard error of suspicious parameters, of a status other than ok, and of each flag. */
void dw_print_notes(const char *command, dw_solver *solver, const dw_disk *disk,
                    const dw_result *result);

#endif
