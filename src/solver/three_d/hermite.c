#include "solver/three_d/hermite.h"

#include "solver/tuning.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* Far up the ladder the terms fall as j^(-1 - TAIL_POWER). */
#define TAIL_POWER 1.5

/* `below` and `above` say how often the link to each neighbour counts. */
static void set_slot(dw_hermite_basis *list, int slot, double n, double below, double above) {
    const double odd_below = below * sqrt(fmax(n - 1, 0)), odd_above = above * sqrt(n + 1);
    const double root = sqrt(n);
    const double stencil[DW_OPERATORS][DW_STENCIL] = {
        [DW_O] = {odd_below, root, 0},
        [DW_E] = {0, root, odd_above},
        [DW_EO] = {odd_below * root, 2 * n + 1, odd_above * sqrt(n + 2)},
        [DW_OE] = {odd_below * sqrt(fmax(n - 2, 0)), 2 * n - 1, odd_above * root},
        [DW_E_ROOT_N] = {0, n, odd_above * sqrt(n + 2)},
    };
    for (int i = 0; i < DW_OPERATORS; i++)
        for (int k = 0; k < DW_STENCIL; k++)
            list->stencil[i][k][slot] = stencil[i][k];
    list->n[slot] = n;
    list->root_n[slot] = root;
    list->at_midplane[slot] =
        (fmod(n, 4) == 0 ? 1 : -1) / sqrt(sqrt(M_PI) * gsl_sf_poch((n + 1) / 2, 0.5));
}

void dw_hermite_init(dw_hermite_basis *list, const dw_level *level) {
    const int direct = level->direct;
    list->level = level;
    list->direct = direct;
    list->sample_ratio = level->sample_ratio;
    for (int slot = 0; slot + 1 < direct; slot++)
        set_slot(list, slot, 2 * slot, 1, 1);
    const double last = 2 * (direct - 1);
    set_slot(list, direct - 1, last, 2, 0);

    const double highest = DW_HIGHEST_COMPONENT / (level->finest * level->finest);
    double j = 1;
    for (int slot = direct; slot < DW_MOST_COMPONENTS && (j < highest || slot % DW_COMPONENT_GROUP);
         slot += 2) {
        const double n = last + 2 * j;
        set_slot(list, slot, n, 0, 2);
        set_slot(list, slot + 1, n + 2, 2, 0);
        /* The torque of a pair is a small difference, so this ratio must be exact. */
        list->at_midplane[slot + 1] = -list->at_midplane[slot] * sqrt((n + 1) / (n + 2));
        list->most = j < highest ? slot + 2 : list->most;
        j *= level->sample_ratio;
    }
}

int dw_components_needed(const dw_hermite_basis *list, double scaled_m) {
    const dw_level *level = list->level;
    if (scaled_m < level->ladder_from)
        return level->direct;
    int slots = level->direct + DW_COMPONENT_GROUP;
    while (slots < list->most && list->n[slots - 1] < level->ladder_top * scaled_m * scaled_m)
        slots += DW_COMPONENT_GROUP;
    return slots;
}

static double rung(const double *pair) {
    return (pair[0] + pair[1]) / 2;
}

/* The sum from j = 0 is the integral, plus the end terms of Euler and Maclaurin. This gives those
 * terms, and the trapezoid rule's nodes below j = 1, for the polynomial c[0] + c[1] j + c[2] j^2.
 */
static double foot_for(const double c[3], double ratio) {
    double sum = c[0] / 2 - c[1] / 12, power = ratio;
    for (int k = 0; k < 3; k++) {
        sum += log(ratio) * c[k] / (power - 1);
        power *= ratio;
    }
    return sum;
}

/* The polynomial runs through the last two whole direct terms, which lie at j = -2.5 and -1.5, and
 * the first rung. Its curvature measures the error. */
static dw_component_sum foot_of_ladder(const double whole[2], double first_rung, double ratio) {
    const double slope = (first_rung - whole[1]) / 2.5, bend = (slope - whole[1] + whole[0]) / 3.5;
    const double straight = foot_for((const double[]){first_rung - slope, slope, 0}, ratio);
    const double curved = bend * foot_for((const double[]){-1.5, 0.5, 1}, ratio);
    return (dw_component_sum){straight + curved, DW_LADDER_FOOT_ERROR * fabs(curved)};
}

dw_component_sum dw_sum_components(const dw_hermite_basis *list, const double *term, int slots) {
    const int direct = list->level->direct;
    const double ratio = list->level->sample_ratio;
    double sum = term[direct - 1] / 2;
    for (int slot = direct - 2; slot >= 0; slot--)
        sum += term[slot];
    if (slots == direct)
        return (dw_component_sum){sum, DW_TERMS_LEFT_OUT * fabs(term[direct - 2])};

    const dw_component_sum foot = foot_of_ladder(term + direct - 3, rung(term + direct), ratio);
    double weight = log(ratio), last = 0;
    for (int slot = direct; slot < slots && slot < list->most; slot += 2) {
        last = weight * rung(term + slot);
        sum += last;
        weight *= ratio;
    }
    const double rest = last / (pow(ratio, TAIL_POWER) - 1);
    return (dw_component_sum){sum + foot.value + rest, foot.error + fabs(rest)};
}
