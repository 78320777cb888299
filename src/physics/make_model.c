#include "physics/make_model.h"

#include "physics/background/background.h"
#include "physics/background/table.h"
#include "physics/field/field.h"
#include "physics/gas/gas.h"
#include "physics/orbit_damping.h"
#include "physics/spacetime.h"

/* In units of a. Newtonian gravity has no ISCO to end the disk. */
#define NEWTONIAN_INNER_EDGE 0.05
#define OUTER_EDGE 5.0

/* Profiles keep this far from a cold edge. The unit is the edge's radius, or its distance from the
 * orbit if that is less. */
#define COLD_EDGE_MARGIN 0.25

static void set_background(dw_model *model, int type, const dw_disk_table *table) {
    const dw_background_type *formulas = dw_background_type_at(type);
    const double a = model->disk.a, chi = model->disk.chi;
    model->background = (dw_background){
        .type = type,
        .r_inner = model->newtonian ? NEWTONIAN_INNER_EDGE * a : dw_isco(chi),
        .r_outer = OUTER_EDGE * a,
        .r_singular = model->newtonian ? 0 : dw_photon_orbit(chi),
        .h0 = model->disk.h0,
        .mdot = NAN,
        .surface_density = 1,
        .table = formulas->given_by == DW_BY_TABLE ? table : NULL,
    };
    formulas->prepare(model, &model->background);

    model->disk.h0 = model->background.h0;
    model->disk.mdot = model->background.mdot;
    if (formulas->given_by == DW_BY_SLOPES)
        return;
    dw_profile at_orbit = {.p = NAN, .q = NAN};
    if (dw_has_gas_at_orbit(&model->background))
        formulas->profile(model, &a, 1, &at_orbit);
    model->disk.p = at_orbit.p;
    model->disk.q = at_orbit.q;
}

/* Near the secondary every field has s^2 = softening^2 + A (r - a)^2 + B a^2 Psi^2, which fixes the
 * branch points and the decay. */
static void set_field(dw_model *model, int type, double softening) {
    const dw_orbit *orbit = &model->orbit;
    model->field = (dw_secondary_field){
        .type = type,
        .moments = 1,
        .softening = softening,
        .branch_height = softening / sqrt(orbit->radial_metric),
        .r_singular = -INFINITY,
        .decay = 2 * asinh(softening / (2 * orbit->a * sqrt(orbit->azimuthal_metric))),
        .far_reference = DW_NO_FIELD,
    };
    const dw_perturber_type *formulas = dw_perturber_type_of(model);
    model->field.has_series = formulas->series;
    formulas->prepare(model, &model->field);
}

dw_model dw_model_of(const dw_disk *disk, const dw_settings *settings, const dw_disk_table *table,
                     bool has_thickness) {
    const double a = disk->a;
    dw_model model = {.disk = *disk,
                      .newtonian = settings->gravity == DW_NEWTONIAN,
                      .has_thickness = has_thickness};
    model.orbit = model.newtonian ? dw_newtonian_orbit(a) : dw_kerr_orbit(a, disk->chi);
    if (has_thickness || disk->b == DW_MATCHED_SOFTENING)
        model.disk.b = has_thickness ? NAN : dw_matched_softening(&model);
    set_background(&model, settings->background, table);

    const double frequency = model.orbit.frequency, height = model.disk.h0 * a;
    model.torque_unit = 4 * M_PI * pow(model.disk.h0 / (a * a * frequency), 2);
    const dw_gas_law *law = dw_gas_law_at(settings->thermodynamics);
    model.fluid = (dw_fluid){
        .law = settings->thermodynamics,
        .gamma = settings->gamma,
        .cs2 = height * frequency * height * frequency,
        .has_exchange = law->has_exchange && law->has_exchange(&model),
        .cools = law->has_cooling_time,
    };
    model.disk.beta_cool = model.fluid.cools ? disk->beta_cool : NAN;
    if (has_thickness) /* see field/unsoftened.h */
        set_field(&model, DW_TETRAD, 0);
    else
        set_field(&model, settings->field, model.disk.b * height);
    return model;
}

bool dw_has_gas_along_orbit(const dw_model *model) {
    const dw_disk_table *table = model->background.table;
    return dw_has_gas_at_orbit(&model->background) &&
           (!table || (dw_disk_table_holds(table, dw_apsis(model, -1)) &&
                       dw_disk_table_holds(table, dw_apsis(model, 1))));
}

double dw_first_profile_radius(const dw_model *model) {
    const double edge = model->background.r_inner;
    const double margin = COLD_EDGE_MARGIN * fmin(model->orbit.a - edge, edge);
    return dw_has_cold_edge(&model->background) ? edge + margin : edge;
}

dw_model dw_model_with_field(const dw_model *model, int type) {
    dw_model other = *model;
    set_field(&other, type, model->field.softening);
    return other;
}

dw_model dw_model_with_softening(const dw_model *model, double softening) {
    dw_model other = *model;
    set_field(&other, model->field.type, softening);
    return other;
}

void dw_perturber_series_of(const dw_model *model, dw_perturber_series *series) {
    dw_perturber_type_of(model)->series(model, series);
}
