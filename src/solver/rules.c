#include "solver/rules.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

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

static void gauss_init(dw_gauss *rule, int stages) {
    *rule = (dw_gauss){.node = {0.5}, .weight = {1}};
    for (int i = 0; stages > 1 && i < stages; i++)
        dw_gauss_point(stages, i, &rule->node[i], &rule->weight[i]);

    const double *c = rule->node;
    for (int j = 0; j < stages; j++) {
        const double norm = product_without(c, stages, j, c[j]);
        for (int i = 0; i < stages; i++)
            for (int k = 0; k < stages; k++)
                rule->integral[i][j] +=
                    c[i] * rule->weight[k] * product_without(c, stages, j, c[i] * c[k]) / norm;
        rule->end[j] = product_without(c, stages, j, 1) / (c[j] * norm);
        rule->top[j] = 1 / (c[j] * norm * gsl_sf_choose(2 * stages, stages));
    }
}

static void panel_init(dw_panel *panel) {
    const int n = DW_PANEL_NODES;
    const double *t = panel->node;
    for (int i = 0; i < n; i++)
        panel->node[i] = pow(sin(M_PI * i / (2 * (n - 1))), 2);
    for (int i = 0; i <= n / 2; i++) {
        double row[DW_PANEL_NODES] = {0};
        for (int j = 0; j < n; j++) {
            if (j == i)
                continue;
            row[j] =
                product_without(t, n, i, t[i]) / (product_without(t, n, j, t[j]) * (t[i] - t[j]));
            row[i] -= row[j];
        }
        for (int j = 0; j < n / 2; j++) {
            panel->of_even[i][j] = (row[j] + row[n - 1 - j]) / 2;
            panel->of_odd[i][j] = (row[j] - row[n - 1 - j]) / 2;
        }
        panel->of_even[i][n / 2] = row[n / 2];
    }
}

void dw_rules_init(dw_rules *rules) {
    gauss_init(&rules->spectral, DW_STAGES);
    gauss_init(&rules->midpoint, 1);
    panel_init(&rules->panel);
}
