/* A circular orbit in two dimensions: the paper's problem, by the spectral method or by the paper's
 * own. */
#include "physics/local_disk.h"
#include "solver/circular/circular.h"
#include "solver/sum/report.h"

#include <stdlib.h>

/* The midpoint method's grid is fixed, so the tolerance cannot bind it. Its rows are ok within this
 * instead, not counting the modes left out. */
#define MIDPOINT_TOLERANCE 1e-2

static bool take(dw_summation *sum) {
    if (!sum->circular) {
        sum->circular = calloc(1, sizeof *sum->circular);
        if (!sum->circular)
            return false;
        sum->circular->radial = (dw_radial){sum->settings, .work = &sum->work};
    }
    /* The pattern of every mode turns with the secondary. */
    dw_take_pattern(sum, sum->model.orbit.frequency, dw_boundary_for(sum->settings, &sum->model));
    if (sum->status != DW_OK)
        return true;
    sum->budget = dw_budget_of(&sum->model, sum->model.field.decay, dw_useful_tolerance(sum));
    sum->budget.strict = dw_solves_most_modes(sum->settings);
    dw_lay_out(&sum->circular->layout, &sum->pattern, sum->settings, sum->budget.tolerance);
    return true;
}

static void release(dw_summation *sum) {
    dw_circular *own = sum->circular;
    if (!own)
        return;
    dw_release(&own->problem.source.memory);
    dw_release(&own->check.source.memory);
    dw_release(&own->ranges);
    dw_release(&own->radial.job_samples);
    dw_midpoint_grid_free(&own->radial.grid);
    free(own);
}

static dw_code solve(dw_summation *sum, const double *m, size_t count, dw_mode *modes,
                     dw_sample *samples) {
    const int method = sum->settings->method == DW_MIDPOINT ? DW_MIDPOINT : DW_SPECTRAL;
    return dw_solve_modes(sum, method, m, count, modes, samples);
}

/* Chooses what the method sums. The midpoint method takes its last mode from the spectral sum,
 * which it leaves in *spectral. */
static dw_code select_modes(dw_summation *sum, dw_m_selection *what, dw_circular_total *spectral) {
    const dw_settings *settings = sum->settings;
    if (settings->method != DW_MIDPOINT) {
        *what = (dw_m_selection){DW_SPECTRAL, settings->m_max, .every_mode = settings->modes};
        return DW_SUCCESS;
    }
    const dw_m_selection sampled = {DW_SPECTRAL, settings->m_max, .every_mode = false};
    const dw_code code = dw_sum_circular(sum, sampled, NULL, 0, spectral);
    *what = (dw_m_selection){DW_MIDPOINT, spectral->last, .every_mode = true};
    return code;
}

static dw_code plan(dw_summation *sum, size_t *count) {
    dw_m_selection what;
    dw_circular_total spectral = {0};
    const dw_code code = select_modes(sum, &what, &spectral);
    return code == DW_SUCCESS ? dw_plan_circular(sum, what, count) : code;
}

static int status_of(const dw_summation *sum, const dw_circular_total *total) {
    const double torque = total->sum[DW_NET];
    if (sum->settings->method == DW_MIDPOINT)
        return total->error <= MIDPOINT_TOLERANCE * dw_scale_of(torque) ? DW_OK : DW_NOT_CONVERGED;
    return dw_status_in_2d(sum, torque, total->error + total->dropped);
}

static void report(const dw_summation *sum, dw_circular_total total, dw_result *result) {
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
    result->status =
        isfinite(result->torque_corotation) ? status_of(sum, &total) : DW_NOT_CONVERGED;
}

static dw_code sum_modes(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    dw_m_selection what;
    dw_circular_total spectral = {0}, total = {0};
    dw_code code = select_modes(sum, &what, &spectral);
    if (code == DW_SUCCESS)
        code = dw_sum_circular(sum, what, known, count, &total);
    if (what.method == DW_MIDPOINT) {
        total.error = spectral.error + fabs(total.sum[DW_NET] - spectral.sum[DW_NET]);
        total.dropped = spectral.dropped;
    }
    if (code == DW_SUCCESS)
        report(sum, total, result);
    return code;
}

const dw_kind dw_kind_circular = {
    .defaults = (const dw_default[]){{0}},
    .has_parts = true,
    .serves_cooling = true,
    .work_over_plan = 1,
    .take = take,
    .release = release,
    .solve = solve,
    .plan = plan,
    .sum = sum_modes,
    .find_flags = dw_circular_flags,
    .cost_of_modes = dw_circular_cost_of_modes,
    .cost_of_sum = dw_circular_cost_of_sum,
};
