#include "survey/launcher.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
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
