#include "solver/ode/open_end.h"

/* These are part of the model. Phases are in radians, and lengths in e-folds of r - r_singular. */
#define END_PHASE 20.0
#define PANEL_PHASE 45.0 /* at the far side of the end's panel */
#define LONGEST_PANEL 0.7
#define SHORTEST_PANEL 0.2

/* In radians per e-fold: a wave zone that has faded, and the least dip that ends its first peak. */
#define FADED_RADIANS 6.0
#define FIRST_DIP 0.05

/* The e-folds by which a place gains weight with each radian per e-fold. */
#define PEAK_SHARPNESS 3.0

/* The radians of wave per e-fold at a node. Those of an evanescent zone count as negative. */
static double radians_at(const dw_wave_table *table, int i, double m, double room) {
    const double k2 = dw_wavenumber2(table->at[i], m);
    return copysign(sqrt(fabs(k2)), k2) * (room - table->distance[i]);
}

/* The distance from corotation at which the wave has run through `phase`, over all its wave zones.
 * Between the table's nodes, k^2 is taken as linear. */
static double distance_at(const dw_wave_table *table, double m, double phase) {
    double k2 = dw_wavenumber2(table->at[0], m);
    for (int i = 1; i < table->count; i++) {
        const double next_k2 = dw_wavenumber2(table->at[i], m);
        const double slope = (next_k2 - k2) / (table->distance[i] - table->distance[i - 1]);
        const double k3 = k2 > 0 ? k2 * sqrt(k2) : 0,
                     next_k3 = next_k2 > 0 ? next_k2 * sqrt(next_k2) : 0;
        const double run = next_k3 == k3 ? 0 : (next_k3 - k3) / (1.5 * slope);
        if (run >= phase)
            return table->distance[i - 1] + (pow(k3 + 1.5 * slope * phase, 2. / 3) - k2) / slope;
        phase -= run;
        k2 = next_k2;
    }
    return table->distance[table->count - 1];
}

/* The distance of the first peak in the wave's radians per e-fold. A plain maximum could jump, so
 * this is a mean with steep weights. Once the wave zone has begun to fade, a later rise counts for
 * less and less. */
static double best_distance(const dw_wave_table *table, double m, double room) {
    double merit[DW_WAVE_TABLE_NODES] = {0}, most = 0, lost = 0,
           before = radians_at(table, 0, m, room);
    for (int i = 1; i < table->count; i++) {
        const double radians = radians_at(table, i, m, room), rise = radians - before;
        merit[i] = merit[i - 1] + (rise > 0 ? rise * exp(-lost / FIRST_DIP) : rise);
        lost += fmax(fmax(before, 0) - fmax(radians, 0), 0);
        most = fmax(most, merit[i]);
        before = radians;
    }
    double total = 0, log_radius = 0;
    for (int i = 0; i < table->count; i++) {
        const double radius = room - table->distance[i];
        const double width =
            table->distance[i + (i + 1 < table->count)] - table->distance[i - (i > 0)];
        const double weight = width / radius * exp(PEAK_SHARPNESS * (merit[i] - most));
        total += weight;
        log_radius += weight * log(radius);
    }
    return room - exp(log_radius / total);
}

bool dw_keeps_wave_zone(const dw_pattern *pattern, double m) {
    const dw_wave_table *table = &pattern->table[DW_INNER];
    const double room = dw_singular_distance(pattern);
    const double end = distance_at(table, m, END_PHASE);
    double most = 0;
    for (int i = 0; i < table->count && (i == 0 || table->distance[i - 1] < end); i++) {
        if (most == 0 && dw_wavenumber2(table->at[i], m) <= 0)
            continue;
        const double radians = radians_at(table, i, m, room);
        if (radians < fmin(FADED_RADIANS, most / 2))
            return false;
        most = fmax(most, radians);
    }
    return true;
}

dw_wave_zone dw_inner_wave_zone(const dw_pattern *pattern, double m) {
    const dw_wave_table *table = &pattern->table[DW_INNER];
    const double room = dw_singular_distance(pattern);
    dw_wave_zone zone = {.most = -INFINITY};
    for (int i = 0; i <= table->edge; i++) {
        zone.at_edge = radians_at(table, i, m, room);
        zone.most = fmax(zone.most, zone.at_edge);
    }
    return zone;
}

void dw_place_open_end(const dw_pattern *pattern, double m, double shift, dw_path *path) {
    const dw_model *model = pattern->model;
    const dw_wave_table *table = &pattern->table[DW_INNER];
    const double room = dw_singular_distance(pattern);
    const double last = table->distance[table->count - 1];
    const double best = fmin(fmin(distance_at(table, m, END_PHASE), best_distance(table, m, room)),
                             room - (room - last) * exp(SHORTEST_PANEL));
    const double wanted = best - (room - best) * expm1(shift);
    /* The arc round corotation never reaches this far. */
    const double past_arc =
        fmin(0.7 * dw_edge_distance(pattern, DW_INNER), 2 * model->disk.h0 * model->orbit.a);
    const double reach = path->most, end = fmin(fmax(fmax(wanted, past_arc), path->least), reach);

    /* An end that was moved in for the sake of profiles may have no room for a panel beyond it. */
    const double panel_end = fmin(distance_at(table, m, PANEL_PHASE), reach);
    path->most = end;
    path->panel = panel_end > end ? fmax(log((room - panel_end) / (room - end)), -LONGEST_PANEL)
                                  : fmin(log(room / (room - end)) / 2, SHORTEST_PANEL);
}
