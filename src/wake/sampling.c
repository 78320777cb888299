/* A radial grid has a density of points in two parts: a core, even in the logarithm of the distance
 * from corotation, and a part that follows the shortest wave that matters at each radius. The
 * wavenumbers are rough: they only place points. */
#include "io/memory.h"
#include "physics/local_disk.h"
#include "solver/api/solver.h"
#include "wake/wake.h"

#include <math.h>
#include <stdlib.h>

enum {
    STEPS = 20000, /* of the table in which the density is summed */
    FEWEST_RADII = 200,
    MOST_RADII = 20000,
    MOST_MAP_RADII = 8000,
    FEWEST_AZIMUTHS = 256,
    MOST_AZIMUTHS = 2048
};

/* The secondary's field in mode m falls by about m e-folds for each e-fold in radius. */
#define FELT_E_FOLDS 8.0
/* Modes past this many over b h0 are too faint to see in a map. */
#define VISIBLE_MODES 2.5
#define SAMPLES_PER_WAVE 4.0 /* for the highest of those modes */
/* Far inside the orbit the waves wind without bound. A map, or a grid that is short of points,
 * follows them to this many times the wavenumber that they have far outside. */
#define TIGHTEST_WINDING 30.0

typedef struct {
    const dw_model *model;
    double centre;
    double centre_log_cs2;
    double core_width; /* in the logarithm of the radius */
    double gap;        /* the core has no points where |u| is less */
    double per_e_fold; /* points of the core */
    double per_radian; /* points that follow the wave's phase */
    double highest_mode, tightest_winding;
    bool forced; /* only modes that still feel the secondary count */
} point_density;

/* That of a sound wave in a Keplerian flow, in the highest mode that counts at r. */
static double wavenumber(const point_density *self, double r) {
    const dw_disk *disk = &self->model->disk;
    const dw_local_disk local = dw_local_disk_at(self->model, r);
    const double x = r / self->centre;
    const double sound_speed = exp((local.log_cs2 - self->centre_log_cs2) / 2);
    const double winding =
        fmin(local.g_rr * fabs(pow(x, -1.5) - 1) / sound_speed, self->tightest_winding);
    const double felt = self->forced ? 1 + FELT_E_FOLDS / fabs(log(x)) : INFINITY;
    return fmin(self->highest_mode, felt) * winding / (disk->h0 * disk->a);
}

/* u counts e-folds of the distance from the centre. */
static double u_at(const point_density *self, double r) {
    return asinh(log(r / self->centre) / self->core_width);
}

static double radius_at(const point_density *self, double u) {
    return self->centre * exp(self->core_width * sinh(u));
}

static double core_points(const point_density *self, double from, double to) {
    const double in_gap = fmax(fmin(to, self->gap) - fmax(from, -self->gap), 0);
    return self->per_e_fold * (to - from - in_gap);
}

/* Fills waves[0..STEPS] with the number of points that follow the waves up to each step in u, and
 * returns the last. */
static double count_wave_points(const point_density *self, double first, double step,
                                double *waves) {
    waves[0] = 0;
    for (int i = 0; i < STEPS; i++) {
        const double u = first + (i + 0.5) * step;
        const double r = radius_at(self, u);
        const double density = self->per_radian * r * wavenumber(self, r) + self->per_e_fold;
        waves[i + 1] = waves[i] + density * self->core_width * cosh(u) * step;
    }
    return waves[STEPS];
}

/* Places the points at even steps of the running count in `counts`. The centre, where profiles are
 * singular, falls midway between two of them. */
static void place(const point_density *self, double first, double step, const double *counts,
                  dw_wake_axis *grid) {
    const double spacing = counts[STEPS] / (double)(grid->count - 1);
    const double centre = -first / step;
    double shift = 0;
    if (centre > 0 && centre < STEPS) {
        const int i = (int)centre;
        shift = fmod(counts[i] + (centre - i) * (counts[i + 1] - counts[i]), spacing) - spacing / 2;
    }
    int i = 0;
    for (size_t j = 1; j + 1 < grid->count; j++) {
        const double count = (double)j * spacing + shift;
        while (i < STEPS - 1 && counts[i + 1] < count)
            i++;
        const double within = (count - counts[i]) / (counts[i + 1] - counts[i]);
        grid->values[j] = radius_at(self, first + (i + within) * step);
    }
}

/* Returns whether the grid is as asked for, or as fine as it should be. */
static bool make_radii(const point_density *self, const dw_wake_sampling *sampling, size_t asked,
                       size_t most, dw_wake_axis *grid) {
    const double first = u_at(self, sampling->r_min);
    const double step = (u_at(self, sampling->r_max) - first) / STEPS;
    double *counts = dw_must_alloc(STEPS + 1, sizeof *counts);
    const double core = core_points(self, first, first + STEPS * step);
    double waves = count_wave_points(self, first, step, counts);
    const double needed = ceil(core + waves);
    grid->count = asked ? asked : (size_t)fmin(fmax(needed, FEWEST_RADII), (double)most);

    /* When points are short, the core keeps its own, up to half of all. */
    const double count = (double)grid->count;
    if (count < needed) {
        point_density looser = *self;
        looser.tightest_winding = TIGHTEST_WINDING;
        waves = count_wave_points(&looser, first, step, counts);
    }
    const double share = fmax(core / (core + waves), fmin(core / count, 0.5));
    const double weight = core > 0 ? share / core : 0;
    for (int i = 0; i <= STEPS; i++)
        counts[i] =
            weight * core_points(self, first, first + i * step) + (1 - share) * counts[i] / waves;
    grid->values = dw_must_alloc(grid->count, sizeof *grid->values);
    grid->values[0] = sampling->r_min;
    grid->values[grid->count - 1] = sampling->r_max;
    place(self, first, step, counts, grid);
    free(counts);
    return asked || needed <= (double)most;
}

static bool make_azimuths(double highest_mode, size_t asked, dw_wake_axis *grid) {
    const double needed = SAMPLES_PER_WAVE * highest_mode;
    grid->count = asked ? asked : FEWEST_AZIMUTHS;
    while (!asked && (double)grid->count < needed && grid->count < MOST_AZIMUTHS)
        grid->count *= 2;
    grid->values = dw_must_alloc(grid->count, sizeof *grid->values);
    for (size_t j = 0; j < grid->count; j++)
        grid->values[j] = M_PI * (2 * (double)j / (double)grid->count - 1);
    return asked || needed <= MOST_AZIMUTHS;
}

bool dw_wake_make_grids(dw_wake *wake, const dw_solver *solver, const dw_wake_sampling *sampling) {
    const dw_disk *disk = &wake->row.disk;
    const dw_model model = dw_solver_model(solver, disk);
    const double r_c = wake->row.result.r_corotation;
    const double first_mode = wake->settings.m_min;
    const double last_mode = first_mode + wake->row.result.modes - 1;
    /* The midpoint method spreads the pole at corotation over its displacement. The spectral method
     * keeps the pole. Its grid then leaves a gap there, because points that are closer to the pole
     * than to each other would spoil a trapezoid rule. */
    const bool is_spread = wake->settings.method == DW_MIDPOINT;
    const double spike = wake->settings.pole_displacement / 2;
    const point_density profiles = {
        .model = &model,
        .centre = r_c,
        .centre_log_cs2 = dw_local_disk_at(&model, r_c).log_cs2,
        .core_width = is_spread ? spike : 1e-4 * disk->h0,
        .gap = is_spread ? 0 : 1,
        .per_e_fold = 40,
        .per_radian = 3,
        .highest_mode = last_mode,
        .tightest_winding = INFINITY,
        .forced = true,
    };
    bool fine = make_radii(&profiles, sampling, sampling->radii, MOST_RADII, &wake->radii);
    if (!sampling->with_map)
        return fine;
    const point_density map = {
        .model = &model,
        .centre = r_c,
        .centre_log_cs2 = profiles.centre_log_cs2,
        .core_width = disk->b * disk->h0,
        .per_e_fold = 20,
        .per_radian = SAMPLES_PER_WAVE / (2 * M_PI),
        .tightest_winding = TIGHTEST_WINDING,
        .highest_mode = fmin(last_mode, fmax(first_mode, VISIBLE_MODES / (disk->b * disk->h0))),
    };
    fine &= make_radii(&map, sampling, sampling->map_radii, MOST_MAP_RADII, &wake->map_radii);
    return make_azimuths(map.highest_mode, sampling->map_azimuths, &wake->map_azimuths) && fine;
}
