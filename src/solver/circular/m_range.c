#include "solver/circular/m_range.h"

#include "solver/error_estimate.h"
#include "solver/ode/rules.h"

#include <math.h>
#include <string.h>

enum { MOST = DW_MOST_RANGE_NODES };

/* The end terms of a sum read this many modes on each side. A range is sampled only if that saves
 * twice as many. */
enum { MARGIN = 3 };

/* The rate in u is this multiple of the source's decay. Times the last mode it is at most the
 * second value, or u would hardly change across a range of negligible modes. */
#define RATE_OVER_DECAY 0.5
#define MOST_RATE_E_FOLDS 6.0

/* The shift is this number over the decay, or this multiple of the first mode if that is less. The
 * second bound saves 5% on the scattered benchmark. */
#define SHIFT_TIMES_DECAY 0.26
#define SHIFT_OVER_FIRST 1.8

double dw_part_of(const dw_mode *mode, dw_torque_part part) {
    if (part == DW_NET)
        return mode->torque;
    return part == DW_INSIDE ? mode->torque_inner : mode->torque_inner + mode->torque_outer;
}

/* t and dt/dm. */
typedef struct {
    double t, slope;
} abscissa;

static abscissa abscissa_of(const dw_m_range *range, double m) {
    const double fall = exp(-range->rate * (m + range->shift));
    return (abscissa){(log(1 - fall) - range->centre) / range->half_width,
                      range->rate * fall / ((1 - fall) * range->half_width)};
}

dw_m_range dw_m_range_of(double decay, int first, int last, int nodes) {
    dw_m_range range = {.first = first, .last = last, .half_width = 1};
    if (nodes == 0 || last - first < nodes + 2 * MARGIN)
        return range;
    range.nodes = nodes;
    range.rate = fmin(RATE_OVER_DECAY * decay, MOST_RATE_E_FOLDS / last);
    range.shift = fmin(SHIFT_TIMES_DECAY / decay, SHIFT_OVER_FIRST * first);
    const double low = abscissa_of(&range, first - 0.5).t, high = abscissa_of(&range, last + 0.5).t;
    range.centre = (low + high) / 2;
    range.half_width = (high - low) / 2;
    for (int j = 0, least = first; j < nodes; least = range.node[j++] + 1) {
        double x = 0, weight = 0;
        dw_gauss_point(nodes, j, &x, &weight);
        const double u = low + (high - low) * x;
        const double m = -log(1 - exp(u)) / range.rate - range.shift;
        range.node[j] = (int)fmin(fmax(m + 0.5, least), last - (nodes - 1 - j));
    }
    return range;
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

/* The series of a part, with factor[k] in place of P_k. */
static double applied(const dw_m_range *range, const double *factor, dw_torque_part part) {
    double sum = 0;
    for (int k = 0; k < range->nodes; k++)
        sum += factor[k] * range->series[part][k];
    return sum;
}

/* Adds to such factors those that give weight times the torque of mode m. */
static void add_mode(const dw_m_range *range, int m, double weight, double *factor) {
    const abscissa at = abscissa_of(range, m);
    double P[MOST];
    polynomials_at(at.t, range->nodes, P);
    for (int k = 0; k < range->nodes; k++)
        factor[k] += weight * at.slope * P[k];
}

/* Adds `sign` times the sum up to m, less a constant. It is the integral up to m + 1/2, with the
 * end terms of Euler and Maclaurin as central differences. The modes on the side `extra` of m + 1/2
 * that these read are added too. */
static void add_sum_to(const dw_m_range *range, int m, double sign, int extra, double *factor) {
    static const double end_term[MARGIN] = {-52558. / 967680, 4691. / 967680, -367. / 967680};
    double P[MOST + 1] = {0};
    polynomials_at(abscissa_of(range, m + 0.5).t, range->nodes + 1, P);
    factor[0] += sign * P[1];
    for (int k = 1; k < range->nodes; k++)
        factor[k] += sign * (P[k + 1] / (k + 1) - beta(k) / k * P[k - 1]);
    for (int i = 0; i < MARGIN; i++) {
        add_mode(range, m + 1 + i, sign * end_term[i] + (extra > 0), factor);
        add_mode(range, m - i, -sign * end_term[i] + (extra < 0), factor);
    }
}

/* Turns values at t[0..count) into the series of their polynomial, by way of Newton's form. */
static void interpolate(const double *t, int count, double series[DW_PARTS][MOST]) {
    double newton[MOST][DW_PARTS], sum[MOST + 1][DW_PARTS] = {0};
    for (int j = 0; j < count; j++)
        for (dw_torque_part part = 0; part < DW_PARTS; part++)
            newton[j][part] = series[part][j];
    for (int k = 1; k < count; k++)
        for (int j = count - 1; j >= k; j--) {
            const double inverse = 1 / (t[j] - t[j - k]);
            for (dw_torque_part part = 0; part < DW_PARTS; part++)
                newton[j][part] = (newton[j][part] - newton[j - 1][part]) * inverse;
        }
    for (int j = count - 1; j >= 0; j--)
        for (int k = 0; k < count - j; k++)
            for (dw_torque_part part = 0; part < DW_PARTS; part++) {
                const double old = sum[k][part], lower = newton[j][part];
                series[part][k] = sum[k][part] =
                    lower + beta(k + 1) * sum[k + 1][part] - t[j] * old;
                newton[j][part] = old;
            }
}

/* Any one coefficient may vanish by chance, so they are judged in pairs. If they hardly fall, the
 * torque is not as smooth as it should be, and the nodes' places give no gain. */
static double error_of_sum(const dw_m_range *range, dw_torque_part part, bool smooth) {
    double size[MOST] = {0}, norm = 2;
    for (int k = 0; k < range->nodes; k++) {
        size[k] = norm * range->series[part][k];
        norm *= sqrt(beta(k + 1));
    }
    const double *end = size + range->nodes - 1;
    const double late = hypot(end[0], DW_RANGE_NEIGHBOUR_WEIGHT * end[-1]),
                 early = hypot(end[-4], DW_RANGE_NEIGHBOUR_WEIGHT * end[-5]);
    if (!smooth)
        return hypot(end[0], end[-1]);
    return late * (late < early ? fmax(late / early, DW_SMOOTH_RANGE_ERROR) : 1);
}

static void sum_sampled(dw_m_range *range, const dw_solved *solved, bool smooth) {
    double t[MOST];
    for (int j = 0; j < range->nodes; j++) {
        const dw_mode *mode = dw_solved_mode(solved, range->node[j]);
        const abscissa at = abscissa_of(range, range->node[j]);
        t[j] = at.t;
        for (dw_torque_part part = 0; part < DW_PARTS; part++)
            range->series[part][j] = dw_part_of(mode, part) / at.slope;
        const double below = j ? range->node[j - 1] : 2 * range->first - 1 - range->node[j];
        const double above =
            j + 1 < range->nodes ? range->node[j + 1] : 2 * range->last + 1 - range->node[j];
        range->mode_error += (above - below) / 2 * mode->torque_error;
    }
    interpolate(t, range->nodes, range->series);

    double sum[MOST] = {0};
    add_sum_to(range, range->first + MARGIN - 1, -1, -1, sum);
    add_sum_to(range, range->last - MARGIN, 1, 1, sum);
    for (dw_torque_part part = 0; part < DW_PARTS; part++) {
        range->sum[part] = applied(range, sum, part);
        range->sum_error[part] = error_of_sum(range, part, smooth);
    }
}

void dw_sum_m_range(dw_m_range *range, const dw_solved *solved, bool smooth) {
    range->summed = true;
    if (range->nodes) {
        sum_sampled(range, solved, smooth);
        return;
    }
    const dw_mode *modes = dw_solved_mode(solved, range->first);
    for (int i = 0; i < dw_modes_to_solve(range); i++) {
        range->mode_error += modes[i].torque_error;
        for (dw_torque_part part = 0; part < DW_PARTS; part++)
            range->sum[part] += dw_part_of(&modes[i], part);
    }
}

static double torque_in_range(const dw_m_range *range, const dw_solved *solved, dw_torque_part part,
                              int m) {
    if (range->nodes == 0)
        return dw_part_of(dw_solved_mode(solved, m), part);
    const abscissa at = abscissa_of(range, m);
    double P[MOST];
    polynomials_at(at.t, range->nodes, P);
    return at.slope * applied(range, P, part);
}

/* No mode of a range is larger than this times its largest node from there on. */
#define LEAP_MARGIN 1.3

static double largest_after(const dw_m_range *range, const dw_solved *solved, dw_torque_part part,
                            int m) {
    double largest = 0;
    for (int j = 0; j < range->nodes; j++)
        if (j + 1 == range->nodes || range->node[j + 1] > m)
            largest = fmax(largest, fabs(dw_part_of(dw_solved_mode(solved, range->node[j]), part)));
    return LEAP_MARGIN * largest;
}

/* It first leaps over modes that cannot reach the target. That saves a quarter at h0 = 0.001. */
int dw_reach_in_range(const dw_m_range *range, const dw_solved *solved, dw_torque_part part,
                      double sign, double target) {
    int m = range->first - 1;
    double running = 0, start[MOST] = {0};
    if (range->nodes)
        add_sum_to(range, range->first + MARGIN - 1, -1, -1, start);
    while (range->nodes) {
        const double safe = (target - running) / largest_after(range, solved, part, m);
        const int leap = (int)fmax(fmin(safe, range->last - MARGIN - m), 0);
        if (leap <= 4 * MARGIN)
            break;
        m += leap;
        double sum[MOST];
        memcpy(sum, start, sizeof sum);
        add_sum_to(range, m, 1, 0, sum);
        running = sign * applied(range, sum, part);
    }
    while (++m <= range->last) {
        running += sign * torque_in_range(range, solved, part, m);
        if (running >= target)
            return m;
    }
    return 0;
}
