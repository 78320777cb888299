/* Whether the results of an eccentric orbit depend on the gas at the inner edge.
 *
 * The modes with n other than 0 have resonances there, however far away the orbit is. They are
 * solved again in a disk where the force fades sooner towards a cold edge, and which ends a little
 * further out, or at a table's first row. */
#ifndef DW_ECCENTRIC_FLAGS_H
#define DW_ECCENTRIC_FLAGS_H

#include "solver/eccentric/budget.h"
#include "solver/sum/summation.h"

/* Adds DW_INNER_BOUNDARY or DW_TABLE_EDGE to *flags. The orbit at hand has been summed to `total`,
 * and must be taken again before it is solved again. */
dw_code dw_check_orbit_edge(dw_summation *sum, dw_sums total, int *flags);

#endif
