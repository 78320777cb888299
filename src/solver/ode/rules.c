#include "solver/ode/rules.h"

#include "solver/error_estimate.h"

#include <float.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <string.h>

void dw_gauss_point(int n, int i, double *node, double *weight) {
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc((size_t)n);
    gsl_integration_glfixed_point(0, 1, (size_t)i, node, weight, table);
    gsl_integration_glfixed_table_free(table);
}

/* The product of (t - node[k]) over every k but j. */
static double product_without(const double *node, int count, int j, double t) {
    double product = 1;
    for (int k = 0; k < count; k++)
        if (k != j)
            product *= t - node[k];
    return product;
}

/* Row i of the matrix that differentiates the polynomial through the nodes. */
static void derivative_row(const double *node, int count, int i, double *row) {
    row[i] = 0;
    for (int j = 0; j < count; j++) {
        if (j == i)
            continue;
        row[j] = product_without(node, count, i, node[i]) /
                 (product_without(node, count, j, node[j]) * (node[i] - node[j]));
        row[i] -= row[j];
    }
}

static void gauss_init(dw_gauss *rule, int stages) {
    *rule = (dw_gauss){.node = {0.5}, .weight = {1}};
    for (int i = 0; stages > 1 && i < stages; i++)
        dw_gauss_point(stages, i, &rule->node[i], &rule->weight[i]);

    /* The solution is the polynomial through the nodes and, last, through 0. */
    double t[DW_STAGES + 1] = {0}, row[DW_STAGES + 1];
    memcpy(t, rule->node, stages * sizeof *t);
    for (int j = 0; j < stages; j++) {
        const double norm = product_without(t, stages + 1, j, t[j]);
        derivative_row(t, stages + 1, j, row);
        memcpy(rule->derivative[j], row, stages * sizeof *row);
        rule->end[j] = product_without(t, stages + 1, j, 1) / norm;
        rule->top[j] = 1 / (norm * gsl_sf_choose(2 * stages, stages));
        rule->row_sum[j] = -row[stages];
        rule->start[j] = product_without(t, stages, j, 0) / product_without(t, stages, j, t[j]);
        derivative_row(t, stages, j, rule->among_nodes[j]);
        for (int k = 0; k < j; k++)
            rule->inverse_gap[j][k] = 1 / (t[j] - t[k]);
    }
}

static void panel_init(dw_panel *panel, int n, int iterations) {
    panel->iterations = iterations;
    panel->nodes = n;
    for (int i = 0, last = n - 1; i < n; i++) {
        double sum = 1;
        for (int k = 2; k <= last; k += 2)
            sum -= (k < last ? 2 : 1) * cos(M_PI * k * i / last) / (k * k - 1);
        panel->node[i] = pow(sin(M_PI * i / (2 * last)), 2);
        panel->weight[i] = (i % last ? 1 : 0.5) * sum / last;
    }
    for (int i = 0; i <= n / 2; i++) {
        double row[DW_PANEL_NODES];
        derivative_row(panel->node, n, i, row);
        for (int j = 0; j < n / 2; j++) {
            panel->of_even[i][j] = (row[j] + row[n - 1 - j]) / 2;
            panel->of_odd[i][j] = (row[j] - row[n - 1 - j]) / 2;
        }
        panel->of_even[i][n / 2] = row[n / 2];
    }
}

static void quarter_circle_init(dw_quarter_circle *rule, const dw_gauss *cell, double foot) {
    const double *t = cell->node;
    for (int j = 0; j < DW_STAGES; j++) {
        const double complex z = foot * cexp(foot * M_PI_2 * I * t[j]);
        rule->node[j] = z;
        rule->step[j] = foot * M_PI_2 * I * z;
        for (int k = 0; k < DW_STAGES; k++) {
            rule->from_diameter[j][k] = 1 / product_without(t, DW_STAGES, k, t[k]);
            for (int i = 0; i < DW_STAGES; i++)
                rule->from_diameter[j][k] *= i == k ? 1 : (z + 1) / 2 - t[i];
        }
    }
}

/* Gauss-Legendre in t, where the node is (1 - cos(pi t)) / 2. */
static void phase_rule_init(dw_phase_rule *rule, int points) {
    rule->points = points;
    for (int i = 0; i < points; i++) {
        double t = 0, weight = 0;
        dw_gauss_point(points, i, &t, &weight);
        rule->node[i] = (1 - cos(M_PI * t)) / 2;
        rule->weight[i] = M_PI_2 * sin(M_PI * t) * weight;
    }
}

bool dw_rules_init(dw_rules *rules, double tolerance) {
    gauss_init(&rules->spectral, DW_STAGES);
    gauss_init(&rules->midpoint, 1);
    for (int i = 0; i < 2; i++)
        quarter_circle_init(&rules->quarter_circle[i], &rules->spectral, 2 * i - 1);
    panel_init(&rules->panel, DW_PANEL_NODES, 17);
    panel_init(&rules->small_panel, DW_SMALL_PANEL_NODES, 5);
    phase_rule_init(&rules->phase, tolerance < 1e-6 ? DW_MOST_PHASE_POINTS : DW_PHASE_POINTS);
    rules->roots = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    return rules->roots;
}

void dw_rules_free(dw_rules *rules) {
    gsl_root_fsolver_free(rules->roots);
}

/* GSL would abort the process on a value that is not finite. A zero ends the search instead. */
static double finite_value(double x, void *function) {
    const double value = GSL_FN_EVAL((gsl_function *)function, x);
    return isfinite(value) ? value : 0;
}

double dw_root(const dw_rules *rules, double (*function)(double, void *), void *context, double x0,
               double x1) {
    const double f0 = function(x0, context), f1 = function(x1, context);
    if (!(f0 * f1 < 0) || !isfinite(f0 - f1))
        return fabs(f0) < fabs(f1) ? x0 : x1;

    gsl_root_fsolver *solver = rules->roots;
    gsl_function plain = {function, context}, wrapped = {finite_value, &plain};
    gsl_root_fsolver_set(solver, &wrapped, fmin(x0, x1), fmax(x0, x1));
    for (int i = 0; i < 100 && solver->x_upper - solver->x_lower > 2 * DBL_EPSILON * solver->root;
         i++) {
        const double before = solver->root;
        gsl_root_fsolver_iterate(solver);
        if (i > 0 && solver->root == before)
            break;
    }
    return solver->root;
}
