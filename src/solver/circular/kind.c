/* A circular orbit in two dimensions: the paper's problem, by the spectral method or by the paper's
 * own. */
#include "physics/local_disk.h"
#include "solver/circular/cost.h"
#include "solver/circular/flags.h"
#include "solver/circular/modes.h"
#include "solver/circular/series.h"
#include "solver/sum/report.h"

#include <stdlib.h>

/* The midpoint method's grid is fixed, so the tolerance cannot bind it. Its rows are ok within this
 * instead, not counting the modes left out. */
#define MIDPOINT_TOLERANCE 1e-2

static bool describes(const dw_settings *settings, double e) {
    (void)settings, (void)e;
    return true;
}

static const char *contradiction(const dw_settings *settings) {
    (void)settings;
    return NULL;
}

static bool take(dw_summation *sum) {
    if (!sum->circular) {
        sum->circular = calloc(1, sizeof *sum->circular);
        if (!sum->circular)
            return false;
        dw_radial_init(&sum->circular->radial, sum->settings, &sum->work);
        dw_span_rules_init(&sum->circular->span_rules);
    }
    /* The pattern of every mode turns with the secondary. */
    dw_take_pattern(sum, sum->model.orbit.frequency, dw_boundary_for(sum->settings, &sum->model));
    if (sum->status != DW_OK)
        return true;
    sum->budget = dw_budget_of(&sum->model, sum->model.field.decay, dw_useful_tolerance(sum));
    sum->budget.strict = dw_solves_most_modes(sum->settings);
    sum->circular->posed_after = DW_NOT_POSED;
    dw_lay_out(&sum->circular->layout, &sum->pattern, sum->settings, sum->budget.tolerance);
    return true;
}

static void release(dw_summation *sum) {
    dw_circular *own = sum->circular;
    if (!own)
        return;
    dw_release(&own->problem.source.memory);
    dw_release(&own->check.source.memory);
    dw_release(&own->spans);
    dw_radial_free(&own->radial);
    free(own);
}

static dw_code solve(dw_summation *sum, const double *m, size_t count, dw_mode *modes,
                     dw_sample *samples) {
    return dw_solve_modes(sum, sum->settings->method, m, count, modes, samples);
}

static dw_series spectral_series(const dw_settings *settings, bool every_mode) {
    return (dw_series){DW_SPECTRAL, settings->m_max, every_mode, .with_tail = true};
}

static dw_code plan_spectral(dw_summation *sum, size_t *count) {
    return dw_series_plan(sum, spectral_series(sum->settings, sum->settings->modes), count);
}

static dw_code sum_spectral(dw_summation *sum, const dw_mode *known, size_t count,
                            dw_total *total) {
    return dw_series_sum(sum, spectral_series(sum->settings, sum->settings->modes), known, count,
                         total);
}

/* The midpoint method takes its last mode from the spectral sum, which it leaves in *spectral. */
static dw_code midpoint_series(dw_summation *sum, dw_total *spectral, dw_series *series) {
    *spectral = (dw_total){0};
    const dw_code code =
        dw_series_sum(sum, spectral_series(sum->settings, false), NULL, 0, spectral);
    *series = (dw_series){DW_MIDPOINT, spectral->last, .every_mode = true};
    return code;
}

static dw_code plan_midpoint(dw_summation *sum, size_t *count) {
    dw_total spectral;
    dw_series series;
    const dw_code code = midpoint_series(sum, &spectral, &series);
    return code == DW_SUCCESS ? dw_series_plan(sum, series, count) : code;
}

static dw_code sum_midpoint(dw_summation *sum, const dw_mode *known, size_t count,
                            dw_total *total) {
    dw_total spectral;
    dw_series series;
    dw_code code = midpoint_series(sum, &spectral, &series);
    if (code == DW_SUCCESS)
        code = dw_series_sum(sum, series, known, count, total);
    total->error = spectral.error + fabs(total->sum[DW_NET] - spectral.sum[DW_NET]);
    total->dropped = spectral.dropped;
    return code;
}

static int spectral_status(const dw_summation *sum, const dw_total *total) {
    return dw_status_in_2d(sum, total->sum[DW_NET], total->error + total->dropped);
}

static int midpoint_status(const dw_summation *sum, const dw_total *total) {
    (void)sum;
    return total->error <= MIDPOINT_TOLERANCE * dw_scale_of(total->sum[DW_NET]) ? DW_OK
                                                                                : DW_NOT_CONVERGED;
}

static const struct {
    dw_code (*plan)(dw_summation *sum, size_t *count);
    dw_code (*sum)(dw_summation *sum, const dw_mode *known, size_t count, dw_total *total);
    int (*status)(const dw_summation *sum, const dw_total *total);
} methods[] = {
    [DW_SPECTRAL] = {plan_spectral, sum_spectral, spectral_status},
    [DW_MIDPOINT] = {plan_midpoint, sum_midpoint, midpoint_status},
};

static dw_code plan(dw_summation *sum, size_t *count) {
    return methods[sum->settings->method].plan(sum, count);
}

static void report(const dw_summation *sum, dw_total total, dw_result *result) {
    result->torque = total.sum[DW_NET];
    result->torque_lindblad = total.sum[DW_LINDBLAD];
    result->torque_corotation = result->torque - result->torque_lindblad;
    result->torque_inner = total.sum[DW_INSIDE];
    result->torque_outer = result->torque_lindblad - result->torque_inner;
    result->torque_pressureless = dw_model_pressureless(&sum->model, total.m45);
    result->m95 = total.m95;
    result->m45_lindblad = total.m45;
    result->modes = total.last - sum->settings->m_min + 1;

    total.error = dw_report_circular_orbit(sum, total.error, total.dropped, result);
    result->status = isfinite(result->torque_corotation)
                         ? methods[sum->settings->method].status(sum, &total)
                         : DW_NOT_CONVERGED;
}

static dw_code sum_modes(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    dw_total total = {0};
    const dw_code code = methods[sum->settings->method].sum(sum, known, count, &total);
    if (code == DW_SUCCESS)
        report(sum, total, result);
    return code;
}

const dw_kind dw_kind_circular = {
    .describes = describes,
    .defaults = (const dw_default[]){{0}},
    .contradiction = contradiction,
    .has_parts = true,
    .work_over_plan = 1,
    .take = take,
    .release = release,
    .solve = solve,
    .plan = plan,
    .sum = sum_modes,
    .find_flags = dw_find_flags,
    .cost_of_modes = dw_circular_cost_of_modes,
    .cost_of_sum = dw_circular_cost_of_sum,
};
