#include "solver/ode/kernel/wave_zone.h"

#include "solver/error_estimate.h"

/* The derivatives of two functions with respect to the panel's variable. The matrix changes sign
 * under reflection, so the even and the odd part of a function need half of it each. */
INLINE void differentiate_at(const dw_panel *panel, int nodes, vr value[2][PANEL],
                             vr slope[2][PANEL]) {
    const int half = nodes / 2, last = nodes - 1;
    for (int part = 0; part < 2; part++) {
        vr even[PANEL / 2 + 1], odd[PANEL / 2];
        UNROLLED for (int j = 0; j < half; j++) {
            even[j] = value[part][j] + value[part][last - j];
            odd[j] = value[part][j] - value[part][last - j];
        }
        even[half] = value[part][half];
        UNROLLED for (int i = 0; i <= half; i++) {
            vr of_even = panel->of_even[i][half] * even[half], of_odd = splat(0);
            UNROLLED for (int j = 0; j < half; j++) {
                of_even += panel->of_even[i][j] * even[j];
                of_odd += panel->of_odd[i][j] * odd[j];
            }
            slope[part][last - i] = of_odd - of_even;
            slope[part][i] = of_odd + of_even;
        }
    }
}

/* The loops are unrolled for each size of panel. */
static FLATTENED void differentiate(const dw_panel *panel, vr value[2][PANEL], vr slope[2][PANEL]) {
    if (panel->nodes == PANEL)
        differentiate_at(panel, PANEL, value, slope);
    else
        differentiate_at(panel, DW_SMALL_PANEL_NODES, value, slope);
}

/* What the panel fails to resolve, from its two highest Chebyshev coefficients. */
INLINE vr unresolved(const dw_panel *panel, const vr value[PANEL]) {
    vr last = splat(0), before = splat(0);
    const int end = panel->nodes - 1;
    for (int j = 0; j <= end; j++) {
        const vr term = (j % 2 ? -1 : 1) * (j == 0 || j == end ? 0.5 : 1) * value[j];
        last += term;
        before += (1 - 2 * panel->node[j]) * term;
    }
    const vr coefficient = (vabs(last) + 2 * DW_PANEL_NEIGHBOUR_WEIGHT * vabs(before)) * (1. / end);
    return DW_PANEL_ERROR * vmax(coefficient - DW_PANEL_ROUNDING * vabs(value[0]), splat(0));
}

/* The radians of wave over the panel, at the rate that it has at the end. */
INLINE vr panel_radians(const node *nodes, const vr *dt_dr, int end) {
    return vsqrt(vabs(determinant(&nodes[end]))) / vabs(dt_dr[end]);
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

INLINE void consider(partial_sums *sum, vr first, vr second, vr correction) {
    count_derivative(sum);
    /* One correction may be small by chance. */
    vr error = correction + DW_PREVIOUS_CORRECTION_WEIGHT * sum->last_correction;
    estimate *best = &sum->best;
    sum->last_correction = correction;
    if (!sum->guess) {
        error += sum->panel_error;
        const mask better = (error < best->error) & (best->error > sum->enough);
        *best =
            (estimate){{pick(better, first, best->value[0]), pick(better, second, best->value[1])},
                       pick(better, error, best->error)};
        return;
    }
    const vr gain = sum->guess->plain.error / (error + sum->guess->least_error);
    const vr weight = (gain * gain) * (gain * gain);
    const mask counts = weight > 0; /* it is NaN if the series has overflowed */
    best->value[0] += pick(counts, weight * first, splat(0));
    best->value[1] += pick(counts, weight * second, splat(0));
    sum->total_weight += pick(counts, weight, splat(0));
}

/* Whether any lane can still gain. The panel's error only grows. */
INLINE bool goes_on(const partial_sums *sum) {
    return sum->guess || any(sum->best.error > vmax(sum->enough, sum->panel_error));
}

INLINE estimate result_of(const partial_sums *sum) {
    const vr *value = sum->best.value;
    return sum->guess
               ? (estimate){{value[0] / sum->total_weight, value[1] / sum->total_weight}, splat(0)}
               : sum->best;
}

FLATTENED estimate outgoing_wave(const end_panel *p, const vr *dt_dr, const fallback *guess) {
    const node *nodes = p->nodes;
    const int end = end_node(p, guess);
    vr ratio[2][PANEL] = {0}, slope[2][PANEL];
    vc response[PANEL]; /* 1 / the Riccati equation's Jacobian */
    for (int j = 0; j < p->rule->nodes; j++) {
        const vc start = TIMES(1 / nodes[j].slope[0][1],
                               eigenvector_part(eigenvalues_of(&nodes[j]), guess ? -1 : 1));
        ratio[0][j] = start.re;
        ratio[1][j] = start.im;
        response[j] = INVERSE(PLUS(TIMES(-2 * nodes[j].slope[0][1], start),
                                   nodes[j].slope[1][1] - nodes[j].slope[0][0]));
    }
    const dw_panel *panel = p->rule;
    const estimate local = {{ratio[0][end], ratio[1][end]},
                            vabs(ratio[0][end]) + vabs(ratio[1][end])};
    partial_sums sum =
        series_from(p, local, guess, unresolved(panel, ratio[0]) + unresolved(panel, ratio[1]),
                    2 * panel_radians(nodes, dt_dr, end));
    /* This series goes in inverse powers of twice the phase, so it needs fewer iterations. */
    for (int iteration = 0; iteration < (2 * sum.iterations + 2) / 3 && goes_on(&sum);
         iteration++) {
        vr change = {0}; /* at the end */
        differentiate(panel, ratio, slope);
        for (int j = 0; j < p->rule->nodes; j++) {
            const vr(*C)[3] = nodes[j].slope;
            const vc rho = {ratio[0][j], ratio[1][j]};
            const vc riccati =
                PLUS(TIMES(PLUS(TIMES(-C[0][1], rho), C[1][1] - C[0][0]), rho), C[1][0]);
            const vc correction = TIMES(response[j], ADD_TIMES(NEGATIVE(riccati), dt_dr[j],
                                                               ((vc){slope[0][j], slope[1][j]})));
            ratio[0][j] += correction.re;
            ratio[1][j] += correction.im;
            change = j == end ? SIZE(correction) : change;
        }
        consider(&sum, ratio[0][end], ratio[1][end], change);
    }
    return result_of(&sum);
}

/* y <- C^-1 (dy/dr - source), given dy/dt. */
INLINE void iterate_slow(const end_panel *p, const vr *dt_dr, const vr *inverse_determinant,
                         vr source[2][PANEL], vr slope[2][PANEL], vr y[2][PANEL]) {
    for (int j = 0; j < p->rule->nodes; j++) {
        const vr(*C)[3] = p->nodes[j].slope;
        const vr rest[2] = {slope[0][j] * dt_dr[j] - source[0][j],
                            slope[1][j] * dt_dr[j] - source[1][j]};
        y[0][j] = (C[1][1] * rest[0] - C[0][1] * rest[1]) * inverse_determinant[j];
        y[1][j] = (C[0][0] * rest[1] - C[1][0] * rest[0]) * inverse_determinant[j];
    }
}

FLATTENED estimate slow_solution(const end_panel *p, const vr *dt_dr, vr source[2][PANEL],
                                 vr U_over_eta, const fallback *guess) {
    const dw_panel *panel = p->rule;
    const node *nodes = p->nodes;
    const int end = end_node(p, guess);
    vr y[2][PANEL] = {0}, slope[2][PANEL] = {0}, inverse_determinant[PANEL];
    for (int j = 0; j < p->rule->nodes; j++)
        inverse_determinant[j] = 1 / determinant(&nodes[j]);
    iterate_slow(p, dt_dr, inverse_determinant, source, slope, y);

    const estimate local = {{y[0][end], y[1][end]}, U_over_eta * vabs(y[0][end]) + vabs(y[1][end])};
    partial_sums sum =
        series_from(p, local, guess, U_over_eta * unresolved(panel, y[0]) + unresolved(panel, y[1]),
                    panel_radians(nodes, dt_dr, end));
    for (int iteration = 0; iteration < sum.iterations && goes_on(&sum); iteration++) {
        const vr before[2] = {y[0][end], y[1][end]};
        differentiate(panel, y, slope);
        iterate_slow(p, dt_dr, inverse_determinant, source, slope, y);
        consider(&sum, y[0][end], y[1][end],
                 U_over_eta * vabs(y[0][end] - before[0]) + vabs(y[1][end] - before[1]));
    }
    return result_of(&sum);
}
