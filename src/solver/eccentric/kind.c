/* An eccentric orbit in two dimensions. eccentric.h explains the method. */
#include "solver/eccentric/cost.h"
#include "solver/eccentric/eccentric.h"

static bool describes(const dw_settings *settings, double e) {
    (void)settings;
    return e > 0;
}

static const dw_default defaults[] = {{"field", DW_NEXT_ORDER_FIELD}, {"tolerance", 1e-4}, {0}};

static const char *contradiction(const dw_settings *settings) {
    if (settings->dimensions != 2)
        return "dimensions is 2 for an eccentric orbit: leave dimensions out, or set e to 0";
    if (!dw_has_next_order_field(settings))
        return "field is covariant for an eccentric orbit: choose that field, or set e to 0";
    if (settings->method == DW_MIDPOINT)
        return "method midpoint is only for the paper's circular orbits: choose spectral or "
               "asymptotic";
    if (settings->boundary == DW_PAPER)
        return "boundary paper is only for the paper's circular orbits: choose radiative or open";
    return NULL;
}

/* What a table leaves uncertain is the largest along the orbit. */
static void add_uncertainty_at_apsides(dw_summation *sum) {
    for (int way = -1; sum->model.background.table && way <= 1; way += 2) {
        const dw_disk disk = dw_circular_orbit_at(sum, dw_apsis(&sum->model, way));
        const dw_model at_apsis = dw_model_of(&disk, sum->settings, sum->table, false);
        const dw_table_uncertainty there = dw_table_uncertainty_of(&at_apsis);
        sum->uncertainty =
            (dw_table_uncertainty){fmax(sum->uncertainty.smoothing, there.smoothing),
                                   fmax(sum->uncertainty.continuation, there.continuation)};
    }
}

bool dw_take_orbit(dw_summation *sum, double tolerance) {
    if (!sum->eccentric)
        sum->eccentric = dw_new_eccentric(sum->settings, &sum->work);
    dw_eccentric *own = sum->eccentric;
    if (!own)
        return false;
    add_uncertainty_at_apsides(sum);
    dw_motion_init(&own->motion, &sum->model);
    if (sum->settings->modes) /* even the weakest modes are then free of aliases */
        own->motion.sound_reach = INFINITY;
    own->harmonics.known_samples = 0;
    own->budget = dw_orbit_budget_of(&own->motion, fmax(dw_useful_tolerance(sum), tolerance),
                                     sum->settings->modes);
    /* The pattern is that of the modes with n = 0. */
    dw_take_pattern(sum, own->motion.azimuthal_frequency,
                    dw_boundary_for(sum->settings, &sum->model));
    if (sum->status == DW_OK)
        dw_check_orbit_size(sum);
    return sum->status != DW_OK ||
           dw_fill_gas_grid(&own->grid, &own->motion, &sum->pattern, &sum->status);
}

static bool take(dw_summation *sum) {
    return dw_take_orbit(sum, 0);
}

static dw_code solve(dw_summation *sum, const double *m, size_t count, dw_mode *modes,
                     dw_sample *samples) {
    (void)samples;
    dw_code code = DW_SUCCESS;
    sum->terms.count = 0;
    for (size_t i = 0; i < count && code == DW_SUCCESS; i++)
        code = dw_sum_over_n(sum, (int)m[i], sum->settings->modes, &modes[i]);
    return code;
}

const dw_kind dw_kind_eccentric = {
    .describes = describes,
    .defaults = defaults,
    .contradiction = contradiction,
    .has_radial_harmonics = true,
    .without_profiles = DW_NO_ECCENTRIC_PROFILES,
    /* The sum adds some m that no plan foresees. This is the mean for 12 orbits with e/h0 from 5 to
     * 30. */
    .work_over_plan = 1.25,
    .take = take,
    .release = dw_release_eccentric,
    .solve = solve,
    .plan = dw_plan_over_m,
    .sum = dw_sum_over_m,
    .find_flags = dw_find_eccentric_flags,
    .cost_of_modes = dw_eccentric_cost_of_modes,
    .cost_of_sum = dw_eccentric_cost_of_sum,
};
