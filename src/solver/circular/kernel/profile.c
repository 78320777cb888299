#include "solver/circular/kernel/sweep.h"

#include "solver/circular/kernel/damped.h"

#include "solver/circular/kernel/cooling_node.h"

/* A record's own tau replaces its earlier_tau.base, which is not needed again. */
void substitute_back(const circular_context *c, solution_family families[DW_SIDES]) {
    record *records = c->work->records.data;
    const size_t inside = c->problem->radii_inside;
    vc crossing[DW_SIDES];
    intersect(families, crossing);
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const size_t count = side == DW_INNER ? inside : c->problem->radii.count - inside;
        vc tau = affine_at(families[side].earlier_tau, crossing[side]);
        for (size_t n = 0; n < count; n++) {
            record *kept = &records[side == DW_INNER ? inside - 1 - n : inside + n];
            const vc next = affine_at(kept->family.earlier_tau, tau);
            kept->family.earlier_tau.base = tau;
            tau = next;
        }
        families[side].earlier_tau = (affine){tau, complex_splat(0)};
    }
}

/* A batch holds the wanted radius, and neighbours at these multiples of a small step. */
enum { CENTRE, PLUS_1, MINUS_1, PLUS_2, MINUS_2, STENCIL };
static const double stencil[DW_BATCH] = {
    [PLUS_1] = 1, [MINUS_1] = -1, [PLUS_2] = 2, [MINUS_2] = -2};

/* A step that is short against the distances to corotation and to the singular point. Adding and
 * subtracting r makes it an exact difference of radii. */
static vr stencil_step(const circular_context *c, vr r) {
    const vr x = r - c->pattern->r_corotation;
    const vr pole_width = -c->damping / c->pattern->at_corotation.shear;
    return (r + 1e-3 * vmin(vabs(x) + pole_width, 0.03 * (r - c->model->background.r_singular))) -
           r;
}

static vr flux_weight(const circular_context *c, const dw_gas *gas) {
    return dw_flux_term(gas, INVERSE(damped_doppler(c, gas)).re);
}

/* dF/dr by the product rule, with a difference of fourth order for the weight. It does not use the
 * formula for dT/dr, so that the equality of the two is a real check. */
static vr flux_gradient(const circular_context *c, const circular_batch *at, vr step, state y,
                        state slope) {
    const vr weight = flux_weight(c, &at->gas[CENTRE]);
    const vr near = flux_weight(c, &at->gas[PLUS_1]) - flux_weight(c, &at->gas[MINUS_1]);
    const vr far = flux_weight(c, &at->gas[PLUS_2]) - flux_weight(c, &at->gas[MINUS_2]);
    return flux_of((8 * near - far) / (12 * step), y) + flux_of(weight, (state){slope.eta, y.U}) +
           flux_of(weight, (state){y.eta, slope.U});
}

static void write_sample(const circular_context *c, size_t index, vr torque_at_end,
                         dw_circular_job *jobs, int count) {
    const record *kept = (const record *)c->work->records.data + index;
    const vc tau = kept->family.earlier_tau.base;
    const state y = state_at(kept->family.y, tau);
    const vr step = stencil_step(c, kept->radius), unit = c->model->torque_unit * c->m;

    vr r[DW_BATCH];
    for (int j = 0; j < DW_BATCH; j++)
        r[j] = kept->radius + stencil[j] * step;
    circular_batch at;
    node here;
    evaluate_batch(c, r, STENCIL, &at);
    damped_node(c, &at, CENTRE, damped_doppler(c, &at.gas[CENTRE]), NULL, &here);
    vr self_torque = splat(0);
    if (c->model->fluid.cools)
        self_torque = add_cooling_on_axis(c->model, &at.gas[CENTRE], c->m,
                                          dw_doppler(&at.gas[CENTRE], c->pattern->speed),
                                          potential_at(&at, CENTRE), splat(1), &here)
                          .self_torque.im;

    const state slope = {apply(here.slope[0], y), apply(here.slope[1], y)};
    const vr gradient = flux_gradient(c, &at, step, y, slope);
    const vr density =
        self_torque +
        ADD_TIMES(TIMES(here.integrand[TORQUE][0], y.eta), here.integrand[TORQUE][1], y.U).im;
    const vr cumulative = torque_at_end + affine_at(kept->family.integral[TORQUE], tau).im;
    const vr flux = flux_of(flux_weight(c, &at.gas[CENTRE]), y);
    const vc enthalpy = {y.eta.re - potential_at(&at, CENTRE), y.eta.im}, V = TIMES(c->m, y.U);

    for (int i = 0; i < count; i++)
        jobs[i].samples[index] = (dw_sample){
            .enthalpy = {LANE(enthalpy.re, i), LANE(enthalpy.im, i)},
            .velocity = {-LANE(V.im, i), LANE(V.re, i)},
            .torque_density = LANE(unit, i) * LANE(density, i),
            .torque_cumulative = LANE(unit, i) * LANE(cumulative, i),
            .flux = LANE(unit, i) * LANE(flux, i),
            .flux_gradient = LANE(unit, i) * LANE(gradient, i),
        };
}

void write_profiles(const circular_context *c, const vr torque_at_end[DW_SIDES],
                    dw_circular_job *jobs, int count) {
    for (size_t i = 0; i < c->problem->radii.count; i++)
        write_sample(c, i, torque_at_end[i < c->problem->radii_inside ? DW_INNER : DW_OUTER], jobs,
                     count);
}
