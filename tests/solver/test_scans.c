/* Seeded scans along a, in three dimensions and with a cooling time. The argument is the number of
 * scans of each gas. */
#include "support.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

enum { RADII = 20 };
static long scan_count = 100;

/* From one radius to the next, the distance from the ISCO grows by this factor. */
#define STEP 1.04

typedef struct {
    long ok, not_converged, judged;
    double largest_spike;
} tally;

static bool is_trusted(const dw_result *row) {
    return row->status == DW_OK && !(row->flags & DW_NEAR_ISCO);
}

/* The distance of the middle one of five rows from the cubic through the others. */
static double spike_of(const dw_result row[5]) {
    const double cubic = (4 * (row[1].torque + row[3].torque) - row[0].torque - row[4].torque) / 6;
    return fabs(row[2].torque - cubic) / scale_of(row[2].torque);
}

static void scan(gsl_rng *random, dw_settings settings, tally *found) {
    dw_solver *solver = solver_for(settings);
    dw_disk disk = ordinary_disk(random, 1e-3);
    disk.q = gsl_ran_flat(random, 0, 3);
    disk.beta_cool =
        settings.thermodynamics == DW_COOLING ? pow(10, gsl_ran_flat(random, -3, 4)) : 0;
    const double nearest = exp(gsl_ran_flat(random, log(0.05), log(30)));

    dw_result row[RADII];
    for (int i = 0; i < RADII; i++) {
        disk.a = dw_isco(disk.chi) * (1 + nearest * pow(STEP, i));
        row[i] = torque_with(solver, disk);
        found->ok += row[i].status == DW_OK;
        found->not_converged += row[i].status == DW_NOT_CONVERGED && !(row[i].flags & DW_NEAR_ISCO);
        if (row[i].status == DW_OK)
            assert_true(isfinite(row[i].torque + row[i].torque_error + row[i].r_corotation) &&
                        row[i].m95 >= 1 && row[i].m95 <= row[i].modes);
    }
    /* The flag near_corotation excuses nothing: the damping keeps the torque smooth there. */
    for (int i = 0; i + 5 <= RADII; i++)
        if (is_trusted(&row[i + 2]) && row[i].status == DW_OK) {
            found->judged++;
            found->largest_spike = fmax(found->largest_spike, spike_of(row + i));
        }
    dw_solver_free(solver);
}

static void check_scans(dw_settings settings) {
    const int backgrounds[] = {DW_POWER_LAW, DW_ALPHA_DISK, DW_POWER_LAW, DW_BETA_DISK};
    gsl_rng *random = seeded(30);
    tally found = {0};
    for (long i = 0; i < scan_count; i++) {
        settings.background = backgrounds[i % COUNT(backgrounds)];
        scan(random, settings, &found);
    }
    gsl_rng_free(random);

    const long disks = scan_count * RADII;
    print_message("%ld disks: %ld ok, %ld not_converged away from the ISCO; largest spike %.4f\n",
                  disks, found.ok, found.not_converged, found.largest_spike);
    assert_true(found.ok > 0.9 * (double)disks && found.judged > disks / 2);
    assert_true(found.not_converged <= disks / 200);
    assert_near(found.largest_spike, 0, 0.02);
}

static void isothermal_gas_in_three_dimensions(void **state) {
    (void)state;
    check_scans(defaults_3d());
}

static void adiabatic_gas_in_three_dimensions(void **state) {
    (void)state;
    check_scans(defaults_polytrope(4. / 3));
}

static void gas_with_a_cooling_time(void **state) {
    (void)state;
    dw_settings settings = defaults_cooling(1.4);
    settings.field = DW_COVARIANT;
    settings.boundary = DW_OPEN;
    check_scans(settings);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(isothermal_gas_in_three_dimensions),
                                       cmocka_unit_test(adiabatic_gas_in_three_dimensions),
                                       cmocka_unit_test(gas_with_a_cooling_time)};
    if (argc > 1)
        scan_count = strtol(argv[1], NULL, 10);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
