#include "survey/team.h"

#include "io/memory.h"
#include "survey/clock.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_launched(void) {
    static const char *const marks[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                        "PALS_RANKID", "ALPS_APP_PE"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (getenv(marks[i]))
            return true;
    /* A step of one task may be an interactive shell, in which MPI could not start. */
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    return tasks && strcmp(tasks, "1") != 0;
}

dw_team dw_team_start(void) {
    dw_team team = {.size = 1, .launched = is_launched()};
    if (!team.launched)
        return team;
    /* Open MPI's data sieving can corrupt writes (open-mpi/ompi#12760). Its shared file pointers,
     * which HDF5 never uses, leave semaphores and lock files behind when a job is killed. */
    (void)setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", 0);
    (void)setenv("OMPI_MCA_sharedfp", "^sm,lockedfile", 0);
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &team.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team.size);
    return team;
}

void dw_team_end(const dw_team *team) {
    (void)fflush(stdout);
    dw_team_wait(team);
    if (team->launched)
        MPI_Finalize();
}

/* A blocking MPI call spins, so each of those below comes after this. */
void dw_team_wait(const dw_team *team) {
    if (team->size == 1)
        return;
    const double since = dw_clock_now();
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;)
        dw_clock_nap(since, 5e-3);
}

uint64_t dw_team_max(const dw_team *team, uint64_t value) {
    dw_team_wait(team);
    if (team->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
    return value;
}

bool dw_team_agree(const dw_team *team, dw_error *error) {
    const int from_end =
        (int)dw_team_max(team, dw_error_is_set(error) ? team->size - team->rank : 0);
    if (from_end > 0 && team->size > 1)
        MPI_Bcast(error, sizeof *error, MPI_BYTE, team->size - from_end, MPI_COMM_WORLD);
    return from_end == 0;
}

void dw_team_broadcast(const dw_team *team, void *bytes, size_t size) {
    const size_t most = 1 << 30; /* MPI counts in int */
    dw_team_wait(team);
    for (size_t sent = 0; team->size > 1 && sent < size; sent += most)
        MPI_Bcast((char *)bytes + sent, (int)(size - sent < most ? size - sent : most), MPI_BYTE, 0,
                  MPI_COMM_WORLD);
}

void *dw_team_share(const dw_team *team, void *items, size_t *count, size_t size) {
    dw_team_broadcast(team, count, sizeof *count);
    if (team->rank != 0)
        items = dw_must_alloc(*count, size);
    dw_team_broadcast(team, items, *count * size);
    return items;
}

static void *copy_of(const void *items, size_t count, size_t size) {
    void *copy = dw_must_alloc(count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

static MPI_Datatype item_type(size_t size) {
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous((int)size, MPI_BYTE, &type);
    MPI_Type_commit(&type);
    return type;
}

/* Where each rank's items begin, and then where the last one's end. All zero except on rank 0. */
static int *starts_of(const dw_team *team, const int *counts) {
    int *starts = dw_must_alloc((size_t)team->size + 1, sizeof *starts);
    for (int rank = 0; team->rank == 0 && rank < team->size; rank++)
        starts[rank + 1] = starts[rank] + counts[rank];
    return starts;
}

void *dw_team_gather(const dw_team *team, const void *items, size_t count, size_t size,
                     size_t *total) {
    if (team->size == 1) {
        *total = count;
        return copy_of(items, count, size);
    }
    dw_team_wait(team);
    const int mine = (int)count;
    int *counts = dw_must_alloc((size_t)team->size, sizeof *counts);
    MPI_Gather(&mine, 1, MPI_INT, counts, 1, MPI_INT, 0, MPI_COMM_WORLD);
    int *starts = starts_of(team, counts);
    *total = (size_t)starts[team->size];
    void *all = dw_must_alloc(*total, size);
    MPI_Datatype type = item_type(size);
    MPI_Gatherv(items, mine, type, all, counts, starts, type, 0, MPI_COMM_WORLD);
    MPI_Type_free(&type);
    free(starts);
    free(counts);
    return all;
}

void *dw_team_scatter(const dw_team *team, const void *items, const int *counts, size_t size,
                      size_t *count) {
    if (team->size == 1) {
        *count = (size_t)counts[0];
        return copy_of(items, *count, size);
    }
    dw_team_wait(team);
    int mine = 0;
    MPI_Scatter(counts, 1, MPI_INT, &mine, 1, MPI_INT, 0, MPI_COMM_WORLD);
    *count = (size_t)mine;
    void *part = dw_must_alloc(*count, size);
    int *starts = starts_of(team, counts);
    MPI_Datatype type = item_type(size);
    MPI_Scatterv(items, counts, starts, type, part, mine, type, 0, MPI_COMM_WORLD);
    MPI_Type_free(&type);
    free(starts);
    return part;
}
