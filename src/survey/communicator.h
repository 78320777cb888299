/* The ranks of one command: MPI_COMM_WORLD, or a single process that does not start MPI. Every call
 * that takes a dw_comm is collective, and a rank that waits sleeps. */
#ifndef DW_SURVEY_COMMUNICATOR_H
#define DW_SURVEY_COMMUNICATOR_H

#include "io/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int rank, size;
    bool launched; /* by mpirun, srun or the like; only then is MPI started */
} dw_comm;

/* The communicator of a process that works without MPI. */
#define DW_ALONE ((const dw_comm){.size = 1})

/* Starts MPI if a launcher has started this process. If MPI does not find the launcher's other
 * tasks, it says so and ends the program. */
dw_comm dw_comm_start(void);

/* Ends all ranks at once. A rank that only exits may leave the others waiting for it. */
_Noreturn void dw_comm_abort(int status);

/* The values of `srun --mpi` that suit this program's MPI, best first, with blanks between them.
 * Empty for an MPI that we do not know. */
const char *dw_srun_plugins(void);

/* Flushes what was printed first, because mpirun ends the job as soon as one rank has failed. */
void dw_comm_end(const dw_comm *comm);

/* Returns when all ranks have called it. */
void dw_comm_barrier(const dw_comm *comm);

/* True if no rank has an error. Otherwise all receive that of the lowest rank with one. */
bool dw_comm_all_ok(const dw_comm *comm, dw_error *error);

uint64_t dw_comm_max(const dw_comm *comm, uint64_t value);

/* Copies rank 0's bytes to all. */
void dw_comm_broadcast(const dw_comm *comm, void *bytes, size_t size);

/* The same for an array, which the other ranks allocate. Returns it, and sets their *count. */
void *dw_comm_broadcast_array(const dw_comm *comm, void *items, size_t *count, size_t size);

/* A new array: on rank 0, everyone's items in the order of the ranks; elsewhere an empty one. */
void *dw_comm_gather(const dw_comm *comm, const void *items, size_t count, size_t size,
                     size_t *total);

/* The reverse: a new array of this rank's *count items. Rank 0 gives the items and all counts. */
void *dw_comm_scatter(const dw_comm *comm, const void *items, const int *counts, size_t size,
                      size_t *count);

/* What the environment says about the launcher (mpirun, srun or the like) that started this
 * process. This needs no MPI, so it can decide whether to start MPI at all. */
typedef struct {
    bool launched;             /* false for a command that runs alone */
    int rank, size;            /* 0 and 1 where the launcher does not say */
    const char *size_variable; /* where `size` comes from */
    bool lacks_plugin;         /* srun has started several tasks without an MPI plugin */
} dw_launcher;

dw_launcher dw_launcher_find(void);

#endif
