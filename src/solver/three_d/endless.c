#include "solver/three_d/endless.h"

#include "solver/three_d/levels.h"
#include "solver/tuning.h"

#include <gsl/gsl_sf_legendre.h>

static const int direct_of_try[] = {DW_ENDLESS_DIRECT}, nodes_of_try[] = {DW_ENDLESS_NODES};
enum { TRIES = sizeof nodes_of_try / sizeof *nodes_of_try };

/* A running sum is searched at this many values of x, and then bisected. */
enum { SEARCHED = 128, BISECTIONS = 30 };

/* m grows geometrically up to a few times the scale, and then as 1 / (1 - x). */
static double mode_at(const dw_endless *endless, double x, double *dm_dx) {
    const double start = endless->first + endless->direct - 0.5, scale = endless->scale;
    const double e_folds = log1p(DW_ENDLESS_KNEE * scale / start), grown = start * exp(e_folds * x);
    const double x3 = x * x * x;
    *dm_dx = e_folds * grown + scale * x3 * (4 - 3 * x) / ((1 - x) * (1 - x));
    return grown + scale * x3 * x / (1 - x);
}

/* The error of the end term is the next term of its series. */
static void add_direct(dw_endless *endless, const dw_mode *modes) {
    for (int i = 0; i < endless->direct; i++) {
        endless->running[i] = endless->sum += modes[i].torque;
        endless->mode_error += modes[i].torque_error;
    }
    const dw_mode *next = &modes[endless->direct];
    endless->before_integral = endless->sum += (next->torque - next[-1].torque) / 24;
    const double third_difference =
        next->torque - 3 * next[-1].torque + 3 * next[-2].torque - next[-3].torque;
    endless->sampling_error += 17. / 5760 * fabs(third_difference);
}

/* The last terms of the integrand's series show the error. */
static void add_integral(dw_endless *endless, const double *x, const double *weight,
                         const dw_mode *at_nodes) {
    const int nodes = endless->nodes;
    double *series = endless->legendre;
    for (int j = 0; j < nodes; j++) {
        double P[DW_MOST_MODE_NODES];
        gsl_sf_legendre_Pl_array(nodes - 1, 2 * x[j] - 1, P);
        for (int l = 0; l < nodes; l++)
            series[l] += (2 * l + 1) * P[l] * weight[j] * at_nodes[j].torque;
        endless->mode_error += weight[j] * at_nodes[j].torque_error;
    }
    endless->sum += series[0];
    endless->sampling_error +=
        DW_ENDLESS_ERROR * (fabs(series[nodes - 1]) + fabs(series[nodes - 2])) / nodes;
}

static dw_code try_sum(dw_summation *sum, int first, int which, double strictness,
                       dw_endless *endless) {
    *endless = (dw_endless){.first = first,
                            .direct = direct_of_try[which],
                            .nodes = nodes_of_try[which],
                            .scale = fmax(sum->three_d->layer.m_scale, first)};
    enum { MOST = DW_MOST_DIRECT_MODES + 1 + DW_MOST_MODE_NODES };
    double x[DW_MOST_MODE_NODES] = {0}, weight[DW_MOST_MODE_NODES] = {0}, m[MOST];
    const int whole = endless->direct + 1; /* the end term needs one more */
    for (int i = 0; i < whole; i++)
        m[i] = first + i;
    for (int j = 0; j < endless->nodes; j++) {
        double dm_dx = 0;
        dw_gauss_point(endless->nodes, j, &x[j], &weight[j]);
        m[whole + j] = mode_at(endless, x[j], &dm_dx);
        weight[j] *= dm_dx;
    }
    dw_mode modes[MOST];
    const dw_code code =
        dw_solve_by_levels(sum, m, (size_t)whole + endless->nodes, strictness, modes);
    if (code == DW_SUCCESS) {
        add_direct(endless, modes);
        add_integral(endless, x, weight, modes + whole);
    }
    return code;
}

/* Modes that each meet their budget may still miss the tolerance together, by a little. */
dw_code dw_sum_endless(dw_summation *sum, int first, dw_endless *endless) {
    int which = sum->three_d->layer.m_scale > DW_THIN_M_SCALE;
    for (double strictness = 1;;) {
        const dw_code code = try_sum(sum, first, which, strictness, endless);
        const double allowed = sum->budget.tolerance * fmax(1, fabs(endless->sum));
        if (code != DW_SUCCESS || !(dw_endless_error(endless) > allowed))
            return code;
        if (which + 1 < TRIES && endless->sampling_error > endless->mode_error / 2)
            which++;
        else if (strictness == 1 && endless->mode_error < DW_STRICTER_BUDGET * allowed)
            strictness = DW_STRICTER_BUDGET;
        else
            return DW_SUCCESS;
    }
}

/* The sum of all modes below mode_at(x). */
static double running_sum(const dw_endless *endless, double x) {
    double P[DW_MOST_MODE_NODES + 1], sum = endless->before_integral + x * endless->legendre[0];
    gsl_sf_legendre_Pl_array(endless->nodes, 2 * x - 1, P);
    for (int l = 1; l < endless->nodes; l++)
        sum += endless->legendre[l] * (P[l + 1] - P[l - 1]) / (4 * l + 2);
    return sum;
}

/* The whole mode at which the running sum passes `target`, between two values of x. */
static double passing(const dw_endless *endless, double target, double low, double high) {
    const bool rising = running_sum(endless, low) < target;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *((running_sum(endless, middle) < target) == rising ? &low : &high) = middle;
    }
    double unread = 0;
    return fmax(ceil(mode_at(endless, low, &unread) - 0.5), endless->first + endless->direct);
}

double dw_endless_crossing(const dw_endless *endless, double target) {
    const double sign = target < 0 ? -1 : 1;
    for (int i = 0; i < endless->direct; i++)
        if (sign * (endless->running[i] - target) >= 0)
            return endless->first + i;
    int i = 0;
    while (i < SEARCHED && sign * (running_sum(endless, (double)i / SEARCHED) - target) < 0)
        i++;
    return passing(endless, target, fmax(i - 1, 0) / SEARCHED, (double)i / SEARCHED);
}

double dw_endless_settled(const dw_endless *endless, double margin) {
    for (int i = SEARCHED - 1; i >= 0; i--) {
        const double x = (double)i / SEARCHED, excess = running_sum(endless, x) - endless->sum;
        if (fabs(excess) > margin)
            return passing(endless, endless->sum + copysign(margin, excess), x, x + 1. / SEARCHED);
    }
    return endless->first + endless->direct;
}
