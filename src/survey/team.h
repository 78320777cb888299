/* The ranks of one command. Every call that takes a team is collective, and a rank that waits
 * sleeps. */
#ifndef DW_SURVEY_TEAM_H
#define DW_SURVEY_TEAM_H

#include "io/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int rank, size;
    bool launched; /* by mpirun, srun or the like; only then is MPI started */
} dw_team;

/* The team of a process that works without MPI. */
#define DW_ALONE ((const dw_team){.size = 1})

/* Starts MPI if a launcher has started this process. If MPI does not find the launcher's other
 * tasks, it says so and ends the program. */
dw_team dw_team_start(void);

/* Ends all ranks at once. A rank that only exits may leave the others waiting for it. */
_Noreturn void dw_team_abort(int status);

/* The values of `srun --mpi` that suit this program's MPI, best first, with blanks between them.
 * Empty for an MPI that we do not know. */
const char *dw_team_srun_plugins(void);

/* Flushes what was printed first, because mpirun ends the job as soon as one rank has failed. */
void dw_team_end(const dw_team *team);

/* Returns when all ranks have called it. */
void dw_team_wait(const dw_team *team);

/* True if no rank has an error. Otherwise all receive that of the lowest rank with one. */
bool dw_team_agree(const dw_team *team, dw_error *error);

uint64_t dw_team_max(const dw_team *team, uint64_t value);

/* Copies rank 0's bytes to all. */
void dw_team_broadcast(const dw_team *team, void *bytes, size_t size);

/* The same for an array, which the other ranks allocate. Returns it, and sets their *count. */
void *dw_team_share(const dw_team *team, void *items, size_t *count, size_t size);

/* A new array: on rank 0, everyone's items in the order of the ranks; elsewhere an empty one. */
void *dw_team_gather(const dw_team *team, const void *items, size_t count, size_t size,
                     size_t *total);

/* The reverse: a new array of this rank's *count items. Rank 0 gives the items and all counts. */
void *dw_team_scatter(const dw_team *team, const void *items, const int *counts, size_t size,
                      size_t *count);

#endif
