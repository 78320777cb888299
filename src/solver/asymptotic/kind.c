/* An eccentric orbit by the method `asymptotic`. asymptotic.h explains it. */
#include "solver/asymptotic/asymptotic.h"
#include "solver/eccentric/cost.h"
#include "solver/eccentric/eccentric.h"
#include "solver/error_estimate.h"
#include "solver/message.h"
#include "solver/sum/cost.h"
#include "solver/sum/report.h"

#include <stdlib.h>

/* A row that uses the limit is ok within this. */
#define LIMIT_TOLERANCE 0.1

/* Where the limit's error outweighs it, a sum may be this much rougher than the tolerance. That
 * halves its time. */
#define LOOSER_SUM 10.0

/* The mode (1, -1) is solved far more finely than it is needed, so that the rates have no steps. */
#define MODE_ACCURACY 1e-5

/* As in sum/cost.h: the time of that mode, the friction and the flags. */
#define LIMIT_SECONDS 5e-3

/* The kind's own part of a dw_summation. The model at hand has a softening of `shares`. */
typedef struct dw_asymptotic {
    dw_model model; /* with the true softening */
    dw_shares shares;
} dw_asymptotic;

static bool describes(const dw_settings *settings, double e) {
    return e > 0 && settings->method == DW_ASYMPTOTIC;
}

static const dw_default defaults[] = {{"field", DW_NEXT_ORDER_FIELD}, {"tolerance", 1e-2}, {0}};

static const char *contradiction(const dw_settings *settings) {
    if (settings->modes || dw_limits_modes(settings))
        return "method asymptotic has no single modes, so it takes neither modes, m_min nor m_max: "
               "leave them out, or choose spectral";
    return dw_kind_eccentric.contradiction(settings);
}

static double tolerance_of_sum(const dw_settings *settings, const dw_shares *shares) {
    return settings->tolerance * (1 + (LOOSER_SUM - 1) * shares->of_error);
}

static bool take_softened(dw_summation *sum, double softening) {
    const dw_asymptotic *own = sum->asymptotic;
    sum->model = dw_model_with_softening(&own->model, softening);
    return dw_take_orbit(sum, tolerance_of_sum(sum->settings, &own->shares));
}

/* Even the softened sum can be too large, next to the separatrix. The limit then stands alone. */
static bool take(dw_summation *sum) {
    if (!sum->asymptotic)
        sum->asymptotic = malloc(sizeof *sum->asymptotic);
    dw_asymptotic *own = sum->asymptotic;
    if (!own)
        return false;
    own->model = sum->model;
    dw_shares *shares = &own->shares;
    *shares = dw_shares_of(&own->model);
    if (shares->of_sum > 0 && !take_softened(sum, shares->softening_of_sum))
        return false;
    if (shares->of_sum > 0 && sum->status != DW_TOO_MANY_MODES)
        return true;
    shares->of_sum = 0;
    shares->of_error = 1;
    *sum->cure.text = 0;
    return take_softened(sum, shares->softening_of_mode);
}

static void release(dw_summation *sum) {
    free(sum->asymptotic);
}

static dw_code plan(dw_summation *sum, size_t *count) {
    (void)sum;
    *count = 0;
    return DW_SUCCESS;
}

/* A sum of parts. */
typedef struct {
    dw_sums value;
    dw_sums mode_error;
    double sum_error;  /* over max(1, |result|) */
    dw_sums departure; /* of the sum from its limit */
} total;

static dw_code add_sum(dw_summation *sum, total *all, dw_result *result) {
    const double share = sum->asymptotic->shares.of_sum;
    const dw_code code = dw_sum_over_m(sum, NULL, 0, result);
    const dw_limit limit = dw_limit_of(&sum->model, &sum->eccentric->motion);
    all->departure = dw_plus((dw_sums){result->torque, result->radial}, -1, limit.value);
    all->value = dw_plus(all->value, share, all->departure);
    all->sum_error =
        share * (result->torque_error - sum->uncertainty.smoothing) / dw_scale_of(result->torque);
    return code;
}

static dw_code add_precession_mode(dw_summation *sum, total *all) {
    const double share = 1 - sum->asymptotic->shares.of_sum;
    dw_term term = {.n = -1, .accuracy = MODE_ACCURACY};
    if (!dw_prepare_m(sum->eccentric, 1, MODE_ACCURACY))
        return DW_NO_MEMORY;
    const dw_code code = dw_solve_terms(sum->eccentric, &term, 1);
    all->value = dw_plus(all->value, share * term.response.R, (dw_sums){1, -1});
    all->mode_error = dw_plus(all->mode_error, share * term.response.error, (dw_sums){1, 1});
    return code;
}

/* It leaves the softened sum at hand, if there is one, for the flags. */
static dw_code add_modes(dw_summation *sum, total *all, dw_result *result) {
    const dw_shares *shares = &sum->asymptotic->shares;
    const bool both = shares->of_sum > 0 && shares->of_sum < 1;
    if (both && !take_softened(sum, shares->softening_of_mode))
        return DW_NO_MEMORY;
    dw_code code = DW_SUCCESS;
    if (sum->status != DW_OK)
        all->mode_error.radial = INFINITY;
    else if (shares->of_sum < 1)
        code = add_precession_mode(sum, all);
    if (both && !take_softened(sum, shares->softening_of_sum))
        return DW_NO_MEMORY;
    return code == DW_SUCCESS && shares->of_sum > 0 ? add_sum(sum, all, result) : code;
}

static dw_code sum_parts(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    (void)known;
    (void)count;
    const dw_asymptotic *own = sum->asymptotic;
    if (own->shares.of_error == 0)
        return dw_sum_over_m(sum, NULL, 0, result);
    const dw_limit limit = dw_limit_of(&own->model, &sum->eccentric->motion);
    total all = {.value = limit.value};
    sum->solved.count = 0;
    const dw_code code = add_modes(sum, &all, result);
    const dw_orbit_budget *budget = &sum->eccentric->budget;
    /* Next to the ISCO, resonances can outweigh friction, and they depend on the softening too. */
    const double of_limit =
        fmax(dw_worst_error_of_limit(budget, &limit, all.value),
             DW_DEPARTURE_ERROR * dw_worst_change(budget, all.value, all.departure));
    const double error = fmax(all.sum_error + dw_worst_error(budget, all.value, all.mode_error),
                              own->shares.of_error * of_limit);
    dw_report_rates(budget, all.value, result);
    result->torque_error = error * dw_scale_of(result->torque);
    result->m95 = result->modes = 0;
    result->status = error < LIMIT_TOLERANCE ? DW_OK : DW_NOT_CONVERGED;
    return code;
}

/* The flags of a table judge torque_error, so they must not see the limit's. A fast secondary
 * averages over many scale heights, so what a table leaves uncertain matters less. */
static dw_code find_flags(dw_summation *sum, dw_result *result) {
    const dw_asymptotic *own = sum->asymptotic;
    if (own->shares.of_error == 0)
        return dw_find_eccentric_flags(sum, result);
    const double scale = own->model.field.softening / own->shares.softening_of_sum;
    sum->uncertainty.smoothing *= scale;
    sum->uncertainty.continuation *= scale;
    const double error = result->torque_error + sum->uncertainty.smoothing;
    result->torque_error = sum->uncertainty.smoothing;
    const dw_code code = dw_find_eccentric_flags(sum, result);
    result->torque_error = error;
    result->flags |= DW_SUPERSONIC;
    return code;
}

static dw_code cost_of_modes(const dw_summation *sum, const int *m, size_t count, double *seconds,
                             dw_message *why) {
    (void)sum;
    (void)m;
    (void)count;
    *seconds = 0;
    return dw_bad_input(why, "method asymptotic has no single modes: choose spectral");
}

static dw_code cost_of_sum(const dw_settings *settings, const dw_model *model, dw_cost_guess *cost,
                           dw_message *why) {
    const dw_shares shares = dw_shares_of(model);
    const dw_model softened = dw_model_with_softening(model, shares.softening_of_sum);
    dw_settings of_sum = *settings;
    of_sum.tolerance = tolerance_of_sum(settings, &shares);
    *cost = (dw_cost_guess){0, 0};
    const dw_code code =
        shares.of_sum > 0 ? dw_eccentric_cost_of_sum(&of_sum, &softened, cost, why) : DW_SUCCESS;
    if (shares.of_sum < 1)
        *cost = (dw_cost_guess){cost->seconds + LIMIT_SECONDS, cost->modes + 1};
    return code;
}

const dw_kind dw_kind_asymptotic = {
    .describes = describes,
    .defaults = defaults,
    .contradiction = contradiction,
    .has_radial_harmonics = true,
    .without_profiles = DW_NO_ECCENTRIC_PROFILES,
    .work_over_plan = 1,
    .take = take,
    .release = release,
    .plan = plan,
    .sum = sum_parts,
    .find_flags = find_flags,
    .cost_of_modes = cost_of_modes,
    .cost_of_sum = cost_of_sum,
};
