#include "solver/sum/summation.h"

#include "physics/local_disk.h"
#include "solver/eccentric/orbit_size.h"

bool dw_summation_init(dw_summation *sum, const dw_settings *settings) {
    sum->settings = &sum->radial.settings;
    dw_span_rules_init(&sum->span_rules);
    const bool made = dw_radial_init(&sum->radial, settings);
    dw_vertical_init(&sum->vertical, sum->settings, &sum->radial.work);
    dw_eccentric_init(&sum->eccentric, sum->settings, &sum->radial.work);
    return made;
}

void dw_summation_free(dw_summation *sum) {
    dw_release(&sum->problem.source.memory);
    dw_release(&sum->check.source.memory);
    dw_release(&sum->solved.modes);
    dw_release(&sum->spans);
    dw_release(&sum->wanted);
    dw_release(&sum->fresh);
    dw_release(&sum->terms.modes);
    dw_release(&sum->walk);
    dw_eccentric_free(&sum->eccentric);
    dw_vertical_free(&sum->vertical);
    dw_radial_free(&sum->radial);
}

int dw_orbit_status(const dw_model *model) {
    const double h0 = model->disk.h0;
    if (dw_apsis(model, -1) <= model->background.r_inner)
        return DW_INSIDE_ISCO;
    if (!dw_has_gas_along_orbit(model))
        return DW_OUTSIDE_TABLE;
    return h0 < DW_THINNEST ? DW_TOO_THIN : h0 > DW_THICKEST ? DW_TOO_THICK : DW_OK;
}

dw_disk dw_disk_at_radius(const dw_summation *sum, double r) {
    dw_disk disk = sum->model.disk;
    disk.a = r;
    disk.e = 0;
    disk.h0 = dw_aspect_ratio_at(&sum->model, r);
    return disk;
}

/* The largest along the orbit. */
static dw_table_doubt doubt_of(const dw_summation *sum) {
    dw_table_doubt doubt = dw_table_doubt_of(&sum->model);
    for (int way = -1; sum->model.background.table && dw_is_eccentric(&sum->model) && way <= 1;
         way += 2) {
        const dw_disk disk = dw_disk_at_radius(sum, dw_apsis(&sum->model, way));
        const dw_model at_apsis = dw_model_of(&disk, sum->settings, sum->table);
        const dw_table_doubt there = dw_table_doubt_of(&at_apsis);
        doubt = (dw_table_doubt){fmax(doubt.smoothing, there.smoothing),
                                 fmax(doubt.continuation, there.continuation)};
    }
    return doubt;
}

static int take_pattern(dw_summation *sum, double speed) {
    return dw_pattern_init(&sum->pattern, &sum->model, speed,
                           dw_boundary_for(sum->settings, &sum->model), &sum->radial.rules,
                           sum->radial.roots);
}

static bool take_eccentric(dw_summation *sum, double tolerance) {
    dw_eccentric *solver = &sum->eccentric;
    dw_motion_init(&solver->motion, &sum->model);
    sum->orbit_budget = dw_orbit_budget_of(&solver->motion, tolerance);
    sum->status = take_pattern(sum, solver->motion.azimuthal_frequency);
    if (sum->status == DW_OK &&
        dw_is_too_large(dw_orbit_size_of(&sum->orbit_budget, sum->settings)))
        sum->status = DW_TOO_MANY_MODES;
    return sum->status != DW_OK ||
           dw_scan_disk(&solver->scan, &solver->motion, &sum->pattern, &sum->status);
}

bool dw_take_disk(dw_summation *sum, const dw_disk *disk, dw_radii radii) {
    sum->model = dw_model_of(disk, sum->settings, sum->table);
    sum->radii = radii;
    sum->posed_after = DW_NOT_POSED;
    sum->pattern.r_corotation = NAN;
    sum->status = dw_orbit_status(&sum->model);
    if (sum->status != DW_OK)
        return true;

    /* Modes are not solved far more accurately than a table fixes them. */
    sum->doubt = doubt_of(sum);
    const double useful = fmin(DW_DOUBT_SHARE * sum->doubt.smoothing, DW_ROUGHEST_TOLERANCE);
    const double tolerance = fmax(sum->settings->tolerance, useful);
    if (dw_is_eccentric(&sum->model))
        return take_eccentric(sum, tolerance);

    /* On a circular orbit, the pattern of every mode turns with the secondary. */
    sum->status = take_pattern(sum, sum->model.orbit.frequency);
    if (sum->status != DW_OK)
        return true;
    if (sum->model.three_d) {
        dw_vertical_take(&sum->vertical, &sum->pattern);
        sum->doubt.smoothing += dw_torque_past_rough_gas(&sum->vertical.layer);
    } else {
        dw_lay_out(&sum->layout, &sum->pattern, sum->settings, tolerance);
    }
    const double decay =
        sum->model.three_d ? 1 / sum->vertical.layer.m_scale : sum->model.field.decay;
    sum->budget = dw_budget_of(&sum->model, decay, tolerance);
    sum->budget.strict = sum->model.three_d || dw_solves_most_modes(sum->settings);
    return true;
}
