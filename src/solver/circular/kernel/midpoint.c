/* Carries a solution family across the cells of the midpoint method.
 *
 * On a fine grid a whole cell block is far shorter than any scale on which the equations change.
 * Then they are evaluated at DW_BATCH radii, and a polynomial through those serves all its cells.
 * The equations have a pole near corotation, so what is fitted is their ratio form: doppler, and
 * doppler times the node. */
#include "solver/circular/kernel/damped.h"

#include "physics/background/background.h"
#include "solver/circular/kernel/sweep.h"
#include "solver/ode/kernel/collocation.h"
#include "solver/ode/kernel/lay_path.h"

/* The parts of a ratio: doppler, the rows of node.slope, and the rows of node.integrand. */
enum {
    DOPPLER_PART,
    SLOPE_PARTS,
    INTEGRAND_PARTS = SLOPE_PARTS + 2 * 3,
    PARTS = INTEGRAND_PARTS + INTEGRALS * 2
};

typedef struct {
    vc part[PARTS];
} ratio;

INLINE bool has_part(const circular_context *c, int i) {
    return i < INTEGRAND_PARTS || carries(c, (i - INTEGRAND_PARTS) / 2);
}

/* In powers of (r - start) scale. They are all 0 in the lanes where the fit does not hold. */
typedef struct {
    vr start, scale;
    mask holds;
    ratio power[DW_BATCH];
} fit;

INLINE void store_ratio(const circular_context *c, vc doppler, const node *times_doppler,
                        ratio *out) {
    out->part[DOPPLER_PART] = doppler;
    UNROLLED for (int i = 0; i < 2; i++) {
        UNROLLED for (int column = 0; column < 3; column++)
            out->part[SLOPE_PARTS + 3 * i + column] = times_doppler->slope[i][column];
        UNROLLED for (int which = 0; which < INTEGRALS; which++) if (carries(c, which))
            out->part[INTEGRAND_PARTS + 2 * which + i] = times_doppler->integrand[which][i];
    }
}

/* Returns the rate |Omega' / Omega|, which grows without bound where the equilibrium fails. */
static FLATTENED vr exact_ratios(const circular_context *c, const vr r[DW_BATCH],
                                 ratio *restrict out) {
    circular_batch at;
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
INLINE vr rate_of_change(const circular_context *c, vr r) {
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

/* Coefficients are fitted along a cell block that spans less than this part of their shortest
 * scale. That keeps the fit's error far below that of the cells. */
#define WIDEST_FIT 0.1

static FLATTENED void fit_between(const circular_context *c, vr from, vr to, fit *restrict f) {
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

/* A constant term for each of DW_BATCH radii. Where the fit does not hold, it is the exact value.
 * So all lanes can go through fitted_node, and no lane's arithmetic depends on its neighbours. */
static FLATTENED void fit_constants(const circular_context *c, const fit *f, const vr r[DW_BATCH],
                                    ratio *restrict constant) {
    (void)exact_ratios(c, r, constant);
    for (int j = 0; j < DW_BATCH && any(f->holds); j++)
        for (int i = 0; i < PARTS && has_part(c, i); i++)
            constant[j].part[i] = pick_complex(f->holds, f->power[0].part[i], constant[j].part[i]);
}

INLINE vc fitted_part(const fit *f, const ratio *constant, int i, vr t) {
    vc sum = f->power[DW_BATCH - 1].part[i];
    UNROLLED for (int k = DW_BATCH - 2; k >= 0; k--) sum =
        ADD_TIMES((k ? &f->power[k] : constant)->part[i], t, sum);
    return sum;
}

/* The node at r, with dr/dt = step. `constant` is f->power if the fit holds in every lane. */
INLINE node fitted_node(const circular_context *c, const fit *f, const ratio *constant, vr r,
                        vr step) {
    const vr t = (r - f->start) * f->scale;
    const vc factor = TIMES(step, INVERSE(fitted_part(f, constant, DOPPLER_PART, t)));
    node out;
    UNROLLED for (int i = 0; i < 2 * 3; i++) out.slope[i / 3][i % 3] =
        TIMES(factor, fitted_part(f, constant, SLOPE_PARTS + i, t));
    UNROLLED for (int i = 0; i < INTEGRALS * 2; i++) out.integrand[i / 2][i % 2] =
        carries(c, i / 2) ? TIMES(factor, fitted_part(f, constant, INTEGRAND_PARTS + i, t))
                          : complex_splat(0);
    return out;
}

/* Midpoint cells are short, so the family need only be made orthonormal once in a batch. A cell of
 * no length is exactly the identity, so only that step has to skip the idle lanes. */
static FLATTENED void cross_batch(const circular_context *c, const cell_block *cells, int first,
                                  const fit *f, solution_family *restrict family) {
    const vr *edge = cells->edge + first;
    const double sign = dw_sign(cells->side);
    vr middle[DW_BATCH], balance = {0};
    for (int j = 0; j < DW_BATCH; j++)
        middle[j] = c->pattern->r_corotation + 0.5 * sign * (edge[j] + edge[j + 1]);
    ratio constants[DW_BATCH];
    const bool fit_fails = any(f->holds == 0);
    if (fit_fails)
        fit_constants(c, f, middle, constants);

    for (int j = 0; j < DW_BATCH; j++) {
        c->work->activity = DW_IN_COEFFICIENTS;
        READ_AFRESH(f);
        const node at = fitted_node(c, f, fit_fails ? &constants[j] : f->power, middle[j],
                                    sign * (edge[j + 1] - edge[j]));
        if (j == 0)
            balance = coupling(&at, 1) / coupling(&at, 0);
        c->work->activity = DW_IN_CELLS;
        cell_map step;
        collocate(c->has_exchange, &c->rules->midpoint, &at, &step);
        c->work->activity = DW_IN_BLOCK_SOLVE;
        advance(c->has_exchange, &step, family);
        if (c->problem->radii.count)
            record_radii(c, cells, first + j, family);
    }
    const solution_family before = *family;
    orthonormalise(family, balance);
    if (any(is_idle(cells, first)))
        take_lanes(is_idle(cells, first), &before, family);
}

void cross_midpoint_cells(const circular_context *c, const cell_block *cells,
                          solution_family *family) {
    const double r_c = c->pattern->r_corotation, sign = dw_sign(cells->side);
    fit f;
    fit_between(c, r_c + sign * cells->edge[0], r_c + sign * cells->edge[cells->count], &f);
    for (int first = 0; first < cells->count; first += DW_BATCH)
        cross_batch(c, cells, first, &f, family);
}
