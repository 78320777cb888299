/* What the parts of the kernel share: the modes in the lanes. */
#ifndef DW_ECCENTRIC_CONTEXT_H
#define DW_ECCENTRIC_CONTEXT_H

#include "physics/master.h"
#include "solver/eccentric/kernel.h"
#include "solver/ode/kernel/family.h"

typedef struct {
    const dw_eccentric_problem *problem;
    const dw_model *model;
    const dw_rules *rules;
    dw_work *work;
    dw_eccentric_job *job[DW_LANES];     /* spare lanes repeat the last job */
    dw_harmonics_panel *panel[DW_LANES]; /* where each lane last read the source */

    vr scale; /* as in physics/master.h */
    double m_over_scale;
    vr frequency, origin, pole, arc_radius; /* as in dw_eccentric_mode */
    vr r_fade; /* the force fades inside this radius, which is 0 for n = 0 */
} eccentric_context;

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
