/* From the series over modes to a disk's result: error, status and flags. */
#include "solver/sum/series.h"

#include <string.h>

/* The tolerance does not bind the midpoint method. Its rows are ok within the loosest one. */
#define MIDPOINT_TOLERANCE 1e-2

/* Flag far_field: this many modes differ by this much between the two fields. */
enum { FAR_MODES = 3 };
#define FAR_TORQUE 0.1

/* The pressureless formula has its Newtonian value at this radius, to 1e-13. */
#define NEWTONIAN_RADIUS 1e14

static bool remember(dw_solver *solver, const dw_mode *known, size_t count) {
    dw_mode *solved = dw_reserve(&solver->solved, count, sizeof *solved);
    if (solved && count)
        memcpy(solved, known, count * sizeof *solved);
    solver->solved_count = solved ? count : 0;
    return solved;
}

/* The midpoint method takes its last mode, and its error, from the spectral sum. The spectral
 * method has no guide but m_max. */
static dw_code find_guide(dw_solver *solver, dw_total *guide) {
    *guide = (dw_total){.last = solver->settings.m_max};
    if (solver->settings.method != DW_MIDPOINT)
        return DW_SUCCESS;
    if (!remember(solver, NULL, 0))
        return DW_NO_MEMORY;
    return dw_series_sum(solver, &solver->spectral, solver->settings.m_max, guide);
}

dw_code dw_plan_sum(dw_solver *solver, size_t *count) {
    dw_total guide;
    const dw_code code = find_guide(solver, &guide);
    if (code != DW_SUCCESS)
        return code;
    return remember(solver, NULL, 0) ? dw_series_plan(solver, &solver->settings, guide.last, count)
                                     : DW_NO_MEMORY;
}

/* The last mode that decides far_field, or 0 if the flag does not apply. */
static int last_far_mode(const dw_solver *solver) {
    const dw_settings *settings = &solver->settings;
    if (settings->gravity == DW_NEWTONIAN || settings->field == DW_TETRAD ||
        settings->m_min > FAR_MODES)
        return 0;
    return settings->m_max && settings->m_max < FAR_MODES ? settings->m_max : FAR_MODES;
}

/* `tetrad` is a rough torque of those modes. Only a close call needs a better one. */
static dw_code flag_far_field(dw_solver *solver, double tetrad, int *flags) {
    const int first = solver->settings.m_min, last = last_far_mode(solver);
    double coordinate = 0;
    for (int m = first; m <= last; m++)
        coordinate += dw_solved_from(solver, m)->torque;
    dw_code code = DW_SUCCESS;
    if (fabs(fabs(coordinate - tetrad) - FAR_TORQUE) < 0.05 * fmax(FAR_TORQUE, fabs(tetrad)))
        code = dw_tetrad_torque(solver, first, last, false, &tetrad);
    if (fabs(coordinate - tetrad) > FAR_TORQUE)
        *flags |= DW_FAR_FIELD;
    return code;
}

static void report(const dw_solver *solver, const dw_total *total, dw_result *result) {
    const dw_settings *settings = &solver->settings;
    const dw_model *model = &solver->frame.model;
    const dw_disk *disk = &model->disk;
    const double error =
        solver->frame.second_corotation || isnan(total->error) ? INFINITY : total->error;

    result->torque = total->sum[DW_NET];
    result->torque_lindblad = total->sum[DW_LINDBLAD];
    result->torque_corotation = result->torque - result->torque_lindblad;
    result->torque_inner = total->sum[DW_INSIDE];
    result->torque_outer = result->torque_lindblad - result->torque_inner;
    result->torque_error = error + total->dropped;
    result->torque_pressureless =
        model->newtonian ? dw_pressureless(NEWTONIAN_RADIUS, 0, disk->h0, disk->p, total->m45)
                         : dw_pressureless(disk->a, disk->chi, disk->h0, disk->p, total->m45);
    result->m95 = total->m95;
    result->m45_lindblad = total->m45;
    result->modes = total->last - settings->m_min + 1;

    const double scale = fmax(1, fabs(result->torque));
    const bool converged = settings->method == DW_MIDPOINT
                               ? error <= MIDPOINT_TOLERANCE * scale
                               : result->torque_error <= settings->tolerance * scale;
    result->status = converged && isfinite(result->torque_corotation) ? DW_OK : DW_NOT_CONVERGED;
}

static dw_code sum_modes(dw_solver *solver, const dw_mode *known, size_t count, dw_total *total) {
    const dw_settings *settings = &solver->settings;
    dw_total guide;
    dw_code code = find_guide(solver, &guide);
    if (code == DW_SUCCESS)
        code = remember(solver, known, count) ? dw_series_sum(solver, settings, guide.last, total)
                                              : DW_NO_MEMORY;
    if (code == DW_SUCCESS && settings->method == DW_MIDPOINT) {
        total->error = guide.error + fabs(total->sum[DW_NET] - guide.sum[DW_NET]);
        total->dropped = guide.dropped;
    }
    return code;
}

dw_code dw_sum(dw_solver *solver, const dw_mode *known, size_t count, dw_result *result) {
    const dw_frame *frame = &solver->frame;
    const dw_disk *disk = &frame->model.disk;
    *result = (dw_result){.torque = NAN,
                          .torque_lindblad = NAN,
                          .torque_corotation = NAN,
                          .torque_inner = NAN,
                          .torque_outer = NAN,
                          .torque_error = NAN,
                          .torque_pressureless = NAN,
                          .r_isco = frame->model.r_inner,
                          .r_corotation = frame->r_corotation,
                          .status = frame->status};
    solver->summed_count = 0;
    if (frame->status != DW_OK)
        return DW_SUCCESS;
    if (disk->a - result->r_isco < 2 * disk->h0 * disk->a)
        result->flags |= DW_NEAR_ISCO;

    /* First, so that the sum finds its first band prepared. */
    const int far = last_far_mode(solver);
    double tetrad = 0;
    dw_total total = {0};
    dw_code code =
        far ? dw_tetrad_torque(solver, solver->settings.m_min, far, true, &tetrad) : DW_SUCCESS;
    if (code == DW_SUCCESS)
        code = sum_modes(solver, known, count, &total);
    if (code == DW_SUCCESS && far)
        code = flag_far_field(solver, tetrad, &result->flags);
    if (code != DW_SUCCESS)
        return code;
    report(solver, &total, result);
    solver->summed_count = solver->settings.modes ? (size_t)result->modes : 0;
    return DW_SUCCESS;
}
