#include "solver/ode/kernel/complex_end.h"

#include "solver/ode/kernel/conditions.h"

static slow_integral integrate_slow(const end_panel *p, const slow_iteration *it) {
    slow_integral sum = {0};
    for (int j = 0; j < PANEL; j++) {
        const vc *T = p->nodes[j].integrand[TORQUE];
        const vr density =
            p->e_folds * p->depth[j] * ADD_TIMES(TIMES(T[0], it->y[j][0]), T[1], it->y[j][1]).im;
        sum.value += p->rule->weight[j] * density;
        sum.size += p->rule->weight[j] * vabs(density);
        sum.last = vabs(density);
    }
    sum.last /= sum.size;
    return sum;
}

/* Without pressure the slow solution has no torque. The first term that has one takes three
 * iterations, and each further power of c^2 takes two more. */
FLATTENED slow_integral slow_torque_on(const end_panel *p, const vr *potential, vr enough) {
    vr dt_dr[PANEL], slope[PANEL];
    slow_iteration it = {0};
    differentiate(p->rule, 1, potential, slope);
    for (int j = 0; j < PANEL; j++) {
        dt_dr[j] = 1 / (p->e_folds * p->depth[j]);
        it.source[j][0] = PLUS(p->nodes[j].slope[0][2], -dt_dr[j] * slope[j]);
        it.source[j][1] = p->nodes[j].slope[1][2];
    }
    start_slow(p, NULL, &it);
    iterate_slow(p, dt_dr, &it);
    vr before = integrate_slow(p, &it).value;
    slow_integral best = {.error = splat(INFINITY)};
    mask improving = best.error > 0;
    for (int done = 1; done + 2 <= p->rule->iterations && any(improving); done += 2) {
        iterate_slow(p, dt_dr, &it);
        iterate_slow(p, dt_dr, &it);
        const slow_integral next = integrate_slow(p, &it);
        const vr error = vabs(next.value - before);
        const mask better = improving & (error < best.error);
        best =
            (slow_integral){pick(better, next.value, best.value), pick(better, error, best.error),
                            pick(better, next.size, best.size), pick(better, next.last, best.last)};
        improving &= best.error > enough;
        before = next.value;
    }
    return best;
}
