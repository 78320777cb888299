/* Solves modes of the disk at hand, group by group, and tries again where an error is over budget.
 * The disk must have the status DW_OK. */
#include "solver/circular/circular.h"
#include "solver/error_estimate.h"

/* Modes of one group are refined together, up to this many. */
enum { CHUNK = 128 };

/* By dw_one_sided_torque, the mode at this many e-folds of the source's decay needs the finest
 * accuracy. Allowing for it saves a quarter on the benchmarks. */
#define FINEST_MODE 0.5

/* Sets up the problem of the group that holds m, after `failed` tries. False without memory. */
static bool set_up_group(dw_summation *sum, double m, int failed) {
    dw_circular *own = sum->circular;
    dw_source_group group = dw_source_group_of(&own->layout, (int)m);
    /* The finest accuracy is at the start of the group, or near the peak of the torque. */
    const double peak = fmin(fmax(FINEST_MODE / sum->model.field.decay, group.first), group.last);
    group.accuracy = fmin(dw_accuracy_for(&sum->budget, group.first, failed),
                          dw_accuracy_for(&sum->budget, peak, failed));
    return dw_set_up_problem(&own->radial, &own->problem, &sum->model, &sum->pattern,
                             sum->pattern.boundary, group, sum->radii);
}

dw_try dw_try_at(const dw_summation *sum, int m, int boundary, double accuracy) {
    return (dw_try){.m = m,
                    .accuracy = accuracy,
                    .boundary = boundary,
                    .radiative_share = dw_radiative_share(&sum->circular->layout, boundary, m)};
}

/* The source serves the modes up to `last`. */
static dw_code solve_in_own_group(dw_summation *sum, const dw_model *model, int last, dw_try *tries,
                                  size_t count) {
    const dw_source_group group = {(int)tries->m, last, tries->accuracy};
    if (!dw_set_up_problem(&sum->circular->radial, &sum->circular->check, model, &sum->pattern,
                           tries->boundary, group, (dw_radii){0}))
        return DW_NO_MEMORY;
    return dw_try_modes(&sum->circular->radial, &sum->circular->check, DW_SPECTRAL, tries, count);
}

dw_code dw_solve_apart(dw_summation *sum, const dw_model *model, dw_try *tries, size_t count) {
    return count ? solve_in_own_group(sum, model, (int)tries[count - 1].m, tries, count)
                 : DW_SUCCESS;
}

/* Up to CHUNK modes of one group, and where their answers go. */
typedef struct {
    const double *m;
    dw_mode *modes;
    dw_sample *samples;
    size_t count;
    size_t index[CHUNK]; /* tries[i] is a try at m[index[i]] */
    dw_try tries[CHUNK];
    double accuracy[CHUNK]; /* of the try that gave modes[i] */
} chunk;

static void select_all(chunk *c) {
    for (size_t i = 0; i < c->count; i++)
        c->index[i] = i;
}

/* One try at the first `count` modes of c->index. */
static dw_code try_modes(dw_summation *sum, int method, int failed, chunk *c, size_t count) {
    if (!set_up_group(sum, c->m[0], failed))
        return DW_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const double m = c->m[c->index[i]];
        c->tries[i] =
            dw_try_at(sum, (int)m, sum->pattern.boundary, dw_accuracy_for(&sum->budget, m, failed));
        c->tries[i].samples = c->samples ? c->samples + c->index[i] * sum->radii.count : NULL;
    }
    return dw_try_modes(&sum->circular->radial, &sum->circular->problem, method, c->tries, count);
}

/* Keeps try i if it is better than its mode's last. With profiles it takes the new one, whose
 * samples have replaced the old. Returns whether it is still over budget. */
static bool keep_better(const dw_summation *sum, chunk *c, size_t i) {
    const dw_try *latest = &c->tries[i];
    dw_mode *mode = &c->modes[c->index[i]];
    const dw_mode *tried = &latest->mode;
    const bool worse = tried->torque_error > mode->torque_error || isnan(tried->torque_error);
    if (sum->radii.count || !worse || !isfinite(mode->torque_error)) {
        *mode = *tried;
        c->accuracy[c->index[i]] = latest->accuracy;
    }
    return dw_overrun(&sum->budget, latest->m, mode) > 1;
}

/* Whether a low mode is far larger than the budget expects, or has stayed over it. It is then
 * driven far from the orbit, where the wave zone is poor, and an end magnifies errors that one try
 * cannot see. */
static bool is_suspect(const dw_summation *sum, const dw_mode *mode) {
    const double size = fabs(mode->torque_inner) + fabs(mode->torque_outer);
    const double expected = dw_one_sided_torque(&sum->model, sum->model.field.decay, mode->m);
    return mode->m <= DW_LAST_SUSPECT_MODE &&
           (size > fmax(DW_LEAST_SUSPECT_TORQUE, DW_SUSPECT_FACTOR * expected) ||
            dw_overrun(&sum->budget, mode->m, mode) > 1);
}

/* Raises the error of a mode that was solved at this accuracy to what finer solutions show. They
 * have other cells and ends, and each has a group of its own, whose source has other rounding
 * errors. */
static dw_code measure_error(dw_summation *sum, double accuracy, dw_mode *mode) {
    for (int i = 0; i < DW_MEASURING_TRIES; i++) {
        accuracy *= DW_MEASURING_REFINEMENT;
        dw_try other =
            dw_try_at(sum, mode->m, sum->pattern.boundary, fmax(accuracy, DW_FINEST_ACCURACY));
        const dw_code code = solve_in_own_group(sum, &sum->model, mode->m * (1 + 8 * i), &other, 1);
        if (code != DW_SUCCESS)
            return code;
        const double unexplained = fabs(other.mode.torque - mode->torque) - other.mode.torque_error;
        mode->torque_error = fmax(mode->torque_error, unexplained);
    }
    mode->torque_error *= DW_SUSPECT_MARGIN;
    return DW_SUCCESS;
}

static dw_code solve_spectral(dw_summation *sum, chunk *c) {
    for (size_t i = 0; i < c->count; i++)
        c->modes[i] = (dw_mode){.torque_error = INFINITY};
    select_all(c);
    size_t pending = c->count;
    for (int failed = 0; failed < DW_TRIES && pending; failed++) {
        const dw_code code = try_modes(sum, DW_SPECTRAL, failed, c, pending);
        if (code != DW_SUCCESS)
            return code;
        size_t left = 0;
        for (size_t i = 0; i < pending; i++)
            if (keep_better(sum, c, i))
                c->index[left++] = c->index[i];
        pending = left;
    }
    dw_code code = DW_SUCCESS;
    for (size_t i = 0; i < c->count && code == DW_SUCCESS; i++)
        if (is_suspect(sum, &c->modes[i]))
            code = measure_error(sum, c->accuracy[i], &c->modes[i]);
    return code;
}

/* The error of the midpoint method is its distance from the spectral answer, plus that one's
 * error. */
static dw_code solve_midpoint(dw_summation *sum, chunk *c) {
    dw_code code = solve_spectral(sum, c);
    select_all(c);
    if (code == DW_SUCCESS)
        code = try_modes(sum, DW_MIDPOINT, 0, c, c->count);
    for (size_t i = 0; code == DW_SUCCESS && i < c->count; i++) {
        const dw_mode spectral = c->modes[i];
        c->modes[i] = c->tries[i].mode;
        c->modes[i].torque_error =
            spectral.torque_error + fabs(c->modes[i].torque - spectral.torque);
    }
    return code;
}

static bool has_vanished(const dw_summation *sum, double m) {
    return sum->radii.count == 0 && m > dw_last_nonzero_mode(&sum->model);
}

dw_code dw_solve_modes(dw_summation *sum, int method, const double *m, size_t count, dw_mode *modes,
                       dw_sample *samples) {
    dw_code code = DW_SUCCESS;
    chunk c;
    for (size_t start = 0; start < count && code == DW_SUCCESS; start += c.count) {
        c.count = 1;
        if (has_vanished(sum, m[start])) {
            modes[start] = (dw_mode){.m = (int)m[start]};
            continue;
        }
        const dw_source_group group = dw_source_group_of(&sum->circular->layout, (int)m[start]);
        c.m = m + start;
        c.modes = modes + start;
        c.samples = sum->radii.count ? samples + start * sum->radii.count : NULL;
        while (start + c.count < count && c.count < CHUNK && dw_group_holds(&group, c.m[c.count]) &&
               !has_vanished(sum, c.m[c.count]))
            c.count++;
        code = method == DW_MIDPOINT ? solve_midpoint(sum, &c) : solve_spectral(sum, &c);
    }
    return code;
}
