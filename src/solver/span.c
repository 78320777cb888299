#include "solver/span.h"

#include <math.h>

enum {
    N = DW_SPAN_NODES
};

double dw_part_of(const dw_mode *mode, dw_part part) {
    if (part == DW_NET)
        return mode->torque;
    return part == DW_INSIDE ? mode->torque_inner : mode->torque_inner + mode->torque_outer;
}

static int length(const dw_span *span) {
    return span->last - span->first + 1;
}

/* From -1 to 1 over the run. */
static double scaled(const dw_span *span, int m) {
    return (2.0 * m - span->first - span->last) / length(span);
}

dw_span dw_span_of(const dw_span_rule *rule, int first, int last, bool may_sample, bool dropped) {
    dw_span span = {.first = first, .last = last, .dropped = dropped};
    span.sampled = may_sample && length(&span) >= DW_SHORTEST_SAMPLED;
    for (int j = 0; span.sampled && j < N; j++)
        span.node[j] = first + (int)(rule->node[j] * length(&span));
    return span;
}

int dw_span_size(const dw_span *span) {
    return span->sampled ? N : length(span);
}

int dw_span_mode(const dw_span *span, int i) {
    return span->sampled ? span->node[i] : span->first + i;
}

double dw_span_value(const dw_span *span, dw_part part, int m) {
    const double unit = 2.0 / length(span);
    double value = 0;
    for (int j = N - 1; j >= 0; j--)
        value = value * (m - span->node[j]) * unit + span->newton[part][j];
    return value;
}

/* The monic polynomials G_k that are orthogonal over the modes of a run (Gram's) obey
 * t G_k = G_(k+1) + beta[k] G_(k-1). The sum of a series in them is its first term's. */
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

/* `missed` is the mean, over the run, of the first polynomials that vanish at all nodes. It would
 * be 0 for true Gauss nodes, but these are rounded to whole modes. */
static void fit_part(dw_span *span, const gram_basis *basis, const double t[N], dw_part part,
                     double missed, bool smooth) {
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
    const double late = hypot(size[N - 1], 0.2 * size[N - 2]),
                 early = hypot(size[N - 3], 0.2 * size[N - 4]);
    const double decay = smooth && late < early ? fmax(sqrt(late / early), 0.1) : 1;
    const double next = length(span) * decay * fmax(size[N - 1], decay * size[N - 2]);
    span->sum_error[part] = 2 * next * fmin(missed + decay * decay * decay, 1);
    span->partial_error[part] = fmax(0.3 * next, span->sum_error[part]);
}

static void fit_sampled(dw_span *span, const dw_span_rule *rule, const dw_mode *modes,
                        bool smooth) {
    const gram_basis basis = gram_basis_of(length(span));
    double t[N], vanishing[N + 2] = {1};
    for (int j = 0; j < N; j++) {
        t[j] = scaled(span, modes[j].m);
        horner_step(&basis, vanishing, t[j], 0);
        span->mode_error += length(span) * rule->weight[j] * modes[j].torque_error;
    }
    const double missed = (fabs(vanishing[0]) + basis.beta[1] * fabs(vanishing[1])) / basis.size[N];
    for (dw_part part = 0; part < DW_PARTS; part++) {
        for (int j = 0; j < N; j++)
            span->newton[part][j] = dw_part_of(&modes[j], part);
        fit_part(span, &basis, t, part, missed, smooth);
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
