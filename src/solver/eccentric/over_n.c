#include "solver/eccentric/over_n.h"
#include "solver/tuning.h"

#include <stdlib.h>

/* Modes are added this many at a time, whatever the width of a vector. */
enum { GROUP = DW_MOST_LANES };

/* The size of the modes at a front of the walk is the largest of so many, as one may vanish. */
enum { FRONT = 3 };

enum { DOWN, UP, WAYS };

typedef struct {
    dw_eccentric *solver;
    const dw_orbit_budget *budget;
    int m;
    double source_accuracy;
    double share;    /* of the budget, for this m */
    double per_mode; /* and for each of its modes */

    dw_term *term;   /* indexed by n */
    dw_term *tries;  /* room for as many */
    int front[WAYS]; /* the outermost n that are solved */
    int bound[WAYS]; /* and those that may be */

    double ratio;   /* of the sizes of successive modes, if e is small */
    double typical; /* the largest size so far, over ratio^|n| */
} walk;

static int direction(int way) {
    return way == UP ? 1 : -1;
}

static double shrunk(const walk *w, int n) {
    return w->budget->shrink < 1 ? pow(w->budget->shrink, abs(n)) : 1;
}

/* The share of the budget that a unit of error in the R of mode n uses. */
static double cost_of(const walk *w, int n) {
    return shrunk(w, n) * dw_budget_used(w->budget, (dw_sums){w->m, abs(n)});
}

static double envelope(const walk *w, int n) {
    return w->ratio < 1 ? fmax(pow(w->ratio, abs(n)), 1e-200) : 1;
}

/* A weak mode still has the errors of the strong waves that cancel in it. So its accuracy refers to
 * the geometric mean of its own size and the typical one. */
static dw_term first_try(const walk *w, int n, double size) {
    const double allowed = w->per_mode / cost_of(w, n), typical = w->typical * envelope(w, n);
    const double accuracy = allowed / sqrt(typical * fmax(fmin(size, typical), allowed));
    return (dw_term){.n = n,
                     .accuracy = fmax(fmin(accuracy, DW_ROUGHEST_TERM), DW_FINEST_ACCURACY)};
}

static double front_size(const walk *w, int way) {
    double size = 0;
    for (int i = 0, n = w->front[way]; i < FRONT && n >= w->front[DOWN] && n <= w->front[UP];
         i++, n -= direction(way))
        size = fmax(size, w->term[n].response.size * envelope(w, w->front[way]) / envelope(w, n));
    return size;
}

/* What the modes past a front may add to the sum of |R|. */
static double tail_past(const walk *w, int way) {
    const dw_motion *motion = w->budget->motion;
    if (w->m == 0 && way == DOWN)
        return 0;
    const double strip = fmin(asinh(motion->branch_height / motion->speed), motion->strip);
    return DW_TAIL_OF_TERMS * front_size(w, way) * fmin(w->ratio, 1) * (1 + 0.5 / strip);
}

static bool tail_matters(const walk *w, int way) {
    return tail_past(w, way) * cost_of(w, w->front[way] + direction(way)) >
           DW_TERMS_TAIL_BUDGET * w->share;
}

/* R has zeros within the range of the orbit's angular velocity, so the walk must cross that. */
static bool goes_on(const walk *w, int way) {
    const double swing = w->m * w->budget->motion->swing[way];
    return w->front[way] != w->bound[way] &&
           (direction(way) * w->front[way] < DW_SWING_COVERED * swing || tail_matters(w, way));
}

/* The kernel sees neither the error of its arc, nor the waves that are driven beyond its ends.
 * Those may be all that a weak mode has. */
static dw_code try_terms(const walk *w, size_t count) {
    const dw_code code = dw_solve_terms(w->solver, w->tries, count);
    for (dw_term *tried = w->tries; code == DW_SUCCESS && tried < w->tries + count; tried++) {
        const double typical = fmax(w->typical * envelope(w, tried->n), tried->response.size);
        const double missed = tried->accuracy * sqrt(typical);
        tried->response.error += DW_UNSEEN_ERROR * missed * (sqrt(tried->response.size) + missed);
    }
    return code;
}

static dw_code solve_group(walk *w, size_t count) {
    const dw_code code = try_terms(w, count);
    for (const dw_term *tried = w->tries; code == DW_SUCCESS && tried < w->tries + count; tried++) {
        w->term[tried->n] = *tried;
        w->typical = fmax(w->typical, tried->response.size / envelope(w, tried->n));
    }
    return code;
}

static dw_code start(walk *w) {
    size_t count = 0;
    w->front[DOWN] = w->bound[DOWN] > 1 - GROUP / 2 ? w->bound[DOWN] : 1 - GROUP / 2;
    w->front[UP] =
        w->front[DOWN] + GROUP - 1 < w->bound[UP] ? w->front[DOWN] + GROUP - 1 : w->bound[UP];
    for (int n = w->front[DOWN]; n <= w->front[UP]; n++)
        w->tries[count++] = first_try(w, n, INFINITY);
    w->typical *= DW_LEAST_TYPICAL_SIZE;
    return solve_group(w, count);
}

/* Modes on one side have paths of like length, which suits a vector. In a short walk both sides
 * share one, so that few modes are solved in vain. */
static dw_code walk_outward(walk *w) {
    dw_code code = start(w);
    while (code == DW_SUCCESS && (goes_on(w, DOWN) || goes_on(w, UP))) {
        const bool active[WAYS] = {goes_on(w, DOWN), goes_on(w, UP)};
        const bool shared =
            active[DOWN] && active[UP] && w->bound[UP] - w->bound[DOWN] < DW_SHORT_WALK;
        const double size[WAYS] = {front_size(w, DOWN), front_size(w, UP)};
        size_t count = 0;
        for (int way = 0; way < WAYS; way++)
            for (int i = 0;
                 active[way] && i < GROUP / (1 + shared) && w->front[way] != w->bound[way]; i++) {
                w->front[way] += direction(way);
                w->tries[count++] = first_try(w, w->front[way], size[way]);
            }
        code = solve_group(w, count);
    }
    return code;
}

/* The share of the budget that the modes' own errors use. */
static double budget_used(const walk *w) {
    double used = 0;
    for (int n = w->front[DOWN]; n <= w->front[UP]; n++)
        used += cost_of(w, n) * w->term[n].response.error;
    return used;
}

/* Solves the modes with the largest errors again. One that does not gain is not tried further. */
static dw_code refine(walk *w) {
    const double allowed = DW_TERMS_BUDGET * w->share / (w->front[UP] - w->front[DOWN] + 1);
    size_t count = 0;
    for (int n = w->front[DOWN]; n <= w->front[UP]; n++) {
        const dw_term *term = &w->term[n];
        const double overrun = cost_of(w, n) * term->response.error / allowed;
        const double factor = fmax(DW_FIRST_TRY_MARGIN / overrun, DW_REFINEMENT * DW_REFINEMENT);
        if (overrun > 1 && term->accuracy > DW_FINEST_ACCURACY)
            w->tries[count++] =
                (dw_term){.n = n, .accuracy = fmax(factor * term->accuracy, DW_FINEST_ACCURACY)};
    }
    const dw_code code = try_terms(w, count);
    for (const dw_term *tried = w->tries; code == DW_SUCCESS && tried < w->tries + count; tried++) {
        dw_term *term = &w->term[tried->n];
        if (tried->response.error < term->response.error)
            *term = *tried;
        else
            term->accuracy = 0;
    }
    return code;
}

static dw_code solve_all(dw_summation *sum, walk *w) {
    const dw_source_harmonics *table = &w->solver->harmonics;
    const dw_motion *motion = w->budget->motion;
    if (!dw_prepare_m(w->solver, w->m, w->source_accuracy))
        return DW_NO_MEMORY;
    w->tries = dw_reserve(&sum->eccentric->terms, 2 * (size_t)table->samples, sizeof *w->tries);
    if (!w->tries)
        return DW_NO_MEMORY;
    w->term = w->tries + table->samples - table->first_n;
    w->bound[DOWN] = w->m ? table->first_n : 1;
    w->bound[UP] = table->last_n;

    const double swing = motion->speed / motion->branch_height + w->m * motion->swing[UP];
    w->ratio = swing * swing;
    w->typical = dw_expected_size(w->budget, w->m) / fmax(w->m, 1) / (1 + DW_TERMS_SPREAD * swing);
    w->per_mode = DW_TERM_MARGIN * w->share / (1 + DW_TERMS_SPREAD * swing);
    dw_code code = walk_outward(w);
    for (int i = 1;
         i < DW_TRIES && code == DW_SUCCESS && budget_used(w) > DW_TERMS_BUDGET * w->share; i++)
        code = refine(w);
    return code;
}

static double source_error(const walk *w, int n) {
    const double size = w->term[n].response.size;
    return DW_TABLE_SOURCE_ERROR * w->source_accuracy *
           sqrt(size * fmax(size, w->typical * envelope(w, n)));
}

/* Whether a finer and wider table would help. */
static bool needs_better_source(const walk *w) {
    double used = 0;
    for (int n = w->front[DOWN]; n <= w->front[UP]; n++)
        used += cost_of(w, n) * source_error(w, n);
    return used > DW_SOURCE_BUDGET * w->share || tail_matters(w, DOWN) || tail_matters(w, UP);
}

/* The modes that are left out count in the errors of the outermost ones. */
static dw_mode mode_of(const walk *w, int n) {
    const dw_eccentric_response *response = &w->term[n].response;
    double error = response->error + source_error(w, n);
    for (int way = 0; way < WAYS; way++)
        error += n == w->front[way] ? tail_past(w, way) : 0;
    const double R = shrunk(w, n) * response->R;
    const dw_sums sums = {w->m * R, n * R};
    error = isnan(error) ? INFINITY : shrunk(w, n) * error;
    return (dw_mode){.m = w->m,
                     .n = n,
                     .torque = sums.torque + 0.0,
                     .torque_inner = NAN,
                     .torque_outer = NAN,
                     .torque_error = w->m ? w->m * error : 0,
                     .power = dw_rate_of(w->budget->rate[DW_POWER], sums),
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
    walk w = {.solver = sum->eccentric,
              .budget = budget,
              .m = m,
              .source_accuracy = dw_source_accuracy(budget, m),
              .share = dw_error_share(&budget->shares, m, m)};
    dw_code code = solve_all(sum, &w);
    if (code == DW_SUCCESS && needs_better_source(&w) &&
        w.source_accuracy > DW_FINEST_TABLE_ACCURACY) {
        w.source_accuracy = fmax(DW_REFINEMENT * w.source_accuracy, DW_FINEST_TABLE_ACCURACY);
        code = solve_all(sum, &w);
    }
    if (code != DW_SUCCESS)
        return code;

    const size_t count = (size_t)(w.front[UP] - w.front[DOWN]) + 1;
    dw_mode *modes = dw_reserve(&sum->terms.modes, sum->terms.count + count, sizeof *modes);
    if (!modes)
        return DW_NO_MEMORY;
    modes += sum->terms.count;
    for (size_t i = 0; i < count; i++)
        modes[i] = mode_of(&w, w.front[DOWN] + (int)i);
    *total = dw_total_of_terms(modes, count);
    sum->terms.count += keep ? count : 0;
    return DW_SUCCESS;
}
