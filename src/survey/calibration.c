/* Points are drawn in proportion to their estimated cost, so the mean of their ratios of measured
 * to estimated time is the ratio of the whole survey. A cheap point is solved whole. Of a costly
 * one, a single block of m is solved, which stands for all its blocks. No cheaper point can stand
 * in for it, because the ratio of an eccentric orbit changes with e by a factor of two. */
#include "survey/cost.h"

#include "io/clock.h"
#include "io/memory.h"
#include "survey/schedule.h"

#include <math.h>
#include <stdlib.h>

enum { FEW_SAMPLES = 4, MOST_SAMPLES = 32 };

#define ENOUGH_SECONDS 0.4         /* no sample begins after this */
#define ENOUGH_SECONDS_FOR_FEW 1.5 /* the same, while there are few */
#define MOST_SECONDS 8.0           /* a sample is abandoned after this */
#define SAMPLE_SECONDS 0.1         /* a point whose estimate is higher is timed by a block */
#define BLOCK_SECONDS 0.02         /* the estimate of a block, unless the smallest costs more */
#define LOOK_SECONDS 1e-3          /* reading the core time is too slow for every poll */

typedef struct {
    dw_solver *solver;
    const dw_settings *settings;
    double started;   /* in core seconds */
    double looked_at; /* on the monotonic clock */
} stopwatch;

static double spent(const stopwatch *timer) {
    return dw_clock_core_seconds() - timer->started;
}

static int is_late(void *context) {
    stopwatch *timer = context;
    const double now = dw_clock_now();
    if (now < timer->looked_at + LOOK_SECONDS)
        return false;
    timer->looked_at = now;
    return spent(timer) > MOST_SECONDS;
}

static size_t count_planned(dw_solver *solver, const dw_disk *disk) {
    size_t planned = 0;
    return dw_planned_modes(solver, disk, NULL, 0, &planned) == DW_SUCCESS ? planned : 0;
}

/* The core seconds of a whole point, or NaN if time ran out. */
static double time_point(const stopwatch *timer, const dw_disk *disk) {
    const double before = spent(timer);
    dw_result result;
    return dw_torque(timer->solver, disk, &result) == DW_SUCCESS ? spent(timer) - before : NAN;
}

/* The same, judged from `count` of its planned m, at a fraction `place` of them all. */
static double time_by_block(const stopwatch *timer, const dw_disk *disk, size_t planned,
                            size_t count, double place) {
    const size_t start = (size_t)(place * (double)(planned - count + 1));
    int *m = dw_must_alloc(planned, sizeof *m);
    dw_mode *modes = dw_must_alloc(count, sizeof *modes);
    dw_code code = dw_planned_modes(timer->solver, disk, m, planned, &planned);
    const double before = spent(timer);
    if (code == DW_SUCCESS)
        code = dw_modes(timer->solver, disk, m + start, count, modes);
    const double seconds =
        (spent(timer) - before) * (double)planned / (double)count *
        (timer->settings->modes ? 1 : dw_kind_of(timer->settings, disk->e)->work_over_plan);
    free(modes);
    free(m);
    return code == DW_SUCCESS ? seconds : NAN;
}

static double ratio_of(const stopwatch *timer, dw_disk disk, double place) {
    dw_solver *solver = timer->solver;
    const double estimate = dw_cost(solver, &disk, NULL);
    const size_t planned = estimate > SAMPLE_SECONDS ? count_planned(solver, &disk) : 0;
    const size_t count = (size_t)fmax((double)dw_least_block(timer->settings, &disk),
                                      (double)planned * BLOCK_SECONDS / estimate);
    const double measured = planned > count ? time_by_block(timer, &disk, planned, count, place)
                                            : time_point(timer, &disk);
    return (DW_ROW_SECONDS + measured) / (DW_ROW_SECONDS + estimate);
}

/* Multiples of two irrational numbers cover the square evenly, wherever they stop. */
static double along_survey(int sample) {
    return fmod(0.5 + sample * (sqrt(2) - 1), 1);
}

static double along_point(int sample) {
    return fmod(0.5 + sample * (sqrt(5) - 1) / 2, 1);
}

static dw_calibration time_samples(dw_solver *solver, const dw_settings *settings,
                                   const dw_disk disks[MOST_SAMPLES]) {
    stopwatch timer = {.solver = solver, .settings = settings, .started = dw_clock_core_seconds()};
    dw_solver_set_poll(solver, is_late, &timer);
    double sum = 0;
    int samples = 0;
    while (samples < MOST_SAMPLES &&
           spent(&timer) < (samples < FEW_SAMPLES ? ENOUGH_SECONDS_FOR_FEW : ENOUGH_SECONDS)) {
        const double ratio = ratio_of(&timer, disks[samples], along_point(samples));
        if (isnan(ratio))
            break;
        sum += ratio;
        samples++;
    }
    dw_solver_set_poll(solver, NULL, NULL);
    return (dw_calibration){samples ? sum / samples : 1, samples};
}

dw_calibration dw_calibrate(const dw_spec *spec, dw_solver *solver, const dw_cost_curve *curve) {
    if (curve->count == 0)
        return (dw_calibration){1, 0};
    dw_disk disks[MOST_SAMPLES];
    for (int i = 0; i < MOST_SAMPLES; i++)
        disks[i] =
            dw_points_at(&spec->points, dw_cost_reach(curve, curve->first,
                                                      along_survey(i) * dw_cost_total(curve)));
    return time_samples(solver, &spec->settings, disks);
}

dw_calibration dw_calibrate_disk(dw_solver *solver, const dw_settings *settings,
                                 const dw_disk *disk) {
    dw_disk disks[MOST_SAMPLES];
    for (int i = 0; i < MOST_SAMPLES; i++)
        disks[i] = *disk;
    return time_samples(solver, settings, disks);
}
