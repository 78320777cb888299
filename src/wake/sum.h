/* A wake is the response of one disk, summed over its modes: radial profiles, and a map.
 *
 * sampling.c chooses radii and azimuths that resolve the waves. sum.c solves the modes at those
 * radii with dw_profiles, on all ranks, adds up their profiles, and turns each ring of the map from
 * modes into azimuths with an FFT. io/wake_file.c stores the result. */
#ifndef DW_WAKE_SUM_H
#define DW_WAKE_SUM_H

#include "io/wake_file.h"
#include "survey/team.h"

/* Collective. From the settings, row and grids, which all ranks have, makes wake->profiles and
 * wake->map on rank 0. Their bits do not depend on the number of ranks. */
bool dw_wake_sum(dw_wake *wake, dw_solver *solver, const dw_team *team, dw_error *error);

#endif
