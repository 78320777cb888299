#include "survey/communicator.h"

#include "io/clock.h"
#include "io/memory.h"

#include <diskwake/diskwake.h>
#include <fcntl.h>
#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The environment variables by which a launcher is known. */
typedef struct {
    const char *mark, *rank, *size;
} variables;

/* These may run inside a step of srun, whose variables they leave in place, so they come first. */
static const variables mpiruns[] = {
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, /* Open MPI */
    {"MPI_LOCALRANKID", "PMI_RANK", "PMI_SIZE"}, /* Hydra, of MPICH and Intel MPI */
    {"PALS_RANKID", "PALS_RANKID", "PMI_SIZE"},  /* HPE Cray */
    {"ALPS_APP_PE", "ALPS_APP_PE", "PMI_SIZE"},  /* older Cray */
    {0},
};

/* srun with an MPI plugin, and other launchers that use the same interfaces. */
static const variables plugins[] = {
    {"PMI_SIZE", "PMI_RANK", "PMI_SIZE"},
    {"PMI_RANK", "PMI_RANK", "SLURM_STEP_NUM_TASKS"},
    {"PMIX_RANK", "PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
    {0},
};

static const variables plain_srun = {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID",
                                     "SLURM_STEP_NUM_TASKS"};

static int number_in(const char *variable, int fallback) {
    const char *text = getenv(variable);
    char *end = NULL;
    const long value = text ? strtol(text, &end, 10) : -1;
    return value >= 0 && value <= INT_MAX && end != text ? (int)value : fallback;
}

/* The first of `list` that is in the environment, or NULL. */
static const variables *find_in(const variables *list) {
    for (; list->mark; list++)
        if (getenv(list->mark))
            return list;
    return NULL;
}

/* A command that is typed into the shell of `srun --pty bash` inherits the variables of the step,
 * but the step's other tasks do not run it. Unlike a task, it has both a terminal and a process
 * group of its own. */
static bool is_typed_into_step(void) {
    if (!getenv("SLURM_PTY_PORT") || getpgrp() == number_in("SLURM_TASK_PID", 0))
        return false;
    const int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (terminal >= 0)
        (void)close(terminal);
    return terminal >= 0;
}

static const variables *find_variables(void) {
    const variables *found = find_in(mpiruns);
    if (found || is_typed_into_step())
        return found;
    found = find_in(plugins);
    return !found && number_in(plain_srun.size, 1) > 1 ? &plain_srun : found;
}

dw_launcher dw_launcher_find(void) {
    const variables *found = find_variables();
    if (!found)
        return (dw_launcher){.size = 1};
    return (dw_launcher){.launched = true,
                         .rank = number_in(found->rank, 0),
                         .size = number_in(found->size, 1),
                         .size_variable = found->size,
                         .lacks_plugin = found == &plain_srun};
}

const char *dw_srun_plugins(void) {
    static char library[MPI_MAX_LIBRARY_VERSION_STRING];
    int length = 0;
    MPI_Get_library_version(library, &length); /* allowed before MPI_Init */
    if (strstr(library, "Open MPI"))
        return "pmix pmi2";
    if (strstr(library, "CRAY MPICH"))
        return "cray_shasta";
    /* MPICH and its descendants speak one interface, which is chosen when they are configured. */
    if (strstr(library, "--with-pmix") || strstr(library, "--with-pmi=pmix"))
        return "pmix";
    if (strstr(library, "MPICH") || strstr(library, "MVAPICH") || strstr(library, "Intel"))
        return "pmi2";
    return "";
}

/* Such as "srun --mpi=pmix". */
static dw_message srun_command(void) {
    const char *plugins = *dw_srun_plugins() ? dw_srun_plugins() : "PLUGIN";
    return dw_format("srun --mpi=%.*s", (int)strcspn(plugins, " "), plugins);
}

/* Under a launcher that it does not understand, MPI starts each task as a job of one rank. Every
 * task prints this, since they cannot wait for each other. */
static void refuse_lone_rank(const dw_launcher *launcher) {
    (void)fprintf(stderr,
                  "diskwake: the launcher started %d tasks (%s), but MPI sees only this one. Use "
                  "`%s`, or the mpirun of the MPI that diskwake was built with.\n",
                  launcher->size, launcher->size_variable, srun_command().text);
    MPI_Finalize();
    exit(DW_EXIT_BAD_INPUT);
}

void dw_comm_abort(int status) {
    MPI_Abort(MPI_COMM_WORLD, status);
    exit(status);
}

dw_comm dw_comm_start(void) {
    const dw_launcher launcher = dw_launcher_find();
    dw_comm comm = {.size = 1, .launched = launcher.launched};
    if (!comm.launched)
        return comm;
    /* Some MPIs work without a plugin. Others abort in MPI_Init, and blame their own build. */
    if (launcher.lacks_plugin && launcher.rank == 0)
        (void)fprintf(stderr,
                      "diskwake: srun has no MPI plugin. If MPI fails to start, use `%s`.\n",
                      srun_command().text);
    /* Open MPI's data sieving can corrupt writes (open-mpi/ompi#12760). Its shared file pointers,
     * which HDF5 never uses, leave semaphores and lock files behind when a job is killed. */
    (void)setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", 0);
    (void)setenv("OMPI_MCA_sharedfp", "^sm,lockedfile", 0);
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &comm.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &comm.size);
    if (comm.size == 1 && launcher.size > 1)
        refuse_lone_rank(&launcher);
    if (comm.size > 1)
        dw_memory_set_exit(dw_comm_abort);
    return comm;
}

void dw_comm_end(const dw_comm *comm) {
    (void)fflush(stdout);
    dw_comm_barrier(comm);
    dw_memory_set_exit(exit);
    if (comm->launched)
        MPI_Finalize();
}

/* A blocking MPI call keeps its core busy while it waits, so the calls below wait here first. */
void dw_comm_barrier(const dw_comm *comm) {
    if (comm->size == 1)
        return;
    const double since = dw_clock_now();
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;)
        dw_clock_sleep(since, 5e-3);
}

uint64_t dw_comm_max(const dw_comm *comm, uint64_t value) {
    dw_comm_barrier(comm);
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
    return value;
}

bool dw_comm_all_ok(const dw_comm *comm, dw_error *error) {
    const int from_end =
        (int)dw_comm_max(comm, dw_error_is_set(error) ? comm->size - comm->rank : 0);
    if (from_end > 0 && comm->size > 1)
        MPI_Bcast(error, sizeof *error, MPI_BYTE, comm->size - from_end, MPI_COMM_WORLD);
    return from_end == 0;
}

void dw_comm_broadcast(const dw_comm *comm, void *bytes, size_t size) {
    const size_t most = 1 << 30; /* MPI counts in int */
    dw_comm_barrier(comm);
    for (size_t sent = 0; comm->size > 1 && sent < size; sent += most)
        MPI_Bcast((char *)bytes + sent, (int)(size - sent < most ? size - sent : most), MPI_BYTE, 0,
                  MPI_COMM_WORLD);
}

void *dw_comm_broadcast_array(const dw_comm *comm, void *items, size_t *count, size_t size) {
    dw_comm_broadcast(comm, count, sizeof *count);
    if (comm->rank != 0)
        items = dw_must_alloc(*count, size);
    dw_comm_broadcast(comm, items, *count * size);
    return items;
}

static MPI_Datatype item_type(size_t size) {
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous((int)size, MPI_BYTE, &type);
    MPI_Type_commit(&type);
    return type;
}

/* Where each rank's items begin, and then where the last one's end. All zero except on rank 0. */
static int *starts_of(const dw_comm *comm, const int *counts) {
    int *starts = dw_must_alloc((size_t)comm->size + 1, sizeof *starts);
    for (int rank = 0; comm->rank == 0 && rank < comm->size; rank++)
        starts[rank + 1] = starts[rank] + counts[rank];
    return starts;
}

void *dw_comm_gather(const dw_comm *comm, const void *items, size_t count, size_t size,
                     size_t *total) {
    if (comm->size == 1) {
        *total = count;
        return dw_must_copy(items, count, size);
    }
    dw_comm_barrier(comm);
    const int mine = (int)count;
    int *counts = dw_must_alloc((size_t)comm->size, sizeof *counts);
    MPI_Gather(&mine, 1, MPI_INT, counts, 1, MPI_INT, 0, MPI_COMM_WORLD);
    int *starts = starts_of(comm, counts);
    *total = (size_t)starts[comm->size];
    void *all = dw_must_alloc(*total, size);
    MPI_Datatype type = item_type(size);
    MPI_Gatherv(items, mine, type, all, counts, starts, type, 0, MPI_COMM_WORLD);
    MPI_Type_free(&type);
    free(starts);
    free(counts);
    return all;
}

void *dw_comm_scatter(const dw_comm *comm, const void *items, const int *counts, size_t size,
                      size_t *count) {
    if (comm->size == 1) {
        *count = (size_t)counts[0];
        return dw_must_copy(items, *count, size);
    }
    dw_comm_barrier(comm);
    int mine = 0;
    MPI_Scatter(counts, 1, MPI_INT, &mine, 1, MPI_INT, 0, MPI_COMM_WORLD);
    *count = (size_t)mine;
    void *part = dw_must_alloc(*count, size);
    int *starts = starts_of(comm, counts);
    MPI_Datatype type = item_type(size);
    MPI_Scatterv(items, counts, starts, type, part, mine, type, 0, MPI_COMM_WORLD);
    MPI_Type_free(&type);
    free(starts);
    return part;
}
