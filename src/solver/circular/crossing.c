#include "solver/circular/crossing.h"

#include "solver/tuning.h"

#include <math.h>

/* One part's running sum, times the sign of its total. */
typedef struct {
    const dw_solved *solved;
    dw_part part;
    double sign;
    double excess; /* over the target, before the span at hand */
} runner;

static int cross_direct(const runner *run, const dw_span *span) {
    const dw_mode *mode = dw_solved_mode(run->solved, span->first);
    double excess = run->excess;
    for (int m = span->first; m <= span->last; m++) {
        excess += run->sign * dw_part_of(mode++, run->part);
        if (excess >= 0)
            return m;
    }
    return 0;
}

/* It leaps over modes that cannot reach the target, even if each is as large as the largest node
 * from there on. */
static int cross_sampled(const runner *run, const dw_span *span) {
    double largest[DW_MOST_SPAN_NODES + 1] = {0};
    for (int j = span->nodes - 1; j >= 0; j--) {
        const dw_mode *mode = dw_solved_mode(run->solved, span->node[j]);
        largest[j] = fmax(largest[j + 1], fabs(dw_part_of(mode, run->part)));
    }
    double excess = run->excess;
    for (int m = span->first - 1, j = 0; m < span->last;) {
        while (j + 1 < span->nodes && span->node[j + 1] <= m)
            j++;
        const double safe = -excess / (DW_LEAP_MARGIN * largest[j]);
        if (!(safe < span->last - m))
            return 0;
        const int leap = (int)fmin(safe, span->last - DW_SPAN_MARGIN - m);
        m += leap > 2 * DW_SPAN_MARGIN ? leap : 1;
        excess = leap > 2 * DW_SPAN_MARGIN
                     ? run->excess + run->sign * dw_span_sum_to(span, run->part, m)
                     : excess + run->sign * dw_span_value(span, run->part, m);
        if (excess >= 0)
            return m;
    }
    return 0;
}

int dw_find_crossing(const dw_span *spans, size_t count, const dw_solved *solved, dw_part part,
                     double share, double total) {
    runner run = {solved, part, total < 0 ? -1 : 1, -share * fabs(total)};
    for (const dw_span *span = spans; span < spans + count && !span->dropped; span++) {
        const int m = span->nodes ? cross_sampled(&run, span) : cross_direct(&run, span);
        run.excess += run.sign * span->sum[part];
        if (m || run.excess >= 0)
            return m ? m : span->last;
    }
    return 0;
}
