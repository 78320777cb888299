#include "solver/sum/summation.h"

bool dw_summation_init(dw_summation *sum, const dw_settings *settings) {
    sum->settings = &sum->radial.settings;
    for (int j = 0; j < DW_SPAN_NODES; j++)
        dw_gauss_point(DW_SPAN_NODES, j, &sum->span_rule.node[j], &sum->span_rule.weight[j]);
    return dw_radial_init(&sum->radial, settings);
}

void dw_summation_free(dw_summation *sum) {
    dw_release(&sum->problem.own_source.memory);
    dw_release(&sum->reference_problem.own_source.memory);
    dw_release(&sum->solved.modes);
    dw_release(&sum->spans);
    dw_release(&sum->wanted);
    dw_release(&sum->fresh);
    dw_radial_free(&sum->radial);
}

void dw_take_disk(dw_summation *sum, const dw_disk *disk, dw_radii radii) {
    sum->model = dw_model_of(disk, sum->settings);
    /* On a circular orbit, the pattern of every mode turns with the secondary. */
    sum->status = dw_pattern_init(&sum->pattern, &sum->model, sum->model.orbit.frequency,
                                  &sum->radial.rules, sum->radial.roots);
    sum->budget = dw_budget_of(&sum->model, sum->settings->tolerance);
    sum->radii = radii;
    sum->posed_after = DW_NOT_POSED;
}
