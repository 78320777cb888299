/* The midpoint method's equations along one leg.
 *
 * On a fine grid a whole leg is far shorter than any scale on which they change. Then they are
 * evaluated at BATCH radii, and a polynomial through those serves all its cells to about 1e-9. */
#ifndef DW_KERNEL_FIT_H
#define DW_KERNEL_FIT_H

#include "solver/radial/kernel/damped.h"

#include <stddef.h>

/* A ratio is fitted as a list of real parts, of which only isothermal gas has the last. */
enum {
    ADIABATIC_PARTS = offsetof(ratio, times_slip.integrand[EXCESS]) / sizeof(vr),
    ALL_PARTS = offsetof(ratio, times_slip.weight) / sizeof(vr)
};

#define PART(at, i) (((vr *)(at))[i])

INLINE bool has_part(const context *c, int i) {
    return i < ADIABATIC_PARTS || c->model->isothermal;
}

/* In powers of a variable that runs from 0 to 1. They are all 0 where the fit does not hold. */
typedef struct {
    vr start, scale;
    mask holds;
    ratio power[BATCH];
} fit;

/* The most that a fit may span, over the least scale of the equations. */
#define WIDEST_FIT 0.1

/* The inverse of that scale, from the potential's branch points, its fall, and the power laws. */
INLINE vr rate_of_change(const context *c, vr r) {
    const dw_model *model = c->model;
    const vr branch = 1 / branch_distance(c, r);
    const vr fall = sqrt(model->radial / model->azimuthal) / 3 * c->m / r;
    const vr power = (1 + (fabs(model->disk.p) + fabs(model->disk.q)) / 3) / (r - model->r_light);
    return vmax(vmax(branch, fall), power);
}

/* Divided differences, and then Newton's form multiplied out. */
INLINE void values_to_powers(const dw_gauss *rule, vr series[BATCH]) {
    UNROLLED for (int k = 1; k < BATCH; k++) UNROLLED for (int j = BATCH - 1; j >= k; j--)
        series[j] = (series[j] - series[j - 1]) * rule->inverse_gap[j][j - k];
    UNROLLED for (int k = BATCH - 2; k >= 0; k--) UNROLLED for (int j = k; j < BATCH - 1; j++)
        series[j] -= rule->node[k] * series[j + 1];
}

STAGE void fit_between(const context *c, vr from, vr to, fit *restrict f) {
    const dw_gauss *rule = &c->band->rules->spectral;
    vr r[BATCH];
    for (int j = 0; j < BATCH; j++)
        r[j] = from + rule->node[j] * (to - from);
    const vr rate = ratios_at(c, r, f->power);
    f->holds = vabs(to - from) * vmax(rate, rate_of_change(c, 0.5 * (from + to))) < WIDEST_FIT;
    f->start = from;
    f->scale = pick(to == from, splat(0), 1 / (to - from));

    for (int i = 0; i < ALL_PARTS && has_part(c, i); i++) {
        vr series[BATCH];
        UNROLLED for (int j = 0; j < BATCH; j++) series[j] = PART(&f->power[j], i);
        values_to_powers(rule, series);
        UNROLLED for (int j = 0; j < BATCH; j++) PART(&f->power[j], i) =
            pick(f->holds, series[j], splat(0));
    }
}

/* Constant terms for BATCH radii, which are the values themselves where the fit does not hold. So
 * all lanes go through the same arithmetic, and none depends on its neighbours. */
STAGE void own_constants(const context *c, const fit *f, const vr r[BATCH],
                         ratio *restrict constant) {
    (void)ratios_at(c, r, constant);
    for (int j = 0; j < BATCH && any(f->holds); j++)
        for (int i = 0; i < ALL_PARTS && has_part(c, i); i++)
            PART(&constant[j], i) = pick(f->holds, PART(f->power, i), PART(&constant[j], i));
}

INLINE ratio fitted(const context *c, const fit *f, const ratio *constant, vr r) {
    const vr t = (r - f->start) * f->scale;
    ratio at = {0};
    UNROLLED for (int i = 0; i < ALL_PARTS; i++) {
        if (!has_part(c, i))
            break;
        vr sum = PART(&f->power[BATCH - 1], i);
        UNROLLED for (int k = BATCH - 2; k >= 0; k--) sum =
            sum * t + PART(k ? &f->power[k] : constant, i);
        PART(&at, i) = sum;
    }
    return at;
}

#endif
