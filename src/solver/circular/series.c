#include "solver/circular/series.h"

#include "solver/circular/crossing.h"
#include "solver/circular/modes.h"
#include "solver/sum/report.h"

#include <string.h>

typedef struct {
    dw_summation *sum;
    dw_series what;
    dw_span *spans; /* in order of m, without gaps */
    size_t count;
} series;

static bool insert(series *s, size_t at, int first, int last, int nodes) {
    const bool dropped = s->what.last && first > s->what.last;
    s->spans = dw_reserve(&s->sum->circular->spans, s->count + 1, sizeof *s->spans);
    if (!s->spans)
        return false;
    memmove(s->spans + at + 1, s->spans + at, (s->count++ - at) * sizeof *s->spans);
    s->spans[at] = dw_span_of(&s->sum->circular->span_rules, s->sum->model.field.decay, first, last,
                              dropped || !s->what.every_mode ? nodes : 0);
    s->spans[at].dropped = dropped;
    return true;
}

/* Appends modes first to last. A span ends where the layout says, and at the last mode that is
 * summed. */
static bool append(series *s, int first, int last) {
    while (first <= last) {
        int nodes = 0, end = dw_span_end(&s->sum->circular->layout, first, &nodes);
        end = end < last ? end : last;
        if (s->what.last >= first && s->what.last < end)
            end = s->what.last;
        if (!insert(s, s->count, first, end, nodes))
            return false;
        first = end + 1;
    }
    return true;
}

static bool split(series *s, const dw_span *span) {
    const size_t at = (size_t)(span - s->spans);
    const int first = span->first, last = span->last, nodes = span->nodes;
    const int middle = (span->node[nodes / 2 - 1] + span->node[nodes / 2]) / 2;
    memmove(s->spans + at, s->spans + at + 1, (--s->count - at) * sizeof *s->spans);
    return insert(s, at, middle + 1, last, nodes) && insert(s, at, first, middle, nodes);
}

static bool begin(series *s, dw_summation *sum, dw_series what) {
    const int first = sum->settings->m_min;
    *s = (series){.sum = sum, .what = what};
    sum->solved.count = 0;
    const double expected = fmax(sum->circular->layout.expected, first + DW_FEWEST_SPAN_NODES);
    return append(s, first, (int)fmax(what.with_tail ? expected : 0, what.last));
}

/* Lists the modes that unfitted spans need, and that are not solved yet. */
static bool list_wanted(const series *s, size_t *count) {
    dw_summation *sum = s->sum;
    *count = 0;
    for (const dw_span *span = s->spans; span < s->spans + s->count; span++) {
        const int size = span->fitted ? 0 : dw_span_size(span);
        double *wanted = dw_reserve(&sum->wanted, *count + size, sizeof *wanted);
        if (!wanted)
            return false;
        for (int i = 0; i < size; i++)
            if (!dw_solved_mode(&sum->solved, dw_span_mode(span, i)))
                wanted[(*count)++] = dw_span_mode(span, i);
    }
    return true;
}

static dw_code solve_wanted(const series *s) {
    dw_summation *sum = s->sum;
    size_t count = 0;
    dw_mode *fresh = list_wanted(s, &count) ? dw_reserve(&sum->fresh, count, sizeof *fresh) : NULL;
    const dw_code code =
        fresh ? dw_solve_modes(sum, s->what.method, sum->wanted.data, count, fresh, NULL)
              : DW_NO_MEMORY;
    return code != DW_SUCCESS || dw_solved_add(&sum->solved, fresh, count) ? code : DW_NO_MEMORY;
}

static void fit(const series *s, dw_span *span) {
    /* Where waves are reflected, the torque oscillates in m. */
    const bool smooth =
        s->sum->pattern.boundary != DW_PAPER && span->first >= s->sum->circular->layout.first_free;
    dw_span_fit(span, &s->sum->solved, smooth);
}

static bool too_coarse(const series *s, const dw_span *span) {
    const dw_budget *shares = &s->sum->budget;
    const double budget =
        DW_SAMPLING_BUDGET * shares->tolerance * dw_error_share(shares, span->first, span->last) +
        DW_SPAN_NOISE_SHARE * span->mode_error;
    const double lindblad_budget = DW_LINDBLAD_BUDGET_FACTOR * budget;
    return span->sum_error[DW_NET] > budget || span->sum_error[DW_LINDBLAD] > lindblad_budget ||
           span->sum_error[DW_INSIDE] >
               lindblad_budget * fmax(1, DW_ONE_SIDED_SCALE / s->sum->model.disk.h0);
}

/* What the modes past the last span may add. The torque falls at least as fast as m^2 I_m^2. The
 * net torque may pass through zero, so its size is also judged from the one-sided torques. */
static double tail_of(const series *s) {
    const dw_model *model = &s->sum->model;
    const dw_span *span = &s->spans[s->count - 1];
    const double rate = 2 * model->field.decay - 2.0 / span->last;
    double size = 0;
    for (int i = dw_span_size(span) - 1; i >= 0 && i >= dw_span_size(span) - (span->nodes ? 1 : 2);
         i--) {
        const dw_mode *mode = dw_solved_mode(&s->sum->solved, dw_span_mode(span, i));
        const double torque =
            fmax(fmax(fabs(mode->torque), fabs(dw_part_of(mode, DW_LINDBLAD))),
                 model->disk.h0 * (fabs(mode->torque_inner) + fabs(mode->torque_outer)));
        size = fmax(size, torque * exp(-rate * (span->last - dw_span_mode(span, i))));
    }
    return size / expm1(rate);
}

static dw_total add_up(const series *s) {
    dw_total total = {0};
    double beyond = 0;
    for (const dw_span *span = s->spans; span < s->spans + s->count; span++) {
        const double error = span->mode_error + span->sum_error[DW_NET];
        if (span->dropped) {
            beyond += span->sum[DW_NET];
            total.dropped += error;
            continue;
        }
        for (dw_part part = 0; part < DW_PARTS; part++)
            total.sum[part] += span->sum[part];
        total.error += error;
        total.last = span->last;
    }
    if (s->what.with_tail)
        total.dropped += fabs(beyond) + tail_of(s);
    return total;
}

static double allowed_error(const dw_summation *sum, const dw_total *total) {
    return sum->budget.tolerance * dw_scale_of(total->sum[DW_NET]);
}

/* If the sum misses the tolerance only because of interpolation, the span with the largest error of
 * that kind; otherwise NULL. */
static const dw_span *span_past_tolerance(const series *s, const dw_total *total) {
    const double allowed = allowed_error(s->sum, total);
    double other_errors = total->error + total->dropped, largest = 0;
    if (!(other_errors > allowed))
        return NULL;
    const dw_span *worst = NULL;
    for (const dw_span *span = s->spans; span < s->spans + s->count; span++) {
        other_errors -= span->sum_error[DW_NET];
        if (span->sum_error[DW_NET] > largest) {
            largest = span->sum_error[DW_NET];
            worst = span;
        }
    }
    return other_errors < allowed ? worst : NULL;
}

static int crossing_of(const series *s, const dw_total *total, dw_part part, double share) {
    return dw_find_crossing(s->spans, s->count, &s->sum->solved, part, share, total->sum[part]);
}

/* Fits the new spans, and then adds or splits spans where *total is not good enough yet. False
 * without memory. */
static bool refine(series *s, dw_total *total) {
    const size_t before = s->count;
    for (size_t i = s->count; i--;) {
        if (s->spans[i].fitted)
            continue;
        fit(s, &s->spans[i]);
        if (too_coarse(s, &s->spans[i]) && !split(s, &s->spans[i]))
            return false;
    }
    if (s->count != before)
        return true;

    *total = add_up(s);
    const int last = s->spans[s->count - 1].last;
    const double decay = s->sum->model.field.decay;
    if (s->what.with_tail && last * decay < DW_LONGEST_SUM &&
        tail_of(s) > DW_TAIL_BUDGET * s->sum->budget.tolerance)
        return append(s, last + 1,
                      last + (int)fmax(DW_TAIL_EXTENSION / decay, DW_FEWEST_SPAN_NODES));

    total->m95 = crossing_of(s, total, DW_NET, DW_M95_SHARE);
    total->m45 = crossing_of(s, total, DW_LINDBLAD, DW_M45_SHARE);
    const dw_span *coarse = span_past_tolerance(s, total);
    return !coarse || split(s, coarse);
}

dw_code dw_series_plan(dw_summation *sum, dw_series what, size_t *count) {
    series s;
    return begin(&s, sum, what) && list_wanted(&s, count) ? DW_SUCCESS : DW_NO_MEMORY;
}

static dw_code sum_once(dw_summation *sum, dw_series what, const dw_mode *known, size_t count,
                        dw_total *total) {
    series s;
    if (!begin(&s, sum, what) || !dw_solved_add(&sum->solved, known, count))
        return DW_NO_MEMORY;
    for (size_t before = 0; s.count != before;) {
        before = s.count;
        const dw_code code = solve_wanted(&s);
        if (code != DW_SUCCESS)
            return code;
        if (!refine(&s, total))
            return DW_NO_MEMORY;
    }
    return DW_SUCCESS;
}

dw_code dw_series_sum(dw_summation *sum, dw_series what, const dw_mode *known, size_t count,
                      dw_total *total) {
    const dw_code code = sum_once(sum, what, known, count, total);
    const double excess = total->error + total->dropped - allowed_error(sum, total);
    if (code != DW_SUCCESS || sum->budget.strict || !(excess > 0 && excess < total->error))
        return code;
    sum->budget.strict = true;
    sum->circular->posed_after = DW_NOT_POSED;
    return sum_once(sum, what, NULL, 0, total);
}
