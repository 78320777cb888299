#include "solver/eccentric/source_harmonics.h"

#include "physics/background/background.h"
#include "physics/local_disk.h"
#include "solver/error_estimate.h"
#include "solver/simd/dispatch.h"
#include "solver/source/angle_rule.h"

/* The numerators of the field hold harmonics up to this one. */
enum { NUMERATOR_DEGREE = 2 };

/* The range of n goes this many past that which the source needs. Without them, one orbit in ten
 * does not converge. */
enum { SPARE_HARMONICS = 2 };

/* Far from the orbit, a harmonic falls by at least this share of its rate near it. */
#define FAR_DECAY 0.7

/* A range of n goes so far below 0 (way 0) and above it (way 1). */
typedef struct {
    double present[2]; /* in the source */
    double driving[2]; /* those of them that drive waves */
} n_extent;

/* The radial motion gives harmonics as it carries the field's peak past a radius, and the changing
 * angular speed gives them in proportion to m. In a fast orbit, the highest ask for sound waves
 * that are much shorter than the softening length. An alias of the source enters R squared. */
static n_extent extent_in_n(const dw_motion *motion, double m, double accuracy) {
    const double e_folds = DW_N_RANGE_E_FOLDS - log(accuracy) / 2;
    const double radians = sqrt(e_folds * (e_folds + 2 * m * motion->decay));
    n_extent extent;
    for (int way = 0; way < 2; way++) {
        const double angular = m * motion->angular_spread[way];
        extent.present[way] = hypot(radians / motion->strip, angular) + 1;
        extent.driving[way] =
            fmin(angular + radians * motion->sound_reach, extent.present[way]) + SPARE_HARMONICS;
    }
    return extent;
}

/* With so many samples, no harmonic that is present has its alias among those that drive waves. */
static double samples_for(n_extent extent) {
    return fmax(extent.present[0] + extent.driving[1], extent.driving[0] + extent.present[1]) + 1;
}

/* The e-folds by which each Chebyshev coefficient of a panel must fall. */
static double gain_for(double accuracy) {
    return (DW_HARMONICS_E_FOLDS - log(accuracy)) / DW_HARMONICS_NODES;
}

double dw_harmonics_count(const dw_motion *motion, double m, double accuracy) {
    const n_extent extent = extent_in_n(motion, m, accuracy);
    return extent.driving[0] + extent.driving[1] + 1;
}

double dw_harmonics_bytes(const dw_motion *motion, double m, double accuracy) {
    const double range = motion->apsis[DW_OUTER] - motion->apsis[DW_INNER];
    const double panels = range * sinh(gain_for(accuracy)) / (2 * motion->branch_height) + 10;
    return panels * 1.3 * samples_for(extent_in_n(motion, m, accuracy)) * DW_HARMONICS_ROW_BYTES;
}

/* What the widths of panels depend on. */
typedef struct {
    const dw_motion *motion;
    double cosh_gain, sinh_gain;
    double singular[DW_SIDES]; /* where the gas or the metric fails */
} panel_limits;

/* The widest panel that begins at r and runs towards a side. Its Bernstein ellipse must hold no
 * singular point. The field depends a little on the gas, so it also follows the background. */
static double width_from(const panel_limits *plan, dw_side side, double r) {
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
        fmax(DW_HARMONICS_SCALE_LENGTHS * depth / (1 + steepness), fmin(height, r / 20));
    return fmin(fmin(for_orbit, for_gas), fmin(2 * ahead / (C + 1), 2 * behind / (C - 1)));
}

/* Appends panels from the periapsis to the limit on one side. */
static bool lay_panels(dw_source_harmonics *harmonics, const panel_limits *plan, dw_side side,
                       double limit) {
    const double sign = dw_sign(side);
    for (double r = plan->motion->apsis[DW_INNER]; sign * (limit - r) > 0;) {
        harmonics->panel = dw_reserve(&harmonics->panel_memory, (size_t)harmonics->panels + 1,
                                      sizeof *harmonics->panel);
        if (!harmonics->panel)
            return false;
        const double width = width_from(plan, side, r);
        const double end = width < sign * (limit - r) ? r + sign * width : limit;
        harmonics->panel[harmonics->panels++] =
            (dw_harmonics_panel){.low = fmin(r, end),
                                 .high = fmax(r, end),
                                 .centre = (r + end) / 2,
                                 .inverse_half_width = 2 / fabs(end - r)};
        r = end;
    }
    return true;
}

static bool lay_all_panels(dw_source_harmonics *harmonics, const dw_motion *motion,
                           const double limit[DW_SIDES], double accuracy) {
    const dw_model *model = motion->model;
    const double gain = gain_for(accuracy), share = 1 / DW_WAVE_TABLE_RATIO;
    const double light = model->newtonian ? 0 : dw_photon_orbit(model->disk.chi);
    /* A limit keeps that ratio of distances from where the gas fails. */
    const panel_limits plan = {
        motion,
        cosh(gain),
        sinh(gain),
        {light + share * (limit[DW_INNER] - light), limit[DW_OUTER] / share}};
    harmonics->panels = 0;
    if (!lay_panels(harmonics, &plan, DW_INNER, limit[DW_INNER]))
        return false;
    for (int i = 0, j = harmonics->panels - 1; i < j; i++, j--) {
        const dw_harmonics_panel swapped = harmonics->panel[i];
        harmonics->panel[i] = harmonics->panel[j];
        harmonics->panel[j] = swapped;
    }
    return lay_panels(harmonics, &plan, DW_OUTER, limit[DW_OUTER]);
}

/* The least even length with a fast transform: a power of two, times 1, 3 or 5. Those factors
 * save 8% of the time. */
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

/* The errors of the harmonics are absolute. They count for more in dense gas, and deep inside the
 * orbit. */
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

/* Decides how finely a panel samples the angle, and which instants it leaves out. */
static void plan_panel(const dw_motion *motion, int m, double accuracy, dw_harmonics_panel *panel) {
    const double nearest = fmin(fmax(motion->model->orbit.a, panel->low), panel->high);
    panel->e_folds = e_folds_of(panel, motion, m, accuracy);
    panel->decay =
        fmax(motion->decay, dw_distance_to_orbit(motion, nearest) /
                                (motion->stretch * fmax(nearest, motion->apsis[DW_OUTER])));

    /* A harmonic falls with the distance in ln r. Leaving out some instants makes a step in time,
     * which must be small against the effect of a small e. It saves 12% of the time at e / h0 from
     * 5 to 20. */
    const double e_folds = panel->e_folds + log1p(motion->branch_height / motion->radial_speed);
    const double needed = m > NUMERATOR_DEGREE ? e_folds / (m - NUMERATOR_DEGREE) : INFINITY;
    const double ratio = needed < FAR_DECAY * fmin(motion->angular_strip / 2, 20)
                             ? exp(needed * motion->stretch / FAR_DECAY)
                             : INFINITY;
    panel->reach[0] = panel->low / ratio;
    panel->reach[1] = panel->high * ratio;
    panel->is_zero =
        panel->reach[0] > motion->apsis[DW_OUTER] || panel->reach[1] < motion->apsis[DW_INNER];
}

/* Successive m often have the same instants. */
static bool sample_orbit(dw_source_harmonics *harmonics, const dw_motion *motion) {
    const int samples = harmonics->samples;
    dw_instant *instant =
        dw_reserve(&harmonics->instant_memory, (size_t)samples / 2 + 1, sizeof *instant);
    double complex *turn = dw_reserve(&harmonics->turn_memory, (size_t)samples, sizeof *turn);
    if (!instant || !turn)
        return false;
    double before[3] = {0}; /* the last anomalies, from which the next is extrapolated */
    for (int j = 0; harmonics->known_samples != samples && j <= samples / 2; j++) {
        const double mean_anomaly = 2 * M_PI * j / samples;
        double xi =
            j < 3 ? mean_anomaly : 3 * (before[(j + 2) % 3] - before[(j + 1) % 3]) + before[j % 3];
        instant[j].secondary = dw_motion_at(motion, mean_anomaly, &xi, &instant[j].lead);
        before[j % 3] = xi;
        turn[j] = cexp(I * mean_anomaly);
        turn[(samples - j) % samples] = conj(turn[j]);
    }
    for (int j = 0; j <= samples / 2; j++)
        instant[j].weight = cexp(-I * (harmonics->m * instant[j].lead)) / samples;
    harmonics->known_samples = samples;
    harmonics->instant = instant;
    harmonics->turn = turn;
    return true;
}

/* The scratch space holds the input of a transform, which is less than a panel's rows. */
static bool allot_rows(dw_source_harmonics *harmonics) {
    size_t rows = (size_t)harmonics->samples;
    for (int i = 0; i < harmonics->panels; i++)
        rows += harmonics->panel[i].is_zero ? 0 : (size_t)harmonics->samples;
    if (rows * DW_HARMONICS_ROW_BYTES > harmonics->memory.size)
        dw_release(&harmonics->memory); /* so that it is not copied */
    char *next = dw_reserve(&harmonics->memory, rows, DW_HARMONICS_ROW_BYTES);
    for (int i = 0; next && i < harmonics->panels; i++) {
        harmonics->panel[i].memory = next;
        next += harmonics->panel[i].is_zero ? 0 : harmonics->samples * DW_HARMONICS_ROW_BYTES;
    }
    harmonics->scratch = next;
    return next;
}

static void set_nodes(dw_source_harmonics *harmonics) {
    for (int j = 0; j < DW_HARMONICS_NODES; j++) {
        const double angle = M_PI * (j + 0.5) / DW_HARMONICS_NODES;
        harmonics->node[j] = cos(angle);
        harmonics->weight[j] =
            (j % 2 ? -1 : 1) * ldexp(sin(angle), DW_HARMONICS_NODES - 1) / DW_HARMONICS_NODES;
    }
}

bool dw_plan_harmonics(dw_source_harmonics *harmonics, const dw_motion *motion,
                       const double limit[DW_SIDES], int m, double accuracy) {
    const n_extent extent = extent_in_n(motion, m, accuracy);
    const int samples = fast_length(samples_for(extent));
    const int lowest = (int)lround((extent.present[1] - extent.present[0]) / 2) - samples / 2;
    harmonics->m = m;
    harmonics->angular_strip = motion->angular_strip;
    harmonics->samples = samples;
    harmonics->first_n = (int)fmax(lowest, extent.present[1] - samples);
    harmonics->last_n = (int)fmin(lowest + samples - 1, samples - extent.present[0]);
    if (harmonics->node[0] == 0)
        set_nodes(harmonics);
    if (!lay_all_panels(harmonics, motion, limit, accuracy))
        return false;
    for (int i = 0; i < harmonics->panels; i++)
        plan_panel(motion, m, accuracy, &harmonics->panel[i]);
    harmonics->panel[0].low = -INFINITY;
    harmonics->panel[harmonics->panels - 1].high = INFINITY;
    return sample_orbit(harmonics, motion) && allot_rows(harmonics);
}

void dw_harmonics_free(dw_source_harmonics *harmonics) {
    dw_release(&harmonics->panel_memory);
    dw_release(&harmonics->instant_memory);
    dw_release(&harmonics->turn_memory);
    dw_release(&harmonics->memory);
}
