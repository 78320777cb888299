/* The solutions without oscillation of Eqs. (17) and (18), which make up the radiative condition.
 *
 * They are found on a Chebyshev panel in the wave zone, by defect correction: start from the local
 * solution that ignores derivatives, and put the derivative of each result back in. This gives the
 * WKB series, which is asymptotic, so it is cut at its smallest term.
 *
 * An open end may have a poor wave zone, or none, and is part of the model. So its result must not
 * depend on the accuracy, and must be continuous in all parameters. It takes a fixed number of
 * iterations, and the mean of the partial sums and of a plain guess, weighted by their errors. */
#ifndef DW_ODE_KERNEL_WAVE_ZONE_H
#define DW_ODE_KERNEL_WAVE_ZONE_H

#include "solver/error_estimate.h"
#include "solver/ode/kernel/end_panel.h"
#include "solver/ode/kernel/panel.h"

/* Two numbers at the node where the path ends. */
typedef struct {
    entry value[2];
    vr error;
} estimate;

/* What an open end falls back on. */
typedef struct {
    estimate plain;
    vr least_error; /* that any partial sum is taken to have */
} fallback;

INLINE entry determinant(entry C00, entry C01, entry C10, entry C11) {
    return MINUS(TIMES(C00, C11), TIMES(C01, C10));
}

/* About the size of the radial wavenumber. */
INLINE vr wavenumber_at(const node *at) {
    const entry(*C)[3] = at->slope;
    return vsqrt(SIZE(determinant(C[0][0], C[0][1], C[1][0], C[1][1])));
}

/* The eigenvalues of C are their mean, plus or minus a root. `root` is that of the wave with
 * Im lambda > 0, or without waves, of the solution that dies away in the direction `sign`. Its
 * eigenvector is (C01, half_gap + root). */
typedef struct {
    entry half_gap;
    vc root;
} eigenvalues;

INLINE vc outgoing_root_r(vr square, double sign) {
    const vr size = vsqrt(vabs(square));
    return pick_complex(square < 0, (vc){splat(0), size}, complex_of(-sign * size));
}

INLINE vc outgoing_root_c(vc square, double sign) {
    const vc root = complex_sqrt(square);
    return pick_complex(root.im > sign * root.re, root, NEGATIVE(root));
}

INLINE eigenvalues eigenvalues_of(const node *at, double sign) {
    const entry(*C)[3] = at->slope;
    const entry half_gap = TIMES(splat(0.5), MINUS(C[1][1], C[0][0]));
    const entry square = ADD_TIMES(TIMES(half_gap, half_gap), C[0][1], C[1][0]);
    return (eigenvalues){half_gap, BY_TYPE(square, outgoing_root_r, outgoing_root_c)(square, sign)};
}

/* The radians of wave over the panel, at the rate that it has at the end. */
INLINE vr panel_radians(const node *nodes, const vr *dt_dr, int end) {
    return wavenumber_at(&nodes[end]) / vabs(dt_dr[end]);
}

INLINE int end_node(const end_panel *p, const fallback *guess) {
    return guess ? 0 : p->radiative_node;
}

/* The iterations of an open end. They are part of the model. */
enum { OPEN_END_ITERATIONS = 9 };

/* The partial sums of an asymptotic series so far. */
typedef struct {
    const fallback *guess;
    int nodes, iterations;
    bool in_middle;  /* of the panel, where derivatives magnify its error least */
    estimate best;   /* the one with the smallest error, or with a guess, their weighted sum */
    vr total_weight; /* of that sum */
    vr last_correction;
    vr enough; /* an error below this needs no more terms */
    /* The error that the panel leaves in the next partial sum. The corrections do not show it,
     * because they converge to the panel's own solution. */
    vr panel_error;
    vr inverse_radians;
    int derivatives; /* how many the next partial sum has taken */
} partial_sums;

/* A radiative end stops iterating once its relative error is below this multiple of the accuracy.
 */
#define ENOUGH 0.5

/* `local` is the series' first term, which takes no derivative. Its error is its own size. */
INLINE partial_sums series_from(const end_panel *p, estimate local, const fallback *guess,
                                vr panel_error, vr radians) {
    return (partial_sums){
        .guess = guess,
        .nodes = p->rule->nodes,
        .iterations = guess ? OPEN_END_ITERATIONS : p->rule->iterations,
        .in_middle = end_node(p, guess) > 0,
        .best = guess ? guess->plain : local,
        .total_weight = splat(1),
        .enough = ENOUGH * p->accuracy * local.error,
        .last_correction = local.error,
        .panel_error = panel_error,
        .inverse_radians = 1 / radians,
    };
}

/* Each derivative magnifies the panel's error as it does the first Chebyshev polynomial that is
 * missing. So a panel of few radians gives few terms of the series. */
INLINE void count_derivative(partial_sums *sum) {
    const int n = sum->derivatives++, nodes = sum->nodes;
    const double growth = 2 * (sum->in_middle ? nodes : (nodes * nodes - n * n) / (2. * n + 1));
    sum->panel_error *= vmax(splat(1), growth * sum->inverse_radians);
}

INLINE void consider(partial_sums *sum, entry first, entry second, vr correction) {
    count_derivative(sum);
    /* One correction may be small by chance. */
    vr error = correction + DW_PREVIOUS_CORRECTION_WEIGHT * sum->last_correction;
    estimate *best = &sum->best;
    sum->last_correction = correction;
    if (!sum->guess) {
        error += sum->panel_error;
        const mask better = (error < best->error) & (best->error > sum->enough);
        *best =
            (estimate){{PICK(better, first, best->value[0]), PICK(better, second, best->value[1])},
                       pick(better, error, best->error)};
        return;
    }
    const vr gain = sum->guess->plain.error / (error + sum->guess->least_error);
    const vr weight = (gain * gain) * (gain * gain);
    const mask counts = weight > 0; /* it is NaN if the series has overflowed */
    best->value[0] = PICK(counts, ADD_TIMES(best->value[0], weight, first), best->value[0]);
    best->value[1] = PICK(counts, ADD_TIMES(best->value[1], weight, second), best->value[1]);
    sum->total_weight += pick(counts, weight, splat(0));
}

/* Whether any lane can still gain. The panel's error only grows. */
INLINE bool goes_on(const partial_sums *sum) {
    return sum->guess || any(sum->best.error > vmax(sum->enough, sum->panel_error));
}

INLINE estimate result_of(const partial_sums *sum) {
    if (!sum->guess)
        return sum->best;
    const entry *value = sum->best.value;
    const vr scale = 1 / sum->total_weight;
    return (estimate){{TIMES(scale, value[0]), TIMES(scale, value[1])}, splat(0)};
}

/* In what follows, dt_dr[j] is the derivative of the panel's variable t, which runs from 0 to 1.
 * `guess` is NULL at a radiative end. */

/* The real and imaginary part of U / eta in the wave with Im lambda > 0. */
static FLATTENED estimate outgoing_wave(const end_panel *p, const vr *dt_dr,
                                        const fallback *guess) {
    const node *nodes = p->nodes;
    const int end = end_node(p, guess);
    vc ratio[PANEL] = {0}, slope[PANEL];
    vc response[PANEL]; /* 1 / the Riccati equation's Jacobian */
    for (int j = 0; j < p->rule->nodes; j++) {
        const eigenvalues of = eigenvalues_of(&nodes[j], guess ? -1 : 1);
        ratio[j] = TIMES(INVERSE(nodes[j].slope[0][1]), PLUS(of.root, of.half_gap));
        response[j] = INVERSE(TIMES(splat(-2), of.root));
    }
    const dw_panel *panel = p->rule;
    const estimate local = {{entry_of(ratio[end].re), entry_of(ratio[end].im)}, SIZE(ratio[end])};
    partial_sums sum = series_from(p, local, guess, unresolved(panel, 2, 2, &ratio->re),
                                   2 * panel_radians(nodes, dt_dr, end));
    /* This series goes in inverse powers of twice the phase, so it needs fewer iterations. */
    for (int iteration = 0; iteration < (2 * sum.iterations + 2) / 3 && goes_on(&sum);
         iteration++) {
        vr change = {0}; /* at the end */
        differentiate(panel, 2, &ratio->re, &slope->re);
        for (int j = 0; j < p->rule->nodes; j++) {
            const entry(*C)[3] = nodes[j].slope;
            const vc linear = PLUS(TIMES(NEGATIVE(C[0][1]), ratio[j]), MINUS(C[1][1], C[0][0]));
            const vc riccati = PLUS(TIMES(linear, ratio[j]), C[1][0]);
            const vc correction =
                TIMES(response[j], ADD_TIMES(NEGATIVE(riccati), dt_dr[j], slope[j]));
            ratio[j] = PLUS(ratio[j], correction);
            change = j == end ? SIZE(correction) : change;
        }
        consider(&sum, entry_of(ratio[end].re), entry_of(ratio[end].im), change);
    }
    return result_of(&sum);
}

/* The iteration y <- C^-1 (y' - source), for the slow solution of y' = C y + source. */
typedef struct {
    entry inverse[PANEL][2][2], source[PANEL][2];
    entry y[PANEL][2];
} slow_iteration;

/* The number of real parts in an entry. */
enum { PARTS = BY_TYPE((entry){0}, 1, 2) };

/* Sets y to the local solution, given the source. C is that of the nodes, less shift[j] on its
 * diagonal unless that is NULL. */
INLINE void start_slow(const end_panel *p, const entry *shift, slow_iteration *it) {
    for (int j = 0; j < p->rule->nodes; j++) {
        const entry(*C)[3] = p->nodes[j].slope;
        const entry diagonal[2] = {shift ? MINUS(C[0][0], shift[j]) : C[0][0],
                                   shift ? MINUS(C[1][1], shift[j]) : C[1][1]};
        const entry scale = INVERSE(determinant(diagonal[0], C[0][1], C[1][0], diagonal[1]));
        UNROLLED for (int i = 0; i < 2; i++) {
            entry *row = it->inverse[j][i];
            row[i] = TIMES(scale, diagonal[1 - i]);
            row[1 - i] = TIMES(NEGATIVE(scale), C[i][1 - i]);
            it->y[j][i] =
                NEGATIVE(ADD_TIMES(TIMES(row[0], it->source[j][0]), row[1], it->source[j][1]));
        }
    }
}

INLINE void iterate_slow(const end_panel *p, const vr *dt_dr, slow_iteration *it) {
    entry slope[PANEL][2];
    differentiate(p->rule, 2 * PARTS, (const vr *)it->y, (vr *)slope);
    for (int j = 0; j < p->rule->nodes; j++) {
        const entry rest[2] = {ADD_TIMES(NEGATIVE(it->source[j][0]), dt_dr[j], slope[j][0]),
                               ADD_TIMES(NEGATIVE(it->source[j][1]), dt_dr[j], slope[j][1])};
        UNROLLED for (int i = 0; i < 2; i++) it->y[j][i] =
            ADD_TIMES(TIMES(it->inverse[j][i][0], rest[0]), it->inverse[j][i][1], rest[1]);
    }
}

/* eta and U of the slow solution, for it->source. The error is in units of U, and `U_over_eta`
 * converts that of eta. */
static FLATTENED estimate slow_solution(const end_panel *p, const vr *dt_dr, const entry *shift,
                                        slow_iteration *it, vr U_over_eta, const fallback *guess) {
    const int end = end_node(p, guess);
    const entry *y = it->y[end];
    start_slow(p, shift, it);
    const estimate local = {{y[0], y[1]}, U_over_eta * SIZE(y[0]) + SIZE(y[1])};
    const vr *parts = (const vr *)it->y;
    partial_sums sum = series_from(p, local, guess,
                                   U_over_eta * unresolved(p->rule, PARTS, 2 * PARTS, parts) +
                                       unresolved(p->rule, PARTS, 2 * PARTS, parts + PARTS),
                                   panel_radians(p->nodes, dt_dr, end));
    for (int iteration = 0; iteration < sum.iterations && goes_on(&sum); iteration++) {
        const entry before[2] = {y[0], y[1]};
        iterate_slow(p, dt_dr, it);
        consider(&sum, y[0], y[1],
                 U_over_eta * SIZE(MINUS(y[0], before[0])) + SIZE(MINUS(y[1], before[1])));
    }
    return result_of(&sum);
}

#endif
