/* A mode's profile, by back-substitution through the records of its sweeps. */
#ifndef DW_CIRCULAR_KERNEL_PROFILE_H
#define DW_CIRCULAR_KERNEL_PROFILE_H

#include "solver/circular/kernel/cell_block.h"

/* Solves each record for its own tau, from the crossing of the families outward. Their earlier_tau
 * then gives tau at the paths' ends, as it does without records. */
void substitute_back(const circular_context *c, solution_family families[DW_SIDES])
    DW_PER_TYPE(substitute_back);

/* After that, writes the jobs' samples. torque_at_end[side] is the torque on all gas inside that
 * side's end, without the factor 4 pi m. */
void write_profiles(const circular_context *c, const vr torque_at_end[DW_SIDES],
                    dw_circular_job *jobs, int count) DW_PER_TYPE(write_profiles);

#endif
