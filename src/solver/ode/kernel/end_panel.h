/* What a boundary condition is made from, for the kind of cell that node.h was given. real_end.c
 * and complex_end.c each compile conditions.h for one kind. */
#ifndef DW_ODE_KERNEL_END_PANEL_H
#define DW_ODE_KERNEL_END_PANEL_H

#include "solver/ode/kernel/join.h"
#include "solver/ode/kernel/node.h"
#include "solver/ode/path.h"

enum { PANEL = DW_PANEL_NODES, PANEL_ROOM = (PANEL + DW_BATCH - 1) / DW_BATCH * DW_BATCH };

/* The panel's variable is ln(r - r_singular). An open end stands at its first node. */
typedef struct {
    const dw_panel *rule;
    int radiative_node; /* at which a radiative end stands: the first or the middle one */
    bool has_exchange;  /* waves do not keep their flux, so the adjoint is not the slow solution */
    vr accuracy;        /* of the mode */
    vr e_folds;         /* the change of the variable across the panel */
    vr depth[PANEL_ROOM];       /* r - r_singular */
    node nodes[PANEL_ROOM];     /* with dr/dt = 1 */
    vr flux_weight[PANEL_ROOM]; /* DW_FLUX times the action factor; only with an exchange */
    /* The trace of C plus the slope of ln flux_weight. It is NULL if that is zero, as it is unless
     * the gas has a cooling time. */
    const entry *gain;
} end_panel;

/* Sets p->depth and the radii r of the first `count` nodes, given that the share `behind` of the
 * panel lies before `radius`. The other places get that radius itself. */
INLINE void place_panel(end_panel *p, const dw_model *model, vr radius, vr behind, int count,
                        vr r[PANEL_ROOM]) {
    const double r_singular = model->background.r_singular;
    for (int j = 0; j < PANEL_ROOM; j++) {
        r[j] = radius;
        if (j < count)
            r[j] += (radius - r_singular) * (vexp((p->rule->node[j] - behind) * p->e_folds) - 1);
        p->depth[j] = r[j] - r_singular;
    }
}

/* The gas and the source at the end itself. */
typedef struct {
    const node *equations;
    const dw_gas *gas;
    vr scale, doppler; /* as in physics/master.h */
    double m_over_scale;
    vr potential;
    vr action_factor; /* in the unit that the panel's flux_weight has */
} end_point;

/* Which condition each lane takes. */
typedef struct {
    vr kind; /* a dw_end */
    mask no_wave_zone;
} end_choice;

/* The lanes for which end_from reads the panel. */
INLINE mask needs_panel(const end_choice *choice) {
    return ((choice->kind == DW_RADIATIVE_END) & (choice->no_wave_zone == 0)) |
           (choice->kind == DW_OPEN_END);
}

end end_from(const end_panel *panel, const end_point *at, dw_side side, const end_choice *choice)
    PER_ENTRY(end_from);

#endif
