/* The modes are cut into fixed blocks. In each round every rank solves one block, and rank 0 adds
 * them up in order of m. */
#include "io/memory.h"
#include "wake/wake.h"

#include <gsl/gsl_fft_halfcomplex.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK = 8 /* fills the widest vector */
};

typedef struct {
    int m[BLOCK];
    size_t count;
} mode_block;

/* A block's result: its share of the profiles, then the complex enthalpy by mode and map radius. */
static size_t profile_reals(const dw_wake *wake) {
    return DW_PROFILES * wake->radii.count;
}

static size_t result_reals(const dw_wake *wake) {
    return profile_reals(wake) + wake->map_radii.count * 2 * BLOCK;
}

/* Empty past the last mode. */
static mode_block block_at(const dw_wake *wake, size_t index) {
    mode_block out = {.count = 0};
    for (size_t i = index * BLOCK; i < (size_t)wake->row.result.modes && out.count < BLOCK; i++)
        out.m[out.count++] = wake->settings.m_min + (int)i;
    return out;
}

/* The samples of a block on a grid, for the caller to free. */
static dw_sample *solve(const dw_wake *wake, dw_solver *solver, const mode_block *modes,
                        const dw_wake_axis *grid, dw_error *error) {
    dw_mode torques[BLOCK];
    dw_sample *samples = dw_must_alloc(modes->count * grid->count, sizeof *samples);
    if (modes->count && grid->count &&
        dw_profiles(solver, &wake->row.disk, modes->m, modes->count, grid->values, grid->count,
                    torques, samples) != DW_SUCCESS)
        dw_error_fail(error, "%s", dw_solver_message(solver));
    return samples;
}

static void solve_block(const dw_wake *wake, dw_solver *solver, const mode_block *modes,
                        double *result, dw_error *error) {
    const size_t count = wake->radii.count;
    dw_sample *samples = solve(wake, solver, modes, &wake->radii, error);
    for (size_t i = 0; i < modes->count * count; i++) {
        double *sums = result + i % count;
        sums[DW_TORQUE_DENSITY * count] += samples[i].torque_density;
        sums[DW_TORQUE_CUMULATIVE * count] += samples[i].torque_cumulative;
        sums[DW_FLUX * count] += samples[i].flux;
        sums[DW_FLUX_GRADIENT * count] += samples[i].flux_gradient;
    }
    free(samples);

    double *enthalpy = result + profile_reals(wake);
    samples = solve(wake, solver, modes, &wake->map_radii, error);
    for (size_t i = 0; i < modes->count * wake->map_radii.count; i++)
        memcpy(enthalpy + 2 * i, samples[i].enthalpy, sizeof samples[i].enthalpy);
    free(samples);
}

/* Adds 2 Re(value exp(i m phi)) to the spectrum of a ring of n azimuths from -pi, in GSL's
 * half-complex order. A mode past n/2 goes to the one that takes the same values there. */
static void add_to_spectrum(double *spectrum, size_t n, int m, const double value[2]) {
    const double sign = m % 2 ? -1 : 1;
    const size_t k = (size_t)m % n;
    if (k == 0 || 2 * k == n) {
        spectrum[k ? n - 1 : 0] += 2 * sign * value[0];
        return;
    }
    const bool mirrored = 2 * k > n;
    double *pair = spectrum + 2 * (mirrored ? n - k : k) - 1;
    pair[0] += sign * value[0];
    pair[1] += (mirrored ? -sign : sign) * value[1];
}

static void add_block(dw_wake *wake, const mode_block *modes, const double *result) {
    for (size_t i = 0; i < profile_reals(wake); i++)
        wake->profiles[i] += result[i];
    const double *enthalpy = result + profile_reals(wake);
    const size_t rows = wake->map_radii.count;
    const size_t n = wake->map_azimuths.count;
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < modes->count; i++)
            add_to_spectrum(wake->map + row * n, n, modes->m[i], enthalpy + 2 * (i * rows + row));
}

/* Turns each ring of the map from its spectrum into its values. */
static void synthesise(dw_wake *wake) {
    const size_t n = wake->map_azimuths.count;
    gsl_fft_halfcomplex_wavetable *table = gsl_fft_halfcomplex_wavetable_alloc(n);
    gsl_fft_real_workspace *work = gsl_fft_real_workspace_alloc(n);
    for (size_t row = 0; row < wake->map_radii.count; row++)
        (void)gsl_fft_halfcomplex_transform(wake->map + row * n, 1, n, table, work);
    gsl_fft_real_workspace_free(work);
    gsl_fft_halfcomplex_wavetable_free(table);
}

static bool run_round(dw_wake *wake, dw_solver *solver, const dw_comm *comm, size_t first_block,
                      dw_error *error) {
    const size_t reals = result_reals(wake);
    const mode_block mine = block_at(wake, first_block + (size_t)comm->rank);
    double *result = dw_must_alloc(reals, sizeof *result);
    solve_block(wake, solver, &mine, result, error);
    size_t count = 0;
    double *results = dw_comm_gather(comm, result, mine.count > 0, reals * sizeof *result, &count);
    for (size_t i = 0; i < count; i++) {
        const mode_block theirs = block_at(wake, first_block + i);
        add_block(wake, &theirs, results + i * reals);
    }
    free(results);
    free(result);
    return dw_comm_all_ok(comm, error);
}

bool dw_wake_sum(dw_wake *wake, dw_solver *solver, const dw_comm *comm, dw_error *error) {
    if (comm->rank == 0) {
        wake->profiles = dw_must_alloc(profile_reals(wake), sizeof(double));
        wake->map = dw_must_alloc(wake->map_radii.count * wake->map_azimuths.count, sizeof(double));
    }
    for (size_t first = 0; block_at(wake, first).count; first += (size_t)comm->size)
        if (!run_round(wake, solver, comm, first, error))
            return false;
    if (comm->rank == 0 && wake->map_radii.count)
        synthesise(wake);
    return true;
}
