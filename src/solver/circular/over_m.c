/* The sum over m: which modes to solve, and what they add up to. It is kept as a list of ranges,
 * which are split or added to until the errors of interpolation and of the tail are within
 * budget. */
#include "solver/circular/circular.h"
#include "solver/sum/report.h"

#include <string.h>

/* The share that defines m45_lindblad. */
#define M45_SHARE 0.45

/* While the tail is too large, the sum grows by this many e-folds of the source's decay. */
#define TAIL_EXTENSION 1.5

/* The next three widen a range's budget, and each saves a tenth or more on the scattered benchmark.
 * No range is split for an interpolation error below this part of its modes' errors. */
#define NOISE_SHARE 0.4

/* The Lindblad torques may use this multiple of the net torque's budget. A one-sided torque is
 * larger than the net one by about the second value over h0, and so is its budget. */
#define LINDBLAD_BUDGET_FACTOR 2
#define ONE_SIDED_SCALE 0.1

typedef struct {
    dw_summation *sum;
    dw_m_selection what;
    dw_m_range *ranges; /* in order of m, without gaps */
    size_t count;
    double tail; /* what the modes past the last range may add */
} range_list;

static bool insert(range_list *list, size_t at, int first, int last, int nodes) {
    const bool dropped = list->what.last && first > list->what.last;
    list->ranges = dw_reserve(&list->sum->circular->ranges, list->count + 1, sizeof *list->ranges);
    if (!list->ranges)
        return false;
    memmove(list->ranges + at + 1, list->ranges + at, (list->count++ - at) * sizeof *list->ranges);
    list->ranges[at] = dw_m_range_of(list->sum->model.field.decay, first, last,
                                     dropped || !list->what.every_mode ? nodes : 0);
    list->ranges[at].dropped = dropped;
    return true;
}

/* Appends modes first to last. A range ends where the layout says, and at the last mode that is
 * summed. */
static bool append(range_list *list, int first, int last) {
    while (first <= last) {
        int nodes = 0, end = dw_range_end(&list->sum->circular->layout, first, &nodes);
        end = end < last ? end : last;
        if (list->what.last >= first && list->what.last < end)
            end = list->what.last;
        if (!insert(list, list->count, first, end, nodes))
            return false;
        first = end + 1;
    }
    return true;
}

static bool split(range_list *list, const dw_m_range *range) {
    const size_t at = (size_t)(range - list->ranges);
    const int first = range->first, last = range->last, nodes = range->nodes;
    const int middle = (range->node[nodes / 2 - 1] + range->node[nodes / 2]) / 2;
    memmove(list->ranges + at, list->ranges + at + 1, (--list->count - at) * sizeof *list->ranges);
    return insert(list, at, middle + 1, last, nodes) && insert(list, at, first, middle, nodes);
}

static bool begin(range_list *list, dw_summation *sum, dw_m_selection what) {
    const int first = sum->settings->m_min;
    *list = (range_list){.sum = sum, .what = what};
    sum->solved.count = 0;
    const double expected = fmax(sum->circular->layout.expected, first + DW_FEWEST_RANGE_NODES);
    return append(list, first, (int)fmax(what.method == DW_SPECTRAL ? expected : 0, what.last));
}

/* Lists the modes that the new ranges need, and that are not solved yet. */
static bool list_wanted(const range_list *list, size_t *count) {
    dw_summation *sum = list->sum;
    *count = 0;
    for (const dw_m_range *range = list->ranges; range < list->ranges + list->count; range++) {
        const int size = range->summed ? 0 : dw_modes_to_solve(range);
        double *wanted = dw_reserve(&sum->wanted, *count + size, sizeof *wanted);
        if (!wanted)
            return false;
        for (int i = 0; i < size; i++)
            if (!dw_solved_mode(&sum->solved, dw_m_to_solve(range, i)))
                wanted[(*count)++] = dw_m_to_solve(range, i);
    }
    return true;
}

static dw_code solve_wanted(const range_list *list) {
    dw_summation *sum = list->sum;
    size_t count = 0;
    dw_mode *fresh =
        list_wanted(list, &count) ? dw_reserve(&sum->fresh, count, sizeof *fresh) : NULL;
    const dw_code code =
        fresh ? dw_solve_modes(sum, list->what.method, sum->wanted.data, count, fresh, NULL)
              : DW_NO_MEMORY;
    return code != DW_SUCCESS || dw_solved_add(&sum->solved, fresh, count) ? code : DW_NO_MEMORY;
}

/* Where waves are reflected, the torque oscillates in m. */
static bool is_smooth(const dw_summation *sum, const dw_m_range *range) {
    return sum->pattern.boundary != DW_PAPER &&
           range->first >= sum->circular->layout.first_radiative;
}

/* Such a range is split even if the whole sum seems good enough: where the nodes miss a feature,
 * the estimate of their error can be 40 times too small. */
static bool too_coarse(const range_list *list, const dw_m_range *range) {
    const dw_budget *shares = &list->sum->budget;
    const double budget = shares->tolerance * dw_error_share(shares, range->first, range->last) +
                          NOISE_SHARE * range->mode_error;
    const double lindblad_budget = LINDBLAD_BUDGET_FACTOR * budget;
    return range->sum_error[DW_NET] > budget || range->sum_error[DW_LINDBLAD] > lindblad_budget ||
           range->sum_error[DW_INSIDE] >
               lindblad_budget * fmax(1, ONE_SIDED_SCALE / list->sum->model.disk.h0);
}

/* The torque falls at least as fast as m^2 I_m^2. The
 * net torque may pass through zero, so its size is also judged from the one-sided torques. */
static double tail_of(const range_list *list) {
    const dw_model *model = &list->sum->model;
    const dw_m_range *range = &list->ranges[list->count - 1];
    const double rate = 2 * model->field.decay - 2.0 / range->last;
    double size = 0;
    for (int i = dw_modes_to_solve(range) - 1;
         i >= 0 && i >= dw_modes_to_solve(range) - (range->nodes ? 1 : 2); i--) {
        const dw_mode *mode = dw_solved_mode(&list->sum->solved, dw_m_to_solve(range, i));
        const double torque =
            fmax(fmax(fabs(mode->torque), fabs(dw_part_of(mode, DW_LINDBLAD))),
                 model->disk.h0 * (fabs(mode->torque_inner) + fabs(mode->torque_outer)));
        size = fmax(size, torque * exp(-rate * (range->last - dw_m_to_solve(range, i))));
    }
    return size / expm1(rate);
}

static dw_circular_total add_up(const range_list *list) {
    dw_circular_total total = {0};
    double beyond = 0;
    for (const dw_m_range *range = list->ranges; range < list->ranges + list->count; range++) {
        const double error = range->mode_error + range->sum_error[DW_NET];
        if (range->dropped) {
            beyond += range->sum[DW_NET];
            total.dropped += error;
            continue;
        }
        for (dw_torque_part part = 0; part < DW_PARTS; part++)
            total.sum[part] += range->sum[part];
        total.error += error;
        total.last = range->last;
    }
    total.dropped += fabs(beyond) + list->tail;
    return total;
}

/* The first mode at which the running sum of a part reaches a share of its total, or else 0. */
static int first_reaching(const range_list *list, dw_torque_part part, double share, double total) {
    const double sign = total < 0 ? -1 : 1;
    double missing = share * fabs(total);
    for (const dw_m_range *range = list->ranges;
         range < list->ranges + list->count && isfinite(missing); range++) {
        const int m = dw_reach_in_range(range, &list->sum->solved, part, sign, missing);
        missing -= sign * range->sum[part];
        if (m || missing <= 0)
            return m ? m : range->last;
    }
    return 0;
}

/* Sums the new ranges, and then splits those that are too coarse, or else adds to a tail that is
 * too large. False without memory. */
static bool refine(range_list *list) {
    const size_t before = list->count;
    for (size_t i = list->count; i--;) {
        if (list->ranges[i].summed)
            continue;
        dw_sum_m_range(&list->ranges[i], &list->sum->solved,
                       is_smooth(list->sum, &list->ranges[i]));
        if (too_coarse(list, &list->ranges[i]) && !split(list, &list->ranges[i]))
            return false;
    }
    if (list->count != before)
        return true;

    const int last = list->ranges[list->count - 1].last;
    const double decay = list->sum->model.field.decay;
    list->tail = list->what.method == DW_SPECTRAL ? tail_of(list) : 0;
    if (last * decay < DW_LONGEST_SUM && list->tail > DW_TAIL_BUDGET * list->sum->budget.tolerance)
        return append(list, last + 1,
                      last + (int)fmax(TAIL_EXTENSION / decay, DW_FEWEST_RANGE_NODES));
    return true;
}

dw_code dw_plan_circular(dw_summation *sum, dw_m_selection what, size_t *count) {
    range_list list;
    return begin(&list, sum, what) && list_wanted(&list, count) ? DW_SUCCESS : DW_NO_MEMORY;
}

static dw_code sum_once(dw_summation *sum, dw_m_selection what, const dw_mode *known, size_t count,
                        dw_circular_total *total) {
    range_list list;
    if (!begin(&list, sum, what) || !dw_solved_add(&sum->solved, known, count))
        return DW_NO_MEMORY;
    for (size_t before = 0; list.count != before;) {
        before = list.count;
        const dw_code code = solve_wanted(&list);
        if (code != DW_SUCCESS)
            return code;
        if (!refine(&list))
            return DW_NO_MEMORY;
    }
    *total = add_up(&list);
    total->m95 = first_reaching(&list, DW_NET, DW_M95_SHARE, total->sum[DW_NET]);
    total->m45 = first_reaching(&list, DW_LINDBLAD, M45_SHARE, total->sum[DW_LINDBLAD]);
    return DW_SUCCESS;
}

/* A lenient budget can miss the tolerance. If smaller errors of the modes would meet it, the sum is
 * made again strictly. Without that, about one ordinary disk in a hundred does not converge. */
dw_code dw_sum_circular(dw_summation *sum, dw_m_selection what, const dw_mode *known, size_t count,
                        dw_circular_total *total) {
    const dw_code code = sum_once(sum, what, known, count, total);
    const double allowed = sum->budget.tolerance * dw_scale_of(total->sum[DW_NET]);
    const double excess = total->error + total->dropped - allowed;
    if (code != DW_SUCCESS || sum->budget.strict || !(excess > 0 && excess < total->error))
        return code;
    sum->budget.strict = true;
    return sum_once(sum, what, NULL, 0, total);
}
