#include "solver/sum/summation.h"

/* A table's modes are solved to this share of the error that its rows leave in the torque, but
 * never more roughly than the second value. A rough table would otherwise take ten times as long.
 */
#define UNCERTAINTY_SHARE 0.1
#define ROUGHEST_TOLERANCE 1e-3

bool dw_summation_init(dw_summation *sum, const dw_settings *settings) {
    sum->settings = settings;
    return dw_rules_init(&sum->rules, settings->tolerance);
}

void dw_summation_free(dw_summation *sum) {
    dw_release(&sum->solved.modes);
    dw_release(&sum->terms.modes);
    dw_release(&sum->wanted);
    dw_release(&sum->fresh);
    dw_work_free(&sum->work);
    dw_rules_free(&sum->rules);
}

int dw_orbit_status(const dw_model *model) {
    const double h0 = model->disk.h0;
    if (dw_apsis(model, -1) <= model->background.r_inner)
        return DW_INSIDE_ISCO;
    if (!dw_has_gas_along_orbit(model))
        return DW_OUTSIDE_TABLE;
    return h0 < DW_THINNEST ? DW_TOO_THIN : h0 > DW_THICKEST ? DW_TOO_THICK : DW_OK;
}

bool dw_take_disk(dw_summation *sum, const dw_kind *kind, const dw_disk *disk, dw_radii radii) {
    sum->kind = kind;
    sum->model = dw_model_of(disk, sum->settings, sum->table, kind->has_thickness);
    sum->radii = radii;
    sum->pattern.r_corotation = NAN;
    sum->status = dw_orbit_status(&sum->model);
    *sum->cure.text = 0;
    if (sum->status != DW_OK)
        return true;
    sum->uncertainty = dw_table_uncertainty_of(&sum->model);
    return kind->take(sum);
}

dw_code dw_sum_disk(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    result->r_isco = sum->model.background.r_inner;
    result->r_corotation = sum->pattern.r_corotation;
    result->status = sum->status;
    if (sum->status != DW_OK)
        return DW_SUCCESS;
    const dw_code code = sum->kind->sum(sum, known, count, result);
    return code == DW_SUCCESS ? sum->kind->find_flags(sum, result) : code;
}

void dw_take_pattern(dw_summation *sum, double speed, int boundary) {
    sum->status = dw_pattern_init(&sum->pattern, &sum->model, speed, boundary, &sum->rules);
}

double dw_useful_tolerance(const dw_summation *sum) {
    const double useful = fmin(UNCERTAINTY_SHARE * sum->uncertainty.smoothing, ROUGHEST_TOLERANCE);
    return fmax(sum->settings->tolerance, useful);
}
