/* What the parts of the kernel share: the modes in the lanes. */
#ifndef DW_ECCENTRIC_CONTEXT_H
#define DW_ECCENTRIC_CONTEXT_H

#include "physics/master.h"
#include "solver/eccentric/kernel.h"
#include "solver/eccentric/kernel/fourier.h"
#include "solver/ode/kernel/family.h"

/* The panel of the source's table in which each lane is, and the source of its mode at the nodes.
 */
typedef struct {
    dw_harmonics_panel *panel[DW_LANES];
    vr low, high, centre, inverse_half_width;
    vr value[DW_HARMONICS_NODES][DW_COMPONENTS];
} lane_panels;

typedef struct {
    const dw_eccentric_problem *problem;
    const dw_model *model;
    const dw_rules *rules;
    dw_work *work;
    const dw_eccentric_job *job[DW_LANES];

    vr scale; /* as in physics/master.h */
    double m_over_scale;
    vr frequency, origin, pole, arc_radius; /* as in dw_eccentric_mode */
    vr r_fade; /* the force fades inside this radius, which is 0 for n = 0 */
    lane_panels source;
} eccentric_context;

INLINE void put_in_lane(eccentric_context *c, int lane, const dw_eccentric_job *job) {
    c->job[lane] = job;
    LANE(c->frequency, lane) = job->mode.frequency;
    LANE(c->origin, lane) = job->mode.origin;
    LANE(c->pole, lane) = job->mode.pole;
    LANE(c->arc_radius, lane) = job->mode.arc_radius;
    LANE(c->r_fade, lane) = job->mode.n ? c->problem->cold_edge.r : 0;
    LANE(c->source.low, lane) = INFINITY; /* so that it enters its panel afresh */
}

/* Lane i takes job i. Spare lanes repeat the last. */
INLINE void fill_lanes(eccentric_context *c, const dw_eccentric_job *jobs, int count) {
    for (int i = 0; i < DW_LANES; i++)
        put_in_lane(c, i, &jobs[i < count ? i : count - 1]);
}

/* Carries the families of those lanes from the ends of their paths to the first edges. */
dw_code sweep_paths(eccentric_context *c, const dw_eccentric_job *jobs, int count,
                    solution_family families[DW_SIDES]) DW_PER_TYPE(sweep_paths);

/* The part of a panel's memory for the vector of its nodes that begins at `first`. Mode n has the
 * place n modulo table->samples. A pair holds the four members of dw_perturber_harmonics. */
INLINE pair *spectrum_at(const dw_source_harmonics *table, const dw_harmonics_panel *panel,
                         int first) {
    return (pair *)panel->memory + (size_t)(first / DW_LANES) * (size_t)table->samples;
}

/* Fills a panel of the source's table. */
void fill_panel(const dw_model *model, const dw_source_harmonics *table, dw_harmonics_panel *panel)
    DW_PER_TYPE(fill_panel);

/* The rows that `node` has, times sigma, at the nodes of a Gauss rule across the arc's diameter. */
enum { ROWS = 3, COLUMNS = 3 };
typedef struct {
    vr term[DW_STAGES][ROWS][COLUMNS]; /* the last row holds the integrand, and then sigma */
    vr rw;
} diameter;

void evaluate_diameter(eccentric_context *c, diameter *across) DW_PER_TYPE(evaluate_diameter);

/* Carries a family from the real axis to the top of the arc, in the lanes that have one. */
void cross_fitted_arc(const eccentric_context *c, const diameter *across, dw_side side,
                      solution_family *family) DW_PER_TYPE(cross_fitted_arc);

#endif
