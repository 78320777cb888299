/* The public calls on disks: they check their input, and copy between struct sizes. */
#include "solver/api/settings.h"
#include "solver/api/solver.h"
#include "solver/message.h"
#include "solver/sum/cost.h"

#include <diskwake/fields.h>

#include <string.h>

/* Copies item `index` of the caller's array over the start of *ours. */
static void copy_in(void *ours, size_t our_size, const void *theirs, size_t their_size,
                    size_t index) {
    memcpy(ours, (const char *)theirs + index * their_size,
           their_size < our_size ? their_size : our_size);
}

/* Copies our array to the caller's. Members that we do not know become zero. */
static void copy_out(void *theirs, size_t their_size, const void *ours, size_t our_size,
                     size_t count) {
    const size_t common = their_size < our_size ? their_size : our_size;
    for (size_t i = 0; i < count; i++) {
        char *item = (char *)theirs + i * their_size;
        memcpy(item, (const char *)ours + i * our_size, common);
        memset(item + common, 0, their_size - common);
    }
}

/* Parameters that the caller's struct lacks take their defaults. */
static dw_disk disk_from(const dw_disk *disks, size_t size, size_t index) {
    dw_disk disk = {0};
    const dw_field *field = NULL;
    for (size_t i = 0; size < sizeof disk && (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        dw_field_set(field, &disk, field->fallback);
    copy_in(&disk, sizeof disk, disks, size, index);
    return disk;
}

/* A record without a torque. Every column is NaN, or 0 if it is no real number, until the solver
 * sets it. */
static void clear_columns(dw_table table, void *record, size_t size) {
    const dw_field *field = NULL;
    memset(record, 0, size);
    for (size_t i = 0; (field = dw_fields(table, i)); i++)
        if (field->type == DW_REAL)
            dw_field_set(field, record, NAN);
}

static const dw_kind *kind_of(const dw_solver *solver, const dw_disk *disk) {
    return dw_kind_of(&solver->settings, disk->e);
}

/* Refuses a sum whose m_min or m_max asks for too much. */
static dw_code cost_of_sum(const dw_solver *solver, const dw_disk *disk, dw_cost_guess *cost,
                           dw_message *why) {
    const dw_model model = dw_solver_model(solver, disk);
    *cost = (dw_cost_guess){DW_SETUP_SECONDS / 50, 0};
    return dw_orbit_status(&model) == DW_OK
               ? kind_of(solver, disk)->cost_of_sum(&solver->settings, &model, cost, why)
               : DW_SUCCESS;
}

static dw_code check_disk(dw_solver *solver, dw_disk disk) {
    return dw_check_disk(&disk, solver->sum.settings, solver->sum.table, &solver->message);
}

static dw_code check_sum(dw_solver *solver, dw_disk disk) {
    const dw_code code = check_disk(solver, disk);
    if (code != DW_SUCCESS || !dw_limits_modes(solver->sum.settings))
        return code;
    dw_cost_guess unread;
    return cost_of_sum(solver, &disk, &unread, &solver->message);
}

static const dw_radii no_radii = {NULL, 0};

/* Makes a disk the one at hand, if it passes `check`. */
static dw_code take(dw_solver *solver, dw_disk disk, dw_radii radii,
                    dw_code (*check)(dw_solver *, dw_disk)) {
    const dw_code code = check(solver, disk);
    solver->term_count = 0;
    if (code != DW_SUCCESS)
        return code;
    return dw_take_disk(&solver->sum, kind_of(solver, &disk), &disk, radii) ? DW_SUCCESS
                                                                            : DW_NO_MEMORY;
}

/* Gives a failure inside the solver its message. */
static dw_code explained(dw_solver *solver, dw_code code) {
    if (code == DW_NO_MEMORY)
        dw_bad_input(&solver->message,
                     "out of memory: ask for fewer modes or radii at once, or give the process "
                     "more memory");
    if (code == DW_INTERRUPTED)
        dw_bad_input(&solver->message, "interrupted");
    return code;
}

dw_code dw_torque_batch_sized(dw_solver *solver, const dw_disk *disks, size_t disk_size,
                              size_t count, dw_result *results, size_t result_size) {
    dw_code code = DW_SUCCESS;
    for (size_t i = 0; i < count && code == DW_SUCCESS; i++)
        code = check_sum(solver, disk_from(disks, disk_size, i));
    for (size_t i = 0; i < count && code == DW_SUCCESS; i++) {
        const dw_disk disk = disk_from(disks, disk_size, i);
        dw_result *result = (dw_result *)((char *)results + i * result_size);
        code = dw_torque_given_sized(solver, &disk, sizeof disk, NULL, 0, 0, result, result_size);
    }
    return code;
}

static int first_m(const dw_kind *kind) {
    return kind->has_radial_harmonics ? 0 : 1;
}

static bool in_order(const dw_kind *kind, const dw_mode *modes, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const bool next_n = modes[i].m == modes[i - 1].m && modes[i].n == modes[i - 1].n + 1;
        if (modes[i].m <= modes[i - 1].m && !(kind->has_radial_harmonics && next_n))
            return false;
    }
    return count == 0 || modes[0].m >= first_m(kind);
}

/* Without radial harmonics, a mode's power is its torque. */
static void complete_modes(const dw_kind *kind, dw_mode *modes, size_t count) {
    for (size_t i = 0; !kind->has_radial_harmonics && i < count; i++)
        modes[i].power = modes[i].torque;
}

static void note_summed_modes(dw_solver *solver, const dw_kind *kind, size_t count) {
    dw_summation *sum = &solver->sum;
    solver->summed_count = sum->settings->modes ? count : 0;
    solver->summed_terms = kind->has_radial_harmonics;
    if (solver->summed_count)
        complete_modes(kind, sum->solved.modes.data, sum->solved.count);
}

dw_code dw_torque_given_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size,
                              const dw_mode *known, size_t mode_size, size_t count,
                              dw_result *result, size_t result_size) {
    dw_mode *given = dw_reserve(&solver->given, count, sizeof *given);
    if (!given)
        return explained(solver, DW_NO_MEMORY);
    for (size_t i = 0; i < count; i++) {
        given[i] = (dw_mode){0};
        copy_in(&given[i], sizeof *given, known, mode_size, i);
    }
    const dw_disk our_disk = disk_from(disk, disk_size, 0);
    const dw_kind *kind = kind_of(solver, &our_disk);
    if (!in_order(kind, given, count))
        return dw_bad_input(&solver->message,
                            "the known modes must be positive and ascend in m, and then in n");
    dw_result ours;
    clear_columns(DW_RESULT_FIELDS, &ours, sizeof ours);
    dw_code code = take(solver, our_disk, no_radii, check_sum);
    if (code != DW_SUCCESS)
        return explained(solver, code);
    code = dw_sum_disk(&solver->sum, given, count, &ours);
    note_summed_modes(solver, kind, code == DW_SUCCESS ? (size_t)ours.modes : 0);
    if (code == DW_SUCCESS)
        copy_out(result, result_size, &ours, sizeof ours, 1);
    return explained(solver, code);
}

size_t dw_summed_modes_sized(const dw_solver *solver, dw_mode *modes, size_t mode_size,
                             size_t capacity) {
    const dw_summation *sum = &solver->sum;
    const size_t count = solver->summed_count;
    if (count)
        copy_out(modes, mode_size,
                 solver->summed_terms ? sum->terms.modes.data
                                      : dw_solved_mode(&sum->solved, sum->settings->m_min),
                 sizeof *modes, count < capacity ? count : capacity);
    return count;
}

size_t dw_mode_terms_sized(const dw_solver *solver, dw_mode *modes, size_t mode_size,
                           size_t capacity) {
    const size_t count = solver->term_count;
    copy_out(modes, mode_size, solver->sum.terms.modes.data, sizeof *modes,
             count < capacity ? count : capacity);
    return count;
}

dw_code dw_planned_modes_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size, int *m,
                               size_t capacity, size_t *count) {
    dw_code code = take(solver, disk_from(disk, disk_size, 0), no_radii, check_sum);
    *count = solver->summed_count = 0;
    if (code == DW_SUCCESS && solver->sum.status == DW_OK)
        code = solver->sum.kind->plan(&solver->sum, count);
    for (size_t i = 0; i < *count && i < capacity; i++)
        m[i] = (int)((const double *)solver->sum.wanted.data)[i];
    return explained(solver, code);
}

dw_code dw_disk_status_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size, int *status,
                             dw_message *why) {
    const dw_code code = take(solver, disk_from(disk, disk_size, 0), no_radii, check_disk);
    if (code != DW_SUCCESS)
        return explained(solver, code);
    const dw_summation *sum = &solver->sum;
    const dw_field *field = dw_field_named(DW_RESULT_FIELDS, "status");
    *status = sum->status;
    dw_bad_input(why, "%s%s%s", field->names[*status], *status == DW_OK ? "" : ": ",
                 *sum->cure.text ? sum->cure.text : field->cures[*status]);
    return DW_SUCCESS;
}

static dw_code check_request(dw_solver *solver, const int *m, size_t count, const double *radii,
                             size_t radius_count) {
    const dw_kind *kind = solver->sum.kind;
    const double inner = dw_first_profile_radius(&solver->sum.model),
                 outer = solver->sum.model.background.r_outer;
    const double last_mode = dw_field_named(DW_SETTING_FIELDS, "m_max")->max;
    if (radius_count && kind->without_profiles)
        return dw_bad_input(&solver->message, "%s", kind->without_profiles);
    for (size_t i = 0; i < count; i++)
        /* A sum that begins at the limit goes on past it, so its modes are allowed too. */
        if (m[i] < first_m(kind) || m[i] > 2 * last_mode)
            return dw_bad_input(&solver->message, "a mode number is past its limits: give m from 1 "
                                                  "to 1e7, or from 0 for an eccentric orbit");
    for (size_t j = 0; solver->sum.status == DW_OK && j < radius_count; j++)
        if (!(radii[j] >= (j ? radii[j - 1] : inner * (1 - 1e-12)) &&
              radii[j] <= outer * (1 + 1e-12)))
            return dw_bad_input(
                &solver->message,
                "radius %.15g is out of place: give ascending radii from %.15g to %.15g", radii[j],
                inner, outer);
    return DW_SUCCESS;
}

dw_code dw_modes_cost_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size, const int *m,
                            size_t count, const double *radii, size_t radius_count,
                            double *seconds) {
    *seconds = 0;
    dw_code code =
        take(solver, disk_from(disk, disk_size, 0), (dw_radii){radii, radius_count}, check_disk);
    if (code == DW_SUCCESS)
        code = check_request(solver, m, count, radii, radius_count);
    if (code == DW_SUCCESS && solver->sum.status == DW_OK)
        code = solver->sum.kind->cost_of_modes(&solver->sum, m, count, seconds, &solver->message);
    return explained(solver, code);
}

/* Of the disk at hand, which has the status DW_OK. */
static dw_code solve_modes(dw_solver *solver, const double *m, size_t count, dw_mode *modes,
                           dw_sample *samples) {
    dw_summation *sum = &solver->sum;
    const dw_code code = sum->kind->solve(sum, m, count, modes, samples);
    complete_modes(sum->kind, modes, count);
    if (sum->kind->has_radial_harmonics) { /* their list has replaced that of the last sum */
        solver->summed_count = solver->summed_terms ? 0 : solver->summed_count;
        solver->term_count = code == DW_SUCCESS ? sum->terms.count : 0;
    }
    return code;
}

dw_code dw_profiles_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size, const int *m,
                          size_t count, const double *radii, size_t radius_count, dw_mode *modes,
                          size_t mode_size, dw_sample *samples, size_t sample_size) {
    double unread = 0;
    /* This also makes the disk the one at hand. */
    dw_code code =
        dw_modes_cost_sized(solver, disk, disk_size, m, count, radii, radius_count, &unread);
    if (code != DW_SUCCESS)
        return code;
    dw_mode *our_modes = dw_reserve(&solver->sum.fresh, count, sizeof *our_modes);
    dw_sample *our_samples = dw_reserve(&solver->given, count * radius_count, sizeof *our_samples);
    double *wanted = dw_reserve(&solver->sum.wanted, count, sizeof *wanted);
    if (!our_modes || !our_samples || !wanted)
        return explained(solver, DW_NO_MEMORY);
    for (size_t i = 0; i < count; i++)
        wanted[i] = m[i];

    if (solver->sum.status == DW_OK) {
        code = solve_modes(solver, wanted, count, our_modes, our_samples);
    } else {
        for (size_t i = 0; i < count; i++) {
            clear_columns(DW_MODE_FIELDS, &our_modes[i], sizeof *our_modes);
            our_modes[i].m = m[i];
        }
        for (size_t i = 0; i < count * radius_count; i++)
            our_samples[i] = (dw_sample){{NAN, NAN}, {NAN, NAN}, NAN, NAN, NAN, NAN};
    }
    if (code == DW_SUCCESS) {
        copy_out(modes, mode_size, our_modes, sizeof *our_modes, count);
        copy_out(samples, sample_size, our_samples, sizeof *our_samples, count * radius_count);
    }
    return explained(solver, code);
}

dw_code dw_modes_sized(dw_solver *solver, const dw_disk *disk, size_t disk_size, const int *m,
                       size_t count, dw_mode *modes, size_t mode_size) {
    return dw_profiles_sized(solver, disk, disk_size, m, count, NULL, 0, modes, mode_size, NULL, 0);
}

double dw_cost_sized(const dw_solver *solver, const dw_disk *disk, size_t disk_size,
                     double *modes) {
    const dw_disk ours = disk_from(disk, disk_size, 0);
    dw_cost_guess cost;
    if (cost_of_sum(solver, &ours, &cost, NULL) != DW_SUCCESS)
        cost = (dw_cost_guess){DW_SETUP_SECONDS, 0};
    if (modes)
        *modes = cost.modes;
    return cost.seconds;
}

void dw_complete_disk_sized(const dw_solver *solver, dw_disk *disk, size_t disk_size,
                            double *surface_density) {
    const dw_disk ours = disk_from(disk, disk_size, 0);
    const dw_model model = dw_solver_model(solver, &ours);
    memcpy(disk, &model.disk, disk_size < sizeof *disk ? disk_size : sizeof *disk);
    if (surface_density)
        *surface_density = model.background.surface_density;
}
