/* What the environment says about the launcher (mpirun, srun or the like) that started this
 * process. This needs no MPI, so it can decide whether to start MPI at all. */
#ifndef DW_SURVEY_LAUNCHER_H
#define DW_SURVEY_LAUNCHER_H

#include <stdbool.h>

typedef struct {
    bool launched;             /* false for a command that runs alone */
    int rank, size;            /* 0 and 1 where the launcher does not say */
    const char *size_variable; /* where `size` comes from */
    bool lacks_plugin;         /* srun has started several tasks without an MPI plugin */
} dw_launcher;

dw_launcher dw_launcher_find(void);

#endif
