/* Tabulated disks: exact, coarse, rounded, noisy, kinked, short and bad ones. */
#include "support.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>
#include <string.h>

static const dw_disk sloped = POWER_LAW(30, 0.5, 0.05, 1, 0.5, 0.6);
static rows table;

static dw_settings open_covariant(void) {
    dw_settings settings = defaults();
    settings.field = DW_COVARIANT;
    settings.boundary = DW_OPEN;
    return settings;
}

/* The torques at radii[0..count) of the disk in `table`. */
static void solve(dw_settings settings, double chi, const double *radii, size_t count,
                  dw_result *results) {
    dw_disk_table *fitted = table_of(&table);
    dw_solver *solver = solver_with(settings, fitted);
    for (size_t i = 0; i < count; i++)
        results[i] = torque_with(solver, (dw_disk){.a = radii[i], .chi = chi, .b = 0.6});
    dw_solver_free(solver);
    dw_disk_table_free(fitted);
}

static dw_result solve_at(dw_settings settings, double chi, double a) {
    dw_result result;
    solve(settings, chi, &a, 1, &result);
    return result;
}

/* The continuation is the same power law, so two rows are enough. */
static void a_power_law_is_kept_exactly(void **state) {
    (void)state;
    static const size_t counts[] = {2, 3, 9, 400};
    table.is_sound_speed = true;
    for (size_t i = 0; i < 2 * COUNT(counts); i++) {
        dw_settings settings = defaults();
        dw_disk disk = sloped;
        settings.gravity = i % 4 == 1 ? DW_NEWTONIAN : DW_KERR;
        settings.thermodynamics = i % 2 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
        disk.chi = settings.gravity == DW_NEWTONIAN ? 0 : disk.chi;
        fill_rows(&table, disk, false, 15, 70, counts[i / 2]);
        const dw_result result = solve_at(settings, disk.chi, disk.a),
                        expected = torque_of(settings, disk);
        assert_int_equal(result.status, DW_OK);
        assert_int_equal(result.flags, expected.flags);
        assert_near(result.torque, expected.torque, 1e-6);
        assert_near(result.torque_lindblad, expected.torque_lindblad, 1e-6);
    }
    table.is_sound_speed = false;
}

static void fill_built_in(int background, double chi, double mdot, bool crowded, size_t count) {
    dw_settings settings = defaults();
    settings.background = background;
    dw_solver *solver = solver_for(settings);
    table.count = count;
    for (size_t i = 0; i < count; i++) {
        const double along = (double)i / (double)(count - 1);
        dw_disk disk = {.a = dw_isco(chi) *
                             (crowded ? 1 + 0.01 * pow(1e4, along) : 1.01 * pow(100, along)),
                        .chi = chi,
                        .mdot = mdot};
        dw_complete_disk(solver, &disk, &table.density[i]);
        table.r[i] = disk.a;
        table.thickness[i] = disk.h0;
    }
    dw_solver_free(solver);
}

/* The ends of its low modes lie where the slopes change fast. */
static void a_table_of_an_alpha_disk_gives_its_torque(void **state) {
    (void)state;
    static const double radii[] = {2.6, 3, 4, 6, 12, 40};
    dw_result results[COUNT(radii)];
    dw_settings built_in = open_covariant();
    built_in.background = DW_ALPHA_DISK;
    fill_built_in(DW_ALPHA_DISK, 0.9, 1, true, 700);
    solve(open_covariant(), 0.9, radii, COUNT(radii), results);
    for (size_t i = 0; i < COUNT(radii); i++) {
        const dw_result expected =
            torque_of(built_in, (dw_disk){.a = radii[i], .chi = 0.9, .b = 0.6, .mdot = 1});
        assert_int_equal(results[i].status, DW_OK);
        assert_near(results[i].torque, expected.torque,
                    results[i].torque_error + expected.torque_error);
        assert_near(results[i].torque_error, 0, 1e-3 * scale_of(expected.torque));
    }
}

static void tables_of_the_built_in_disks_serve_every_gas(void **state) {
    (void)state;
    static const double radii[] = {4.5, 6, 12, 40};
    for (int i = 0; i < 4; i++) {
        dw_settings settings = i % 2 ? defaults_polytrope(4. / 3) : defaults_cooling(4. / 3);
        settings.field = DW_COVARIANT;
        settings.background = i / 2 ? DW_BETA_DISK : DW_ALPHA_DISK;
        fill_built_in(settings.background, 0.9, 1, true, 700);
        dw_disk_table *smoothed = table_of(&table);
        dw_solver *solver = solver_with(settings, smoothed);
        for (size_t j = 0; j < COUNT(radii); j++) {
            const dw_disk disk = {
                .a = radii[j], .chi = 0.9, .b = 0.6, .mdot = 1, .beta_cool = i % 2 ? 0 : 3};
            const dw_result found = torque_with(solver, disk), expected = torque_of(settings, disk);
            assert_int_equal(found.status, DW_OK);
            assert_near(found.torque, expected.torque, found.torque_error + expected.torque_error);
            assert_near(found.torque, expected.torque, 2e-3 * scale_of(expected.torque));
        }
        dw_solver_free(solver);
        dw_disk_table_free(smoothed);
    }
}

static double rounded(double value, int digits) {
    const double unit = pow(10, floor(log10(value)) + 1 - digits);
    return round(value / unit) * unit;
}

/* Each flaw has the largest error that it may leave in a torque, over max(1, |torque|). */
static void flawed_rows_give_the_torque_within_its_error(void **state) {
    (void)state;
    enum { RADII = 12 };
    static const struct {
        size_t count;
        int digits;
        double noise, allowed;
    } flaws[] = {{70, 15, 0, 0.1},
                 {100, 4, 0, 0.03},
                 {1200, 4, 0, 0.01},
                 {700, 15, 1e-3, 0.2},
                 {2000, 15, 1e-2, 0.2}};
    double radii[RADII];
    for (int i = 0; i < RADII; i++)
        radii[i] = 10 * pow(1.2, i);
    dw_settings settings = open_covariant();
    settings.tolerance = 1e-4;
    gsl_rng *random = seeded(31);
    int covered = 0, rows_solved = 0;
    for (int ring = 0; ring < 2; ring++) {
        dw_result exact[RADII], flawed[RADII];
        for (size_t k = 0; k <= COUNT(flaws); k++) {
            const size_t count = k ? flaws[k - 1].count : MOST_ROWS;
            if (ring)
                fill_rows(&table, (dw_disk)POWER_LAW(30, 0, 0.05, 1, 0.5, 0.6), true, 6.06, 606,
                          count);
            else
                fill_built_in(DW_ALPHA_DISK, 0, 3, false, count);
            for (size_t i = 0; k && i < count; i++) {
                const int digits = flaws[k - 1].digits;
                table.r[i] = rounded(table.r[i], digits);
                table.density[i] = rounded(
                    table.density[i] * (1 + gsl_ran_gaussian(random, flaws[k - 1].noise)), digits);
                table.thickness[i] =
                    rounded(table.thickness[i] * (1 + gsl_ran_gaussian(random, flaws[k - 1].noise)),
                            digits);
            }
            solve(settings, 0, radii, RADII, k ? flawed : exact);
            for (int i = 0; k && i < RADII; i++) {
                const double scale = scale_of(exact[i].torque),
                             error = fabs(flawed[i].torque - exact[i].torque);
                assert_int_equal(flawed[i].status, DW_OK);
                assert_near(error, 0, flaws[k - 1].allowed * scale);
                assert_true(error < 0.05 * scale || flawed[i].flags & DW_TABLE_SMOOTHING);
                covered += error <= flawed[i].torque_error;
                rows_solved++;
            }
        }
    }
    print_message("%d of %d covered\n", covered, rows_solved);
    assert_true(covered >= 0.95 * rows_solved);
    gsl_rng_free(random);
}

/* The density's slope changes from 1 to -1 at r = 30. */
static void a_kink_is_smoothed_over_a_scale_height_and_flagged(void **state) {
    (void)state;
    const dw_disk disk = POWER_LAW(30, 0, 0.03, 1, 1, 0.6);
    fill_rows(&table, disk, false, 5, 500, 2000);
    for (size_t i = 0; i < table.count; i++)
        table.density[i] *= pow(fmax(1, table.r[i] / 30), 2);
    dw_disk_table *fitted = table_of(&table);
    dw_solver *solver = solver_with(open_covariant(), fitted);
    for (int heights = -20; heights <= 20; heights++) {
        dw_disk local = {.a = 30 * exp(0.03 * heights), .b = 0.6};
        const dw_result result = torque_with(solver, local);
        dw_complete_disk(solver, &local, NULL);
        assert_int_equal(result.status, DW_OK);
        if (heights == 0) {
            assert_near(local.p, 0, 0.2);
            assert_int_equal(result.flags, DW_TABLE_SMOOTHING);
        }
        if (abs(heights) >= 6)
            assert_near(local.p, heights < 0 ? 1 : -1, 0.02);
        if (abs(heights) >= 15) {
            local.p = heights < 0 ? 1 : -1;
            assert_int_equal(result.flags, 0);
            assert_near(result.torque, torque_of(open_covariant(), local).torque, 0.01);
        }
    }

    /* The smoothed profile is analytic, so the path may leave the real axis right at the kink. */
    dw_settings other = open_covariant();
    other.path_height = 0.2;
    dw_solver *lower = solver_with(other, fitted);
    assert_near(torque_with(lower, disk).torque, torque_with(solver, disk).torque, 1e-4);
    dw_solver_free(lower);
    dw_solver_free(solver);
    dw_disk_table_free(fitted);
}

static void orbits_near_the_ends_are_flagged_and_past_them_get_a_status(void **state) {
    (void)state;
    static const double radii[] = {11.9, 12, 13, 30, 75, 80, 80.1};
    static const int flags[] = {0, DW_TABLE_EDGE, DW_TABLE_EDGE, 0, DW_TABLE_EDGE, DW_TABLE_EDGE,
                                0};
    dw_result results[COUNT(radii)];
    fill_rows(&table, sloped, false, 12, 80, 100);
    solve(open_covariant(), sloped.chi, radii, COUNT(radii), results);
    for (size_t i = 0; i < COUNT(radii); i++) {
        assert_int_equal(results[i].status, i % (COUNT(radii) - 1) ? DW_OK : DW_OUTSIDE_TABLE);
        assert_int_equal(results[i].flags, flags[i]);
    }
}

/* Inside r = 10 this disk is too hot for an equilibrium. Between r = 400 and 500 it has a step,
 * where mode 1 of an orbit far outside finds a small wave zone. */
static void an_open_boundary_needs_no_good_gas_far_inside(void **state) {
    (void)state;
    fill_rows(&table, (dw_disk)POWER_LAW(1e3, 0, 0.003, 0.5, 0.3, 0.6), false, 6, 1e6, MOST_ROWS);
    for (size_t i = 0; i < table.count; i++)
        table.thickness[i] *= table.r[i] < 450 ? 5 * pow(450 / table.r[i], 1.4) : 1;
    double radii[20];
    dw_result results[COUNT(radii)];
    for (size_t i = 0; i < COUNT(radii); i++)
        radii[i] = 2e3 * pow(1.3, (double)i);
    solve(open_covariant(), 0.9, radii, COUNT(radii), results);
    for (size_t i = 0; i < COUNT(radii); i++) {
        assert_int_equal(results[i].status, DW_OK);
        assert_near(results[i].torque, results[0].torque, 0.02);
    }
    assert_int_equal(solve_at(defaults(), 0.9, radii[0]).status, DW_NO_EQUILIBRIUM);
}

static void the_order_of_rows_and_empty_ends_change_nothing(void **state) {
    (void)state;
    fill_rows(&table, sloped, true, 5, 200, 300);
    const dw_result expected = solve_at(defaults(), sloped.chi, 28);
    static rows ascending;
    ascending = table;
    table.count += 2;
    for (size_t i = 0; i < table.count; i++) {
        const bool is_end = i == 0 || i == table.count - 1;
        const size_t from = is_end ? 0 : ascending.count - i;
        table.r[i] = is_end ? 0 : ascending.r[from];
        table.density[i] = is_end ? 0 : ascending.density[from];
        table.thickness[i] = ascending.thickness[from];
    }
    const dw_result result = solve_at(defaults(), sloped.chi, 28);
    assert_memory_equal(&result, &expected, sizeof result);
}

static void bad_rows_are_named_with_a_cure(void **state) {
    (void)state;
    const struct {
        double *column;
        size_t row;
        double value;
        const char *message;
    } faults[] = {
        {table.r, 3, -1, "positive radius"},
        {table.r, 4, 8, "same radius"},
        {table.r, 7, 0.5, "sort"},
        {table.density, 2, 0, "surface_density = 0"},
        {table.density, 0, NAN, "surface_density"},
        {table.thickness, 5, INFINITY, "sound_speed"},
        {table.thickness, 6, 3e5, "speed of light"},
    };
    for (size_t i = 0; i < COUNT(faults); i++) {
        for (size_t row = 0; row < 8; row++) {
            table.r[row] = pow(2, (double)row);
            table.density[row] = table.thickness[row] = 0.01;
        }
        faults[i].column[faults[i].row] = faults[i].value;
        dw_disk_table *fitted = NULL;
        dw_message why;
        size_t row = 0;
        assert_int_equal(dw_disk_table_new(&fitted, 8, table.r, table.density, table.thickness,
                                           DW_SOUND_SPEED, &row, &why),
                         DW_BAD_INPUT);
        assert_null(fitted);
        assert_int_equal(row, faults[i].row);
        assert_non_null(strstr(why.text, faults[i].message));
    }

    dw_disk_table *fitted = NULL;
    assert_int_equal(dw_disk_table_new(&fitted, 1, table.r, table.density, table.thickness,
                                       DW_SOUND_SPEED, NULL, NULL),
                     DW_BAD_INPUT);
    dw_settings settings = defaults();
    settings.background = DW_TABLE;
    dw_solver *solver = solver_for(settings);
    dw_result result;
    assert_int_equal(dw_torque(solver, &sloped, &result), DW_BAD_INPUT);
    assert_non_null(strstr(dw_solver_message(solver), "dw_solver_set_table"));
    dw_solver_free(solver);
}

/* Rows may be spaced in any way: crowded to 1e-9 of the radius, with wide gaps between. */
static void uneven_rows_keep_a_smooth_profile(void **state) {
    (void)state;
    gsl_rng *random = seeded(32);
    for (int trial = 0; trial < 30; trial++) {
        table.count = 2 + gsl_rng_uniform_int(random, 200);
        for (size_t i = 0; i < table.count; i++) {
            table.r[i] =
                i ? table.r[i - 1] * (1 + pow(10, gsl_ran_flat(random, trial % 2 ? -9 : -3, -0.3)))
                  : 10;
            table.density[i] = pow(table.r[i], -1.5);
            table.thickness[i] = 0.02 * pow(table.r[i], 0.1);
        }
        dw_disk_table *fitted = table_of(&table);
        dw_solver *solver = solver_with(defaults(), fitted);
        for (size_t i = 0; i < table.count; i++) {
            dw_disk local = {.a = table.r[i]};
            double density = 0;
            dw_complete_disk(solver, &local, &density);
            assert_near(density / table.density[i], 1, 1e-6);
            assert_near(local.p, 1.5, 1e-4);
            assert_near(local.q, 0.8, 1e-4);
        }
        dw_solver_free(solver);
        dw_disk_table_free(fitted);
    }
    gsl_rng_free(random);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_power_law_is_kept_exactly),
        cmocka_unit_test(a_table_of_an_alpha_disk_gives_its_torque),
        cmocka_unit_test(tables_of_the_built_in_disks_serve_every_gas),
        cmocka_unit_test(flawed_rows_give_the_torque_within_its_error),
        cmocka_unit_test(a_kink_is_smoothed_over_a_scale_height_and_flagged),
        cmocka_unit_test(orbits_near_the_ends_are_flagged_and_past_them_get_a_status),
        cmocka_unit_test(an_open_boundary_needs_no_good_gas_far_inside),
        cmocka_unit_test(the_order_of_rows_and_empty_ends_change_nothing),
        cmocka_unit_test(bad_rows_are_named_with_a_cure),
        cmocka_unit_test(uneven_rows_keep_a_smooth_profile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
