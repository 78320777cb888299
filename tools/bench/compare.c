/* compare bits FIRST.so SECOND.so [DISKS]
 * compare speed FIRST.so SECOND.so
 *
 * Sets two builds of libdiskwake side by side in one process. `bits` solves seeded disks with both,
 * in every model and vector path, and exits with 1 if any result differs. `speed` times both on the
 * benchmark's disk. */
#include <diskwake/fields.h>

#include <dlfcn.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BUILDS = 2, PROFILE_MODES = 3, PROFILE_RADII = 12, PAIRS = 500 };

/* The calls of one build. */
typedef struct {
    __typeof__(dw_solver_new_sized) *solver_new;
    __typeof__(dw_solver_free) *solver_free;
    __typeof__(dw_torque_batch_sized) *torque;
    __typeof__(dw_profiles_sized) *profiles;
    __typeof__(dw_cost_sized) *cost;
} library;

static void bind_call(void *handle, const char *name, void *call) {
    const void *address = handle ? dlsym(handle, name) : NULL;
    if (!address) {
        (void)fprintf(stderr, "compare: %s\n", dlerror());
        exit(2);
    }
    memcpy(call, &address, sizeof address);
}

static library open_library(const char *path) {
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    library calls;
    bind_call(handle, "dw_solver_new_sized", &calls.solver_new);
    bind_call(handle, "dw_solver_free", &calls.solver_free);
    bind_call(handle, "dw_torque_batch_sized", &calls.torque);
    bind_call(handle, "dw_profiles_sized", &calls.profiles);
    bind_call(handle, "dw_cost_sized", &calls.cost);
    return calls;
}

static double log_uniform(gsl_rng *random, double low, double high) {
    return exp(gsl_ran_flat(random, log(low), log(high)));
}

/* Every third disk has steep slopes and may have an extreme spin. */
static dw_disk disk_number(int i, gsl_rng *random) {
    const bool extreme = i % 3 == 2;
    dw_disk disk = {.chi = gsl_ran_flat(random, -0.99, 0.99)};
    disk.chi = extreme && i % 2 ? 0.9999 : disk.chi;
    disk.a = dw_isco(disk.chi) * (1 + log_uniform(random, 0.03, extreme ? 1e5 : 100));
    disk.h0 = log_uniform(random, extreme ? 3e-3 : 0.01, 0.15);
    disk.p = gsl_ran_flat(random, -3, 3) * (extreme ? 3 : 1);
    disk.q = extreme ? gsl_ran_flat(random, -1, 3) : gsl_ran_flat(random, 0, 1.5);
    disk.b = log_uniform(random, 0.2, 1.5);
    disk.e = i % 16 == 6 && disk.h0 > 0.03 ? disk.h0 * log_uniform(random, 0.1, 2) : 0;
    return disk;
}

/* The periods have no common factor, so the settings meet in many combinations. */
static dw_settings settings_number(int i, const dw_disk *disk) {
    dw_settings settings;
    dw_settings_init(&settings);
    settings.field = i % 4 == 1 ? DW_TETRAD : DW_COORDINATE;
    settings.thermodynamics = i % 5 == 0 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
    settings.gamma = i % 5 == 1 ? 5. / 3 : 1;
    settings.gravity = i % 7 == 0 ? DW_NEWTONIAN : DW_KERR;
    settings.method = i % 11 < 2 && disk->h0 > 0.02 ? DW_MIDPOINT : DW_SPECTRAL;
    settings.boundary = i % 13 < 3 && disk->h0 > 0.02 ? DW_PAPER : DW_RADIATIVE;
    settings.tolerance = i % 17 < 3 ? 1e-3 : i % 17 < 5 && disk->h0 > 0.02 ? 1e-8 : 1e-6;
    settings.modes = i % 19 < 2 && disk->h0 > 0.02;
    settings.m_min = i % 23 == 0 ? 2 : 1;
    settings.m_max = i % 29 < 2 ? 40 : 0;
    settings.n_wkb = i % 2 ? 10 : 60;
    settings.n_corotation = 10 * settings.n_wkb;
    if (i % 8 == 3) /* in place of all that */
        dw_settings_init_3d(&settings);
    if (disk->e > 0) {
        dw_settings_init_eccentric(&settings);
        settings.thermodynamics = i % 5 == 0 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
    }
    const bool as_in_paper = settings.method == DW_MIDPOINT || settings.boundary == DW_PAPER;
    if (i % 9 < 2 && settings.gravity == DW_KERR && !as_in_paper)
        settings.background = i % 9 ? DW_BETA_DISK : DW_ALPHA_DISK;
    return settings;
}

/* All that one build says about one disk. */
typedef struct {
    dw_result result;
    dw_mode modes[PROFILE_MODES];
    dw_sample samples[PROFILE_MODES][PROFILE_RADII];
    double cost;
} answers;

/* False if this CPU lacks the vector path. */
static bool answer(const library *build, const dw_settings *settings, const dw_disk *disk,
                   answers *out) {
    static const int m[PROFILE_MODES] = {1, 7, 40};
    dw_solver *solver = NULL;
    memset(out, 0, sizeof *out);
    if (build->solver_new(&solver, settings, sizeof *settings, NULL) != DW_SUCCESS)
        return false;
    (void)build->torque(solver, disk, sizeof *disk, 1, &out->result, sizeof out->result);
    double radii[PROFILE_RADII];
    const double inner = fmax(out->result.r_isco, 0.7 * disk->a);
    for (int j = 0; j < PROFILE_RADII; j++)
        radii[j] = inner + (1.4 * disk->a - inner) * j / (PROFILE_RADII - 1);
    if (disk->h0 > 0.02)
        (void)build->profiles(solver, disk, sizeof *disk, m, PROFILE_MODES, radii, PROFILE_RADII,
                              out->modes, sizeof(dw_mode), out->samples[0], sizeof(dw_sample));
    out->cost = build->cost(solver, disk, sizeof *disk, NULL);
    build->solver_free(solver);
    return true;
}

static bool same_bits(const void *first, const void *second, size_t size) {
    return memcmp(first, second, size) == 0;
}

/* Returns the number of disks on which the builds differ. */
static int compare_bits(const library builds[BUILDS], int simd, int count) {
    const char *path = dw_field_named(DW_SETTING_FIELDS, "simd")->names[simd];
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    int compared = 0, solved = 0, differing = 0, torques_differing = 0;
    double worst = 0;
    for (int i = 0; i < count; i++) {
        const dw_disk disk = disk_number(i, random);
        dw_settings settings = settings_number(i, &disk);
        settings.simd = simd;
        answers x, y;
        if (!answer(&builds[0], &settings, &disk, &x) || !answer(&builds[1], &settings, &disk, &y))
            break;
        compared++;
        solved += x.result.modes > 0;
        differing += !same_bits(&x, &y, sizeof x);
        torques_differing += !same_bits(&x.result, &y.result, sizeof x.result);
        worst = fmax(worst, fabs(x.result.torque - y.result.torque) / x.result.torque_error);
    }
    gsl_rng_free(random);
    printf("%-9s %d disks, %d with a torque: %d differ, %d of them in the table's row; "
           "largest change of torque %.2g torque_error\n",
           path, compared, solved, differing, torques_differing, worst);
    return differing;
}

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The builds take turns on each disk, so that a change in the machine's load affects both. */
static void compare_speed(const library builds[BUILDS], const char *label,
                          const dw_settings *settings, int pairs) {
    dw_solver *solvers[BUILDS];
    for (int b = 0; b < BUILDS; b++)
        if (builds[b].solver_new(&solvers[b], settings, sizeof *settings, NULL) != DW_SUCCESS)
            return;
    double ratios[PAIRS];
    for (int i = 0; i < pairs; i++) {
        const dw_disk disk = {.a = 20 + 10.0 * i / pairs, .h0 = 0.05, .b = DW_DEFAULT_SOFTENING};
        double seconds[BUILDS];
        for (int turn = 0; turn < BUILDS; turn++) {
            const int b = (turn + i) % BUILDS;
            dw_result result;
            const double start = cpu_seconds();
            (void)builds[b].torque(solvers[b], &disk, sizeof disk, 1, &result, sizeof result);
            seconds[b] = cpu_seconds() - start;
        }
        ratios[i] = seconds[1] / seconds[0];
    }
    printf("%-9s second time over first: %.3f (median of %d pairs)\n", label,
           gsl_stats_median(ratios, 1, (size_t)pairs), pairs);
    for (int b = 0; b < BUILDS; b++)
        builds[b].solver_free(solvers[b]);
}

static void compare_speeds(const library builds[BUILDS], const dw_field *simd) {
    dw_settings settings;
    dw_settings_init(&settings);
    for (settings.simd = DW_SIMD_PORTABLE; settings.simd <= simd->max; settings.simd++)
        compare_speed(builds, simd->names[settings.simd], &settings, PAIRS);
    settings.simd = DW_SIMD_AUTO;
    settings.method = DW_MIDPOINT;
    compare_speed(builds, "midpoint", &settings, PAIRS / 25);
}

int main(int argc, char **argv) {
    if (argc < 4 || (strcmp(argv[1], "bits") != 0 && strcmp(argv[1], "speed") != 0)) {
        (void)fputs("usage: compare bits|speed FIRST.so SECOND.so [DISKS]\n", stderr);
        return 2;
    }
    const library builds[BUILDS] = {open_library(argv[2]), open_library(argv[3])};
    const dw_field *simd = dw_field_named(DW_SETTING_FIELDS, "simd");
    if (strcmp(argv[1], "speed") == 0) {
        compare_speeds(builds, simd);
        return 0;
    }
    const int count = argc > 4 ? (int)strtol(argv[4], NULL, 10) : 200;
    int differing = 0;
    for (int path = DW_SIMD_PORTABLE; path <= simd->max; path++)
        differing += compare_bits(builds, path, count);
    return differing > 0;
}
