#include "solver/api/cost.h"

#include "solver/circular/modes.h"
#include "solver/circular/series.h"
#include "solver/circular/span.h"
#include "solver/eccentric/ladder.h"
#include "solver/eccentric/orbit_size.h"
#include "solver/ode/phase.h"

#include <stdio.h>

/* The most that one call may spend on negligible modes. */
#define MOST_WASTED_SECONDS 10.0

/* In three dimensions the torques fall only as 1/m^2. Those past this value over h0 add up to
 * about 2e-4 Gamma0, far below the error of the model. */
#define NEGLIGIBLE_IN_3D 300.0

/* The paper's boundary gives spurious profiles from about m = 1e4 / decay on. */
#define MOST_PAPER_E_FOLDS 3000.0

/* A longer wave needs more cells than ode/kernel/lay_path.c allows for one mode. */
#define MOST_PROFILE_RADIANS 1e7

/* The lowest modes of a thin disk cross wide evanescent zones, or the paper's wide domain. That
 * work goes as 1/h0. */
static const struct {
    double mode, lowest;            /* spectral work, over that of a radiative mode */
    double radians, lowest_radians; /* of the midpoint grid */
} by_boundary[] = {[DW_RADIATIVE] = {DW_COST_RADIATIVE},
                   [DW_PAPER] = {DW_COST_PAPER},
                   [DW_OPEN] = {DW_COST_RADIATIVE}};

typedef struct {
    const dw_settings *settings;
    const dw_model *model;
    const dw_orbit_budget *orbit; /* NULL if it is circular */
    bool has_profiles;
} problem;

/* ---- One m ---- */

static double table_factor(const problem *it) {
    return !it->model->background.table ? 1 : it->orbit ? DW_COST_ECCENTRIC_TABLE : DW_COST_TABLE;
}

static double factor_in_3d(const problem *it) {
    return table_factor(it) *
           fmin(fmax(DW_COST_3D_TOLERANCE / it->settings->tolerance, 1), DW_COST_3D_FINEST);
}

/* Of so many modes of a circular orbit in two dimensions. `lowest` is 1/h0 if the lowest ones are
 * among them, and otherwise 0. */
static double spectral_seconds(const problem *it, double solved, double lowest) {
    const int b = it->settings->boundary;
    const double fineness = pow(
        DW_COST_USUAL_ACCURACY / (it->settings->tolerance * it->model->disk.h0), 0.5 / DW_STAGES);
    const double model_factor =
        (1 + DW_COST_MOMENT * (it->model->field.moments - 1)) * table_factor(it);
    return DW_COST_MODE_SECONDS * model_factor * fineness *
           (by_boundary[b].mode * solved + by_boundary[b].lowest * lowest);
}

/* What the midpoint method adds to that. */
static double midpoint_seconds(const dw_settings *settings, double solved, double lowest) {
    const int b = settings->boundary;
    const double cells = settings->n_wkb * (by_boundary[b].radians * solved +
                                            by_boundary[b].lowest_radians * lowest) +
                         settings->n_corotation * solved;
    return settings->method == DW_MIDPOINT ? DW_COST_MIDPOINT_CELL_SECONDS * cells : 0;
}

/* Higher modes are negligible. */
static double last_useful_mode(const problem *it) {
    if (it->model->three_d)
        return ceil(NEGLIGIBLE_IN_3D / it->model->disk.h0);
    return ceil(DW_LONGEST_SUM / (it->orbit ? it->orbit->motion->decay : it->model->field.decay));
}

/* Higher modes are 0, and are not solved. */
static double last_solved_mode(const problem *it) {
    return it->orbit || it->model->three_d || it->has_profiles ? INFINITY
                                                               : dw_last_nonzero_mode(it->model);
}

/* In two dimensions, the time of a negligible mode was measured to grow about as the root of m. */
static double seconds_of_m(const problem *it, double m) {
    if (m > last_solved_mode(it))
        return 0;
    if (it->model->three_d)
        return factor_in_3d(it) * DW_COST_3D_MODE_SECONDS;
    const double growth = sqrt(fmax(m / last_useful_mode(it), 1));
    if (it->orbit)
        return growth * table_factor(it) * dw_size_of_one_m(it->orbit, m).seconds;
    return growth * spectral_seconds(it, 1, 0) + midpoint_seconds(it->settings, 1, 0);
}

/* ---- The sum ---- */

/* For a circular orbit in two dimensions, without m_max. */
static double expected_last_mode(const problem *it) {
    return fmax(dw_expected_last_mode(it->model, it->settings->tolerance),
                it->settings->m_min + DW_FEWEST_SPAN_NODES);
}

/* The last m that is summed. In three dimensions, that is never below the column m95. */
static double last_mode(const problem *it) {
    const dw_settings *settings = it->settings;
    if (settings->m_max)
        return settings->m_max;
    if (it->orbit)
        return dw_ladder_of(it->orbit, settings).expected;
    if (it->model->three_d)
        return fmax(settings->m_min + ceil(DW_COST_3D_MODES / it->model->disk.h0),
                    round(settings->m_min / (1 - DW_M95_SHARE)));
    return expected_last_mode(it);
}

static bool solves_every_mode(const dw_settings *settings) {
    return settings->modes || settings->method == DW_MIDPOINT;
}

static double seconds_of_sum(const problem *it, double *modes) {
    const dw_settings *settings = it->settings;
    if (it->orbit) {
        const dw_orbit_size size = dw_orbit_size_of(it->orbit, settings);
        if (dw_is_too_large(size))
            return DW_COST_SETUP_SECONDS;
        *modes = settings->modes ? size.modes : size.m_count;
        return size.seconds * table_factor(it);
    }
    const double last = last_mode(it);
    *modes = last - settings->m_min + 1;
    if (it->model->three_d) /* the sum to infinite m costs about the same for every disk */
        return factor_in_3d(it) *
               (DW_COST_3D_SECONDS + (settings->modes ? DW_COST_3D_MODE_SECONDS * *modes : 0));

    const double octaves =
        log2(1 + fmax(last, expected_last_mode(it)) / fmax(settings->m_min, DW_COST_LOWEST_MODES));
    const double solved = solves_every_mode(settings)
                              ? fmax(fmin(last, last_solved_mode(it)) - settings->m_min + 1, 0)
                              : DW_COST_LOWEST_MODES + DW_COST_MODES_PER_OCTAVE * octaves;
    const double lowest = settings->m_min < DW_COST_LOWEST_MODES ? 1 / it->model->disk.h0 : 0;
    return DW_COST_SETUP_SECONDS + spectral_seconds(it, solved, lowest) +
           midpoint_seconds(settings, solved, lowest);
}

/* The seconds that the sum spends on negligible modes, from steps of a few percent in m. Each step
 * counts as its highest m, so that no part of an accepted sum is refused by dw_modes. */
static double wasted_by_sum(const problem *it) {
    const dw_ladder ladder = it->orbit ? dw_ladder_of(it->orbit, it->settings) : (dw_ladder){0};
    if (!it->orbit && !solves_every_mode(it->settings))
        return 0;
    const int last = (int)fmin(last_mode(it), last_solved_mode(it));
    double seconds = 0;
    for (int m = (int)fmax(it->settings->m_min, last_useful_mode(it) + 1); m <= last;) {
        const int gap = it->orbit ? dw_next_rung(&ladder, m) - m : 1;
        const int next = (int)fmin(m + fmax(gap, m / 32.0), last + 1);
        seconds += fmax((double)(next - m) / gap, 1) * seconds_of_m(it, next - 1);
        m = next;
    }
    return seconds;
}

/* ---- Refusals ---- */

/* For modes up to `highest`, which spend `wasted` seconds on negligible ones. `what` names the
 * arguments that choose the modes. */
static dw_code check_modes(const problem *it, double highest, double wasted, const char *what,
                           dw_message *why) {
    const double useful = last_useful_mode(it);
    const double last_of_paper = floor(MOST_PAPER_E_FOLDS / it->model->field.decay);
    if (it->has_profiles && it->settings->boundary == DW_PAPER && highest > last_of_paper)
        (void)snprintf(why->text, sizeof why->text,
                       "m = %.0f is past the limit of %.0f for a profile with boundary paper in "
                       "this disk, and "
                       "modes past m = %.0f are negligible: lower %s",
                       highest, last_of_paper, useful, what);
    else if (wasted > MOST_WASTED_SECONDS)
        (void)snprintf(why->text, sizeof why->text,
                       "modes past m = %.0f are negligible in this disk, and solving them up to m "
                       "= %.0f would take about %.0f s, past the limit of %g s for such modes: "
                       "lower %s",
                       useful, highest, ceil(wasted), MOST_WASTED_SECONDS, what);
    else
        return DW_SUCCESS;
    return DW_BAD_INPUT;
}

/* A sum that chooses its own modes is never refused. An orbit that is too large has a status. */
static dw_code check_sum(const problem *it, dw_message *why) {
    const dw_settings *settings = it->settings;
    if (!dw_limits_modes(settings) ||
        (it->orbit && dw_is_too_large(dw_orbit_size_of(it->orbit, settings))))
        return DW_SUCCESS;
    return check_modes(it, last_mode(it), wasted_by_sum(it), settings->m_max ? "m_max" : "m_min",
                       why);
}

/* The problem points into *motion and *orbit, which are filled if the orbit is eccentric. */
static problem problem_of(const dw_settings *settings, const dw_model *model, dw_motion *motion,
                          dw_orbit_budget *orbit) {
    if (!dw_is_eccentric(model))
        return (problem){settings, model, NULL, false};
    dw_motion_init(motion, model);
    *orbit = dw_orbit_budget_of(motion, settings->tolerance);
    return (problem){settings, model, orbit, false};
}

double dw_guess_cost(const dw_settings *settings, const dw_model *model, double *modes) {
    *modes = 0;
    if (dw_orbit_status(model) != DW_OK)
        return DW_COST_SETUP_SECONDS / 50;
    dw_motion motion;
    dw_orbit_budget orbit;
    dw_message unread;
    const problem it = problem_of(settings, model, &motion, &orbit);
    return check_sum(&it, &unread) == DW_SUCCESS ? seconds_of_sum(&it, modes)
                                                 : DW_COST_SETUP_SECONDS;
}

dw_code dw_check_size_of_sum(const dw_settings *settings, const dw_model *model, dw_message *why) {
    if (dw_orbit_status(model) != DW_OK)
        return DW_SUCCESS;
    dw_motion motion;
    dw_orbit_budget orbit;
    const problem it = problem_of(settings, model, &motion, &orbit);
    return check_sum(&it, why);
}

/* ---- Chosen modes ---- */

typedef struct {
    const dw_pattern *pattern;
    double m;
} wave;

static double wavenumber2(double r, void *context) {
    const wave *it = context;
    return pow(dw_wavenumber(it->pattern, it->m, r), 2);
}

/* A profile follows the wave of mode m from corotation to the first radius, and to the last. */
static double radians_of_profile(const dw_summation *sum, double m) {
    if (sum->radii.count == 0)
        return 0;
    wave it = {&sum->pattern, m};
    const double r_c = sum->pattern.r_corotation, *r = sum->radii.r;
    return dw_phase_between(it.pattern, wavenumber2, &it, r_c, fmin(r[0], r_c)) +
           dw_phase_between(it.pattern, wavenumber2, &it, r_c, fmax(r[sum->radii.count - 1], r_c));
}

dw_code dw_check_size_of_modes(const dw_summation *sum, const int *m, size_t count, double *seconds,
                               dw_message *why) {
    const dw_settings *settings = sum->settings;
    const problem it = {settings, &sum->model,
                        dw_is_eccentric(&sum->model) ? &sum->orbit_budget : NULL,
                        sum->radii.count > 0};
    double highest = 1, wasted = 0;
    for (size_t i = 0; i < count; i++)
        highest = fmax(highest, m[i]);

    const double radians = radians_of_profile(sum, highest), useful = last_useful_mode(&it);
    const double per_radian =
        DW_COST_RADIAN_SECONDS +
        (settings->method == DW_MIDPOINT ? DW_COST_MIDPOINT_CELL_SECONDS * settings->n_wkb : 0);
    *seconds = 0;
    for (size_t i = 0; i < count; i++) {
        const double own = seconds_of_m(&it, m[i]) + per_radian * radians * m[i] / highest +
                           DW_COST_SAMPLE_SECONDS * (double)sum->radii.count;
        *seconds += own;
        wasted += m[i] > useful ? own : 0;
    }
    if (check_modes(&it, highest, wasted, "the mode numbers", why) != DW_SUCCESS)
        return DW_BAD_INPUT;

    const double gigabytes = it.orbit ? dw_size_of_one_m(it.orbit, highest).bytes / 1e9 : 0;
    if (gigabytes > DW_MOST_ORBIT_GIGABYTES && highest > dw_ladder_of(it.orbit, settings).expected)
        (void)snprintf(why->text, sizeof why->text,
                       "m = %.0f of this orbit needs about %.3g GB, past the limit of %d GB: lower "
                       "m or e",
                       highest, gigabytes, DW_MOST_ORBIT_GIGABYTES);
    else if (radians > MOST_PROFILE_RADIANS)
        (void)snprintf(why->text, sizeof why->text,
                       "the wave of m = %.0f runs through about %.2g radians between these radii "
                       "and the orbit, past the limit of %g: keep the radii nearer to a, or lower "
                       "the mode numbers",
                       highest, radians, MOST_PROFILE_RADIANS);
    else
        return DW_SUCCESS;
    return DW_BAD_INPUT;
}
