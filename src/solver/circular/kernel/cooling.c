/* The spectral cells and the ends on the real axis, in gas with a cooling time. The equations are
 * complex there, and waves leave angular momentum everywhere. So the slow solution has a torque
 * past each end, and the parts of the torque are divided at the window of Eq. (38). */
#include "solver/ode/kernel/complex_end.h"

#include "physics/background/background.h"
#include "solver/circular/kernel/axis.h"
#include "solver/circular/kernel/cooling_node.h"

/* The node at radius j of a batch, which lies at r = r_corotation + x, with dr/dt = step. */
static FLATTENED cooling_rest set_node(const circular_context *c, const circular_batch *at, int j,
                                       vr x, vr step, node *restrict out) {
    const dw_gas *gas = &at->gas[j];
    const dw_local_mode mode = mode_on_axis(c, gas, x);
    vr of_gas[DW_GAS_TERMS], of_source[DW_SOURCE_TERMS];
    vc gas_term[DW_GAS_TERMS], term[DW_SOURCE_TERMS];
    dw_gas_terms(gas, &mode, of_gas);
    dw_source_terms(gas, &mode, &at->field[j], of_source);
    widen(of_gas, DW_GAS_TERMS, gas_term);
    widen(of_source, DW_SOURCE_TERMS, term);
    set_gas_terms(c->m, gas_term, complex_of(step), out);
    set_source(false, term, complex_splat(1), complex_of(step), out);
    return add_cooling_on_axis(c->model, gas, c->m, mode.doppler, potential_at(at, j), step, out);
}

/* Returns the integral over the cell of the torque that has no y. */
static FLATTENED vc cell_nodes(const circular_context *c, dw_side side, vr from, vr to,
                               node *restrict nodes) {
    cell_places places;
    circular_batch at;
    evaluate_cell(c, side, from, to, &places, &at);
    vc self_torque = complex_splat(0);
    for (int j = 0; j < DW_STAGES; j++)
        self_torque = ADD_TIMES(
            self_torque, splat(c->rules->spectral.weight[j]),
            set_node(c, &at, j, places.from_pole[j], places.step[j], &nodes[j]).self_torque);
    return self_torque;
}

void cross_cooling_cells(const circular_context *c, const cell_block *cells,
                         solution_family *family) {
    for (int j = 0; j < cells->count; j++) {
        node nodes[DW_STAGES];
        const vc self_torque =
            cell_nodes(c, cells->side, cells->edge[j], cells->edge[j + 1], nodes);
        cross_complex_cell(&c->rules->spectral, nodes, self_torque, is_idle(cells, j), family,
                           c->work);
        const mask at_window = cells->edge[j + 1] == c->problem->window;
        if (any(at_window)) {
            take_lanes(at_window, family, &c->at_window[cells->side]);
            affine *tau = &family->integral[WINDOW_TAU];
            *tau = pick_affine(at_window, identity(), *tau);
        }
        if (c->problem->radii.count)
            record_radii(c, cells, j, family);
    }
}

void divide_at_window(const circular_context *c, const solution_family families[DW_SIDES],
                      answer *sum) {
    vc crossing[DW_SIDES];
    intersect(families, crossing);
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const solution_family *there = &c->at_window[side];
        const vc tau = affine_at(families[side].integral[WINDOW_TAU], crossing[side]);
        const vr weight = splat(dw_sign(side) * c->problem->window_flux[side]);
        sum->one_sided[side] = flux_of(weight, state_at(there->y, tau)) + sum->beyond[side] +
                               integral_at(there, TORQUE, side, tau);
    }
}

/* ---- The ends ---- */

typedef struct {
    end_panel panel; /* first, so that a panel_filler finds the rest */
    vc gain[PANEL_ROOM];
    vr potential[PANEL_ROOM];
    vr lateness; /* |Im lambda| at the end */
    vr action;   /* about Theta of Eq. (15) there, for the isothermal share of the gas */
} cooling_panel;

static void fill_end(const circular_context *c, circular_batch *at, const vr *x, int first,
                     int count, end_panel *p) {
    cooling_panel *whole = (cooling_panel *)p;
    for (int j = 0; j < count; j++)
        whole->gain[first + j] = set_node(c, at, j, x[j], splat(1), &p->nodes[first + j]).gain;
    const vr doppler = dw_doppler(at->gas, c->pattern->speed);
    const vr lag = c->m * dw_cooling_lag(c->model, at->gas, doppler);
    const vr real_lambda = 1 / (1 + lag * lag);
    whole->lateness = vabs(lag) * real_lambda;
    whole->action = vexp(real_lambda * vlog(c->model->fluid.cs2 * at->gas->inverse_cs2));
    /* The guess of an open end reads this. */
    at->gas->response.inverse_c2 = dw_cooled_inverse_c2(c->model, at->gas, c->m, doppler);
}

/* For slow_torque_on. The source of (eta - Phi, U) does not depend on the gas's response. It is
 * formed without that, whose terms would cancel and leave no digits where c is small. */
static void fill_beyond_end(const circular_context *c, circular_batch *at, const vr *x, int first,
                            int count, end_panel *p) {
    static const dw_gas_response none;
    for (int j = 0; j < count; j++) {
        node *out = &p->nodes[first + j];
        (void)set_node(c, at, j, x[j], splat(1), out);
        dw_local_mode mode = mode_on_axis(c, &at->gas[j], x[j]);
        mode.response = &none;
        vr C[DW_GAS_TERMS], S[DW_SOURCE_TERMS];
        dw_gas_terms(&at->gas[j], &mode, C);
        dw_source_terms(&at->gas[j], &mode, &at->field[j], S);
        const vr potential = ((cooling_panel *)p)->potential[first + j] = potential_at(at, j);
        out->slope[0][2] = complex_of(S[DW_S0] + C[DW_C00] * potential);
        out->slope[1][2] = complex_of(S[DW_S1] + C[DW_C10] * potential);
    }
}

/* Each panel past an end is this much longer than the one before, since the Lindblad resonance is
 * further from it. It spans at most so many e-folds of r - r_singular, and so many of the
 * background's scale lengths. The last may be longer by the same factor, so that it is not short.
 */
#define PANEL_GROWTH 2.0
#define LONGEST_PANEL 0.7
#define PANEL_SCALE_LENGTHS 4

/* An end counts as standing at the edge if it is within this share of its panel's length. */
#define SHORTEST_WAY 1e-3

/* Only a very rough table needs more panels. */
enum { MOST_PANELS = 64 };

/* A part of the slow solution's torque is negligible below this share of a mode's error. */
#define NEGLIGIBLE_SHARE 0.1

/* Adds the torque of the slow solution, from the end at `radius` to the edge of the disk. A
 * radiative end may stand past that edge, and the integral then runs backward. It stops where the
 * waves grow too long for a slow solution to exist. That is part of the model at an open end, and
 * otherwise an error. */
static void add_slow_torque(const circular_context *c, dw_side side, vr radius, cooling_panel *p,
                            end *e) {
    const dw_model *model = c->model;
    const double centre = model->background.r_singular;
    const double edge = dw_radius(c->pattern, side, c->problem->slow_torque_reach[side]) - centre;
    const end_choice choice = end_choice_at(c, side);
    const mask open = choice.kind == DW_OPEN_END;
    const vr negligible = NEGLIGIBLE_SHARE * OF_JOBS(c, wanted_error) / (model->torque_unit * c->m);
    const vr e_folds = vlog(edge / (radius - centre)), way = pick(e_folds > 0, splat(1), splat(-1));
    const mask forward = way == dw_sign(side);
    vr length = vabs(OF_JOBS(c, path[side].panel)), left = vabs(e_folds);
    mask going = needs_panel(&choice) & (left > SHORTEST_WAY * length) & (forward | (open == 0));
    p->panel.rule = &c->rules->panel;
    p->panel.has_exchange = false;
    for (int i = 0; i < MOST_PANELS && any(going); i++) {
        const vr steepness = dw_background_type_of(model)->steepness(model, radius);
        length = vmin(length, vmin(PANEL_SCALE_LENGTHS / steepness, splat(LONGEST_PANEL)));
        length = pick(going, pick(left < PANEL_GROWTH * length, left, length), splat(0));
        p->panel.e_folds = way * length;
        circular_batch unread;
        evaluate_panel(c, radius, PANEL, fill_beyond_end, &p->panel, &unread);
        const slow_integral part = slow_torque_on(&p->panel, p->potential, negligible);

        const mask settled = going & (part.error < vmax(part.size, negligible));
        e->slow_torque += pick(settled, dw_sign(side) * part.value, splat(0));
        e->slow_torque_error += pick(going & (open == 0), vmin(part.error, part.size), splat(0));
        const mask may_rise = (part.last > 1) | (2 * c->m < c->problem->density_rise);
        going = settled & (length < left) & (may_rise | (part.size * part.last > negligible));
        radius = centre + p->panel.depth[PANEL - 1];
        left -= length;
        length *= pick(forward, splat(PANEL_GROWTH), splat(1));
    }
}

end cooling_end_at(const circular_context *c, dw_side side, vr radius) {
    cooling_panel p;
    p.panel.has_exchange = true;
    p.panel.gain = p.gain;
    end e = end_on_panel(c, side, radius, fill_end, &p.panel);
    /* An error of the slow solution is complex, so it has a cross flux with the adjoint. */
    e.slow_torque_error = p.lateness * e.slow_error * vabs(e.flux_weight) * SIZE(e.adjoint[0]);
    /* An error at a cold end grows on its way to the orbit, as much as the wave shrank. */
    e.slow_error *= vmax(p.action, splat(1));
    e.wave_error *= vmax(p.action, splat(1));
    add_slow_torque(c, side, radius, &p, &e);
    return e;
}
