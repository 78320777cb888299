/* The hot kernel: it solves one mode in each lane of a vector. Lanes never mix, so a mode's bits do
 * not depend on its neighbours.
 *
 * A path is cut into cells. Gauss-Legendre collocation reduces each cell to a map y <- M y + g
 * across it. With the two boundary conditions, these maps form a block-tridiagonal system. It is
 * solved by sweeping from each end to corotation, where the two sweeps meet.
 *
 * ode/work.h lists the parts that serve eccentric orbits too. These are for circular orbits, and
 * this header has what they share:
 *
 *   cell_block    hands a sweep the edges of its next cells
 *   real_axis, cooling, arc, midpoint   the equations in each kind of cell; sweep.h declares how to
 *                 cross them, and axis.h has what the first two share
 *   cooling_node  what a cooling time adds to the equations
 *   damped        the equations with the paper's Landau damping
 *   profile       the solution at wanted radii
 *   solve         the sweeps, and a mode's torques and error */
#ifndef DW_CIRCULAR_KERNEL_CONTEXT_H
#define DW_CIRCULAR_KERNEL_CONTEXT_H

#include "solver/circular/kernel.h"
#include "solver/ode/kernel/family.h"
#include "solver/source/harmonics.h"

typedef struct {
    const dw_circular_problem *problem;
    const dw_model *model;
    const dw_pattern *pattern;
    const dw_rules *rules;
    dw_work *work;
    const dw_circular_job *job[DW_LANES]; /* spare lanes repeat the last job */
    vr m;
    bool has_exchange;
    double inverse_action_factor; /* at corotation */

    /* Only while the jobs are solved: */
    bool midpoint; /* or else the method is spectral */
    vr damping; /* the imaginary part of the pattern speed at corotation; 0 unless it is damped */
    dw_harmonics harmonics;
    solution_family *at_window; /* with a cooling time: each side's family at the window's edge */
} circular_context;

INLINE void context_init(circular_context *c, const dw_circular_problem *problem,
                         const dw_circular_job *jobs, int count, dw_work *work) {
    c->problem = problem;
    c->model = problem->model;
    c->pattern = problem->pattern;
    c->rules = problem->pattern->rules;
    c->work = work;
    vr m = {0};
    for (int i = 0; i < DW_LANES; i++) {
        c->job[i] = &jobs[i < count ? i : count - 1];
        LANE(m, i) = c->job[i]->m;
    }
    c->m = m;
    c->has_exchange = problem->model->fluid.has_exchange;
    c->inverse_action_factor = 1 / problem->pattern->at_corotation.action_factor;
}

INLINE bool carries(const circular_context *c, int integral) {
    return integral == TORQUE || c->has_exchange;
}

/* A vector with one member of each lane's job. */
#define OF_JOBS(c, member) OF_EACH((c)->job, ->member)

/* The gas and the secondary's field at DW_BATCH real radii. */
typedef struct {
    dw_gas gas[DW_BATCH];
    dw_perturber_harmonics field[DW_BATCH];
} circular_batch;

/* Only the first `count` of the radii are wanted, but all must be valid. */
INLINE void evaluate_batch(const circular_context *c, const vr r[DW_BATCH], int count,
                           circular_batch *at) {
    vr harmonic[DW_BATCH][DW_MOMENTS];
    dw_components components[DW_BATCH];
    c->work->activity = DW_IN_SOURCE;
    dw_harmonics_at(&c->harmonics, r, harmonic);
    c->work->activity = DW_IN_COEFFICIENTS;
    dw_gas_along(c->model, r, count, at->gas);
    dw_perturber_type_of(c->model)->components(c->model, at->gas, count, components);
    for (int j = 0; j < count; j++)
        at->field[j] = dw_perturber_harmonics_of(c->model, &components[j], harmonic[j]);
}

/* Phi at radius j of a batch. */
INLINE vr potential_at(const circular_batch *at, int j) {
    return -at->field[j].uu;
}

/* The factor of Eq. (15), scaled to 1 at corotation. */
INLINE vr action_factor(const circular_context *c, const dw_gas *gas) {
    return gas->response.action_factor * c->inverse_action_factor;
}

#endif
