#include "solver/sum/report.h"

#include "physics/local_disk.h"
#include "solver/sum/rates.h"

/* Kinks and steps in a table reflect waves, so no radiative end near them can meet the tolerance. A
 * table's rows are ok within this instead, or within what the table itself leaves uncertain. */
#define TABLE_TOLERANCE 1e-2

/* near_isco: within this many times h0 a. */
#define NEAR_ISCO_HEIGHTS 2

/* table_smoothing and table_edge: the uncertainty, over max(1, |torque|). */
#define TABLE_UNCERTAINTY 0.05

double dw_report_circular_orbit(const dw_summation *sum, double error, double dropped,
                                dw_result *result) {
    if (sum->pattern.second_corotation || isnan(error))
        error = INFINITY;
    result->torque_error = error + dropped + sum->uncertainty.smoothing;
    result->power = result->torque;
    result->radial = 0;
    result->a_rate = dw_circular_a_rate(&sum->model) * result->torque;
    return isfinite(result->torque) ? error : INFINITY;
}

int dw_status_in_2d(const dw_summation *sum, double torque, double error) {
    const double scale = dw_scale_of(torque);
    const double of_table =
        sum->model.background.table ? fmax(TABLE_TOLERANCE * scale, sum->uncertainty.smoothing) : 0;
    return isfinite(error) && error <= fmax(sum->settings->tolerance * scale, of_table)
               ? DW_OK
               : DW_NOT_CONVERGED;
}

int dw_flags_of_table(const dw_summation *sum, const dw_result *result) {
    const double limit = TABLE_UNCERTAINTY * dw_scale_of(result->torque);
    return (sum->model.background.table && result->torque_error > limit ? DW_TABLE_SMOOTHING : 0) |
           (sum->uncertainty.continuation > limit ? DW_TABLE_EDGE : 0);
}

int dw_flags_of_place(const dw_summation *sum, const dw_result *result) {
    const dw_model *model = &sum->model;
    const double room = dw_apsis(model, -1) - model->background.r_inner;
    return dw_flags_of_table(sum, result) |
           (room < NEAR_ISCO_HEIGHTS * model->disk.h0 * model->orbit.a ? DW_NEAR_ISCO : 0);
}

double dw_density_rise(const dw_model *model, double inner) {
    const double a = model->orbit.a, outer = model->background.r_outer;
    return fmax(inner < a ? dw_local_disk_at(model, inner).log_density / log(a / inner) : 0,
                dw_local_disk_at(model, outer).log_density / log(outer / a));
}
