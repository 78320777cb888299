/* A wake is the response of one disk, summed over its modes: radial profiles, and a map.
 *
 * sampling.c chooses radii and azimuths that resolve the waves. sum.c solves the modes at those
 * radii with dw_profiles, on all ranks, adds up their profiles, and turns each ring of the map from
 * modes into azimuths with an FFT. io/wake_file.c stores the result. */
#ifndef DW_WAKE_WAKE_H
#define DW_WAKE_WAKE_H

#include "io/wake_file.h"
#include "survey/communicator.h"

/* What the user asks for. A count of 0 asks for enough points. */
typedef struct {
    double r_min, r_max;
    size_t radii, map_radii, map_azimuths;
    bool with_map;
} dw_wake_sampling;

/* Sets the grids of a wake whose settings and row are known. Returns false if some grid of our own
 * choosing had to be coarser than the waves need. */
bool dw_wake_make_grids(dw_wake *wake, const dw_solver *solver, const dw_wake_sampling *sampling);

/* Collective. From the settings, row and grids, which all ranks have, makes wake->profiles and
 * wake->map on rank 0. Their bits do not depend on the number of ranks. */
bool dw_wake_sum(dw_wake *wake, dw_solver *solver, const dw_comm *comm, dw_error *error);

#endif
