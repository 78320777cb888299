#include "solver/circular/span.h"

#include "solver/ode/rules.h"
#include "solver/tuning.h"

#include <math.h>

enum { MOST = DW_MOST_SPAN_NODES, MARGIN = DW_SPAN_MARGIN };

void dw_span_rules_init(dw_span_rules *rules) {
    for (int n = DW_FEWEST_SPAN_NODES; n <= MOST; n++)
        for (int j = 0; j < n; j++) {
            double node = 0, weight = 0;
            dw_gauss_point(n, j, &node, &weight);
            rules->gauss[n][j] = 2 * node - 1;
        }
}

double dw_part_of(const dw_mode *mode, dw_part part) {
    if (part == DW_NET)
        return mode->torque;
    return part == DW_INSIDE ? mode->torque_inner : mode->torque_inner + mode->torque_outer;
}

/* t and dt/dm. */
typedef struct {
    double t, slope;
} place;

static place place_of(const dw_span *span, double m) {
    const double fall = exp(-span->rate * (m + span->shift));
    return (place){(log(1 - fall) - span->centre) / span->half_width,
                   span->rate * fall / ((1 - fall) * span->half_width)};
}

dw_span dw_span_of(const dw_span_rules *rules, double decay, int first, int last, int nodes) {
    dw_span span = {.first = first, .last = last, .half_width = 1};
    if (nodes == 0 || last - first < nodes + DW_LEAST_SAMPLING_GAIN)
        return span;
    span.nodes = nodes;
    span.rate = fmin(DW_SPAN_RATE * decay, DW_SPAN_E_FOLDS / last);
    span.shift = fmin(DW_SPAN_SHIFT / decay, DW_SPAN_SHIFT_OVER_FIRST * first);
    const double low = place_of(&span, first - 0.5).t, high = place_of(&span, last + 0.5).t;
    span.centre = (low + high) / 2;
    span.half_width = (high - low) / 2;
    for (int j = 0, least = first; j < nodes; least = span.node[j++] + 1) {
        const double u = span.centre + span.half_width * rules->gauss[nodes][j];
        const double m = -log(1 - exp(u)) / span.rate - span.shift;
        span.node[j] = (int)fmin(fmax(m + 0.5, least), last - (nodes - 1 - j));
    }
    return span;
}

/* These polynomials obey t P_k = P_(k+1) + beta(k) P_(k-1). */
static double beta(int k) {
#define BETA(k) ((k) * (k) / (4. * (k) * (k)-1))
#define FOUR(k) BETA(k), BETA((k) + 1), BETA((k) + 2), BETA((k) + 3)
    static const double table[] = {FOUR(0), FOUR(4), FOUR(8), FOUR(12), FOUR(16)};
    return table[k];
}

/* Gives P_0 to P_(count - 1). */
static void polynomials_at(double t, int count, double *P) {
    P[0] = 1;
    P[1] = t;
    for (int k = 1; k + 1 < count; k++)
        P[k + 1] = t * P[k] - beta(k) * P[k - 1];
}

/* A linear function of the series, as the factor of each coefficient. */
typedef struct {
    double factor[MOST];
} functional;

static double applied(const dw_span *span, const functional *f, dw_part part) {
    double sum = 0;
    for (int k = 0; k < span->nodes; k++)
        sum += f->factor[k] * span->series[part][k];
    return sum;
}

/* Adds weight times the torque of mode m. */
static void add_mode(const dw_span *span, int m, double weight, functional *f) {
    const place at = place_of(span, m);
    double P[MOST];
    polynomials_at(at.t, span->nodes, P);
    for (int k = 0; k < span->nodes; k++)
        f->factor[k] += weight * at.slope * P[k];
}

/* Adds `sign` times the sum up to m, less a constant. It is the integral up to m + 1/2, with the
 * end terms of Euler and Maclaurin as central differences. The modes on the side `extra` of m + 1/2
 * that these read are added too. */
static void add_sum_to(const dw_span *span, int m, double sign, int extra, functional *f) {
    static const double end_term[MARGIN] = {-52558. / 967680, 4691. / 967680, -367. / 967680};
    double P[MOST + 1] = {0};
    polynomials_at(place_of(span, m + 0.5).t, span->nodes + 1, P);
    f->factor[0] += sign * P[1];
    for (int k = 1; k < span->nodes; k++)
        f->factor[k] += sign * (P[k + 1] / (k + 1) - beta(k) / k * P[k - 1]);
    for (int i = 0; i < MARGIN; i++) {
        add_mode(span, m + 1 + i, sign * end_term[i] + (extra > 0), f);
        add_mode(span, m - i, -sign * end_term[i] + (extra < 0), f);
    }
}

double dw_span_value(const dw_span *span, dw_part part, int m) {
    functional value = {0};
    add_mode(span, m, 1, &value);
    return applied(span, &value, part);
}

double dw_span_sum_to(const dw_span *span, dw_part part, int m) {
    functional sum = {0};
    add_sum_to(span, m, 1, 0, &sum);
    return span->before[part] + applied(span, &sum, part);
}

/* Turns values at t[0..count) into the series of their polynomial, by way of Newton's form. */
static void interpolate(const double *t, int count, double series[DW_PARTS][MOST]) {
    double newton[MOST][DW_PARTS], sum[MOST + 1][DW_PARTS] = {0};
    for (int j = 0; j < count; j++)
        for (dw_part part = 0; part < DW_PARTS; part++)
            newton[j][part] = series[part][j];
    for (int k = 1; k < count; k++)
        for (int j = count - 1; j >= k; j--) {
            const double inverse = 1 / (t[j] - t[j - k]);
            for (dw_part part = 0; part < DW_PARTS; part++)
                newton[j][part] = (newton[j][part] - newton[j - 1][part]) * inverse;
        }
    for (int j = count - 1; j >= 0; j--)
        for (int k = 0; k < count - j; k++)
            for (dw_part part = 0; part < DW_PARTS; part++) {
                const double old = sum[k][part], lower = newton[j][part];
                series[part][k] = sum[k][part] =
                    lower + beta(k + 1) * sum[k + 1][part] - t[j] * old;
                newton[j][part] = old;
            }
}

/* Any one coefficient may vanish by chance, so they are judged in pairs. If they hardly fall, the
 * torque is not as smooth as it should be, and the nodes' places give no gain. */
static double error_of_sum(const dw_span *span, dw_part part, bool smooth) {
    double size[MOST] = {0}, norm = 2;
    for (int k = 0; k < span->nodes; k++) {
        size[k] = norm * span->series[part][k];
        norm *= sqrt(beta(k + 1));
    }
    const double *end = size + span->nodes - 1;
    const double late = hypot(end[0], DW_SPAN_NEIGHBOUR_WEIGHT * end[-1]),
                 early = hypot(end[-4], DW_SPAN_NEIGHBOUR_WEIGHT * end[-5]);
    if (!smooth)
        return DW_ROUGH_SPAN_ERROR * hypot(end[0], end[-1]);
    return late * (late < early ? fmax(late / early, DW_SMOOTH_SPAN_ERROR) : 1);
}

static void fit_sampled(dw_span *span, const dw_solved *solved, bool smooth) {
    double t[MOST];
    for (int j = 0; j < span->nodes; j++) {
        const dw_mode *mode = dw_solved_mode(solved, span->node[j]);
        const place at = place_of(span, span->node[j]);
        t[j] = at.t;
        for (dw_part part = 0; part < DW_PARTS; part++)
            span->series[part][j] = dw_part_of(mode, part) / at.slope;
        const double below = j ? span->node[j - 1] : 2 * span->first - 1 - span->node[j];
        const double above =
            j + 1 < span->nodes ? span->node[j + 1] : 2 * span->last + 1 - span->node[j];
        span->mode_error += (above - below) / 2 * mode->torque_error;
    }
    interpolate(t, span->nodes, span->series);

    functional start = {0}, end = {0};
    add_sum_to(span, span->first + MARGIN - 1, -1, -1, &start);
    add_sum_to(span, span->last - MARGIN, 1, 1, &end);
    for (dw_part part = 0; part < DW_PARTS; part++) {
        span->before[part] = applied(span, &start, part);
        span->sum[part] = span->before[part] + applied(span, &end, part);
        span->sum_error[part] = error_of_sum(span, part, smooth);
    }
}

void dw_span_fit(dw_span *span, const dw_solved *solved, bool smooth) {
    span->fitted = true;
    if (span->nodes) {
        fit_sampled(span, solved, smooth);
        return;
    }
    const dw_mode *modes = dw_solved_mode(solved, span->first);
    for (int i = 0; i < dw_span_size(span); i++) {
        span->mode_error += modes[i].torque_error;
        for (dw_part part = 0; part < DW_PARTS; part++)
            span->sum[part] += dw_part_of(&modes[i], part);
    }
}
