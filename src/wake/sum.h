/* Solves a wake's modes on all ranks, and sums them. */
#ifndef DW_WAKE_SUM_H
#define DW_WAKE_SUM_H

#include "io/wake_file.h"
#include "survey/team.h"

/* Collective. From the settings, row and grids, which all ranks have, makes wake->profiles and
 * wake->map on rank 0. Their bits do not depend on the number of ranks. */
bool dw_wake_sum(dw_wake *wake, dw_solver *solver, const dw_team *team, dw_error *error);

#endif
