/* The sum over n at one m. It goes outward from n = 0 until the modes no longer matter. Its bits
 * depend on the disk, the settings and m alone. */
#include "solver/eccentric/eccentric.h"
#include "solver/error_estimate.h"

#include <stdlib.h>

/* Modes are added this many at a time, whatever the width of a vector. */
enum { GROUP = DW_MOST_LANES };

/* The size of the outermost modes is the largest of so many, as one may vanish. */
enum { OUTERMOST = 3 };

/* Shares of the budget: for the modes' own errors, the source, and each tail in n. */
#define MODES_BUDGET 0.5
#define SOURCE_BUDGET 0.4
#define TAIL_BUDGET 0.12

/* Modes over their budget are solved again up to so many times. With none, one orbit in eight does
 * not converge. */
enum { RETRIES = 2 };

/* Unless the budget is strict, that happens only past this multiple of it. That saves a quarter of
 * the time. */
#define LENIENT_OVERRUN 10

/* No mode is solved more roughly. */
#define ROUGHEST_MODE 1e-2

enum { DOWN, UP, WAYS };

typedef struct {
    dw_eccentric *solver;
    const dw_orbit_budget *budget;
    int m;
    double source_accuracy;
    double share;    /* of the budget, for this m */
    double per_mode; /* and for each of its modes */

    dw_term *term;       /* indexed by n */
    dw_term *batch;      /* those that are solved next; room for as many */
    int outermost[WAYS]; /* the outermost n that are solved */
    int bound[WAYS];     /* and those that may be */

    double ratio;      /* of the sizes of successive modes, if e is small */
    double tail_ratio; /* and at most, far out in n */
    double typical;    /* the largest size so far, over ratio^|n| */
} n_sum;

static int direction(int way) {
    return way == UP ? 1 : -1;
}

static double allowed_overrun(const n_sum *s) {
    return s->budget->shares.strict ? 1 : LENIENT_OVERRUN;
}

static double shrunk(const n_sum *s, int n) {
    return s->budget->shrink < 1 ? pow(s->budget->shrink, abs(n)) : 1;
}

/* The share of the budget that a unit of error in the R of mode n uses. */
static double cost_of(const n_sum *s, int n) {
    return shrunk(s, n) * dw_budget_used(s->budget, (dw_sums){s->m, abs(n)});
}

static double envelope(const n_sum *s, int n) {
    return s->ratio < 1 ? fmax(pow(s->ratio, abs(n)), 1e-200) : 1;
}

/* A weak mode still has the errors of the strong waves that cancel in it. So its accuracy refers to
 * the geometric mean of its own size and the typical one. That saves 6% of the time. */
static dw_term term_for(const n_sum *s, int n, double size) {
    const double allowed = s->per_mode / cost_of(s, n), typical = s->typical * envelope(s, n);
    const double accuracy = allowed / sqrt(typical * fmax(fmin(size, typical), allowed));
    return (dw_term){.n = n, .accuracy = fmax(fmin(accuracy, ROUGHEST_MODE), DW_FINEST_ACCURACY)};
}

/* The largest size of the last few modes, each carried to the outermost with this ratio. */
static double outermost_size(const n_sum *s, int way, double ratio) {
    double size = 0, factor = 1;
    for (int i = 0, n = s->outermost[way];
         i < OUTERMOST && n >= s->outermost[DOWN] && n <= s->outermost[UP];
         i++, n -= direction(way)) {
        size = fmax(size, factor * s->term[n].response.size);
        factor *= ratio;
    }
    return size;
}

/* What the modes past the outermost may add to the sum of |R|. */
static double tail_past(const n_sum *s, int way) {
    const double ratio = s->tail_ratio;
    if (s->m == 0 && way == DOWN)
        return 0;
    return DW_TAIL_OF_TERMS * outermost_size(s, way, ratio) * ratio / (1 - ratio);
}

/* The part of its budget that a tail uses. */
static double tail_overrun(const n_sum *s, int way) {
    return tail_past(s, way) * cost_of(s, s->outermost[way] + direction(way)) /
           (TAIL_BUDGET * s->share);
}

/* R has zeros within the range of the orbit's angular velocity, so the sum must cross that. */
static bool goes_on(const n_sum *s, int way) {
    const double spread = s->m * s->budget->motion->angular_spread[way];
    return s->outermost[way] != s->bound[way] &&
           (direction(way) * s->outermost[way] < spread || tail_overrun(s, way) > 1);
}

/* The kernel sees neither the error of its arc, nor the waves that are driven beyond its ends.
 * Those may be all that a weak mode has. */
static dw_code solve_batch(const n_sum *s, size_t count) {
    const dw_code code = dw_solve_terms(s->solver, s->batch, count);
    for (dw_term *solved = s->batch; code == DW_SUCCESS && solved < s->batch + count; solved++) {
        const double typical = fmax(s->typical * envelope(s, solved->n), solved->response.size);
        const double missed = solved->accuracy * sqrt(typical);
        solved->response.error += DW_UNSEEN_ERROR * missed * (sqrt(solved->response.size) + missed);
    }
    return code;
}

static dw_code solve_group(n_sum *s, size_t count) {
    const dw_code code = solve_batch(s, count);
    for (const dw_term *solved = s->batch; code == DW_SUCCESS && solved < s->batch + count;
         solved++) {
        s->term[solved->n] = *solved;
        s->typical = fmax(s->typical, solved->response.size / envelope(s, solved->n));
    }
    return code;
}

static dw_code start(n_sum *s) {
    size_t count = 0;
    s->outermost[DOWN] = s->bound[DOWN] > 1 - GROUP / 2 ? s->bound[DOWN] : 1 - GROUP / 2;
    for (int n = s->outermost[DOWN]; count < GROUP && n <= s->bound[UP]; n++) {
        s->outermost[UP] = n;
        s->batch[count++] = term_for(s, n, INFINITY);
    }
    return solve_group(s, count);
}

/* While both ways go on they share a group, so that few modes are solved in vain. */
static dw_code solve_outward(n_sum *s) {
    dw_code code = start(s);
    while (code == DW_SUCCESS && (goes_on(s, DOWN) || goes_on(s, UP))) {
        const bool active[WAYS] = {goes_on(s, DOWN), goes_on(s, UP)};
        const int each = active[DOWN] && active[UP] ? GROUP / 2 : GROUP;
        const double size[WAYS] = {outermost_size(s, DOWN, s->tail_ratio),
                                   outermost_size(s, UP, s->tail_ratio)};
        size_t count = 0;
        for (int way = 0; way < WAYS; way++)
            for (int i = 0; active[way] && i < each && s->outermost[way] != s->bound[way]; i++) {
                s->outermost[way] += direction(way);
                s->batch[count++] = term_for(s, s->outermost[way], size[way]);
            }
        code = solve_group(s, count);
    }
    return code;
}

/* The share of the budget that the modes' own errors use. */
static double budget_used(const n_sum *s) {
    double used = 0;
    for (int n = s->outermost[DOWN]; n <= s->outermost[UP]; n++)
        used += cost_of(s, n) * s->term[n].response.error;
    return used;
}

/* Solves the modes with the largest errors again. */
static dw_code refine(n_sum *s) {
    const double allowed = MODES_BUDGET * s->share / (s->outermost[UP] - s->outermost[DOWN] + 1);
    size_t count = 0;
    for (int n = s->outermost[DOWN]; n <= s->outermost[UP]; n++) {
        const dw_term *term = &s->term[n];
        const double overrun = cost_of(s, n) * term->response.error / allowed;
        const double factor = fmax(DW_AIM_OF_RETRY / overrun, DW_REFINEMENT * DW_REFINEMENT);
        if (overrun > 1 && term->accuracy > DW_FINEST_ACCURACY)
            s->batch[count++] =
                (dw_term){.n = n, .accuracy = fmax(factor * term->accuracy, DW_FINEST_ACCURACY)};
    }
    const dw_code code = solve_batch(s, count);
    for (const dw_term *solved = s->batch; code == DW_SUCCESS && solved < s->batch + count;
         solved++)
        if (solved->response.error < s->term[solved->n].response.error)
            s->term[solved->n] = *solved;
    return code;
}

static dw_code solve_all(dw_summation *sum, n_sum *s) {
    const dw_source_harmonics *harmonics = &s->solver->harmonics;
    const dw_motion *motion = s->budget->motion;
    if (!dw_prepare_m(s->solver, s->m, s->source_accuracy))
        return DW_NO_MEMORY;
    s->batch = dw_reserve(&sum->eccentric->terms, 2 * (size_t)harmonics->samples, sizeof *s->batch);
    if (!s->batch)
        return DW_NO_MEMORY;
    s->term = s->batch + harmonics->samples - harmonics->first_n;
    s->bound[DOWN] = s->m ? harmonics->first_n : 1;
    s->bound[UP] = harmonics->last_n;

    /* The orbit moves the source's phase by `radians`. The modes with |n| up to that matter. */
    const double radians =
        motion->radial_speed / motion->branch_height + s->m * motion->angular_spread[UP];
    s->ratio = radians * radians;
    s->tail_ratio =
        fmin(exp(-2 * (motion->strip + DW_TAIL_SOUND_SHARE / motion->sound_reach)), s->ratio);
    s->typical = dw_expected_size(s->budget, s->m) / fmax(s->m, 1) / (1 + 2 * radians);
    s->per_mode = MODES_BUDGET * s->share / (1 + 2 * radians);
    const double allowed = allowed_overrun(s) * MODES_BUDGET * s->share;
    dw_code code = solve_outward(s);
    for (int i = 0; i < RETRIES && code == DW_SUCCESS && budget_used(s) > allowed; i++)
        code = refine(s);
    return code;
}

static double source_error(const n_sum *s, int n) {
    const double size = s->term[n].response.size;
    return DW_HARMONICS_ERROR * s->source_accuracy *
           sqrt(size * fmax(size, s->typical * envelope(s, n)));
}

/* Whether finer source harmonics, for more n, would help. One orbit in 40 needs them to converge.
 */
static bool needs_better_source(const n_sum *s) {
    double used = 0;
    for (int n = s->outermost[DOWN]; n <= s->outermost[UP]; n++)
        used += cost_of(s, n) * source_error(s, n);
    return fmax(used / (SOURCE_BUDGET * s->share),
                fmax(tail_overrun(s, DOWN), tail_overrun(s, UP))) > allowed_overrun(s);
}

/* The modes that are left out count in the errors of the outermost ones. */
static dw_mode mode_of(const n_sum *s, int n) {
    const dw_eccentric_response *response = &s->term[n].response;
    double error = response->error + source_error(s, n);
    for (int way = 0; way < WAYS; way++)
        error += n == s->outermost[way] ? tail_past(s, way) : 0;
    error *= s->solver->settings->modes ? 1 : DW_SUM_ERROR;
    const double R = shrunk(s, n) * response->R;
    const dw_sums sums = {s->m * R, n * R};
    error = isnan(error) ? INFINITY : shrunk(s, n) * error;
    return (dw_mode){.m = s->m,
                     .n = n,
                     .torque = sums.torque + 0.0,
                     .torque_inner = NAN,
                     .torque_outer = NAN,
                     .torque_error = s->m ? s->m * error : 0,
                     .power = dw_rate_of(s->budget->rate[DW_POWER], sums),
                     .radial = sums.radial + 0.0,
                     .radial_error = n ? abs(n) * error : 0};
}

dw_mode dw_total_of_terms(const dw_mode *modes, size_t count) {
    dw_mode total = modes[0];
    total.n = 0;
    for (const dw_mode *mode = modes + 1; mode < modes + count; mode++) {
        total.torque += mode->torque;
        total.torque_error += mode->torque_error;
        total.power += mode->power;
        total.radial += mode->radial;
        total.radial_error += mode->radial_error;
    }
    return total;
}

dw_code dw_sum_over_n(dw_summation *sum, int m, bool keep, dw_mode *total) {
    const dw_orbit_budget *budget = &sum->eccentric->budget;
    n_sum s = {.solver = sum->eccentric,
               .budget = budget,
               .m = m,
               .source_accuracy = dw_source_accuracy(budget, m),
               .share = dw_error_share(&budget->shares, m, m)};
    /* The open end of the longest wave magnifies the errors of the source, and no estimate sees
     * that. */
    if (m == 1 && sum->pattern.boundary == DW_OPEN)
        s.source_accuracy = fmax(DW_REFINEMENT * s.source_accuracy, DW_FINEST_SOURCE);
    dw_code code = solve_all(sum, &s);
    if (code == DW_SUCCESS && needs_better_source(&s) && s.source_accuracy > DW_FINEST_SOURCE) {
        s.source_accuracy = fmax(DW_REFINEMENT * s.source_accuracy, DW_FINEST_SOURCE);
        code = solve_all(sum, &s);
    }
    if (code != DW_SUCCESS)
        return code;

    const size_t count = (size_t)(s.outermost[UP] - s.outermost[DOWN]) + 1;
    dw_mode *modes = dw_reserve(&sum->terms.modes, sum->terms.count + count, sizeof *modes);
    if (!modes)
        return DW_NO_MEMORY;
    modes += sum->terms.count;
    for (size_t i = 0; i < count; i++)
        modes[i] = mode_of(&s, s.outermost[DOWN] + (int)i);
    *total = dw_total_of_terms(modes, count);
    sum->terms.count += keep ? count : 0;
    return DW_SUCCESS;
}
