#include "solver/ode/phase.h"

#include <math.h>

/* The paper's domain ends this many radians past the start of the WKB zone. */
#define PAPER_PHASE 30.0

/* One mode on one side, as a function of the distance from corotation. */
typedef struct {
    const dw_pattern *pattern;
    dw_side side;
    double m;
} mode_on_side;

static double root_or_zero(double k2) {
    return k2 > 0 ? sqrt(k2) : 0;
}

double dw_wavenumber(const dw_pattern *pattern, double m, double r) {
    return root_or_zero(dw_wavenumber2(dw_wave_point_at(pattern, r), m));
}

static double wavenumber2_at_radius(double r, void *context) {
    const mode_on_side *w = context;
    return dw_wavenumber2(dw_wave_point_at(w->pattern, r), w->m);
}

static double wavenumber2_at(double distance, void *context) {
    const mode_on_side *w = context;
    return wavenumber2_at_radius(dw_radius(w->pattern, w->side, distance), context);
}

/* The nodes are graded by log r, for zones that span decades. */
double dw_phase_between(const dw_pattern *pattern, double (*wavenumber2)(double, void *),
                        void *context, double from, double to) {
    const dw_phase_rule *rule = &pattern->rules->phase;
    const double r_singular = pattern->model->background.r_singular;
    const double depth = from - r_singular, e_folds = log1p((to - from) / depth);
    double sum = 0;
    for (int i = 0; i < rule->points; i++) {
        const double r = depth * exp(e_folds * rule->node[i]);
        sum += rule->weight[i] * r * root_or_zero(wavenumber2(r + r_singular, context));
    }
    return sum * fabs(e_folds);
}

/* The same between two distances from corotation, which is negative if `to` is the nearer. */
static double phase_between(mode_on_side *w, double from, double to) {
    return copysign(dw_phase_between(w->pattern, wavenumber2_at_radius, w,
                                     dw_radius(w->pattern, w->side, from),
                                     dw_radius(w->pattern, w->side, to)),
                    to - from);
}

/* The phase between corotation and the inner edge, over every wave zone. */
static double inner_phase(const dw_pattern *pattern, double m) {
    const dw_wave_table *table = &pattern->table[DW_INNER];
    mode_on_side w = {.pattern = pattern, .side = DW_INNER, .m = m};
    bool travels = wavenumber2_at(0, &w) > 0;
    double phase = 0, start = 0;

    for (int i = 0; i <= table->edge; i++) {
        if ((dw_wavenumber2(table->at[i], m) > 0) == travels)
            continue;
        const double x = dw_root(pattern->rules, wavenumber2_at, &w, i ? table->distance[i - 1] : 0,
                                 table->distance[i]);
        if (travels)
            phase += phase_between(&w, start, x);
        start = x;
        travels = !travels;
    }
    return travels ? phase + phase_between(&w, start, dw_edge_distance(pattern, DW_INNER)) : phase;
}

double dw_radiative_weight(const dw_pattern *pattern, double m) {
    /* The table gives bounds on the phase, which show that most modes are far from the blend. That
     * saves 4 to 10% of the time. */
    const dw_wave_table *table = &pattern->table[DW_INNER];
    double least = 0, most = 0, outer_k = 0;
    for (int i = table->edge; i >= 0; i--) {
        const double k = root_or_zero(dw_wavenumber2(table->at[i], m));
        const double width = i < table->edge ? table->distance[i + 1] - table->distance[i] : 0;
        least += width * (k < outer_k ? k : outer_k);
        most += width * (k < outer_k ? outer_k : k);
        if (least > 1.1 * 2 * DW_BLEND_START)
            return 1;
        outer_k = k;
    }
    if (most < 0.9 * DW_BLEND_START)
        return 0;
    return dw_smooth_step(inner_phase(pattern, m) / DW_BLEND_START - 1);
}

double dw_distance_past(const dw_pattern *pattern, dw_side side, double m, double phase) {
    const dw_wave_table *table = &pattern->table[side];
    double run = 0, inner_k = 0;
    int i = 0;
    for (; i < table->count - 1; i++) {
        const double k = root_or_zero(dw_wavenumber2(table->at[i], m));
        if (inner_k > 0 && k > 0)
            run += (table->distance[i] - table->distance[i - 1]) * (k + inner_k) / 2;
        else
            run = 0;
        if (run >= phase)
            break;
        inner_k = k;
    }
    return table->distance[i];
}

/* Positive in the WKB zone. */
static double wkb_excess(const dw_pattern *pattern, dw_wave_point at, double m, double r) {
    return dw_wavenumber2(at, m) / at.g_rr * r * r - pow(dw_wkb_threshold(pattern), 2);
}

static double wkb_excess_at(double distance, void *context) {
    const mode_on_side *w = context;
    const double r = dw_radius(w->pattern, w->side, distance);
    return wkb_excess(w->pattern, dw_wave_point_at(w->pattern, r), w->m, r);
}

double dw_wkb_distance(const dw_pattern *pattern, dw_side side, double m) {
    const dw_wave_table *table = &pattern->table[side];
    mode_on_side w = {.pattern = pattern, .side = side, .m = m};
    for (int i = 0; i <= table->edge; i++)
        if (wkb_excess(pattern, table->at[i], m, dw_radius(pattern, side, table->distance[i])) > 0)
            return dw_root(pattern->rules, wkb_excess_at, &w, i ? table->distance[i - 1] : 0,
                           table->distance[i]);
    return dw_edge_distance(pattern, side);
}

double dw_paper_distance(const dw_pattern *pattern, dw_side side, double m) {
    const double edge = dw_edge_distance(pattern, side), start = dw_wkb_distance(pattern, side, m);
    mode_on_side w = {pattern, side, m};
    /* Newton's method, from the start of the zone. */
    double x = start, left = PAPER_PHASE;
    for (int i = 0; i < 30 && fabs(left) > 1e-10; i++) {
        const double k = dw_wavenumber(pattern, m, dw_radius(pattern, side, x));
        if (left > 0 && (x >= edge || k == 0))
            return edge;
        x = fmin(fmax(x + left / k, start), edge);
        left = PAPER_PHASE - phase_between(&w, start, x);
    }
    return x;
}
