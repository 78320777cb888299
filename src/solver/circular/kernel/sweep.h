/* How a sweep starts and crosses each kind of cell, and the profile that it leaves. */
#ifndef DW_CIRCULAR_KERNEL_SWEEP_H
#define DW_CIRCULAR_KERNEL_SWEEP_H

#include "solver/circular/kernel/cell_block.h"
#include "solver/ode/kernel/join.h"

/* The end of each lane's path, which stands at `radius`. */
end end_at(const circular_context *c, dw_side side, vr radius) DW_PER_TYPE(end_at);

/* Spectral cells on the real axis. */
void cross_axis_cells(const circular_context *c, const cell_block *cells, solution_family *family)
    DW_PER_TYPE(cross_axis_cells);

/* Those two for gas with a cooling time. After both sweeps, the third sets the one-sided torques.
 */
end cooling_end_at(const circular_context *c, dw_side side, vr radius) DW_PER_TYPE(cooling_end_at);
void cross_cooling_cells(const circular_context *c, const cell_block *cells,
                         solution_family *family) DW_PER_TYPE(cross_cooling_cells);
void divide_at_window(const circular_context *c, const solution_family families[DW_SIDES],
                      answer *sum) DW_PER_TYPE(divide_at_window);

/* The cell from the real axis to the top of the arc. */
void cross_arc(const circular_context *c, dw_side side, solution_family *family)
    DW_PER_TYPE(cross_arc);

/* Carries *y from the top of the arc down to corotation. Returns the EXCHANGE integral on the
 * way. */
vc cross_descent(const circular_context *c, state *y) DW_PER_TYPE(cross_descent);

/* Cells of the midpoint method. */
void cross_midpoint_cells(const circular_context *c, const cell_block *cells,
                          solution_family *family) DW_PER_TYPE(cross_midpoint_cells);

/* A profile comes from back-substitution. This solves each record for its own tau, from the
 * crossing of the families outward. Their earlier_tau then gives tau at the paths' ends, as it does
 * without records. */
void substitute_back(const circular_context *c, solution_family families[DW_SIDES])
    DW_PER_TYPE(substitute_back);

/* After that, writes the jobs' samples. torque_at_end[side] is the torque on all gas inside that
 * side's end, without the factor 4 pi m. */
void write_profiles(const circular_context *c, const vr torque_at_end[DW_SIDES],
                    dw_circular_job *jobs, int count) DW_PER_TYPE(write_profiles);

#endif
