/* The sum over m in three dimensions.
 *
 * With no softening, the torque of a mode falls only as 1 / m^2, so the sum cannot be cut off. The
 * first few modes are added one by one. The rest is an integral over m, by Gauss-Legendre
 * quadrature in a variable 0 < x < 1, plus the end term of Euler and Maclaurin. */
#include "solver/error_estimate.h"
#include "solver/sum/report.h"
#include "solver/three_d/three_d.h"

#include <gsl/gsl_sf_legendre.h>

/* ---- The sum from some first mode to infinity ---- */

/* The direct modes and the nodes of each rule. A sum that misses the tolerance takes the next one,
 * without which one more disk in four fails at a tolerance of 1e-3. */
enum { RULES = 5, MOST_DIRECT = 48, MOST_NODES = 96 };
static const int direct_of_rule[RULES] = {4, 4, 12, 24, MOST_DIRECT};
static const int nodes_of_rule[RULES] = {14, 17, 32, 64, MOST_NODES};

/* A disk whose m_scale is above this spreads its torque over more e-folds in m, and begins with the
 * second rule. One first rule for all disks takes 3% longer. */
#define THIN_M_SCALE 40

/* A sum that misses the tolerance by less than this factor is tried once more, with the modes'
 * budgets divided by it. That makes one more disk in 25 converge at a tolerance of 1e-3. */
#define STRICTER 4

/* The nodes are spaced evenly in ln m up to about this many times m_scale. */
#define KNEE 8

typedef struct {
    double sum;
    double mode_error, sampling_error; /* the modes' own, and that of solving only some of them */

    int first, direct, nodes;
    double running[MOST_DIRECT]; /* the sum up to each direct mode */
    double before_integral;      /* the last of them, plus the end term */
    double scale;                /* of the map from x to m */
    double legendre[MOST_NODES]; /* the series of the integrand in x */
} infinite_sum;

static double error_of(const infinite_sum *series) {
    return series->mode_error + series->sampling_error;
}

/* A running sum is searched at this many values of x, and then bisected. */
enum { SEARCHED = 128, BISECTIONS = 30 };

/* m grows geometrically up to a few times the scale, and then as 1 / (1 - x). */
static double mode_at(const infinite_sum *series, double x, double *dm_dx) {
    const double start = series->first + series->direct - 0.5, scale = series->scale;
    const double e_folds = log1p(KNEE * scale / start), grown = start * exp(e_folds * x);
    const double x3 = x * x * x;
    *dm_dx = e_folds * grown + scale * x3 * (4 - 3 * x) / ((1 - x) * (1 - x));
    return grown + scale * x3 * x / (1 - x);
}

/* The error of the end term is the next term of its series. */
static void add_direct(infinite_sum *series, const dw_mode *modes) {
    for (int i = 0; i < series->direct; i++) {
        series->running[i] = series->sum += modes[i].torque;
        series->mode_error += modes[i].torque_error;
    }
    const dw_mode *next = &modes[series->direct];
    series->before_integral = series->sum += (next->torque - next[-1].torque) / 24;
    const double third_difference =
        next->torque - 3 * next[-1].torque + 3 * next[-2].torque - next[-3].torque;
    series->sampling_error += 17. / 5760 * fabs(third_difference);
}

/* The last terms of the integrand's series show the error. */
static void add_integral(infinite_sum *series, const double *x, const double *weight,
                         const dw_mode *at_nodes) {
    const int nodes = series->nodes;
    double *legendre = series->legendre;
    for (int j = 0; j < nodes; j++) {
        double P[MOST_NODES];
        gsl_sf_legendre_Pl_array(nodes - 1, 2 * x[j] - 1, P);
        for (int l = 0; l < nodes; l++)
            legendre[l] += (2 * l + 1) * P[l] * weight[j] * at_nodes[j].torque;
        series->mode_error += weight[j] * at_nodes[j].torque_error;
    }
    series->sum += legendre[0];
    series->sampling_error +=
        DW_MODE_INTEGRAL_ERROR * (fabs(legendre[nodes - 1]) + fabs(legendre[nodes - 2])) / nodes;
}

static dw_code sum_by_rule(dw_summation *sum, int first, int rule, double strictness,
                           infinite_sum *series) {
    *series = (infinite_sum){.first = first,
                             .direct = direct_of_rule[rule],
                             .nodes = nodes_of_rule[rule],
                             .scale = fmax(sum->three_d->scales.m_scale, first)};
    enum { MOST = MOST_DIRECT + 1 + MOST_NODES };
    double x[MOST_NODES] = {0}, weight[MOST_NODES] = {0}, m[MOST];
    const int whole = series->direct + 1; /* the end term needs one more */
    for (int i = 0; i < whole; i++)
        m[i] = first + i;
    for (int j = 0; j < series->nodes; j++) {
        double dm_dx = 0;
        dw_gauss_point(series->nodes, j, &x[j], &weight[j]);
        m[whole + j] = mode_at(series, x[j], &dm_dx);
        weight[j] *= dm_dx;
    }
    dw_mode modes[MOST];
    const dw_code code = dw_solve_3d(sum, m, (size_t)whole + series->nodes, strictness, modes);
    if (code == DW_SUCCESS) {
        add_direct(series, modes);
        add_integral(series, x, weight, modes + whole);
    }
    return code;
}

/* Modes that each meet their budget may still miss the tolerance together, by a little. */
static dw_code sum_to_infinity(dw_summation *sum, int first, infinite_sum *series) {
    double strictness = 1;
    for (int rule = sum->three_d->scales.m_scale > THIN_M_SCALE;;) {
        const dw_code code = sum_by_rule(sum, first, rule, strictness, series);
        const double allowed = sum->budget.tolerance * dw_scale_of(series->sum);
        if (code != DW_SUCCESS || !(error_of(series) > allowed))
            return code;
        if (rule + 1 < RULES && series->sampling_error > series->mode_error / 2)
            rule++;
        else if (strictness == 1 && series->mode_error < STRICTER * allowed)
            strictness = STRICTER;
        else
            return DW_SUCCESS;
    }
}

/* The sum of all modes below mode_at(x). */
static double running_sum(const infinite_sum *series, double x) {
    double P[MOST_NODES + 1], sum = series->before_integral + x * series->legendre[0];
    gsl_sf_legendre_Pl_array(series->nodes, 2 * x - 1, P);
    for (int l = 1; l < series->nodes; l++)
        sum += series->legendre[l] * (P[l + 1] - P[l - 1]) / (4 * l + 2);
    return sum;
}

/* The whole mode at which the running sum passes `target`, between two values of x. */
static double passing(const infinite_sum *series, double target, double low, double high) {
    const bool rising = running_sum(series, low) < target;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *((running_sum(series, middle) < target) == rising ? &low : &high) = middle;
    }
    double unread = 0;
    return fmax(ceil(mode_at(series, low, &unread) - 0.5), series->first + series->direct);
}

/* The first m at which the running sum reaches `target`, coming from zero. It need not fit in an
 * int. */
static double first_m_reaching(const infinite_sum *series, double target) {
    const double sign = target < 0 ? -1 : 1;
    for (int i = 0; i < series->direct; i++)
        if (sign * (series->running[i] - target) >= 0)
            return series->first + i;
    int i = 0;
    while (i < SEARCHED && sign * (running_sum(series, (double)i / SEARCHED) - target) < 0)
        i++;
    return passing(series, target, fmax(i - 1, 0) / SEARCHED, (double)i / SEARCHED);
}

/* The m past which the running sum stays within `margin` of the whole. */
static double last_m_outside(const infinite_sum *series, double margin) {
    for (int i = SEARCHED - 1; i >= 0; i--) {
        const double x = (double)i / SEARCHED, excess = running_sum(series, x) - series->sum;
        if (fabs(excess) > margin)
            return passing(series, series->sum + copysign(margin, excess), x, x + 1. / SEARCHED);
    }
    return series->first + series->direct;
}

/* ---- The sum that the settings m_min, m_max and modes ask for ---- */

/* With m_max: auto, the column `modes` counts those that hold all but this share of
 * max(1, |torque|). They are the ones that `modes: true` stores. The torque includes the rest. */
#define UNCOUNTED_SHARE 5e-3

/* No count goes further past m_min. */
#define MOST_COUNTED 1e7

/* A sum up to m_max of no more modes than this solves each one. */
enum { SHORT_SUM = 32 };

typedef struct {
    double torque, error;
    int m95, last;
} sum_so_far;

static bool solves_every_mode(const dw_settings *settings) {
    return settings->modes || (settings->m_max && settings->m_max - settings->m_min < SHORT_SUM);
}

static int whole_mode(const dw_settings *settings, double m) {
    return (int)fmin(m, settings->m_max ? settings->m_max : settings->m_min + MOST_COUNTED - 1);
}

/* Lists in sum->wanted the modes from m_min to `last` that are not solved. False without memory. */
static bool list_unsolved(dw_summation *sum, int last, size_t *count) {
    const int first = sum->settings->m_min;
    double *wanted = dw_reserve(&sum->wanted, (size_t)(last - first) + 1, sizeof *wanted);
    *count = 0;
    for (int m = first; wanted && m <= last; m++)
        if (!dw_solved_mode(&sum->solved, m))
            wanted[(*count)++] = m;
    return wanted;
}

static dw_code solve_up_to(dw_summation *sum, int last) {
    size_t count = 0;
    dw_mode *fresh =
        list_unsolved(sum, last, &count) ? dw_reserve(&sum->fresh, count, sizeof *fresh) : NULL;
    const dw_code code = fresh ? dw_solve_3d(sum, sum->wanted.data, count, 1, fresh) : DW_NO_MEMORY;
    return code != DW_SUCCESS || dw_solved_add(&sum->solved, fresh, count) ? code : DW_NO_MEMORY;
}

/* From the sum to infinity, less the one that begins past m_max, if there is such a limit. */
static dw_code sum_sampled(dw_summation *sum, const infinite_sum *dropped, sum_so_far *total) {
    const dw_settings *settings = sum->settings;
    infinite_sum all;
    const dw_code code = sum_to_infinity(sum, settings->m_min, &all);
    if (code != DW_SUCCESS)
        return code;
    const double torque = all.sum - dropped->sum;
    const double scale = dw_scale_of(torque), margin = UNCOUNTED_SHARE * scale;
    total->torque = torque;
    total->error =
        fmax(error_of(&all) + error_of(dropped), DW_LEAST_3D_ERROR * settings->tolerance * scale);
    total->m95 = whole_mode(settings, first_m_reaching(&all, DW_M95_SHARE * torque));
    total->last = settings->m_max
                      ? settings->m_max
                      : whole_mode(settings, fmax(last_m_outside(&all, margin), total->m95));
    return DW_SUCCESS;
}

/* With every mode up to total->last at hand, m95 is exact. */
static dw_code sum_each(dw_summation *sum, sum_so_far *total) {
    const dw_code code = solve_up_to(sum, total->last);
    if (code != DW_SUCCESS)
        return code;
    const dw_mode *modes = dw_solved_mode(&sum->solved, sum->settings->m_min);
    const int count = total->last - sum->settings->m_min + 1;
    for (int i = 0; sum->settings->m_max && i < count; i++) {
        total->torque += modes[i].torque;
        total->error += modes[i].torque_error;
    }
    const double torque = total->torque, sign = torque < 0 ? -1 : 1;
    double excess = -DW_M95_SHARE * fabs(torque);
    for (int i = 0; i < count && (i == 0 || excess < 0); i++) {
        excess += sign * modes[i].torque;
        total->m95 = modes[i].m;
    }
    return DW_SUCCESS;
}

dw_code dw_sum_3d(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    const dw_settings *settings = sum->settings;
    sum->solved.count = 0;
    if (!dw_solved_add(&sum->solved, known, count))
        return DW_NO_MEMORY;

    sum_so_far total = {.last = settings->m_max};
    infinite_sum beyond = {0};
    dw_code code =
        settings->m_max ? sum_to_infinity(sum, settings->m_max + 1, &beyond) : DW_SUCCESS;
    if (code == DW_SUCCESS && !(settings->m_max && solves_every_mode(settings)))
        code = sum_sampled(sum, &beyond, &total);
    if (code == DW_SUCCESS && solves_every_mode(settings))
        code = sum_each(sum, &total);

    result->torque = total.torque;
    result->m95 = total.m95;
    result->modes = total.last - settings->m_min + 1;
    const double dropped = fabs(beyond.sum) + error_of(&beyond);
    const double error = dw_report_circular_orbit(sum, total.error, dropped, result) + dropped;
    const double allowed =
        fmax(settings->tolerance * dw_scale_of(total.torque), sum->uncertainty.smoothing);
    result->status = isfinite(error) && error <= allowed ? DW_OK : DW_NOT_CONVERGED;
    return code;
}

dw_code dw_plan_3d(dw_summation *sum, size_t *count) {
    *count = sum->solved.count = 0;
    if (!solves_every_mode(sum->settings))
        return DW_SUCCESS;
    sum_so_far total = {.last = sum->settings->m_max};
    const dw_code code = total.last ? DW_SUCCESS : sum_sampled(sum, &(infinite_sum){0}, &total);
    return code != DW_SUCCESS || list_unsolved(sum, total.last, count) ? code : DW_NO_MEMORY;
}
