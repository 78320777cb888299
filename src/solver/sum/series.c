#include "solver/sum/series.h"

#include "solver/sum/budget.h"
#include "solver/radial/phase.h"

#include <stdlib.h>
#include <string.h>

/* No series goes on past this many e-folds of the potential's decay. */
#define LONGEST 30.0

typedef struct {
    dw_solver *solver;
    const dw_settings *settings;
    int cut;        /* later modes are not summed; 0 for none */
    dw_span *spans; /* in order of m, without gaps */
    size_t count;
} series;

double dw_expected_last_mode(const dw_settings *settings, double decay) {
    return fmax(ceil((1.2 - 0.46 * log(settings->tolerance)) / decay), settings->m_min + 7);
}

const dw_mode *dw_solved_from(const dw_solver *solver, int m) {
    const dw_mode *modes = solver->solved.data;
    size_t low = 0, high = solver->solved_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (modes[middle].m < m)
            low = middle + 1;
        else
            high = middle;
    }
    return modes + low;
}

static bool insert(series *s, size_t at, int first, int last) {
    const bool dropped = s->cut && first > s->cut;
    const bool every_mode = s->solver->settings.method == DW_MIDPOINT
                                ? s->settings->method == DW_MIDPOINT
                                : s->settings->modes;
    s->spans = dw_reserve(&s->solver->spans, s->count + 1, sizeof *s->spans);
    if (!s->spans)
        return false;
    memmove(s->spans + at + 1, s->spans + at, (s->count++ - at) * sizeof *s->spans);
    s->spans[at] = dw_span_of(&s->solver->span_rule, first, last,
                              first >= DW_FIRST_SAMPLED && (dropped || !every_mode), dropped);
    return true;
}

/* Appends modes first to last: the lowest, and then a band to a span. */
static bool append(series *s, int first, int last) {
    while (first <= last) {
        int start = 0, end = DW_FIRST_SAMPLED - 1;
        if (first > end)
            dw_band_of(first, &start, &end);
        end = end < last ? end : last;
        if (s->cut >= first && s->cut < end)
            end = s->cut;
        if (!insert(s, s->count, first, end))
            return false;
        first = end + 1;
    }
    return true;
}

static bool split(series *s, size_t at) {
    const int first = s->spans[at].first, last = s->spans[at].last,
              middle = first + (last - first) / 2;
    memmove(s->spans + at, s->spans + at + 1, (--s->count - at) * sizeof *s->spans);
    return insert(s, at, middle + 1, last) && insert(s, at, first, middle);
}

static bool begin(series *s, dw_solver *solver, const dw_settings *settings, int cut) {
    *s = (series){.solver = solver, .settings = settings, .cut = cut};
    double last = cut;
    if (settings->method == DW_SPECTRAL) {
        last = dw_expected_last_mode(settings, solver->frame.decay);
        /* A stub past an octave would cost as much as a whole one, for little. */
        const double octave = exp2(floor(log2(last)));
        if (last < 1.1 * octave && octave >= settings->m_min + 7)
            last = octave;
    }
    return append(s, settings->m_min, (int)fmax(last, cut));
}

/* Lists the m that unfitted spans need: whole modes not solved yet and, if asked, the nodes. */
static bool list_wanted(const series *s, bool with_nodes, size_t *count) {
    dw_solver *solver = s->solver;
    const dw_mode *end = (const dw_mode *)solver->solved.data + solver->solved_count;
    *count = 0;
    for (const dw_span *span = s->spans; span < s->spans + s->count; span++) {
        const int size = span->fitted || (span->sampled && !with_nodes) ? 0 : dw_span_size(span);
        double *wanted = dw_reserve(&solver->wanted, *count + size, sizeof *wanted);
        if (!wanted)
            return false;
        for (int i = 0; i < size; i++) {
            const dw_mode *found = span->sampled ? end : dw_solved_from(solver, span->first + i);
            if (found == end || found->m != span->first + i)
                wanted[(*count)++] = dw_span_mode(span, i);
        }
    }
    return true;
}

/* Hands the nodes among fresh[0..count) to their spans, and returns how many modes are left. */
static size_t hand_out_nodes(const series *s, dw_mode *fresh, size_t count) {
    size_t next = 0, kept = 0;
    for (dw_span *span = s->spans; span < s->spans + s->count; span++) {
        if (span->sampled && !span->fitted) {
            memcpy(span->sample, fresh + next, sizeof span->sample);
            next += DW_SPAN_NODES;
        }
        while (next < count && fresh[next].m <= span->last)
            fresh[kept++] = fresh[next++];
    }
    return kept;
}

static dw_code solve_wanted(const series *s) {
    dw_solver *solver = s->solver;
    size_t count = 0;
    if (!list_wanted(s, true, &count))
        return DW_NO_MEMORY;
    dw_mode *fresh = dw_reserve(&solver->fresh, count, sizeof *fresh);
    dw_mode *solved = dw_reserve(&solver->solved, solver->solved_count + count, sizeof *solved);
    if (!fresh || !solved)
        return DW_NO_MEMORY;
    const dw_code code =
        dw_solve_modes(solver, s->settings, solver->wanted.data, count, fresh, NULL);
    if (code != DW_SUCCESS)
        return code;

    /* Merge from the top. */
    size_t old = solver->solved_count;
    count = hand_out_nodes(s, fresh, count);
    solver->solved_count += count;
    while (count) {
        dw_mode *slot = &solved[old + count - 1];
        *slot = old && solved[old - 1].m > fresh[count - 1].m ? solved[--old] : fresh[--count];
    }
    return DW_SUCCESS;
}

static const dw_mode *modes_of(const series *s, const dw_span *span) {
    return span->sampled ? span->sample : dw_solved_from(s->solver, span->first);
}

static void fit(const series *s, dw_span *span) {
    /* Reflections make the torque ripple in m. */
    const bool smooth = span->sampled && s->settings->boundary == DW_RADIATIVE &&
                        dw_radiative_weight(&s->solver->frame, span->first) == 1;
    dw_span_fit(span, &s->solver->span_rule, modes_of(s, span), smooth);
}

static bool too_coarse(const series *s, const dw_span *span) {
    const dw_frame *frame = &s->solver->frame;
    /* Nothing is gained below the noise of the modes themselves. */
    const double budget = DW_SAMPLING_BUDGET * s->settings->tolerance *
                              dw_error_share(frame, span->first, span->last) +
                          0.4 * span->mode_error;
    return span->sum_error[DW_NET] > budget || span->sum_error[DW_LINDBLAD] > 2 * budget ||
           span->sum_error[DW_INSIDE] > 2 * budget * fmax(1, 0.1 / frame->model.disk.h0);
}

/* The torque falls at least as fast as m^2 I_m^2. The net torque may pass through zero, so its
 * scale is also taken from the one-sided torque. */
static double tail_of(const series *s) {
    const dw_frame *frame = &s->solver->frame;
    const dw_span *span = &s->spans[s->count - 1];
    const double rate = 2 * frame->decay - 2.0 / span->last;
    double size = 0;
    for (int i = dw_span_size(span) - 1; i >= 0 && i >= dw_span_size(span) - 2; i--) {
        const dw_mode *mode = modes_of(s, span) + i;
        const double torque =
            fmax(fmax(fabs(mode->torque), fabs(dw_part_of(mode, DW_LINDBLAD))),
                 frame->model.disk.h0 * (fabs(mode->torque_inner) + fabs(mode->torque_outer)));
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
    if (s->settings->method == DW_SPECTRAL)
        total.dropped += fabs(beyond) + tail_of(s);
    return total;
}

/* Where a running sum first reaches a share of the total. */
typedef struct {
    int m;
    double margin; /* by which it, and every sum before it, clears or misses the mark */
    size_t span;   /* in which that margin is least */
} crossing;

static crossing find_crossing(const series *s, dw_part part, double share, double total) {
    const double sign = total < 0 ? -1 : 1;
    double gap = -share * fabs(total);
    crossing found = {.margin = INFINITY};
    for (size_t i = 0; i < s->count && !s->spans[i].dropped; i++) {
        const dw_span *span = &s->spans[i];
        const dw_mode *modes = modes_of(s, span);
        const bool in_reach =
            gap + 1.01 * (span->last - span->first + 1) * span->largest[part] >= 0;
        double running = gap;
        for (int m = span->first; in_reach && m <= span->last; m++) {
            running +=
                sign * (span->sampled ? dw_span_value(span, part, m) : dw_part_of(modes++, part));
            if (fabs(running) < found.margin)
                found = (crossing){0, fabs(running), i};
            if (running >= 0)
                return (crossing){m, found.margin, found.span};
        }
        gap += sign * span->sum[part];
    }
    return found;
}

/* The span to split if interpolation could have moved the crossing; otherwise s->count. */
static size_t in_doubt(const series *s, dw_part part, crossing found) {
    size_t worst = s->count;
    double doubt = 0, largest = 0;
    for (size_t i = 0; i < s->count && !s->spans[i].dropped; i++) {
        const dw_span *span = &s->spans[i];
        const double error = i == found.span ? span->partial_error[part] : span->sum_error[part];
        doubt += error;
        if (error > largest && error > 1e-3 * span->mode_error) {
            largest = error;
            worst = i;
        }
    }
    return doubt > found.margin && largest > 0.1 * found.margin ? worst : s->count;
}

/* The span to split if interpolation takes the sum past the tolerance; otherwise s->count. */
static size_t spoiler(const series *s, const dw_total *total) {
    const double allowed = s->settings->tolerance * fmax(1, fabs(total->sum[DW_NET]));
    double rest = total->error + total->dropped, largest = 0;
    size_t worst = s->count;
    for (size_t i = 0; i < s->count && total->error + total->dropped > allowed; i++) {
        rest -= s->spans[i].sum_error[DW_NET];
        if (s->spans[i].sum_error[DW_NET] > largest) {
            largest = s->spans[i].sum_error[DW_NET];
            worst = i;
        }
    }
    return rest < allowed ? worst : s->count;
}

/* Fits the new spans, then adds or splits spans where *total is not good enough yet. */
static bool refine(series *s, dw_total *total) {
    const double decay = s->solver->frame.decay;
    bool changed = false;
    for (size_t i = s->count; i--;) {
        if (s->spans[i].fitted)
            continue;
        fit(s, &s->spans[i]);
        if (!too_coarse(s, &s->spans[i]))
            continue;
        changed = true;
        if (!split(s, i))
            return false;
    }
    if (changed)
        return true;

    *total = add_up(s);
    const int last = s->spans[s->count - 1].last;
    if (s->settings->method == DW_SPECTRAL && last * decay < LONGEST &&
        tail_of(s) > DW_TAIL_BUDGET * s->settings->tolerance)
        return append(s, last + 1, last + (int)fmax(1.5 / decay, DW_SPAN_NODES));

    const crossing m95 = find_crossing(s, DW_NET, 0.95, total->sum[DW_NET]);
    const crossing m45 = find_crossing(s, DW_LINDBLAD, 0.45, total->sum[DW_LINDBLAD]);
    total->m95 = m95.m;
    total->m45 = m45.m;
    size_t doubtful = spoiler(s, total);
    if (doubtful == s->count)
        doubtful = in_doubt(s, DW_NET, m95);
    if (doubtful == s->count)
        doubtful = in_doubt(s, DW_LINDBLAD, m45);
    return doubtful == s->count || split(s, doubtful);
}

dw_code dw_series_plan(dw_solver *solver, const dw_settings *settings, int last, size_t *count) {
    series s;
    return begin(&s, solver, settings, last) && list_wanted(&s, false, count) ? DW_SUCCESS
                                                                              : DW_NO_MEMORY;
}

dw_code dw_series_sum(dw_solver *solver, const dw_settings *settings, int last, dw_total *total) {
    series s;
    if (!begin(&s, solver, settings, last))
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
