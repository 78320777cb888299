/* The sum over m. The m that are solved so far are in sum->solved. */
#include "solver/eccentric/eccentric.h"
#include "solver/eccentric/sampled_m.h"
#include "solver/error_estimate.h"
#include "solver/sum/report.h"

#include <string.h>

/* While the tail is too large, the sum grows by this many e-folds of the source's decay. */
#define EXTENSION 0.7

/* The interpolation is refined until its error is below this part of the tolerance, plus the second
 * part of the modes' own errors. Without that part, it would go on following their noise. */
#define INTERPOLATION_BUDGET 0.15
#define NOISE_SHARE 0.1

/* The errors of the m add in quadrature, so a repeated sum may give each this multiple of its
 * share. */
#define RETRY_SLACK 3

typedef struct {
    dw_summation *sum;
    const dw_orbit_budget *budget;
    dw_sampled_m sampled;
    const dw_mode *known;
    size_t known_count;
    bool judges_known; /* a known m that is over its budget is solved again */
} m_sum;

static const dw_mode *last_solved(const m_sum *s) {
    return (const dw_mode *)s->sum->solved.modes.data + s->sum->solved.count - 1;
}

static bool is_summed(const m_sum *s, int m) {
    return !s->sampled.m_max || m <= s->sampled.m_max;
}

static dw_sums errors_of(const dw_mode *mode) {
    return (dw_sums){mode->torque_error, mode->radial_error};
}

/* The known modes of m. */
static const dw_mode *find_known(const m_sum *s, int m, size_t *count) {
    const dw_mode *found = dw_find_mode(s->known, s->known_count, m), *end = found;
    while (found && found > s->known && found[-1].m == m)
        found--;
    while (end && end < s->known + s->known_count && end->m == m)
        end++;
    *count = found ? (size_t)(end - found) : 0;
    return found;
}

/* A single known row is a sum over n, which cannot stand for its modes. */
static dw_code add_m(const m_sum *s, int m) {
    dw_summation *sum = s->sum;
    const bool keep = sum->settings->modes && is_summed(s, m);
    size_t count = 0;
    const dw_mode *known = find_known(s, m, &count);
    bool usable = count > (keep ? 1 : 0);
    dw_mode total = usable ? dw_total_of_terms(known, count) : (dw_mode){0};
    if (usable && s->judges_known)
        usable = dw_budget_used(s->budget, errors_of(&total)) <=
                 dw_error_share(&s->budget->shares, m, m);
    dw_code code = DW_SUCCESS;
    if (usable) {
        code = !keep || dw_solved_add(&sum->terms, known, count) ? DW_SUCCESS : DW_NO_MEMORY;
    } else {
        code = dw_sum_over_n(sum, m, keep, &total);
    }
    return code != DW_SUCCESS || dw_solved_add(&sum->solved, &total, 1) ? code : DW_NO_MEMORY;
}

/* Adds the sampled m after the last, until one has reached `end`. */
static dw_code extend_to(const m_sum *s, double end) {
    dw_code code = DW_SUCCESS;
    while (code == DW_SUCCESS && last_solved(s)->m < end)
        code = add_m(s, dw_next_sampled_m(&s->sampled, last_solved(s)->m));
    return code;
}

/* What the m past the last may add. They fall at least as fast as m^2 exp(-2 decay m). A sum may
 * pass through zero, so the m before counts too. */
static dw_sums tail_of(const m_sum *s) {
    const dw_mode *first = s->sum->solved.modes.data, *last = last_solved(s);
    const double decay = s->budget->motion->decay, rate = fmax(2 * decay - 2.0 / last->m, decay);
    dw_sums tail = {0, 0};
    for (const dw_mode *mode = last; mode >= first && (last - mode < 2 || mode->m > 0.9 * last->m);
         mode--) {
        const double factor = exp(-rate * (last->m - mode->m)) / expm1(rate);
        tail = (dw_sums){fmax(tail.torque, factor * fabs(mode->torque)),
                         fmax(tail.radial, factor * fabs(mode->radial))};
    }
    return tail;
}

typedef struct {
    dw_sums value, dropped;                      /* up to m_max, and past it */
    dw_sums of_modes, of_interpolation, of_tail; /* the errors */
    int worst_m; /* the middle of the interval that is interpolated worst */
} totals;

static dw_sums error_of_sum(const totals *all) {
    return dw_plus(dw_plus(all->of_modes, 1, all->of_interpolation), 1, all->of_tail);
}

static totals add_up(const m_sum *s) {
    const dw_solved *solved = &s->sum->solved;
    totals all = {.of_tail = tail_of(s)};
    dw_sums plain = {0, 0}, squares = {0, 0}; /* the sums of the modes' errors */
    double worst = 0;
    for (size_t i = 0; i < solved->count; i++) {
        const dw_mode *mode = (const dw_mode *)solved->modes.data + i;
        const int m = mode->m, before = i ? mode[-1].m : m - 1,
                  next = i + 1 < solved->count ? mode[1].m : m + 1;
        dw_sums *own = is_summed(s, m) ? &all.value : &all.dropped;
        *own = dw_plus(*own, 1, (dw_sums){mode->torque, mode->radial});
        const dw_sums part = dw_plus((dw_sums){0, 0}, (next - before) / 2.0, errors_of(mode));
        plain = dw_plus(plain, 1, part);
        squares =
            dw_plus(squares, 1, (dw_sums){part.torque * part.torque, part.radial * part.radial});
        if (next == m + 1)
            continue;

        dw_sums error, *after = is_summed(s, m + 1) ? &all.value : &all.dropped;
        *after =
            dw_plus(*after, 1,
                    dw_sum_between(solved, i, s->budget->motion->decay, m + 1, next - 1, &error));
        all.of_interpolation = dw_plus(all.of_interpolation, 1, error);
        const double used = dw_budget_used(s->budget, error);
        if (used > worst) {
            worst = used;
            all.worst_m = (m + next) / 2;
        }
    }
    const double factor = DW_INDEPENDENT_M_ERROR / (s->sum->settings->modes ? 1 : DW_SUM_ERROR);
    all.of_modes = (dw_sums){fmin(plain.torque, factor * sqrt(squares.torque)),
                             fmin(plain.radial, factor * sqrt(squares.radial))};
    return all;
}

/* Solves more m, if that helps to meet the tolerance. */
static dw_code improve(const m_sum *s, const totals *all) {
    const dw_orbit_budget *budget = s->budget;
    const dw_sums whole = dw_plus(all->value, 1, all->dropped);
    const double tolerance = budget->shares.tolerance, decay = budget->motion->decay;
    const double of_modes = dw_worst_error(budget, whole, all->of_modes),
                 of_interpolation = dw_worst_error(budget, whole, all->of_interpolation),
                 of_tail = dw_worst_error(budget, whole, all->of_tail);
    const int last = last_solved(s)->m;
    if (of_modes + of_interpolation + of_tail <= tolerance || !isfinite(of_modes))
        return DW_SUCCESS;
    if (of_tail > DW_TAIL_BUDGET * fmax(tolerance, of_modes) && last * decay < DW_LONGEST_SUM)
        return extend_to(s, last + EXTENSION / decay);
    if (all->worst_m &&
        of_interpolation > INTERPOLATION_BUDGET * tolerance + NOISE_SHARE * of_modes)
        return add_m(s, all->worst_m);
    return DW_SUCCESS;
}

static int m95_of(const m_sum *s, double torque) {
    const dw_solved *solved = &s->sum->solved;
    const dw_mode *modes = solved->modes.data;
    const double sign = torque < 0 ? -1 : 1, decay = s->budget->motion->decay;
    double excess = -DW_M95_SHARE * fabs(torque);
    for (size_t i = 0; i < solved->count; i++) {
        const int end = i + 1 < solved->count ? modes[i + 1].m : modes[i].m + 1;
        for (int m = modes[i].m; m < end; m++) {
            dw_sums unread;
            excess +=
                sign * (m == modes[i].m ? modes[i].torque
                                        : dw_sum_between(solved, i, decay, m, m, &unread).torque);
            if (m > 0 && excess >= 0)
                return m;
        }
    }
    return 0;
}

dw_code dw_plan_over_m(dw_summation *sum, size_t *count) {
    const dw_sampled_m sampled = dw_sampled_m_of(&sum->eccentric->budget, sum->settings);
    *count = 0;
    for (int m = sampled.first;; m = dw_next_sampled_m(&sampled, m)) {
        double *wanted = dw_reserve(&sum->wanted, *count + 1, sizeof *wanted);
        if (!wanted)
            return DW_NO_MEMORY;
        wanted[(*count)++] = m;
        if (m >= sampled.expected)
            return DW_SUCCESS;
    }
}

static dw_code sum_once(const m_sum *s, totals *all) {
    dw_summation *sum = s->sum;
    sum->solved.count = sum->terms.count = 0;
    dw_code code = add_m(s, s->sampled.first);
    if (code == DW_SUCCESS)
        code = extend_to(s, s->sampled.expected);
    for (size_t before = 0; code == DW_SUCCESS && sum->solved.count != before;) {
        before = sum->solved.count;
        *all = add_up(s);
        code = improve(s, all);
    }
    return code;
}

/* The budget is lenient at first, and it rests on a guess of the results, which may be a small
 * difference. If the modes' errors then miss the tolerance, this makes it stricter, and says so. */
static bool tighten(dw_orbit_budget *budget, const totals *all) {
    const dw_sums whole = dw_plus(all->value, 1, all->dropped);
    const double tolerance = budget->shares.tolerance;
    const double miss = dw_worst_error(budget, whole, all->of_modes) / tolerance;
    const double used = dw_budget_used(budget, all->of_modes);
    if (dw_worst_error(budget, whole, error_of_sum(all)) <= tolerance ||
        !(miss > DW_MODE_BUDGET && used < (budget->shares.strict ? 1 : INFINITY)))
        return false;
    budget->allowed = dw_plus((dw_sums){0, 0}, fmin(RETRY_SLACK * DW_AIM_OF_RETRY * used / miss, 1),
                              budget->allowed);
    budget->shares.strict = true;
    return true;
}

/* Sums again, and keeps each m that is good enough for the stricter budget. */
static dw_code sum_again(m_sum *s, totals *all) {
    dw_summation *sum = s->sum;
    const dw_solved *earlier = sum->settings->modes ? &sum->terms : &sum->solved;
    dw_mode *kept = dw_reserve(&sum->fresh, earlier->count, sizeof *kept);
    if (!kept)
        return DW_NO_MEMORY;
    memcpy(kept, earlier->modes.data, earlier->count * sizeof *kept);
    s->known = kept;
    s->known_count = earlier->count;
    s->judges_known = true;
    return sum_once(s, all);
}

static void report(const m_sum *s, const totals *all, dw_result *result) {
    const dw_summation *sum = s->sum;
    const dw_sums errors = dw_plus(error_of_sum(all), 1, dw_magnitudes(all->dropped));
    const double error =
        dw_scale_of(all->value.torque) * dw_worst_error(s->budget, all->value, errors);
    const int last = s->sampled.m_max ? s->sampled.m_max : last_solved(s)->m;
    dw_report_rates(s->budget, all->value, result);
    result->torque_error = error + sum->uncertainty.smoothing;
    result->m95 = m95_of(s, result->torque);
    result->modes = sum->settings->modes ? (int)sum->terms.count : last - s->sampled.first + 1;
    result->status = dw_status_in_2d(sum, result->torque, error);
}

dw_code dw_sum_over_m(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    dw_orbit_budget *budget = &sum->eccentric->budget;
    m_sum s = {sum, budget, dw_sampled_m_of(budget, sum->settings), known, count, false};
    totals all = {0};
    dw_code code = sum_once(&s, &all);
    if (code == DW_SUCCESS && tighten(budget, &all))
        code = sum_again(&s, &all);
    if (code == DW_SUCCESS)
        report(&s, &all, result);
    return code;
}
