#include "solver/sum/span.h"

#include "solver/tuning.h"

#include <math.h>

enum { N = DW_SPAN_NODES };

double dw_part_of(const dw_mode *mode, dw_part part) {
    if (part == DW_NET)
        return mode->torque;
    return part == DW_INSIDE ? mode->torque_inner : mode->torque_inner + mode->torque_outer;
}

static int length(const dw_span *span) {
    return span->last - span->first + 1;
}

/* Gram's polynomials G_k are orthogonal over the modes of a span. With t from -1 to 1 across it,
 * the monic ones obey t G_k = G_(k+1) + beta[k] G_(k-1). Only G_0 has a sum that is not zero, so
 * the sum of a series in them is that of its first term. */
typedef struct {
    double beta[N + 2];
    double size[N + 1]; /* root mean square of G_k */
} gram_basis;

static gram_basis gram_basis_of(double n) {
    gram_basis basis = {.size = {1}};
    for (int k = 1; k <= N; k++) {
        basis.beta[k] = k * k * (1 - k * k / (n * n)) / (4 * k * k - 1);
        basis.size[k] = basis.size[k - 1] * sqrt(basis.beta[k]);
    }
    return basis;
}

/* The root of G_N near t, by Newton's method. */
static double gram_root(const gram_basis *basis, double t) {
    for (double change = 1; fabs(change) > 1e-6;) {
        double value[2] = {0, 1}, slope[2] = {0, 0}; /* of G_(k-1) and G_k */
        for (int k = 0; k < N; k++) {
            const double next = t * value[1] - basis->beta[k] * value[0];
            const double next_slope = value[1] + t * slope[1] - basis->beta[k] * slope[0];
            value[0] = value[1];
            value[1] = next;
            slope[0] = slope[1];
            slope[1] = next_slope;
        }
        change = value[1] / slope[1];
        t -= change;
    }
    return t;
}

dw_span dw_span_of(const dw_span_rule *rule, int first, int last, bool may_sample, bool dropped) {
    dw_span span = {.first = first, .last = last, .dropped = dropped};
    span.sampled = may_sample && length(&span) >= DW_SHORTEST_SAMPLED;
    if (!span.sampled)
        return span;
    const gram_basis basis = gram_basis_of(length(&span));
    for (int j = 0; j < N / 2; j++) {
        const double offset = length(&span) * gram_root(&basis, 2 * rule->node[j] - 1) / 2;
        span.node[j] = (first + last) / 2.0 + offset;
        span.node[N - 1 - j] = (first + last) / 2.0 - offset;
    }
    return span;
}

int dw_span_size(const dw_span *span) {
    return span->sampled ? N : length(span);
}

double dw_span_mode(const dw_span *span, int i) {
    return span->sampled ? span->node[i] : span->first + i;
}

double dw_span_value(const dw_span *span, dw_part part, int m) {
    const double unit = 2.0 / length(span);
    double value = 0;
    for (int j = N - 1; j >= 0; j--)
        value = value * ((m - span->node[j]) * unit) + span->newton[part][j];
    return value;
}

/* series <- series (t - root) + constant */
static void horner_step(const gram_basis *basis, double series[N + 2], double root,
                        double constant) {
    double lower = constant;
    for (int k = 0; k <= N; k++) {
        const double old = series[k];
        series[k] = lower + basis->beta[k + 1] * series[k + 1] - root * old;
        lower = old;
    }
}

static void fit_part(dw_span *span, const gram_basis *basis, const double t[N], dw_part part,
                     bool smooth) {
    double *newton = span->newton[part], series[N + 2] = {0};
    for (int k = 1; k < N; k++)
        for (int j = N - 1; j >= k; j--)
            newton[j] = (newton[j] - newton[j - 1]) / (t[j] - t[j - k]);
    for (int j = N - 1; j >= 0; j--)
        horner_step(basis, series, t[j], newton[j]);
    span->sum[part] = length(span) * series[0];

    double size[N];
    span->largest[part] = 0;
    for (int k = 0; k < N; k++) {
        size[k] = fabs(series[k]) * basis->size[k];
        span->largest[part] += size[k] * sqrt(2 * k + 1);
    }
    /* Any one coefficient may vanish by chance, so the decay is judged from pairs. */
    const double late = hypot(size[N - 1], DW_SPAN_NEIGHBOUR_WEIGHT * size[N - 2]),
                 early = hypot(size[N - 3], DW_SPAN_NEIGHBOUR_WEIGHT * size[N - 4]);
    const double decay =
        smooth && late < early ? fmax(sqrt(late / early), DW_SPAN_FASTEST_DECAY) : 1;
    const double next = length(span) * decay * fmax(size[N - 1], decay * size[N - 2]);
    /* The first coefficient that the rule misses lies N places after the next one. To be safe, only
     * six of those N factors of decay are counted. */
    span->sum_error[part] = next * (decay * decay * decay) * (decay * decay * decay);
    span->partial_error[part] = fmax(DW_SPAN_PARTIAL_ERROR * next, span->sum_error[part]);
}

static void fit_sampled(dw_span *span, const dw_span_rule *rule, const dw_mode *modes,
                        bool smooth) {
    const gram_basis basis = gram_basis_of(length(span));
    double t[N];
    for (int j = 0; j < N; j++) {
        t[j] = (2 * span->node[j] - span->first - span->last) / length(span);
        span->mode_error += length(span) * rule->weight[j] * modes[j].torque_error;
    }
    for (dw_part part = 0; part < DW_PARTS; part++) {
        for (int j = 0; j < N; j++)
            span->newton[part][j] = dw_part_of(&modes[j], part);
        fit_part(span, &basis, t, part, smooth);
    }
}

void dw_span_fit(dw_span *span, const dw_span_rule *rule, const dw_mode *modes, bool smooth) {
    span->fitted = true;
    if (span->sampled) {
        fit_sampled(span, rule, modes, smooth);
        return;
    }
    for (int i = 0; i < length(span); i++) {
        span->mode_error += modes[i].torque_error;
        for (dw_part part = 0; part < DW_PARTS; part++) {
            span->sum[part] += dw_part_of(&modes[i], part);
            span->largest[part] = fmax(span->largest[part], fabs(dw_part_of(&modes[i], part)));
        }
    }
}
