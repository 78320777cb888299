#include "solver/circular/kernel/midpoint_fit.h"

#include "solver/ode/kernel/lay_path.h"

#include "physics/background/background.h"

INLINE void store_ratio(const context *c, vc doppler, const node *times_doppler, ratio *out) {
    out->part[DOPPLER_PART] = doppler;
    UNROLLED for (int i = 0; i < 2; i++) {
        UNROLLED for (int column = 0; column < 3; column++)
            out->part[SLOPE_PARTS + 3 * i + column] = times_doppler->slope[i][column];
        UNROLLED for (int which = 0; which < INTEGRALS; which++) if (carries(c, which))
            out->part[INTEGRAND_PARTS + 2 * which + i] = times_doppler->integrand[which][i];
    }
}

/* Returns the rate |Omega' / Omega|, which grows without bound where the equilibrium fails. */
static FLATTENED vr exact_ratios(const context *c, const vr r[DW_BATCH], ratio *restrict out) {
    batch at;
    evaluate_batch(c, r, DW_BATCH, &at);
    for (int j = 0; j < DW_BATCH; j++) {
        const vc doppler = damped_doppler(c, &at.gas[j]);
        node times_doppler;
        damped_node(c, &at, j, doppler, &doppler, &times_doppler);
        store_ratio(c, doppler, &times_doppler, &out[j]);
    }
    const dw_gas *first = &at.gas[0], *last = &at.gas[DW_BATCH - 1];
    return vmax(vabs(first->shear / first->omega), vabs(last->shear / last->omega));
}

/* An exponential's scale counts as this many of its e-folds. */
#define FIT_E_FOLDS 3

/* The inverse of the shortest scale on which the source or the background changes. */
INLINE vr rate_of_change(const context *c, vr r) {
    const dw_model *model = c->model;
    const vr branch_points = 1 / branch_distance(c->model, c->model->field.branch_height, 0, r);
    const vr source_fall =
        sqrt(model->orbit.radial_metric / model->orbit.azimuthal_metric) / FIT_E_FOLDS * c->m / r;
    const vr steepness = dw_background_type_of(model)->steepness(model, r);
    const vr background = (1 + steepness / FIT_E_FOLDS) / (r - model->background.r_singular);
    return vmax(vmax(branch_points, source_fall), background);
}

/* Turns values at the rule's nodes into the coefficients of powers: first divided differences, and
 * then Newton's form multiplied out. */
INLINE void values_to_powers(const dw_gauss *rule, vc series[DW_BATCH]) {
    UNROLLED for (int k = 1; k < DW_BATCH; k++) UNROLLED for (int j = DW_BATCH - 1; j >= k; j--)
        series[j] = TIMES(splat(rule->inverse_gap[j][j - k]), MINUS(series[j], series[j - 1]));
    UNROLLED for (int k = DW_BATCH - 2; k >= 0; k--) UNROLLED for (int j = k; j < DW_BATCH - 1; j++)
        series[j] = MINUS(series[j], TIMES(splat(rule->node[k]), series[j + 1]));
}

/* Coefficients are fitted along a leg that spans less than this part of their shortest scale. That
 * keeps the fit's error far below that of the cells. */
#define WIDEST_FIT 0.1

FLATTENED void fit_between(const context *c, vr from, vr to, fit *restrict f) {
    const dw_gauss *rule = &c->rules->spectral;
    vr r[DW_BATCH];
    for (int j = 0; j < DW_BATCH; j++)
        r[j] = from + rule->node[j] * (to - from);
    const vr rate = exact_ratios(c, r, f->power);
    f->holds = vabs(to - from) * vmax(rate, rate_of_change(c, 0.5 * (from + to))) < WIDEST_FIT;
    f->start = from;
    f->scale = pick(to == from, splat(0), 1 / (to - from));

    for (int i = 0; i < PARTS && has_part(c, i); i++) {
        vc series[DW_BATCH];
        UNROLLED for (int j = 0; j < DW_BATCH; j++) series[j] = f->power[j].part[i];
        values_to_powers(rule, series);
        UNROLLED for (int j = 0; j < DW_BATCH; j++) f->power[j].part[i] =
            pick_complex(f->holds, series[j], complex_splat(0));
    }
}

FLATTENED void fit_constants(const context *c, const fit *f, const vr r[DW_BATCH],
                             ratio *restrict constant) {
    (void)exact_ratios(c, r, constant);
    for (int j = 0; j < DW_BATCH && any(f->holds); j++)
        for (int i = 0; i < PARTS && has_part(c, i); i++)
            constant[j].part[i] = pick_complex(f->holds, f->power[0].part[i], constant[j].part[i]);
}
