/* probe COUNT [NAME=VALUE]...
 *
 * Times the library on COUNT disks that differ slightly in a, samples which part of the solver
 * takes the time, measures the core's FMA peak, and prints it all as JSON for speed.py. */
#include "cpu_time.h"
#include "solver/api/settings.h"
#include "solver/api/solver.h"

#include <diskwake/fields.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

static const char *const activity_names[DW_ACTIVITIES] = {[DW_IN_SETUP] = "set-up and sum",
                                                          [DW_IN_SOURCE] = "source",
                                                          [DW_IN_PATH] = "paths",
                                                          [DW_IN_COEFFICIENTS] = "coefficients",
                                                          [DW_IN_CELLS] = "cells",
                                                          [DW_IN_ENDS] = "radiative ends",
                                                          [DW_IN_BLOCK_SOLVE] = "block solve"};

static dw_solver *solver;
static volatile sig_atomic_t ticks[DW_ACTIVITIES];

static void tick(int signal) {
    (void)signal;
    ticks[solver->sum.work.activity]++;
}

static void sample_every(int microseconds) {
    const struct sigaction action = {.sa_handler = tick};
    const struct itimerval timer = {{0, microseconds}, {0, microseconds}};
    sigaction(SIGALRM, &action, NULL);
    setitimer(ITIMER_REAL, &timer, NULL);
}

/* Flops per second of independent multiply-adds in registers, the best of several bursts. */
#define DEFINE_PEAK(name, lanes)                                                                   \
    static double name(void) {                                                                     \
        enum { CHAINS = 12, STEPS = 200000, BURSTS = 20 };                                         \
        typedef double vector __attribute__((vector_size(8 * (lanes))));                           \
        static volatile vector seed;                                                               \
        double best = INFINITY;                                                                    \
        for (int burst = 0; burst < BURSTS; burst++) {                                             \
            const double start = cpu_seconds();                                                    \
            const vector factor = seed * 0 + 0.5;                                                  \
            vector x[CHAINS];                                                                      \
            for (int i = 0; i < CHAINS; i++)                                                       \
                x[i] = factor + i;                                                                 \
            for (int step = 0; step < STEPS; step++)                                               \
                _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) x[i] =                   \
                    x[i] * factor + 1;                                                             \
            for (int i = 0; i < CHAINS; i++)                                                       \
                seed = x[i];                                                                       \
            best = fmin(best, cpu_seconds() - start);                                              \
        }                                                                                          \
        return 2.0 * CHAINS * STEPS * (lanes) / best;                                              \
    }

DEFINE_PEAK(peak_portable, 2)
#ifdef __x86_64__
__attribute__((target("avx2,fma"))) DEFINE_PEAK(peak_avx2, 4) __attribute__((target("avx512f")))
DEFINE_PEAK(peak_avx512, 8)
#endif

    static double peak(void) {
#ifdef __x86_64__
    if (dw_solver_simd(solver) == DW_SIMD_AVX512)
        return peak_avx512();
    if (dw_solver_simd(solver) == DW_SIMD_AVX2)
        return peak_avx2();
#endif
    return peak_portable();
}

/* Flops of kernel/collocation.h in the lanes at work. A real factor on a complex value costs twice
 * a real product, and a complex factor four times. */
static double cell_flops(const dw_work *work) {
    const double s = DW_STAGES, inversion = s * (2 * s - 1) * s, product = 3 * s * (2 * s - 1);
    const double among_values = 2 * inversion + 3 * product + 3 * s * s + 6 * s + 11 * s;
    const double by_rule = 2 * 6 * (2 * s - 1) + 3 * (2 * s - 1) + 5 * s;
    const double busy_lanes = (double)work->job_cells / fmax((double)work->axis_cells, 1);
    return busy_lanes * ((double)work->axis_cells * (by_rule + among_values) +
                         (double)work->contour_cells * (2 * by_rule + 4 * among_values));
}

/* Sets the bit of a setting in *given. */
static bool assign(char *word, dw_settings *settings, unsigned *given, dw_disk *disk) {
    char *text = strchr(word, '=');
    if (!text)
        return false;
    *text++ = 0;
    const dw_field *setting = dw_field_named(DW_SETTING_FIELDS, word);
    const dw_field *field = setting ? setting : dw_field_named(DW_DISK_FIELDS, word);
    if (!field)
        return false;
    double value = strtod(text, NULL);
    for (int i = 0; field->names && field->names[i]; i++)
        value = strcmp(field->names[i], text) == 0 ? i : value;
    *given |= setting ? 1U << (setting - dw_fields(DW_SETTING_FIELDS, 0)) : 0;
    dw_field_set(field, setting ? (void *)settings : (void *)disk, value);
    return true;
}

static double time_disks(dw_disk disk, long count, dw_result *result) {
    const double a = disk.a, start = cpu_seconds();
    for (long i = count - 1; i >= 0; i--) {
        disk.a = a * (1 + 0.2 * (double)(i % 2 ? i : -i) / (double)count);
        if (dw_torque(solver, &disk, result) != DW_SUCCESS || result->status > DW_NOT_CONVERGED)
            return NAN;
    }
    return (cpu_seconds() - start) / (double)count;
}

int main(int argc, char **argv) {
    dw_settings settings;
    dw_disk disk = {.a = 25, .h0 = 0.05, .b = DW_DEFAULT_SOFTENING};
    dw_message why = {"usage: probe COUNT [NAME=VALUE]..."};
    dw_settings_init(&settings);
    const long count = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    bool understood = count > 0;
    unsigned given = 0;
    for (int i = 2; i < argc; i++)
        understood = understood && assign(argv[i], &settings, &given, &disk);
    if (!understood ||
        dw_suit_settings(&settings, dw_kind_of(&settings, disk.e), given, &why) != DW_SUCCESS ||
        dw_solver_new(&solver, &settings, &why) != DW_SUCCESS) {
        (void)fprintf(stderr, "%s\n", why.text);
        return 2;
    }

    dw_result result = {0};
    const double seconds = time_disks(disk, count, &result);
    printf("{\"seconds\": %g, \"modes\": %d, \"cells\": %g, \"cell_flops\": %g, \"peak\": %g, "
           "\"ticks\": {",
           seconds, result.modes, (double)solver->sum.work.job_cells / (double)count,
           cell_flops(&solver->sum.work) / (double)count, peak());
    sample_every(97);
    time_disks(disk, count, &result);
    sample_every(0);
    for (int i = 0; i < DW_ACTIVITIES; i++)
        printf("%s\"%s\": %d", i ? ", " : "", activity_names[i], (int)ticks[i]);
    puts("}}");
    dw_solver_free(solver);
    return isnan(seconds);
}
