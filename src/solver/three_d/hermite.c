#include "solver/three_d/hermite.h"

#include "solver/error_estimate.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* The members of dw_hermite_basis at each level. The error estimate rests on these values. */
static const int direct_at[DW_LEVELS] = {8, 8, 16, 24, 32};
static const int sample_ratio_at[DW_LEVELS] = {9, 7, 5, 4, 3};
static const double sampled_from_at[DW_LEVELS] = {1.3, 1, 0.7, 0.5, 0.3};
static const double sampled_top_at[DW_LEVELS] = {1, 3, 30, 100, 300};

/* Cells of the length `finest` resolve components up to this number over finest^2. */
#define HIGHEST_COMPONENT 2

/* At high n the terms fall as j^(-1 - TAIL_POWER). */
#define TAIL_POWER 1.5

/* `below` and `above` say how often the link to each neighbour counts. */
static void set_component(dw_hermite_basis *basis, int i, double n, double below, double above) {
    const double odd_below = below * sqrt(fmax(n - 1, 0)), odd_above = above * sqrt(n + 1);
    const double root = sqrt(n);
    const double stencil[DW_OPERATORS][DW_STENCIL] = {
        [DW_O] = {odd_below, root, 0},
        [DW_E] = {0, root, odd_above},
        [DW_EO] = {odd_below * root, 2 * n + 1, odd_above * sqrt(n + 2)},
        [DW_OE] = {odd_below * sqrt(fmax(n - 2, 0)), 2 * n - 1, odd_above * root},
        [DW_E_ROOT_N] = {0, n, odd_above * sqrt(n + 2)},
    };
    for (int which = 0; which < DW_OPERATORS; which++)
        for (int k = 0; k < DW_STENCIL; k++)
            basis->stencil[which][k][i] = stencil[which][k];
    basis->n[i] = n;
    basis->root_n[i] = root;
    basis->at_midplane[i] =
        (fmod(n, 4) == 0 ? 1 : -1) / sqrt(sqrt(M_PI) * gsl_sf_poch((n + 1) / 2, 0.5));
}

void dw_hermite_init(dw_hermite_basis *basis, int level, double finest) {
    const int direct = basis->direct = direct_at[level];
    basis->sample_ratio = sample_ratio_at[level];
    basis->sampled_from = sampled_from_at[level];
    basis->sampled_top = sampled_top_at[level];
    for (int i = 0; i + 1 < direct; i++)
        set_component(basis, i, 2 * i, 1, 1);
    const double last = 2 * (direct - 1);
    set_component(basis, direct - 1, last, 2, 0);

    const double highest = HIGHEST_COMPONENT / (finest * finest);
    double j = 1;
    for (int i = direct; i < DW_MOST_COMPONENTS && (j < highest || i % DW_COMPONENT_GROUP);
         i += 2) {
        const double n = last + 2 * j;
        set_component(basis, i, n, 0, 2);
        set_component(basis, i + 1, n + 2, 2, 0);
        /* The torque of a pair is a small difference, so this ratio must be exact. */
        basis->at_midplane[i + 1] = -basis->at_midplane[i] * sqrt((n + 1) / (n + 2));
        basis->most = j < highest ? i + 2 : basis->most;
        j *= basis->sample_ratio;
    }
}

int dw_components_needed(const dw_hermite_basis *basis, double scaled_m) {
    if (scaled_m < basis->sampled_from)
        return basis->direct;
    int count = basis->direct + DW_COMPONENT_GROUP;
    while (count < basis->most && basis->n[count - 1] < basis->sampled_top * scaled_m * scaled_m)
        count += DW_COMPONENT_GROUP;
    return count;
}

static double sample(const double *pair) {
    return (pair[0] + pair[1]) / 2;
}

/* The sum from j = 0 is the integral, plus the end terms of Euler and Maclaurin. This gives those
 * terms, and the trapezoid rule's nodes below j = 1, for the polynomial c[0] + c[1] j + c[2] j^2.
 */
static double end_terms_for(const double c[3], double ratio) {
    double sum = c[0] / 2 - c[1] / 12, power = ratio;
    for (int k = 0; k < 3; k++) {
        sum += log(ratio) * c[k] / (power - 1);
        power *= ratio;
    }
    return sum;
}

/* The polynomial runs through the last two whole direct terms, which lie at j = -2.5 and -1.5, and
 * the first sample. Its curvature measures the error. */
static dw_component_sum lower_end_terms(const double whole[2], double first_sample, double ratio) {
    const double slope = (first_sample - whole[1]) / 2.5,
                 bend = (slope - whole[1] + whole[0]) / 3.5;
    const double straight = end_terms_for((const double[]){first_sample - slope, slope, 0}, ratio);
    const double curved = bend * end_terms_for((const double[]){-1.5, 0.5, 1}, ratio);
    return (dw_component_sum){straight + curved, DW_END_TERMS_ERROR * fabs(curved)};
}

dw_component_sum dw_sum_components(const dw_hermite_basis *basis, const double *term, int count) {
    const int direct = basis->direct;
    const double ratio = basis->sample_ratio;
    double sum = term[direct - 1] / 2;
    for (int i = direct - 2; i >= 0; i--)
        sum += term[i];
    if (count == direct)
        return (dw_component_sum){sum, DW_TERMS_LEFT_OUT * fabs(term[direct - 2])};

    const dw_component_sum lower = lower_end_terms(term + direct - 3, sample(term + direct), ratio);
    double weight = log(ratio), last = 0;
    for (int i = direct; i < count && i < basis->most; i += 2) {
        last = weight * sample(term + i);
        sum += last;
        weight *= ratio;
    }
    const double rest = last / (pow(ratio, TAIL_POWER) - 1);
    return (dw_component_sum){sum + lower.value + rest, lower.error + fabs(rest)};
}
