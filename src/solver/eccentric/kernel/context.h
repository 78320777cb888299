/* What the parts of the kernel share: the modes in the lanes. */
#ifndef DW_ECCENTRIC_CONTEXT_H
#define DW_ECCENTRIC_CONTEXT_H

#include "physics/master.h"
#include "solver/eccentric/kernel.h"
#include "solver/eccentric/kernel/fourier.h"
#include "solver/ode/kernel/family.h"

/* The panel of the source's table in which each lane is, and the source of its mode at the nodes. */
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
    dw_eccentric_job *job[DW_LANES]; /* spare lanes repeat the last job */
    lane_panels source;

    vr scale; /* as in physics/master.h */
    double m_over_scale;
    vr frequency, origin, pole, arc_radius; /* as in dw_eccentric_mode */
    vr r_fade; /* the force fades inside this radius, which is 0 for n = 0 */
} eccentric_context;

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
