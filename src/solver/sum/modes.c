/* Solves modes band by band, and tries again where the error is too large. */
#include "solver/sum/budget.h"
#include "solver/radial/jobs.h"
#include "solver/radial/phase.h"

#include <string.h>

/* A mode that misses its budget is tried again, up to this often in all. */
enum { TRIES = 4 };

/* Modes of one band are refined together, this many at most. */
enum { CHUNK = 128 };

void dw_take_disk(dw_solver *solver, const dw_disk *disk) {
    const dw_model model = dw_model_of(disk, &solver->settings);
    dw_frame_init(&solver->frame, &model, &solver->tools);
    solver->band_level = DW_NO_BAND;
}

static double band_reach(const dw_solver *solver, dw_side side) {
    const dw_band *band = &solver->band;
    const dw_chart *chart = &solver->frame.chart[side];
    if (solver->work.radius_count)
        return chart->distance[chart->count - 1];
    if (band->settings->boundary == DW_PAPER)
        return fmin(1.2 * dw_paper_distance(band->frame, side, band->first),
                    dw_edge(band->frame, side));
    /* Room for the panel too, and past the blend, so that no mode asks for the edge beyond it. */
    return dw_distance_past(band->frame, side, band->first,
                            fmax(2.5 * dw_end_phase(band->settings, band->accuracy), 50));
}

static bool prepare_band(dw_solver *solver, const dw_settings *settings, double m, int level) {
    dw_band *band = &solver->band;
    band->settings = settings;
    if (solver->band_level == level && m > band->first - 1 && m <= band->last)
        return true;

    solver->band_level = DW_NO_BAND;
    band->frame = &solver->frame;
    band->rules = &solver->rules;
    dw_band_of(m, &band->first, &band->last);
    band->accuracy = DW_ROUGHEST;
    for (int i = 0; i <= 2; i++)
        band->accuracy = fmin(
            band->accuracy,
            dw_accuracy_for(solver, band->first + i * (band->last - band->first) / 2.0, level));
    band->sweeps = dw_end_sweeps(band->accuracy);
    for (dw_side side = 0; side < DW_SIDES; side++)
        band->reach[side] = band_reach(solver, side);
    if (!solver->kernel->tabulate(band, &solver->work))
        return false;
    double farthest[DW_SIDES];
    dw_band_lay_contour(band, dw_span_of_radii(solver, farthest));
    solver->band_level = level;
    return true;
}

/* Keeps the better of *mode and a new try, or the new one if its profile has replaced the old.
 * Returns whether another try is worth making. */
static bool judge(const dw_solver *solver, double m, const dw_mode *tried, dw_mode *mode) {
    const double before = dw_overrun(solver, m, mode), now = dw_overrun(solver, m, tried);
    if (solver->work.radius_count ||
        !(tried->torque_error > mode->torque_error || isnan(tried->torque_error)) || isinf(before))
        *mode = *tried;
    return now > 1 && (now < before / 2 || fmin(now, before) > 10);
}

/* Up to CHUNK modes of one band. */
static dw_code solve_spectral(dw_solver *solver, const double *m, size_t count, dw_mode *modes,
                              dw_sample *samples) {
    size_t pending[CHUNK];
    dw_mode tried[CHUNK];
    for (size_t i = 0; i < count; i++) {
        pending[i] = i;
        modes[i] = (dw_mode){.torque_error = INFINITY};
    }
    for (int level = 0; level < TRIES && count; level++) {
        if (!prepare_band(solver, &solver->spectral, m[0], level))
            return DW_NO_MEMORY;
        const dw_code code = dw_try_modes(solver, false, m, pending, count, tried, samples);
        if (code != DW_SUCCESS)
            return code;
        size_t left = 0;
        for (size_t i = 0; i < count; i++)
            if (judge(solver, m[pending[i]], &tried[i], &modes[pending[i]]))
                pending[left++] = pending[i];
        count = left;
    }
    return DW_SUCCESS;
}

/* The same by the midpoint method. `modes` holds the spectral answers, which measure its error. */
static dw_code solve_midpoint(dw_solver *solver, const double *m, size_t count, dw_mode *modes,
                              dw_sample *samples) {
    dw_mode tried[CHUNK];
    if (!prepare_band(solver, &solver->settings, m[0], 0))
        return DW_NO_MEMORY;
    const dw_code code = dw_try_modes(solver, false, m, NULL, count, tried, samples);
    for (size_t i = 0; code == DW_SUCCESS && i < count; i++) {
        tried[i].torque_error = modes[i].torque_error + fabs(tried[i].torque - modes[i].torque);
        modes[i] = tried[i];
    }
    return code;
}

dw_code dw_solve_modes(dw_solver *solver, const dw_settings *settings, const double *m,
                       size_t count, dw_mode *modes, dw_sample *samples) {
    dw_code code = DW_SUCCESS;
    for (size_t start = 0, end = 0; start < count && code == DW_SUCCESS; start = end) {
        int first = 0, last = 0;
        dw_band_of(m[start], &first, &last);
        while (end < count && end - start < CHUNK && m[end] > first - 1 && m[end] <= last)
            end++;
        dw_sample *profiles = samples ? samples + start * solver->work.radius_count : NULL;
        code = solve_spectral(solver, m + start, end - start, modes + start, profiles);
        if (code == DW_SUCCESS && settings->method == DW_MIDPOINT)
            code = solve_midpoint(solver, m + start, end - start, modes + start, profiles);
    }
    return code;
}

dw_code dw_tetrad_torque(dw_solver *solver, int first, int last, bool rough, double *torque) {
    static const double m[] = {0, 1, 2, 3};
    const size_t count = last - first + 1;
    dw_mode modes[3];
    if (!prepare_band(solver, &solver->spectral, first, 0))
        return DW_NO_MEMORY;

    /* The potential is that of the band, but the terms on its arc depend on the field. */
    dw_contour_cell arc[DW_SIDES];
    memcpy(arc, solver->band.arc, sizeof arc);
    dw_model *model = &solver->frame.model;
    model->tetrad = true;
    dw_band_lay_contour(&solver->band, INFINITY);
    const dw_code code = dw_try_modes(solver, rough, m + first, NULL, count, modes, NULL);
    model->tetrad = false;
    memcpy(solver->band.arc, arc, sizeof arc);
    if (model->isothermal)
        dw_band_lay_contour(&solver->band, INFINITY);

    *torque = 0;
    for (size_t i = 0; code == DW_SUCCESS && i < count; i++)
        *torque += modes[i].torque;
    return code;
}
