/* The interface of the hot kernel in kernel/, which is compiled once for each vector path. It
 * solves one mode in each lane. All have the same m, and each has its own n, corotation and path.
 *
 *   tabulate    fills a panel of the source's table; fourier is its transform in time
 *   equations   the master equations at real radii, with the source from that table
 *   arc         the cells that step round corotation
 *   sweep       the cells on the real axis
 *   solve       the ends, and a mode's result and error
 *
 * The paths, cells, boundary conditions and block solve are those of ode/kernel. */
#ifndef DW_ECCENTRIC_KERNEL_H
#define DW_ECCENTRIC_KERNEL_H

#include "physics/cold_edge.h"
#include "solver/eccentric/source_harmonics.h"
#include "solver/ode/work.h"

/* All that the modes of one m have in common. Only the table changes while they are solved. */
typedef struct {
    const dw_model *model;
    const dw_rules *rules;
    dw_source_harmonics *harmonics;
    double branch_height, excursion; /* as in `path_request` of ode/kernel/lay_path.h */
    double limit[DW_SIDES];          /* the gas is known between these radii */
    dw_cold_edge cold_edge;
} dw_eccentric_problem;

/* Members that `path_request` has too are explained there. */
typedef struct {
    int n;
    double frequency;
    double origin, pole;
    double arc_radius; /* 0 if the path meets no corotation */
    double accuracy, end_phase, source_radians;
} dw_eccentric_mode;

/* In Gamma0. */
typedef struct {
    double R, error;
    double size; /* of the terms that R is made of: the fluxes on both sides, and R itself */
} dw_eccentric_response;

/* One boundary-value problem: a mode with one condition at each end. */
typedef struct {
    dw_eccentric_mode mode;
    dw_path *path;                      /* one for each side */
    double second_corotation[DW_SIDES]; /* as in dw_boundary */
    dw_eccentric_response response;
} dw_eccentric_job;

typedef struct {
    int lanes;
    /* Takes up to `lanes` jobs, whose paths have their `end`, `least` and `most`. */
    dw_code (*solve)(const dw_eccentric_problem *problem, dw_eccentric_job *jobs, int count,
                     dw_work *work);
} dw_eccentric_kernel;

#endif
