/* The method `asymptotic`: against the full sum, its smoothness, and what it refuses. */
#include "support.h"

#include <diskwake/fields.h>

#include <gsl/gsl_randist.h>
#include <string.h>

static dw_settings asymptotic(void) {
    dw_settings settings = defaults_eccentric();
    settings.method = DW_ASYMPTOTIC;
    assert_int_equal(dw_complete_eccentric_settings(&settings, 0, NULL), DW_SUCCESS);
    return settings;
}

static void a_slow_orbit_is_the_plain_sum(void **state) {
    (void)state;
    dw_settings spectral = defaults_eccentric();
    spectral.tolerance = 1e-2;
    assert_true(asymptotic().tolerance == spectral.tolerance);
    const double eccentricities[] = {0, 1e-200, 0.01, 0.17};
    for (size_t i = 0; i < COUNT(eccentricities); i++) {
        const dw_disk disk = ECCENTRIC(15, eccentricities[i], 0.3, 0.05, 1, 0.5);
        const dw_result found = torque_of(asymptotic(), disk), sum = torque_of(spectral, disk);
        assert_memory_equal(&found, &sum, sizeof sum);
        assert_int_equal(found.status, DW_OK);
    }
}

static double worst_difference(dw_result found, dw_result sum) {
    return fmax(fmax(fabs(found.torque - sum.torque) / scale_of(sum.torque),
                     fabs(found.a_rate - sum.a_rate) / scale_of(sum.a_rate)),
                fabs(found.e_rate - sum.e_rate) / scale_of(sum.e_rate));
}

/* None of these orbits served in the fit. */
static void fast_orbits_are_near_the_full_sum(void **state) {
    (void)state;
    enum { ORBITS = 120 };
    gsl_rng *random = seeded(5);
    int near = 0, covered = 0;
    for (int i = 0; i < ORBITS;) {
        dw_settings settings = asymptotic();
        settings.background = i % 3;
        const double chi = gsl_ran_flat(random, -0.9, 0.99), isco = dw_isco(chi);
        const double a = isco * 1.2 * pow(12.5, gsl_rng_uniform(random));
        const double h0 = 0.005 * pow(10, gsl_rng_uniform(random));
        const double x = 12 * pow(40. / 12, gsl_rng_uniform(random));
        dw_disk disk = ECCENTRIC(a, x * DW_DEFAULT_SOFTENING * h0, chi, h0, 0, 0);
        disk.p = gsl_ran_flat(random, -1.5, 2);
        disk.q = gsl_ran_flat(random, 0, 1.5);
        if (disk.e > 0.5 || a * (1 - disk.e) < isco)
            continue;
        const dw_result found = torque_of(settings, disk);
        settings.method = DW_SPECTRAL;
        const dw_result sum = torque_of(settings, disk);
        assert_true(sum.status == DW_OK && found.flags & DW_SUPERSONIC && found.modes == 0);
        assert_int_equal(found.status, relative_error(found) < 0.1 ? DW_OK : DW_NOT_CONVERGED);
        near += worst_difference(found, sum) <= 0.05;
        covered += worst_difference(found, sum) <= relative_error(found);
        i++;
    }
    print_message("within 0.05: %d, covered: %d, of %d\n", near, covered, ORBITS);
    assert_true(near >= 0.9 * ORBITS && covered >= 0.95 * ORBITS);
    gsl_rng_free(random);
}

/* The gas precesses as fast as this orbit does. Friction alone has too little damping by 10%. */
static void the_resonance_with_precession_is_included(void **state) {
    (void)state;
    const dw_disk disk = ECCENTRIC(100, 0.2, 0, 0.01, 1, 0);
    dw_settings settings = asymptotic();
    const dw_result found = torque_of(settings, disk);
    settings.method = DW_SPECTRAL;
    assert_near(found.e_rate / torque_of(settings, disk).e_rate, 1, 0.03);
}

static double e_rate_at(dw_solver *solver, dw_disk disk, double factor_of_e) {
    disk.e *= factor_of_e;
    return torque_with(solver, disk).e_rate;
}

/* The scan passes from the plain sum, through the softened one, to the limit alone. Its points are
 * close enough to follow the echoes. A step of 0.1% would give a fourth difference of 0.3%. */
static void the_rates_have_no_step_across_the_methods(void **state) {
    (void)state;
    enum { POINTS = 200 };
    dw_settings settings = asymptotic();
    settings.tolerance = 2e-3;
    dw_solver *solver = solver_for(settings);
    dw_disk disk = ECCENTRIC(30, 0.15, 0.5, 0, 1, 1);
    double rate[POINTS];
    int supersonic = 0;
    for (int i = 0; i < POINTS; i++) {
        disk.h0 = 0.045 * pow(0.25, (double)i / POINTS);
        const dw_result result = torque_with(solver, disk);
        rate[i] = result.e_rate;
        supersonic += (result.flags & DW_SUPERSONIC) != 0;
        if (i >= 4)
            assert_near(rate[i] - 4 * rate[i - 1] + 6 * rate[i - 2] - 4 * rate[i - 3] + rate[i - 4],
                        0, 3e-3 * fabs(rate[i]));
    }
    assert_in_range(supersonic, POINTS / 2, POINTS - 4);
    dw_solver_free(solver);
}

static void the_limit_has_derivatives(void **state) {
    (void)state;
    dw_settings settings = asymptotic();
    settings.background = DW_BETA_DISK;
    dw_solver *solver = solver_for(settings);
    for (int i = 1; i <= 8; i++) {
        const dw_disk disk = ECCENTRIC(20, 0.05 * i, 0.9, 0.0015, 0, 0);
        const double wide = e_rate_at(solver, disk, 1 + 1e-3) - e_rate_at(solver, disk, 1 - 1e-3),
                     narrow = e_rate_at(solver, disk, 1 + 1e-5) - e_rate_at(solver, disk, 1 - 1e-5);
        assert_near(100 * narrow / wide, 1, 1e-2);
    }
    dw_solver_free(solver);
}

/* The ring is 20 times narrower than the orbit's range. */
static void the_limit_follows_a_table(void **state) {
    (void)state;
    static rows in;
    const dw_disk disk = ECCENTRIC(100, 0.3, 0, 1e-3, 1, 0.5);
    dw_settings settings = asymptotic();
    settings.boundary = DW_OPEN;
    const dw_result of_formula = torque_of(settings, disk);
    settings.background = DW_TABLE;
    double e_rate[2];
    for (int ring = 0; ring < 2; ring++) {
        fill_rows(&in, disk, false, 6, 5000, MOST_ROWS);
        for (size_t i = 0; ring && i < in.count; i++)
            in.density[i] *= 1 + exp(-pow((in.r[i] - 115) / 1.5, 2));
        dw_disk_table *table = table_of(&in);
        dw_solver *solver = solver_with(settings, table);
        const dw_result result = torque_with(solver, disk);
        assert_true(result.status == DW_OK && !(result.flags & DW_TABLE_SMOOTHING));
        e_rate[ring] = result.e_rate;
        dw_solver_free(solver);
        dw_disk_table_free(table);
    }
    assert_near(e_rate[0] / of_formula.e_rate, 1, 1e-3);
    /* The secondary spends 3% of its time in the ring's extra gas, and is fast there. */
    assert_near(e_rate[1] / e_rate[0], 1.025, 0.015);
}

static void no_orbit_is_too_large(void **state) {
    (void)state;
    const dw_disk disks[] = {ECCENTRIC(100, 0.5, 0, 1e-3, 0, 0),
                             ECCENTRIC(1e9, 0.9, 0.9, 1e-4, 0, 1),
                             ECCENTRIC(60.01, 0.9, 0, 1e-4, 0, 0)};
    dw_solver *spectral = solver_for(defaults_eccentric());
    for (size_t i = 0; i < COUNT(disks); i++) {
        int status = DW_OK;
        dw_message why;
        assert_int_equal(dw_disk_status(spectral, &disks[i], &status, &why), DW_SUCCESS);
        assert_int_equal(status, DW_TOO_MANY_MODES);
        assert_non_null(strstr(why.text, "method asymptotic"));
        const dw_result result = torque_of(asymptotic(), disks[i]);
        assert_true(result.status <= DW_NOT_CONVERGED && result.e_rate < 0);
    }
    dw_solver_free(spectral);
}

static void single_modes_are_refused(void **state) {
    (void)state;
    const char *const names[] = {"modes", "m_min", "m_max"};
    for (size_t i = 0; i < COUNT(names); i++) {
        dw_settings settings = asymptotic();
        dw_message why;
        dw_field_set(dw_field_named(DW_SETTING_FIELDS, names[i]), &settings, i ? 5 : 1);
        assert_int_equal(dw_complete_eccentric_settings(&settings, ~0U, &why), DW_BAD_INPUT);
        assert_non_null(strstr(why.text, names[i]));
    }
    const dw_disk disk = ECCENTRIC(15, 0.3, 0, 0.01, 0, 0);
    const int m = 2;
    dw_mode mode;
    size_t planned = 1;
    dw_solver *solver = solver_for(asymptotic());
    assert_int_equal(dw_modes(solver, &disk, &m, 1, &mode), DW_BAD_INPUT);
    assert_non_null(strstr(dw_solver_message(solver), "choose spectral"));
    assert_int_equal(dw_planned_modes(solver, &disk, NULL, 0, &planned), DW_SUCCESS);
    assert_int_equal(planned, 0);
    dw_solver_free(solver);

    dw_settings in_3d = defaults_3d();
    in_3d.method = DW_ASYMPTOTIC;
    assert_int_equal(dw_solver_new(&solver, &in_3d, NULL), DW_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slow_orbit_is_the_plain_sum),
        cmocka_unit_test(fast_orbits_are_near_the_full_sum),
        cmocka_unit_test(the_resonance_with_precession_is_included),
        cmocka_unit_test(the_rates_have_no_step_across_the_methods),
        cmocka_unit_test(the_limit_has_derivatives),
        cmocka_unit_test(the_limit_follows_a_table),
        cmocka_unit_test(no_orbit_is_too_large),
        cmocka_unit_test(single_modes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
