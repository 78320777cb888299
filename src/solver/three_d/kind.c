/* A circular orbit in three dimensions. three_d.h explains the method. */
#include "physics/orbit_damping.h"
#include "physics/thickness.h"
#include "solver/error_estimate.h"
#include "solver/sum/cost.h"
#include "solver/sum/report.h"
#include "solver/three_d/three_d.h"

static bool describes(const dw_settings *settings, double e) {
    (void)e;
    return settings->dimensions == 3;
}

static const dw_default defaults[] = {{"field", DW_NEXT_ORDER_FIELD},
                                      {"thermodynamics", DW_LOCALLY_ISOTHERMAL},
                                      {"tolerance", 1e-2},
                                      {0}};

/* 5/3, however it is rounded. Stiffer polytropes have not been checked. */
#define LARGEST_GAMMA 1.67

static const char *contradiction(const dw_settings *settings) {
    if (!dw_has_next_order_field(settings))
        return "field is covariant in three dimensions: leave field out, or choose dimensions 2";
    const dw_gas_law *gas = dw_gas_law_at(settings->thermodynamics);
    if (gas->vertical_structure == DW_ONLY_FLAT)
        return "thermodynamics is locally_isothermal or adiabatic in three dimensions: take one "
               "of them, or choose dimensions 2";
    if (!gas->without_gamma && settings->gamma > LARGEST_GAMMA)
        return "gamma is at most 5/3 in three dimensions: lower it, or choose dimensions 2";
    if (settings->method == DW_ASYMPTOTIC)
        return "method asymptotic is only for eccentric orbits, which have two dimensions: choose "
               "spectral";
    if (settings->method == DW_MIDPOINT)
        return "method midpoint is only for the paper's two dimensions: choose spectral";
    if (settings->boundary == DW_PAPER)
        return "boundary paper is only for the paper's two dimensions: leave boundary out";
    return NULL;
}

static dw_code solve(dw_summation *sum, const double *m, size_t count, dw_mode *modes,
                     dw_sample *samples) {
    (void)samples;
    return dw_solve_3d(sum, m, count, 1, modes);
}

static bool has_damping_rates(const dw_summation *sum) {
    return dw_vertical_structure_of(&sum->model) == DW_GAUSSIAN;
}

static dw_code sum_modes(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    const dw_model *model = &sum->model;
    const double a = model->orbit.a,
                 entropy_slope = a * dw_gas_at(model, a).response.entropy_gradient;
    result->torque_model_error = model->disk.h0 * entropy_slope * entropy_slope;
    if (has_damping_rates(sum)) {
        const dw_orbit_damping damping = dw_orbit_damping_of(model);
        result->e_damping = damping.e_rate;
        result->i_damping = damping.i_rate;
    }
    return dw_sum_3d(sum, known, count, result);
}

/* ---- The flags ---- */

/* near_isco: the inner edge is within this many scale heights. */
#define NEAR_ISCO_HEIGHTS 6

/* table_smoothing: the path stops within this many scale heights. */
#define ROUGH_HEIGHTS 20

/* near_corotation: torque_model_error, over max(1, |torque|). */
#define LARGE_MODEL_ERROR 0.1

/* damping_near_isco and wide_warp: the two measures of dw_orbit_damping. */
#define DAMPING_ISCO_NEARNESS 0.1
#define WIDE_WARP 0.3

/* far_field: the density rises away from the orbit faster than this power of r. The torque of mode
 * 1 then depends on where the path ends. */
#define FAR_DENSITY_SLOPE 4.0

static int flags_of_damping(const dw_summation *sum) {
    if (!has_damping_rates(sum))
        return 0;
    const dw_orbit_damping damping = dw_orbit_damping_of(&sum->model);
    return (damping.isco_nearness > DAMPING_ISCO_NEARNESS ? DW_DAMPING_NEAR_ISCO : 0) |
           (damping.warp_width > WIDE_WARP ? DW_WIDE_WARP : 0);
}

static dw_code find_flags(dw_summation *sum, dw_result *result) {
    const dw_model *model = &sum->model;
    const dw_scales *scales = &sum->three_d->scales;
    const double room = model->orbit.a - model->background.r_inner;
    /* Nearer to the ISCO, the density of an alpha disk rises steeply but takes little torque. */
    const double inner = fmax(DW_INNER_END_SHARE * model->orbit.a, 2 * model->background.r_inner);
    const bool is_uncertain =
        result->torque_model_error > LARGE_MODEL_ERROR * dw_scale_of(result->torque);
    result->flags =
        flags_of_damping(sum) | dw_flags_of_table(sum, result) |
        (dw_density_rise(model, inner) > FAR_DENSITY_SLOPE ? DW_FAR_FIELD : 0) |
        (!model->newtonian && room < NEAR_ISCO_HEIGHTS * scales->height ? DW_NEAR_ISCO : 0) |
        (is_uncertain ? DW_NEAR_COROTATION : 0) |
        (dw_rough_distance(scales) < ROUGH_HEIGHTS * scales->height ? DW_TABLE_SMOOTHING : 0);
    return DW_SUCCESS;
}

/* ---- The cost; see sum/cost.h ---- */

/* The sum to infinite m, which costs about the same for every disk, and each further mode. */
#define SUM_SECONDS 6e-3
#define MODE_SECONDS 3e-4

/* The work grows as one over the tolerance from this value down, by up to the second factor. */
#define COSTLY_TOLERANCE 4e-3
#define MOST_TOLERANCE_COST 30

/* The modes that count, times h0. The torques fall only as 1/m^2. Those past the second value over
 * h0 add up to about 2e-4 Gamma0, far below the error of the model. */
#define COUNTED_MODES 12
#define NEGLIGIBLE_MODES 300.0

/* The factor for adiabatic gas. */
#define POLYTROPE_COST 5

static double cost_factor(const dw_settings *settings, const dw_model *model) {
    return (model->background.table ? DW_TABLE_COST : 1) *
           (dw_vertical_structure_of(model) == DW_POLYTROPE ? POLYTROPE_COST : 1) *
           fmin(fmax(COSTLY_TOLERANCE / settings->tolerance, 1), MOST_TOLERANCE_COST);
}

static double seconds_of_m(const void *factor, double m) {
    (void)m;
    return *(const double *)factor * MODE_SECONDS;
}

static dw_mode_cost mode_cost_of(const dw_model *model, const double *factor) {
    return (dw_mode_cost){factor, seconds_of_m, NULL, ceil(NEGLIGIBLE_MODES / model->disk.h0)};
}

static dw_code cost_of_modes(const dw_summation *sum, const int *m, size_t count, double *seconds,
                             dw_message *why) {
    const double factor = cost_factor(sum->settings, &sum->model);
    const dw_mode_cost cost = mode_cost_of(&sum->model, &factor);
    return dw_check_waste_of_modes(&cost, m, count, seconds, why);
}

static dw_code cost_of_sum(const dw_settings *settings, const dw_model *model, dw_cost_guess *cost,
                           dw_message *why) {
    /* The last m that counts is never below the column m95. */
    const double last = settings->m_max
                            ? settings->m_max
                            : fmax(settings->m_min + ceil(COUNTED_MODES / model->disk.h0),
                                   round(settings->m_min / (1 - DW_M95_SHARE)));
    const double factor = cost_factor(settings, model);
    cost->modes = last - settings->m_min + 1;
    cost->seconds = factor * (SUM_SECONDS + (settings->modes ? MODE_SECONDS * cost->modes : 0));
    const dw_mode_cost of_modes = mode_cost_of(model, &factor);
    return settings->modes ? dw_check_waste_of_sum(&of_modes, settings, last, last, why)
                           : DW_SUCCESS;
}

const dw_kind dw_kind_three_d = {
    .describes = describes,
    .defaults = defaults,
    .contradiction = contradiction,
    .has_thickness = true,
    .without_profiles = "there is no wake in three dimensions, and no radial profiles, since they "
                        "are solved off the real axis: choose dimensions 2",
    .work_over_plan = 1,
    .take = dw_take_3d,
    .release = dw_release_3d,
    .solve = solve,
    .plan = dw_plan_3d,
    .sum = sum_modes,
    .find_flags = find_flags,
    .cost_of_modes = cost_of_modes,
    .cost_of_sum = cost_of_sum,
};
