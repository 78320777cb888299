#include "solver/eccentric/over_m.h"

#include "solver/eccentric/over_n.h"
#include "solver/eccentric/sampled_m.h"
#include "solver/sum/report.h"
#include "solver/tuning.h"

#include <string.h>

/* The rungs that are solved so far are in sum->solved. */
typedef struct {
    dw_summation *sum;
    const dw_orbit_budget *budget;
    dw_ladder ladder;
    const dw_mode *known;
    size_t known_count;
} climb;

static const dw_mode *rungs_of(const climb *c) {
    return c->sum->solved.modes.data;
}

static bool is_summed(const climb *c, int m) {
    return !c->ladder.m_max || m <= c->ladder.m_max;
}

/* The known modes of m. */
static const dw_mode *find_known(const climb *c, int m, size_t *count) {
    const dw_mode *found = dw_find_mode(c->known, c->known_count, m), *end = found;
    while (found && found > c->known && found[-1].m == m)
        found--;
    while (end && end < c->known + c->known_count && end->m == m)
        end++;
    *count = found ? (size_t)(end - found) : 0;
    return found;
}

/* A single known row is a sum over n, which cannot stand for its modes. */
static dw_code add_rung(climb *c, int m) {
    dw_summation *sum = c->sum;
    const bool keep = sum->settings->modes && is_summed(c, m);
    size_t count = 0;
    const dw_mode *known = find_known(c, m, &count);
    dw_mode total;
    dw_code code = DW_SUCCESS;
    if (count > (keep ? 1 : 0)) {
        total = dw_total_of_terms(known, count);
        code = !keep || dw_solved_add(&sum->terms, known, count) ? DW_SUCCESS : DW_NO_MEMORY;
    } else {
        code = dw_sum_over_n(sum, m, keep, &total);
    }
    return code != DW_SUCCESS || dw_solved_add(&sum->solved, &total, 1) ? code : DW_NO_MEMORY;
}

/* Adds rungs after the last, until one has reached `end`. */
static dw_code climb_to(climb *c, double end) {
    dw_code code = DW_SUCCESS;
    for (int m = rungs_of(c)[c->sum->solved.count - 1].m; code == DW_SUCCESS && m < end;) {
        m = dw_next_rung(&c->ladder, m);
        code = add_rung(c, m);
    }
    return code;
}

static dw_gap gap_after(const climb *c, size_t i) {
    return dw_gap_after(rungs_of(c), c->sum->solved.count, i,
                        DW_LADDER_DECAY * c->budget->motion->decay);
}

/* The sum over the m between rung i and the next, and the error of its interpolation. */
static dw_sums sum_of_gap(const climb *c, size_t i, dw_sums *error) {
    const dw_mode *rungs = rungs_of(c);
    dw_sums sum = {0, 0}, last[2] = {{0, 0}, {0, 0}};
    if (i + 1 < c->sum->solved.count && rungs[i + 1].m > rungs[i].m + 1) {
        const dw_gap gap = gap_after(c, i);
        for (int m = rungs[i].m + 1; m < rungs[i + 1].m; m++)
            sum = dw_plus(sum, 1, dw_gap_value(&gap, m, last));
    }
    *error = (dw_sums){DW_GAP_ERROR * (fabs(last[0].torque) + fabs(last[1].torque)),
                       DW_GAP_ERROR * (fabs(last[0].radial) + fabs(last[1].radial))};
    return sum;
}

/* What the m past the last rung may add. They fall at least as fast as m^2 exp(-2 decay m). A sum
 * may pass through zero, so the rung before counts too. */
static dw_sums tail_of(const climb *c) {
    const dw_mode *rungs = rungs_of(c), *last = &rungs[c->sum->solved.count - 1];
    const double decay = c->budget->motion->decay, rate = fmax(2 * decay - 2.0 / last->m, decay);
    dw_sums tail = {0, 0};
    for (const dw_mode *rung = last; rung >= rungs && (last - rung < 2 || rung->m > 0.9 * last->m);
         rung--) {
        const double factor = exp(-rate * (last->m - rung->m)) / expm1(rate);
        tail = (dw_sums){fmax(tail.torque, factor * fabs(rung->torque)),
                         fmax(tail.radial, factor * fabs(rung->radial))};
    }
    return tail;
}

typedef struct {
    dw_sums value, dropped;             /* up to m_max, and past it */
    dw_sums of_modes, of_gaps, of_tail; /* the errors */
    double worst_gap;                   /* the most of the budget that one gap uses */
} tally;

static tally add_up(const climb *c) {
    const dw_mode *rungs = rungs_of(c);
    const size_t count = c->sum->solved.count;
    tally all = {.of_tail = tail_of(c)};
    for (size_t i = 0; i < count; i++) {
        const dw_mode *rung = &rungs[i];
        dw_sums error, *own = is_summed(c, rung->m) ? &all.value : &all.dropped;
        dw_sums *after = is_summed(c, rung->m + 1) ? &all.value : &all.dropped;
        *own = dw_plus(*own, 1, (dw_sums){rung->torque, rung->radial});
        *after = dw_plus(*after, 1, sum_of_gap(c, i, &error));
        all.of_gaps = dw_plus(all.of_gaps, 1, error);
        all.worst_gap = fmax(all.worst_gap, dw_budget_used(c->budget, error));

        const double stands_for =
            ((i + 1 < count ? rung[1].m : rung->m + 1) - (i ? rung[-1].m : rung->m - 1)) / 2.0;
        all.of_modes =
            dw_plus(all.of_modes, stands_for, (dw_sums){rung->torque_error, rung->radial_error});
    }
    return all;
}

/* Halves the gaps whose error is near the worst. */
static dw_code halve_gaps(climb *c, double worst) {
    dw_summation *sum = c->sum;
    double *middle = dw_reserve(&sum->wanted, sum->solved.count, sizeof *middle);
    size_t count = 0;
    for (size_t i = 0; middle && i + 1 < sum->solved.count; i++) {
        dw_sums error;
        sum_of_gap(c, i, &error);
        if (dw_budget_used(c->budget, error) >= DW_HALVED_GAPS * worst)
            middle[count++] = floor((rungs_of(c)[i].m + rungs_of(c)[i + 1].m) / 2.0);
    }
    dw_code code = middle ? DW_SUCCESS : DW_NO_MEMORY;
    for (size_t i = 0; code == DW_SUCCESS && i < count; i++)
        code = add_rung(c, (int)middle[i]);
    return code;
}

/* Adds rungs where that helps to meet the tolerance. */
static dw_code improve(climb *c, const tally *all) {
    const dw_orbit_budget *budget = c->budget;
    const dw_sums whole = dw_plus(all->value, 1, all->dropped);
    const double tolerance = budget->shares.tolerance, decay = budget->motion->decay;
    const double of_modes = dw_worst_error(budget, whole, all->of_modes),
                 of_gaps = dw_worst_error(budget, whole, all->of_gaps),
                 of_tail = dw_worst_error(budget, whole, all->of_tail);
    const int last = rungs_of(c)[c->sum->solved.count - 1].m;
    if (of_modes + of_gaps + of_tail <= tolerance || !isfinite(of_modes))
        return DW_SUCCESS;
    if (of_tail > DW_TAIL_BUDGET * fmax(tolerance, of_modes) && of_tail >= of_gaps / 2 &&
        last * decay < DW_LONGEST_SUM)
        return climb_to(c, last + DW_LADDER_EXTENSION / decay);
    return of_gaps > DW_GAPS_BUDGET * tolerance + DW_GAP_NOISE_SHARE * of_modes
               ? halve_gaps(c, all->worst_gap)
               : DW_SUCCESS;
}

static int m95_of(const climb *c, double torque) {
    const dw_mode *rungs = rungs_of(c);
    const size_t count = c->sum->solved.count;
    const double sign = torque < 0 ? -1 : 1;
    double excess = -DW_M95_SHARE * fabs(torque);
    for (size_t i = 0; i < count; i++) {
        const int end = i + 1 < count ? rungs[i + 1].m : rungs[i].m + 1;
        const dw_gap gap = gap_after(c, i);
        for (int m = rungs[i].m; m < end; m++) {
            dw_sums unread[2] = {{0, 0}, {0, 0}};
            excess +=
                sign * (m == rungs[i].m ? rungs[i].torque : dw_gap_value(&gap, m, unread).torque);
            if (m > 0 && excess >= 0)
                return m;
        }
    }
    return 0;
}

dw_code dw_plan_over_m(dw_summation *sum, size_t *count) {
    const dw_ladder ladder = dw_ladder_of(&sum->eccentric->budget, sum->settings);
    *count = 0;
    for (int m = ladder.first;; m = dw_next_rung(&ladder, m)) {
        double *wanted = dw_reserve(&sum->wanted, *count + 1, sizeof *wanted);
        if (!wanted)
            return DW_NO_MEMORY;
        wanted[(*count)++] = m;
        if (m >= ladder.expected)
            return DW_SUCCESS;
    }
}

static dw_code sum_once(climb *c, tally *all) {
    dw_summation *sum = c->sum;
    sum->solved.count = sum->terms.count = 0;
    dw_code code = add_rung(c, c->ladder.first);
    if (code == DW_SUCCESS)
        code = climb_to(c, c->ladder.expected);
    for (size_t before = 0; code == DW_SUCCESS && sum->solved.count != before;) {
        before = sum->solved.count;
        *all = add_up(c);
        code = improve(c, all);
    }
    return code;
}

/* The budget rests on a guess of the results. Where they are a small difference, the modes can keep
 * within it and yet miss the tolerance. This makes it stricter then, and says so. */
static bool tighten(dw_orbit_budget *budget, const tally *all) {
    const double miss =
        dw_worst_error(budget, dw_plus(all->value, 1, all->dropped), all->of_modes) /
        budget->shares.tolerance;
    const double used = dw_budget_used(budget, all->of_modes);
    if (!(miss > DW_MODE_BUDGET && used < 1))
        return false;
    budget->allowed = dw_plus((dw_sums){0, 0}, DW_FIRST_TRY_MARGIN * used / miss, budget->allowed);
    return true;
}

dw_code dw_sum_over_m(dw_summation *sum, const dw_mode *known, size_t count,
                      dw_orbit_total *total) {
    climb c = {sum, &sum->eccentric->budget, dw_ladder_of(&sum->eccentric->budget, sum->settings),
               known, count};
    tally all = {0};
    dw_code code = sum_once(&c, &all);
    c.known_count = 0;
    if (code == DW_SUCCESS && tighten(&sum->eccentric->budget, &all))
        code = sum_once(&c, &all);
    if (code != DW_SUCCESS)
        return code;

    const dw_sums dropped = {fabs(all.dropped.torque), fabs(all.dropped.radial)};
    *total = (dw_orbit_total){
        .value = all.value,
        .error =
            dw_plus(dw_plus(all.of_modes, 1, all.of_gaps), 1, dw_plus(all.of_tail, 1, dropped)),
        .m95 = m95_of(&c, all.value.torque),
        .first = c.ladder.first,
        .last = c.ladder.m_max ? c.ladder.m_max : rungs_of(&c)[sum->solved.count - 1].m};
    return DW_SUCCESS;
}
