#include "solver/sum/crossing.h"

#include "solver/tuning.h"

#include <math.h>

/* The closest that the running sum comes to its target, up to and at the crossing. */
typedef struct {
    double distance;
    size_t span;
} margin;

/* Returns the crossing, or 0 if there is none. */
static int run_to_target(const dw_span *spans, size_t count, const dw_solved *solved, dw_part part,
                         double share, double total, margin *closest) {
    const double sign = total < 0 ? -1 : 1;
    double excess = -share * fabs(total); /* of the sum before a span, over the target */
    for (size_t i = 0; i < count; i++) {
        const dw_span *span = &spans[i];
        const dw_mode *modes = span->sampled ? NULL : dw_solved_mode(solved, span->first);
        /* A span that cannot reach the target need not be summed mode by mode. */
        const bool in_reach =
            excess + 1.01 * (span->last - span->first + 1) * span->largest[part] >= 0;
        double running = excess;
        for (int m = span->first; in_reach && m <= span->last; m++) {
            running += sign * (modes ? dw_part_of(modes++, part) : dw_span_value(span, part, m));
            if (fabs(running) < closest->distance)
                *closest = (margin){fabs(running), i};
            if (running >= 0)
                return m;
        }
        excess += sign * span->sum[part];
    }
    return 0;
}

static const dw_span *uncertain_span(const dw_span *spans, size_t count, dw_part part,
                                     margin closest) {
    const dw_span *worst = NULL;
    double total = 0, largest = 0;
    for (size_t i = 0; i < count; i++) {
        const dw_span *span = &spans[i];
        const double error = i == closest.span ? span->partial_error[part] : span->sum_error[part];
        total += error;
        if (error > largest && error > DW_CROSSING_NOISE_SHARE * span->mode_error) {
            largest = error;
            worst = span;
        }
    }
    return total > closest.distance && largest > DW_CROSSING_MARGIN_SHARE * closest.distance ? worst
                                                                                             : NULL;
}

dw_crossing dw_find_crossing(const dw_span *spans, size_t count, const dw_solved *solved,
                             dw_part part, double share, double total) {
    while (count && spans[count - 1].dropped)
        count--;
    margin closest = {.distance = INFINITY};
    const int m = run_to_target(spans, count, solved, part, share, total, &closest);
    return (dw_crossing){m, uncertain_span(spans, count, part, closest)};
}
