#include "solver/eccentric/source_harmonics.h"

#include "physics/background/background.h"
#include "physics/local_disk.h"
#include "solver/eccentric/motion.h"
#include "solver/simd/dispatch.h"
#include "solver/source/angle_rule.h"
#include "solver/tuning.h"

/* The numerators of the field hold harmonics up to this one. */
enum { NUMERATOR_DEGREE = 2 };

/* The range of n in which a source is within `e_folds` of its largest. */
typedef struct {
    double below, above;
} window;

/* For radii at this distance from the branch points. The radial motion gives harmonics as it
 * carries the field's peak past a radius, and the swing in angle gives them in proportion to m. */
static window window_at(const dw_motion *motion, double m, double distance, double e_folds) {
    const double strip = fmin(asinh(distance / motion->speed), motion->strip);
    const double radial = sqrt(e_folds * (e_folds + 2 * m * motion->decay)) / strip;
    double extent[2];
    for (int i = 0; i < 2; i++) {
        const double swing = m * motion->swing[i];
        extent[i] = hypot(radial, swing + DW_SWING_TAIL * cbrt(swing)) + DW_SPARE_HARMONICS;
    }
    return (window){extent[0], extent[1]};
}

/* An alias of the source enters R squared. */
static window widest_window(const dw_motion *motion, double m, double accuracy) {
    return window_at(motion, m, motion->branch_height, DW_WINDOW_E_FOLDS - log(accuracy) / 2);
}

/* The e-folds by which each Chebyshev coefficient of a panel must fall. */
static double gain_for(double accuracy) {
    return (DW_TABLE_E_FOLDS - log(accuracy)) / DW_HARMONICS_NODES;
}

double dw_harmonics_count(const dw_motion *motion, double m, double accuracy) {
    const window widest = widest_window(motion, m, accuracy);
    return widest.below + widest.above + 1;
}

double dw_harmonics_bytes(const dw_motion *motion, double m, double accuracy) {
    const double range = motion->apsis[DW_OUTER] - motion->apsis[DW_INNER];
    const double panels = range * sinh(gain_for(accuracy)) / (2 * motion->branch_height) + 10;
    return panels * 1.3 * dw_harmonics_count(motion, m, accuracy) * sizeof(dw_harmonics_row);
}

/* What the widths of panels depend on. */
typedef struct {
    const dw_motion *motion;
    double cosh_gain, sinh_gain;
    double singular[DW_SIDES]; /* where the gas or the metric fails */
} layout;

/* The widest panel that begins at r and runs towards a side. Its Bernstein ellipse must hold no
 * singular point. The field depends a little on the gas, so it also follows the background. */
static double width_from(const layout *plan, dw_side side, double r) {
    const dw_model *model = plan->motion->model;
    const double height = plan->motion->branch_height, C = plan->cosh_gain, S = plan->sinh_gain;
    const double past_orbit = dw_sign(side) * (r - plan->motion->apsis[side]);
    const double for_orbit = past_orbit < -height / 2
                                 ? 2 * height / S
                                 : 2 * (past_orbit + C * hypot(past_orbit, height)) / (S * S);
    const double ahead = fabs(plan->singular[side] - r), behind = fabs(plan->singular[!side] - r);
    const double depth = r - model->background.r_singular;
    const double steepness = dw_background_type_of(model)->steepness(model, r);
    const double for_gas =
        fmax(DW_TABLE_SCALE_LENGTHS * depth / (1 + steepness), fmin(height, r / 20));
    return fmin(fmin(for_orbit, for_gas), fmin(2 * ahead / (C + 1), 2 * behind / (C - 1)));
}

/* Appends panels from the periapsis to the limit on one side. */
static bool lay_panels(dw_source_harmonics *table, const layout *plan, dw_side side, double limit) {
    const double sign = dw_sign(side);
    for (double r = plan->motion->apsis[DW_INNER]; sign * (limit - r) > 0;) {
        table->panel =
            dw_reserve(&table->panel_memory, (size_t)table->panels + 1, sizeof *table->panel);
        if (!table->panel)
            return false;
        const double width = width_from(plan, side, r);
        const double end = width < sign * (limit - r) ? r + sign * width : limit;
        table->panel[table->panels++] =
            (dw_harmonics_panel){.low = fmin(r, end),
                                 .high = fmax(r, end),
                                 .centre = (r + end) / 2,
                                 .inverse_half_width = 2 / fabs(end - r)};
        r = end;
    }
    return true;
}

static bool lay_all_panels(dw_source_harmonics *table, const dw_motion *motion,
                           const double limit[DW_SIDES], double accuracy) {
    const dw_model *model = motion->model;
    const double gain = gain_for(accuracy), share = 1 / DW_WAVE_TABLE_RATIO;
    const double light = model->newtonian ? 0 : dw_photon_orbit(model->disk.chi);
    /* A limit keeps that ratio of distances from where the gas fails. */
    const layout plan = {motion,
                         cosh(gain),
                         sinh(gain),
                         {light + share * (limit[DW_INNER] - light), limit[DW_OUTER] / share}};
    table->panels = 0;
    if (!lay_panels(table, &plan, DW_INNER, limit[DW_INNER]))
        return false;
    for (int i = 0, j = table->panels - 1; i < j; i++, j--) {
        const dw_harmonics_panel swapped = table->panel[i];
        table->panel[i] = table->panel[j];
        table->panel[j] = swapped;
    }
    return lay_panels(table, &plan, DW_OUTER, limit[DW_OUTER]);
}

/* The least even length with a fast transform: a power of two, times 1, 3 or 5. */
static int fast_length(double least) {
    int best = 1 << 30;
    for (int odd = 1; odd <= 5; odd += 2) {
        int length = 2 * odd;
        while (length < least)
            length *= 2;
        best = length < best ? length : best;
    }
    return best;
}

/* The table's errors are absolute. They count for more in dense gas, and deep inside the orbit. */
static double e_folds_of(const dw_harmonics_panel *panel, const dw_motion *motion, int m,
                         double accuracy) {
    const dw_model *model = motion->model;
    const double log_density = fmax(dw_local_disk_at(model, panel->low).log_density,
                                    dw_local_disk_at(model, panel->high).log_density);
    const double depth = fmax(log(motion->apsis[DW_INNER] / panel->high), 0);
    return fmin(DW_ANGLE_E_FOLDS - log(accuracy) + m * motion->decay + depth +
                    fmax(log_density, 0) / 2,
                DW_SOURCE_MOST_E_FOLDS);
}

/* Decides how finely a panel samples the angle and the time. */
static void plan_panel(const dw_source_harmonics *table, const dw_motion *motion, double accuracy,
                       dw_harmonics_panel *panel) {
    const int m = table->m;
    const double nearest = fmin(fmax(motion->model->orbit.a, panel->low), panel->high);
    const double distance = dw_source_distance(motion, nearest);
    panel->e_folds = e_folds_of(panel, motion, m, accuracy);
    panel->decay =
        fmax(motion->decay, dw_distance_to_orbit(motion, nearest) /
                                (motion->stretch * fmax(nearest, motion->apsis[DW_OUTER])));

    /* A harmonic falls with the distance in ln r. Leaving out some instants makes a step in time,
     * which must be small against the effect of a small e. */
    const double e_folds = panel->e_folds + log1p(motion->branch_height / motion->speed);
    const double needed = m > NUMERATOR_DEGREE ? e_folds / (m - NUMERATOR_DEGREE) : INFINITY;
    const double ratio = needed < DW_FAR_DECAY * fmin(motion->angular_strip / 2, 20)
                             ? exp(needed * motion->stretch / DW_FAR_DECAY)
                             : INFINITY;
    panel->reach[0] = panel->low / ratio;
    panel->reach[1] = panel->high * ratio;
    if (panel->reach[0] > motion->apsis[DW_OUTER] || panel->reach[1] < motion->apsis[DW_INNER])
        return;

    const window own = window_at(motion, m, distance, DW_TABLE_E_FOLDS - log(accuracy));
    const int centre = (int)lround((own.above - own.below) / 2);
    panel->samples = table->samples;
    panel->first_n = table->first_n;
    while (panel->samples % 4 == 0 && panel->samples > 2 * (own.below + own.above + 1)) {
        panel->samples /= 2;
        panel->first_n = centre - panel->samples / 2;
    }
}

static bool sample_orbit(dw_source_harmonics *table, const dw_motion *motion) {
    const int samples = table->samples;
    dw_instant *instant =
        dw_reserve(&table->instant_memory, (size_t)samples / 2 + 1, sizeof *instant);
    double complex *turn = dw_reserve(&table->turn_memory, (size_t)samples, sizeof *turn);
    for (int j = 0; instant && turn && j <= samples / 2; j++) {
        const double mean_anomaly = 2 * M_PI * j / samples;
        double lead = 0;
        instant[j].secondary = dw_motion_at(motion, mean_anomaly, &lead);
        instant[j].phase = cexp(-I * (table->m * lead));
        turn[j] = cexp(I * mean_anomaly);
        turn[(samples - j) % samples] = conj(turn[j]);
    }
    table->instant = instant;
    table->turn = turn;
    return instant && turn;
}

/* The scratch space holds the input and output of a transform. Each is a row's worth for every
 * sample, or less. */
static bool allot_rows(dw_source_harmonics *table) {
    _Static_assert(2 * DW_MOST_LANES <= DW_HARMONICS_NODES, "the scratch space is large enough");
    size_t rows = (size_t)table->samples;
    for (int i = 0; i < table->panels; i++)
        rows += (size_t)table->panel[i].samples;
    if (rows * sizeof(dw_harmonics_row) > table->memory.size)
        dw_release(&table->memory); /* so that it is not copied */
    dw_harmonics_row *next = dw_reserve(&table->memory, rows, sizeof *next);
    for (int i = 0; next && i < table->panels; i++) {
        table->panel[i].row = next;
        next += table->panel[i].samples;
    }
    table->scratch = next;
    return next;
}

static void set_nodes(dw_source_harmonics *table) {
    for (int j = 0; j < DW_HARMONICS_NODES; j++) {
        const double angle = M_PI * (j + 0.5) / DW_HARMONICS_NODES;
        table->node[j] = cos(angle);
        table->weight[j] =
            (j % 2 ? -1 : 1) * ldexp(sin(angle), DW_HARMONICS_NODES - 1) / DW_HARMONICS_NODES;
    }
}

bool dw_plan_harmonics(dw_source_harmonics *table, const dw_motion *motion,
                       const double limit[DW_SIDES], int m, double accuracy) {
    const window widest = widest_window(motion, m, accuracy);
    table->m = m;
    table->angular_strip = motion->angular_strip;
    table->samples = fast_length(widest.below + widest.above + 1);
    table->first_n = (int)lround((widest.above - widest.below) / 2) - table->samples / 2;
    table->last_n = table->first_n + table->samples - 1;
    if (table->node[0] == 0)
        set_nodes(table);
    if (!lay_all_panels(table, motion, limit, accuracy))
        return false;
    for (int i = 0; i < table->panels; i++)
        plan_panel(table, motion, accuracy, &table->panel[i]);
    table->panel[0].low = -INFINITY;
    table->panel[table->panels - 1].high = INFINITY;
    return sample_orbit(table, motion) && allot_rows(table);
}

void dw_harmonics_free(dw_source_harmonics *table) {
    dw_release(&table->panel_memory);
    dw_release(&table->instant_memory);
    dw_release(&table->turn_memory);
    dw_release(&table->memory);
}
