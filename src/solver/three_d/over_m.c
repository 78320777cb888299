#include "solver/three_d/over_m.h"

#include "solver/sum/report.h"
#include "solver/three_d/endless.h"
#include "solver/three_d/levels.h"
#include "solver/tuning.h"

/* With m_max: auto, the column `modes` counts those that hold all but this share of
 * max(1, |torque|). They are the ones that `modes: true` stores. The torque includes the rest. */
#define UNCOUNTED_SHARE 5e-3

/* No count goes further past m_min. */
#define MOST_COUNTED 1e7

/* A sum up to m_max of no more modes than this solves each one. */
enum { SHORT_SUM = 32 };

typedef struct {
    double torque, error;
    int m95, last;
} sum_so_far;

static bool solves_every_mode(const dw_settings *settings) {
    return settings->modes || (settings->m_max && settings->m_max - settings->m_min < SHORT_SUM);
}

static int whole_mode(const dw_settings *settings, double m) {
    return (int)fmin(m, settings->m_max ? settings->m_max : settings->m_min + MOST_COUNTED - 1);
}

/* Lists in sum->wanted the modes from m_min to `last` that are not solved. False without memory. */
static bool list_unsolved(dw_summation *sum, int last, size_t *count) {
    const int first = sum->settings->m_min;
    double *wanted = dw_reserve(&sum->wanted, (size_t)(last - first) + 1, sizeof *wanted);
    *count = 0;
    for (int m = first; wanted && m <= last; m++)
        if (!dw_solved_mode(&sum->solved, m))
            wanted[(*count)++] = m;
    return wanted;
}

static dw_code solve_up_to(dw_summation *sum, int last) {
    size_t count = 0;
    dw_mode *fresh =
        list_unsolved(sum, last, &count) ? dw_reserve(&sum->fresh, count, sizeof *fresh) : NULL;
    const dw_code code =
        fresh ? dw_solve_by_levels(sum, sum->wanted.data, count, 1, fresh) : DW_NO_MEMORY;
    return code != DW_SUCCESS || dw_solved_add(&sum->solved, fresh, count) ? code : DW_NO_MEMORY;
}

/* From the sum to infinity, less the one that begins past m_max, if there is such a limit. */
static dw_code sum_sampled(dw_summation *sum, const dw_endless *dropped, sum_so_far *total) {
    const dw_settings *settings = sum->settings;
    dw_endless all;
    const dw_code code = dw_sum_endless(sum, settings->m_min, &all);
    if (code != DW_SUCCESS)
        return code;
    const double torque = all.sum - dropped->sum;
    const double scale = dw_scale_of(torque), margin = UNCOUNTED_SHARE * scale;
    total->torque = torque;
    total->error = fmax(dw_endless_error(&all) + dw_endless_error(dropped),
                        DW_LEAST_3D_ERROR * settings->tolerance * scale);
    total->m95 = whole_mode(settings, dw_endless_crossing(&all, DW_M95_SHARE * torque));
    total->last = settings->m_max
                      ? settings->m_max
                      : whole_mode(settings, fmax(dw_endless_settled(&all, margin), total->m95));
    return DW_SUCCESS;
}

/* With every mode up to total->last at hand, m95 is exact. */
static dw_code sum_each(dw_summation *sum, sum_so_far *total) {
    const dw_code code = solve_up_to(sum, total->last);
    if (code != DW_SUCCESS)
        return code;
    const dw_mode *modes = dw_solved_mode(&sum->solved, sum->settings->m_min);
    const int count = total->last - sum->settings->m_min + 1;
    for (int i = 0; sum->settings->m_max && i < count; i++) {
        total->torque += modes[i].torque;
        total->error += modes[i].torque_error;
    }
    const double torque = total->torque, sign = torque < 0 ? -1 : 1;
    double excess = -DW_M95_SHARE * fabs(torque);
    for (int i = 0; i < count && (i == 0 || excess < 0); i++) {
        excess += sign * modes[i].torque;
        total->m95 = modes[i].m;
    }
    return DW_SUCCESS;
}

dw_code dw_sum_3d(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result) {
    const dw_settings *settings = sum->settings;
    sum->solved.count = 0;
    if (!dw_solved_add(&sum->solved, known, count))
        return DW_NO_MEMORY;

    sum_so_far total = {.last = settings->m_max};
    dw_endless beyond = {0};
    dw_code code = settings->m_max ? dw_sum_endless(sum, settings->m_max + 1, &beyond) : DW_SUCCESS;
    if (code == DW_SUCCESS && !(settings->m_max && solves_every_mode(settings)))
        code = sum_sampled(sum, &beyond, &total);
    if (code == DW_SUCCESS && solves_every_mode(settings))
        code = sum_each(sum, &total);

    result->torque = total.torque;
    result->m95 = total.m95;
    result->modes = total.last - settings->m_min + 1;
    const double dropped = fabs(beyond.sum) + dw_endless_error(&beyond);
    const double error = dw_report_circular_orbit(sum, total.error, dropped, result) + dropped;
    const double allowed =
        fmax(settings->tolerance * dw_scale_of(total.torque), sum->uncertainty.smoothing);
    result->status = isfinite(error) && error <= allowed ? DW_OK : DW_NOT_CONVERGED;
    return code;
}

dw_code dw_plan_3d(dw_summation *sum, size_t *count) {
    *count = sum->solved.count = 0;
    if (!solves_every_mode(sum->settings))
        return DW_SUCCESS;
    sum_so_far total = {.last = sum->settings->m_max};
    const dw_code code = total.last ? DW_SUCCESS : sum_sampled(sum, &(dw_endless){0}, &total);
    return code != DW_SUCCESS || list_unsolved(sum, total.last, count) ? code : DW_NO_MEMORY;
}
