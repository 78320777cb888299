#include "solver/sum/sum.h"

#include "physics/local_disk.h"
#include "solver/circular/flags.h"
#include "solver/eccentric/orbit_edge.h"
#include "solver/eccentric/over_m.h"
#include "solver/three_d/over_m.h"

/* The midpoint method's grid is fixed, so the tolerance cannot bind it. Its rows are ok within this
 * instead, not counting the modes left out. */
#define MIDPOINT_TOLERANCE 1e-2

/* Kinks and steps in a table reflect waves, so no radiative end near them can meet the tolerance. A
 * table's rows are ok within this instead, or within what the table itself leaves uncertain. */
#define TABLE_TOLERANCE 1e-2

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

static bool within_tolerance(const dw_summation *sum, double error, double scale) {
    const double table_limit = fmax(TABLE_TOLERANCE * scale, sum->doubt.smoothing);
    return error <= sum->settings->tolerance * scale ||
           (sum->model.background.table && error <= table_limit);
}

static bool spectral_converged(const dw_summation *sum, const dw_total *total, double scale) {
    return within_tolerance(sum, total->error + total->dropped, scale) &&
           isfinite(total->sum[DW_LINDBLAD]);
}

static bool converged_in_3d(const dw_summation *sum, const dw_total *total, double scale) {
    return total->error + total->dropped <=
           fmax(sum->settings->tolerance * scale, sum->doubt.smoothing);
}

static bool midpoint_converged(const dw_summation *sum, const dw_total *total, double scale) {
    (void)sum;
    return total->error <= MIDPOINT_TOLERANCE * scale && isfinite(total->sum[DW_LINDBLAD]);
}

typedef struct {
    dw_code (*plan)(dw_summation *sum, size_t *count);
    dw_code (*sum)(dw_summation *sum, const dw_mode *known, size_t count, dw_total *total);
    bool (*converged)(const dw_summation *sum, const dw_total *total, double scale);
} method;

static method method_of(const dw_summation *sum) {
    if (sum->model.three_d)
        return (method){dw_plan_3d, dw_sum_3d, converged_in_3d};
    if (sum->settings->method == DW_MIDPOINT)
        return (method){plan_midpoint, sum_midpoint, midpoint_converged};
    return (method){plan_spectral, sum_spectral, spectral_converged};
}

dw_code dw_plan_sum(dw_summation *sum, size_t *count) {
    return dw_is_eccentric(&sum->model) ? dw_plan_over_m(sum, count)
                                        : method_of(sum).plan(sum, count);
}

static void report(const dw_summation *sum, dw_total total, dw_result *result) {
    const dw_settings *settings = sum->settings;
    if (sum->pattern.second_corotation || isnan(total.error))
        total.error = INFINITY;

    result->torque = total.sum[DW_NET];
    result->torque_lindblad = total.sum[DW_LINDBLAD];
    result->torque_corotation = result->torque - result->torque_lindblad;
    result->torque_inner = total.sum[DW_INSIDE];
    result->torque_outer = result->torque_lindblad - result->torque_inner;
    result->torque_error = total.error + total.dropped + sum->doubt.smoothing;
    result->torque_pressureless =
        sum->model.three_d ? NAN : dw_model_pressureless(&sum->model, total.m45);
    result->power = result->torque;
    result->radial = 0;
    result->a_rate = dw_circular_a_rate(&sum->model) * result->torque;
    result->m95 = total.m95;
    result->m45_lindblad = total.m45;
    result->modes = total.last - settings->m_min + 1;

    const bool converged = method_of(sum).converged(sum, &total, fmax(1, fabs(result->torque)));
    result->status = converged && isfinite(result->torque) ? DW_OK : DW_NOT_CONVERGED;
}

static dw_result without_torque(const dw_summation *sum) {
    return (dw_result){.torque = NAN,
                       .torque_lindblad = NAN,
                       .torque_corotation = NAN,
                       .torque_inner = NAN,
                       .torque_outer = NAN,
                       .torque_error = NAN,
                       .torque_pressureless = NAN,
                       .r_isco = sum->model.background.r_inner,
                       .r_corotation = sum->pattern.r_corotation,
                       .status = sum->status,
                       .power = NAN,
                       .radial = NAN,
                       .a_rate = NAN,
                       .e_rate = NAN};
}

static dw_code sum_circular(dw_summation *sum, const dw_mode *known, size_t count,
                            dw_result *result) {
    dw_total total = {0};
    const dw_code code = method_of(sum).sum(sum, known, count, &total);
    if (code != DW_SUCCESS)
        return code;
    report(sum, total, result);
    return dw_find_flags(sum, result);
}

static void report_eccentric(const dw_summation *sum, const dw_orbit_total *total,
                             dw_result *result) {
    const dw_orbit_budget *budget = &sum->orbit_budget;
    const double scale = fmax(1, fabs(total->value.torque));
    const double error = scale * dw_worst_error(budget, total->value, total->error);
    result->torque = total->value.torque;
    result->radial = total->value.radial;
    result->power = dw_rate_of(budget->rate[DW_POWER], total->value);
    result->a_rate = dw_rate_of(budget->rate[DW_A_RATE], total->value);
    result->e_rate = dw_rate_of(budget->rate[DW_E_RATE], total->value);
    result->torque_error = error + sum->doubt.smoothing;
    result->m95 = total->m95;
    result->modes = sum->settings->modes ? (int)sum->terms.count : total->last - total->first + 1;
    result->status =
        isfinite(error) && within_tolerance(sum, error, scale) ? DW_OK : DW_NOT_CONVERGED;
}

/* Adds a flag if a circular orbit has it. That orbit becomes the disk at hand. */
static dw_code add_flag_of_circular(dw_summation *sum, dw_disk disk, int flag, int *flags) {
    dw_result circular = {0};
    if (!dw_take_disk(sum, &disk, sum->radii))
        return DW_NO_MEMORY;
    const dw_code code = sum->status == DW_OK ? sum_circular(sum, NULL, 0, &circular) : DW_SUCCESS;
    *flags |= circular.flags & flag;
    return code;
}

/* Two flags come from circular orbits. The lowest modes have their resonances about the mean
 * radius, and the inner edge is nearest at the periapsis. */
static dw_code sum_eccentric(dw_summation *sum, const dw_mode *known, size_t count,
                             dw_result *result) {
    dw_orbit_total total;
    dw_code code = dw_sum_over_m(sum, known, count, &total);
    if (code != DW_SUCCESS)
        return code;
    report_eccentric(sum, &total, result);
    result->flags = dw_flags_of_place(sum, result);

    const dw_disk at_mean = dw_disk_at_radius(sum, sum->model.orbit.a),
                  at_periapsis = dw_disk_at_radius(sum, dw_apsis(&sum->model, -1));
    code = dw_check_orbit_edge(sum, total.value, &result->flags);
    if (code == DW_SUCCESS)
        code = add_flag_of_circular(sum, at_mean, DW_FAR_FIELD, &result->flags);
    return code == DW_SUCCESS
               ? add_flag_of_circular(sum, at_periapsis, DW_INNER_BOUNDARY, &result->flags)
               : code;
}

dw_code dw_sum_disk(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    *result = without_torque(sum);
    if (sum->status != DW_OK)
        return DW_SUCCESS;
    return (dw_is_eccentric(&sum->model) ? sum_eccentric : sum_circular)(sum, known, count, result);
}
