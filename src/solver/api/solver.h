/* The library's public face. The calls of <diskwake/diskwake.h> check their input, convert between
 * the sizes that a struct has had, and pass the work to a kind of problem.
 *
 *   solver.c       making and freeing a solver
 *   settings.c     their kind of problem, their defaults, and which contradict each other
 *   calls.c        the calls on disks
 *   parameters.c   which parameters describe a disk, for each background
 *   disk_table.c   checks the rows of a tabulated disk
 *   fields.c       the tables of parameters, settings and columns
 *
 * Below it, imports point one way: the kinds of kinds.def, then sum/, then ode/, source/ and
 * smoothing/, and then simd/ and src/physics. */
#ifndef DW_API_SOLVER_H
#define DW_API_SOLVER_H

#include "solver/sum/summation.h"

#include <diskwake/diskwake.h>

struct dw_solver {
    dw_settings settings;
    dw_summation sum;
    dw_message message;
    size_t summed_count, term_count; /* how many dw_summed_modes and dw_mode_terms give */
    bool summed_terms;               /* the first gives modes (m, n) */
    dw_buffer given;                 /* the caller's modes or samples, in our layout */
};

/* The model of a disk, with the solver's settings and table. The program's own code links the
 * solver statically, and may call this too. */
dw_model dw_solver_model(const dw_solver *solver, const dw_disk *disk);

/* DW_SUCCESS if the members of *disk that the background reads are within their limits, and it has
 * the table that it needs. */
dw_code dw_check_disk(const dw_disk *disk, const dw_settings *settings, const dw_disk_table *table,
                      dw_message *why);

#endif
