/* Seeded sweeps over the allowed range. The argument is the number of disks in each. */
#include "support.h"

#include <stdlib.h>

static long disk_count = 300;

static dw_result checked(dw_settings settings, dw_disk disk) {
    const dw_result r = torque_of(settings, disk);
    const double sum = r.torque + r.torque_lindblad + r.torque_corotation + r.torque_inner +
                       r.torque_outer + r.torque_error + r.torque_pressureless + r.r_isco +
                       r.r_corotation;
    if (r.status == DW_OK &&
        !(isfinite(sum) && r.m95 >= 1 && r.m95 <= r.modes && r.m45_lindblad >= 1))
        fail_msg("an ok row is not whole at %.17g %.17g %.17g %.17g %.17g %.17g", disk.a, disk.chi,
                 disk.h0, disk.p, disk.q, disk.b);
    if (r.status > DW_NOT_CONVERGED)
        assert_true(isnan(r.torque) && r.modes == 0);
    return r;
}

static void report(const long count[DW_NO_EQUILIBRIUM + 1]) {
    print_message("%ld ok, %ld not_converged, %ld inside_isco, %ld no_equilibrium\n", count[DW_OK],
                  count[DW_NOT_CONVERGED], count[DW_INSIDE_ISCO], count[DW_NO_EQUILIBRIUM]);
}

static void the_whole_range_gives_a_number_or_a_status(void **state) {
    (void)state;
    gsl_rng *random = seeded(20);
    long count[DW_NO_EQUILIBRIUM + 1] = {0};
    for (long i = 0; i < disk_count; i++) {
        dw_settings settings = defaults();
        const dw_disk disk = any_disk(random);
        settings.gravity = i % 7 == 0 ? DW_NEWTONIAN : DW_KERR;
        settings.field = i % 3 == 0 ? DW_TETRAD : DW_COORDINATE;
        settings.thermodynamics = i % 5 == 0 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
        settings.gamma = i % 5 == 1 ? 5. / 3 : 1;
        settings.tolerance = i % 11 < 8 ? 1e-6 : pow(10, -2 - 7 * gsl_rng_uniform(random));
        /* The paper's domain and method are too slow for the thinnest disks. */
        settings.boundary = i % 4 == 0 && disk.h0 > 0.01 ? DW_PAPER : DW_RADIATIVE;
        settings.method = i % 13 < 2 && disk.h0 > 0.03 ? DW_MIDPOINT : DW_SPECTRAL;
        settings.n_wkb = 10;
        settings.n_corotation = 100;
        count[checked(settings, disk).status]++;
    }
    report(count);
    assert_true(count[DW_OK] > disk_count / 3);
    gsl_rng_free(random);
}

static void ordinary_disks_converge(void **state) {
    (void)state;
    gsl_rng *random = seeded(21);
    long count[DW_NO_EQUILIBRIUM + 1] = {0};
    for (long i = 0; i < disk_count; i++)
        count[checked(defaults(), ordinary_disk(random, 1e-4)).status]++;
    report(count);
    assert_true(count[DW_OK] > disk_count / 2);
    assert_true(count[DW_NOT_CONVERGED] <= (count[DW_OK] + count[DW_NOT_CONVERGED]) / 1000);
    gsl_rng_free(random);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_range_gives_a_number_or_a_status),
        cmocka_unit_test(ordinary_disks_converge),
    };
    if (argc > 1)
        disk_count = strtol(argv[1], NULL, 10);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
