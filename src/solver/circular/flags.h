/* The flags: warnings that a choice in the model, and not the disk, decides the torque.
 *
 *   near_isco         the orbit is close to the inner edge
 *   far_field         the lowest modes differ between the model's field and its far_reference;
 *                     in three dimensions, dense gas far from the orbit decides them
 *   inner_boundary    the modes that feel the inner edge differ between `radiative` and `open`, or
 *                     with the place of an open end; for an eccentric orbit, see also orbit_edge.h
 *   table_smoothing   the table's rows leave the torque uncertain
 *   table_edge        so does the way in which it is continued
 *   near_corotation   in three dimensions, corotation at some height is close to the secondary */
#ifndef DW_CIRCULAR_FLAGS_H
#define DW_CIRCULAR_FLAGS_H

#include "solver/sum/summation.h"

/* Two inner boundaries may differ by this part of max(1, |result|) without a flag. */
#define DW_BOUNDARY_DIFFERENCE 0.1

/* Sets the flags of the disk at hand, after it has been summed. */
dw_code dw_find_flags(dw_summation *sum, dw_result *result);

/* Those that need no comparison: they follow from where the orbit lies in the disk. */
int dw_flags_of_place(const dw_summation *sum, const dw_result *result);

#endif
