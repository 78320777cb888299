/* Adiabatic gas in three dimensions. test_three_d.c has its reference tables. */
#include "support.h"

#include <string.h>

/* The two gases share neither their vertical basis nor their kernel. */
static void without_compression_heating_or_a_gradient_it_is_isothermal(void **state) {
    (void)state;
    static const dw_disk disks[] = {POWER_LAW(10, 0, 0.05, 0, 0, 0),
                                    POWER_LAW(5, 0.9, 0.03, 1.5, 0, 0),
                                    POWER_LAW(30, -0.9, 0.004, -1, 0, 0)};
    dw_settings adiabatic = defaults_polytrope(1), isothermal = defaults_3d();
    adiabatic.tolerance = isothermal.tolerance = 3e-4;
    for (size_t i = 0; i < COUNT(disks); i++) {
        const dw_result x = torque_of(adiabatic, disks[i]), y = torque_of(isothermal, disks[i]);
        assert_true(x.status == DW_OK && y.status == DW_OK);
        assert_near(x.torque, y.torque, 3e-4);
        assert_near(x.m95, y.m95, 0.03 * y.m95);
    }
    /* The approach is linear in gamma - 1. */
    double torque[3];
    for (int i = 0; i < 3; i++) {
        adiabatic.gamma = 1 + 0.01 * i;
        torque[i] = torque_of(adiabatic, disks[0]).torque;
    }
    assert_true(torque[1] < torque[0] - 5e-3);
    assert_near(torque[2] - torque[1], torque[1] - torque[0], 1e-3);
}

/* The reference table's 22 nodes in m miss a feature of the highest modes. It has 0.05726 and
 * -0.36801. With 64 nodes, the program that made it gives these values. */
static void the_sum_over_m_is_converged(void **state) {
    (void)state;
    dw_settings settings = defaults_polytrope(4. / 3);
    settings.tolerance = 1e-4;
    settings.background = DW_ALPHA_DISK;
    assert_near(torque_of(settings, (dw_disk){.a = 100, .h0 = 0.009636}).torque, 0.05802, 1e-4);
    settings.background = DW_BETA_DISK;
    assert_near(torque_of(settings, (dw_disk){.a = 10, .h0 = 0.02}).torque, -0.36881, 1e-4);
}

/* A low path hardly damps the waves, so its ends must let them leave with all their components. */
static void the_path_and_the_ends_do_not_matter(void **state) {
    (void)state;
    gsl_rng *random = seeded(40);
    for (int i = 0; i < 8; i++) {
        dw_settings settings = defaults_polytrope(1.2 + 0.06 * i);
        dw_disk disk = ordinary_disk(random, 3e-3);
        disk.h0 = fmin(disk.h0, 0.08);
        disk.a = fmax(disk.a, 2 * dw_isco(disk.chi));
        const dw_result usual = torque_of(settings, disk);
        settings.path_height = i % 2 ? 0.15 : 1.5;
        settings.wave_zone = 1 + i % 3;
        const dw_result other = torque_of(settings, disk);
        assert_true(usual.status == DW_OK && other.status == DW_OK && other.torque != usual.torque);
        assert_near(other.torque, usual.torque, 3e-3 * scale_of(usual.torque));
    }
    gsl_rng_free(random);
}

static void a_mode_has_the_same_bits_in_any_company(void **state) {
    (void)state;
    const dw_settings settings = defaults_polytrope(1.4);
    const dw_disk disk = POWER_LAW(12, 0.5, 0.05, 1, 0.5, 0);
    const int m[] = {300, 1, 2, 7, 9, 40, 3, 5000};
    dw_mode together[COUNT(m)];
    dw_solver *solver = solver_for(settings);
    assert_int_equal(dw_modes(solver, &disk, m, COUNT(m), together), DW_SUCCESS);
    dw_solver_free(solver);
    for (size_t i = 0; i < COUNT(m); i++) {
        const dw_mode alone = mode_of(settings, disk, m[i]);
        assert_memory_equal(&alone, &together[i], sizeof alone);
    }
}

static void gamma_is_at_most_five_thirds(void **state) {
    (void)state;
    dw_solver_free(solver_for(defaults_polytrope(1.667)));
    const dw_settings settings = defaults_polytrope(1.7);
    dw_solver *solver = NULL;
    dw_message why;
    assert_int_equal(dw_solver_new(&solver, &settings, &why), DW_BAD_INPUT);
    assert_non_null(strstr(why.text, "at most 5/3"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_compression_heating_or_a_gradient_it_is_isothermal),
        cmocka_unit_test(the_sum_over_m_is_converged),
        cmocka_unit_test(the_path_and_the_ends_do_not_matter),
        cmocka_unit_test(a_mode_has_the_same_bits_in_any_company),
        cmocka_unit_test(gamma_is_at_most_five_thirds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
