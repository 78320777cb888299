/* A mode's profile, by back-substitution through the records of its sweeps. */
#ifndef DW_CIRCULAR_KERNEL_PROFILE_H
#define DW_CIRCULAR_KERNEL_PROFILE_H

#include "solver/circular/kernel/cell_block.h"

/* Given tau at the record nearest corotation on one side, it solves each record for its own tau.
 * Returns tau at the path's end. Without records, that is the argument. */
vc substitute_back(const circular_context *c, dw_side side, vc tau) DW_PER_TYPE(substitute_back);

/* After that, writes the jobs' samples. torque_at_end[side] is the torque on all gas inside that
 * side's end, without the factor 4 pi m. */
void write_profiles(const circular_context *c, const vr torque_at_end[DW_SIDES],
                    dw_circular_job *jobs, int count) DW_PER_TYPE(write_profiles);

#endif
