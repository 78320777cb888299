/* The solutions without oscillation of Eqs. (17) and (18), which make up the radiative condition.
 *
 * They are found on a Chebyshev panel in the wave zone, by defect correction: start from the local
 * solution that ignores derivatives, and put the derivative of each result back in. This gives the
 * WKB series, which is asymptotic, so it is cut at its smallest term.
 *
 * An open end may have a poor wave zone, or none, and is part of the model. So its result must not
 * depend on the accuracy, and must be continuous in all parameters. It takes a fixed number of
 * iterations, and the mean of the partial sums and of a plain guess, weighted by their errors. */
#ifndef DW_ODE_KERNEL_WAVE_ZONE_H
#define DW_ODE_KERNEL_WAVE_ZONE_H

#include "solver/ode/kernel/real_cell.h"

enum { PANEL = DW_PANEL_NODES, PANEL_ROOM = (PANEL + DW_BATCH - 1) / DW_BATCH * DW_BATCH };

/* The panel's variable is ln(r - r_singular). An open end stands at its first node. */
typedef struct {
    const dw_panel *rule;
    int radiative_node; /* at which a radiative end stands: the first or the middle one */
    bool has_exchange;
    vr accuracy;                /* of the mode */
    vr e_folds;                 /* the change of the variable across the panel */
    vr depth[PANEL_ROOM];       /* r - r_singular */
    node nodes[PANEL_ROOM];     /* with dr/dt = 1 */
    vr flux_weight[PANEL_ROOM]; /* DW_FLUX times the action factor; only with an exchange */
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

/* Two numbers at the node where the path ends. */
typedef struct {
    vr value[2];
    vr error;
} estimate;

/* What an open end falls back on. */
typedef struct {
    estimate plain;
    vr least_error; /* that any partial sum is taken to have */
} fallback;

INLINE vr determinant(const node *at) {
    return at->slope[0][0] * at->slope[1][1] - at->slope[0][1] * at->slope[1][0];
}

/* In both, dt_dr[j] is the derivative of the panel's variable t, which runs from 0 to 1. `guess` is
 * NULL at a radiative end. */

/* The real and imaginary part of U / eta in the wave with Im lambda > 0. */
estimate outgoing_wave(const end_panel *p, const vr *dt_dr, const fallback *guess)
    DW_PER_TYPE(outgoing_wave);

/* eta and U of the slow solution of y' = C y + source. The error is in units of U, and `U_over_eta`
 * converts that of eta. */
estimate slow_solution(const end_panel *p, const vr *dt_dr, vr source[2][PANEL], vr U_over_eta,
                       const fallback *guess) DW_PER_TYPE(slow_solution);

/* The eigenvalues of C are their mean, plus or minus the root of the discriminant. */
typedef struct {
    vr half_gap, discriminant, root; /* the last is that of the discriminant's size */
} eigenvalues;

INLINE eigenvalues eigenvalues_of(const node *at) {
    const vr half_gap = 0.5 * (at->slope[1][1] - at->slope[0][0]);
    const vr discriminant = half_gap * half_gap + at->slope[0][1] * at->slope[1][0];
    return (eigenvalues){half_gap, discriminant, vsqrt(vabs(discriminant))};
}

/* The eigenvector of C with Im lambda > 0 is (C01, this). Without waves, it is the one that dies
 * away in the direction `sign`. */
INLINE vc eigenvector_part(eigenvalues of, double sign) {
    return pick_complex(of.discriminant < 0, (vc){of.half_gap, of.root},
                        complex_of(of.half_gap - sign * of.root));
}

#endif
