/* The spectral method's cells off the real axis, on the contour that a group's modes share. */
#include "solver/circular/kernel/sweep.h"
#include "solver/ode/kernel/complex_cell.h"

#include "solver/circular/kernel/cooling_node.h"

/* Returns the self_torque of cooling_rest. */
static FLATTENED vc cool_node(const circular_context *c, const dw_contour_node *shared,
                              const vc harmonic[DW_MOMENTS], node *restrict at) {
    vc term[DW_COOLING_TERMS], potential = complex_splat(0);
    for (int i = 0; i < DW_COOLING_TERMS; i++)
        term[i] = complex_splat(shared->cooling_term[i]);
    for (int k = 0; k < DW_EVEN_MOMENTS && k < c->model->field.moments; k++)
        potential = ADD_TIMES(potential, harmonic[k], complex_splat(shared->potential[k]));
    return add_cooling(c->m, term, potential, complex_splat(shared->step), at).self_torque;
}

/* Returns the integral over the cell of the torque that has no y. */
static FLATTENED vc contour_nodes(const circular_context *c, const dw_contour_cell *contour,
                                  node *restrict nodes) {
    vc harmonic[DW_STAGES][DW_MOMENTS], self_torque = complex_splat(0);
    c->work->activity = DW_IN_SOURCE;
    dw_harmonics_off_axis(&c->harmonics, contour->argument, harmonic);

    c->work->activity = DW_IN_COEFFICIENTS;
    for (int j = 0; j < DW_STAGES; j++) {
        const dw_contour_node *shared = &contour->node[j];
        const vc step = complex_splat(shared->step);
        vc gas_term[DW_GAS_TERMS], term[DW_SOURCE_TERMS] = {0};
        for (int i = 0; i < DW_GAS_TERMS; i++)
            gas_term[i] = complex_splat(shared->gas_term[i]);
        for (int k = 0; k < c->model->field.moments; k++)
            for (int i = 0; i < DW_SOURCE_TERMS; i++)
                term[i] =
                    ADD_TIMES(term[i], harmonic[j][k], complex_splat(shared->source_term[k][i]));
        set_gas_terms(c->m, gas_term, step, &nodes[j]);
        set_source(c->has_exchange, term, complex_splat(shared->action_factor), step, &nodes[j]);
        if (c->model->fluid.cools)
            self_torque = ADD_TIMES(self_torque, splat(c->rules->spectral.weight[j]),
                                    cool_node(c, shared, harmonic[j], &nodes[j]));
    }
    return self_torque;
}

void cross_arc(const circular_context *c, dw_side side, solution_family *family) {
    node nodes[DW_STAGES];
    vc *torque = &family->integral[TORQUE].base;
    *torque = PLUS(*torque, contour_nodes(c, &c->problem->contour.arc[side], nodes));
    cross_quarter_circle(&c->rules->spectral, c->has_exchange, nodes, family, c->work);
}

vc cross_descent(const circular_context *c, state *y) {
    vc exchange = complex_splat(0);
    for (int i = 0; i < DW_DESCENT_CELLS; i++) {
        node nodes[DW_STAGES];
        cell_map step;
        (void)contour_nodes(c, &c->problem->contour.descent[i], nodes);
        reduce_complex_cell(&c->rules->spectral, c->has_exchange, nodes, &step, c->work);
        exchange = PLUS(exchange, apply(step.integral[EXCHANGE], *y));
        *y = (state){apply(step.next[0], *y), apply(step.next[1], *y)};
    }
    return exchange;
}
