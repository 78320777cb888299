/* Eccentric orbits against outside truth: reference values, limits and conservation laws. */
#include "reference_rows.h"

#include "physics/geodesic.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

enum { ORBITS = 30, MODES = 153, MOST_TERMS = 400 };

static void check_orbit(reference_row row, double tolerance) {
    row.settings.tolerance = tolerance;
    const dw_result result = torque_of(row.settings, row.disk);
    const dw_result known = {.torque = row.torque,
                             .power = row.power,
                             .radial = row.radial,
                             .a_rate = row.a_rate,
                             .e_rate = row.disk.e > 0 ? row.e_rate : NAN};
    assert_int_equal(result.status, DW_OK);
    assert_true(relative_error(result) <= tolerance && isnan(result.e_rate) == isnan(known.e_rate));
    assert_results_near(result, known, relative_error(result) + row.uncertainty);
}

static void the_sums_are_within_their_errors_of_the_reference(void **state) {
    (void)state;
    static reference_row orbits[ORBITS];
    assert_int_equal(read_reference("eccentric_torques.csv", defaults_eccentric(), orbits, ORBITS),
                     ORBITS);
    for (int i = 0; i < ORBITS; i++) {
        check_orbit(orbits[i], 1e-4);
        if (orbits[i].disk.e < 1.3 * orbits[i].disk.h0)
            check_orbit(orbits[i], 1e-6);
    }
}

/* The modes of one m. Returns how many there are. */
static size_t terms_of(dw_settings settings, dw_disk disk, int m, dw_mode terms[MOST_TERMS]) {
    settings.modes = 1;
    dw_solver *solver = solver_for(settings);
    dw_mode total;
    assert_int_equal(dw_modes(solver, &disk, &m, 1, &total), DW_SUCCESS);
    const size_t count = dw_mode_terms(solver, terms, MOST_TERMS);
    assert_in_range(count, 1, MOST_TERMS);
    dw_solver_free(solver);
    return count;
}

static dw_mode term_of(dw_settings settings, dw_disk disk, int m, int n) {
    static dw_mode terms[MOST_TERMS];
    const size_t count = terms_of(settings, disk, m, terms);
    assert_in_range(n - terms[0].n, 0, count - 1);
    return terms[n - terms[0].n];
}

static void single_modes_match_the_reference_on_every_path(void **state) {
    (void)state;
    static reference_row known[MODES];
    dw_settings settings = defaults_eccentric();
    settings.tolerance = 1e-6;
    assert_int_equal(read_reference("eccentric_modes.csv", settings, known, MODES), MODES);
    for (int i = 0; i < MODES; i++)
        for (int simd = DW_SIMD_AUTO; simd <= (i % 8 ? DW_SIMD_AUTO : DW_SIMD_AVX512); simd++) {
            if (!has_simd(simd))
                continue;
            known[i].settings.simd = simd;
            const dw_mode mode =
                term_of(known[i].settings, known[i].disk, (int)known[i].m, (int)known[i].n);
            assert_near(mode.torque, known[i].torque, 1e-7);
            assert_near(mode.power, known[i].power, 1e-7);
        }
}

static void the_estimate_covers_the_error(void **state) {
    (void)state;
    gsl_rng *random = seeded(31);
    for (int i = 0; i < 16; i++) {
        dw_settings settings = defaults_eccentric();
        dw_disk disk = ordinary_disk(random, 0.06);
        disk.b = fmax(disk.b, 0.6);
        disk.e = disk.h0 * gsl_ran_flat(random, 0, 2);
        disk.a /= 1 - disk.e;
        settings.gravity = i % 5 == 4 ? DW_NEWTONIAN : DW_KERR;
        settings.thermodynamics = i % 3 == 2 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
        settings.tolerance = i % 2 ? 1e-4 : 1e-2;
        const dw_result rough = torque_of(settings, disk);
        settings.tolerance /= 50;
        settings.path_height = 0.6;
        settings.wave_zone = 1.3;
        const dw_result fine = torque_of(settings, disk);
        assert_int_equal(rough.status, DW_OK);
        assert_results_near(rough, fine, relative_error(rough) + relative_error(fine));
    }
    gsl_rng_free(random);
}

/* Waves that are driven beyond a rough path's ends are all that such a mode has. */
static void a_weak_modes_error_covers_it(void **state) {
    (void)state;
    const dw_disk disk = ECCENTRIC(15, 0.1, 0.5, 0.1, 1, 0.5);
    dw_settings rough = defaults_eccentric(), fine = rough;
    rough.tolerance = 1e-2;
    fine.tolerance = 1e-7;
    static dw_mode terms[MOST_TERMS], truth[MOST_TERMS];
    const size_t count = terms_of(rough, disk, 2, terms);
    terms_of(fine, disk, 2, truth);
    for (const dw_mode *term = terms; term < terms + count; term++)
        assert_near(term->torque, truth[term->n - truth[0].n].torque, term->torque_error);
}

static void a_small_e_tends_to_the_circular_orbit(void **state) {
    (void)state;
    static rows table;
    fill_rows(&table, (dw_disk)POWER_LAW(25, 0.3, 0.06, 1, 1, 0.6), true, 2, 400, 700);
    dw_disk_table *ring = table_of(&table);
    for (int i = 0; i < 6; i++) {
        dw_settings settings = defaults_eccentric();
        settings.tolerance = 1e-6;
        settings.background = i < 4 ? i : DW_POWER_LAW;
        settings.boundary = i == 4 ? DW_OPEN : DW_RADIATIVE;
        settings.thermodynamics = i == 5 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
        dw_solver *solver = solver_with(settings, i == DW_TABLE ? ring : NULL);
        dw_disk disk = ECCENTRIC(i < 4 ? 25 : 11, 0, 0.3, 0.06, 1, 1);
        const dw_result circular = torque_with(solver, disk);
        assert_true(circular.power == circular.torque && circular.radial == 0);
        disk.e = 1e-5;
        const dw_result small = torque_with(solver, disk);
        disk.e = 1e-60;
        const dw_result tiny = torque_with(solver, disk);
        assert_true(small.status == DW_OK && tiny.status == DW_OK && small.e_rate < 0);
        assert_results_near(small, circular, 2e-6);
        assert_results_near(tiny, small, 2e-6);
        assert_near(tiny.radial / small.radial * 1e110, 1, 2e-6);
        assert_true(small.m95 == circular.m95 && small.flags == circular.flags);
        dw_solver_free(solver);
    }
    dw_disk_table_free(ring);
}

static void kerr_tends_to_newtonian_gravity(void **state) {
    (void)state;
    const dw_disk disk = ECCENTRIC(1e8, 0.15, 0.7, 0.1, 0.5, 0.5);
    dw_settings settings = defaults_eccentric();
    settings.m_min = 2; /* lower modes reach the inner edge, which differs */
    settings.tolerance = 1e-5;
    const dw_result kerr = torque_of(settings, disk);
    settings.gravity = DW_NEWTONIAN;
    assert_results_near(kerr, torque_of(settings, disk), 1e-5);
}

static void a_table_of_a_power_law_gives_its_results(void **state) {
    (void)state;
    static rows table;
    const dw_disk disk = ECCENTRIC(14, 0.12, 0.6, 0.08, 1.5, 0.75);
    fill_rows(&table, disk, false, 2, 700, 300);
    dw_disk_table *fitted = table_of(&table);
    dw_solver *solver = solver_with(defaults_eccentric(), fitted);
    const dw_result result = torque_with(solver, disk);
    assert_int_equal(result.status, DW_OK);
    assert_results_near(result, torque_of(defaults_eccentric(), disk), 1e-4);
    assert_int_equal(torque_with(solver, (dw_disk)ECCENTRIC(600, 0.2, 0.6, 0, 0, 0)).status,
                     DW_OUTSIDE_TABLE);
    dw_solver_free(solver);
    dw_disk_table_free(fitted);
}

/* The rates come from the orbit's radial action, and this takes its energy instead. */
static void the_orbit_loses_the_power_and_the_torque_that_the_disk_gains(void **state) {
    (void)state;
    const dw_disk disk = ECCENTRIC(7, 0.25, 0.8, 0.15, 1, 1);
    const dw_result result = torque_of(defaults_eccentric(), disk);
    const double dt = 1e-7, frequency = 1 / (pow(disk.a, 1.5) + disk.chi);
    dw_geodesic orbit[2];
    for (int i = 0; i < 2; i++)
        orbit[i] = dw_geodesic_of(false, disk.chi, disk.a * exp((i - 0.5) * dt * result.a_rate),
                                  disk.e * exp((i - 0.5) * dt * result.e_rate));
    const double unit = dt * disk.a * disk.a * frequency;
    assert_near((orbit[0].L - orbit[1].L) / unit, result.torque, 1e-6);
    assert_near((orbit[0].E - orbit[1].E) / (unit * frequency), result.power, 1e-6);
}

/* Slides a, so that the corotation of one mode passes an edge. */
static void check_no_step(dw_settings settings, dw_disk disk, int m, int n, double last_a) {
    double low = disk.a, high = last_a;
    settings.tolerance = 1e-5;
    const double start = term_of(settings, disk, m, n).torque;
    disk.a = high;
    double values[2] = {start, term_of(settings, disk, m, n).torque}, size = 0;
    /* Bisection towards the larger change ends at a step, if there is one. */
    for (int i = 0; i < 22; i++) {
        disk.a = (low + high) / 2;
        const dw_mode middle = term_of(settings, disk, m, n);
        const bool in_first = fabs(middle.torque - values[0]) > fabs(middle.torque - values[1]);
        *(in_first ? &high : &low) = disk.a;
        values[in_first] = middle.torque;
        size = fmax(size, fabs(middle.torque));
    }
    assert_true(size > 1e-5);
    assert_near(values[1], values[0], 1e-4 * size + 1e-8);
}

static void a_corotation_crosses_an_edge_without_a_step(void **state) {
    (void)state;
    const dw_disk disk = ECCENTRIC(7.6, 0.08, 0, 0.08, 1, 1);
    dw_settings settings = defaults_eccentric();
    /* Mode (1, 1) corotates at the ISCO near a = 7.9, and (1, -1) at 5 a near a = 35. */
    check_no_step(settings, disk, 1, 1, 8.4);
    check_no_step(settings, (dw_disk)ECCENTRIC(28, 0.08, 0, 0.08, 1, 1), 1, -1, 44);
    settings.background = DW_ALPHA_DISK;
    check_no_step(settings, (dw_disk)ECCENTRIC(7.6, 0.02, 0, 0.02, 0, 0), 1, 1, 8.8);
}

/* Its density diverges at the ISCO, which mode (1, 1) passes on the way. */
static void the_alpha_disk_has_no_spike(void **state) {
    (void)state;
    dw_settings settings = defaults_eccentric();
    settings.background = DW_ALPHA_DISK;
    settings.tolerance = 1e-2;
    double e_rate[12];
    for (size_t i = 0; i < COUNT(e_rate); i++) {
        const dw_disk disk = {.a = 7.6 + 0.07 * (double)i, .b = 0.6, .mdot = 3, .e = 0.003};
        e_rate[i] = torque_of(settings, disk).e_rate;
        if (i >= 2)
            assert_near(e_rate[i - 1], (e_rate[i] + e_rate[i - 2]) / 2, -0.03 * e_rate[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sums_are_within_their_errors_of_the_reference),
        cmocka_unit_test(single_modes_match_the_reference_on_every_path),
        cmocka_unit_test(the_estimate_covers_the_error),
        cmocka_unit_test(a_weak_modes_error_covers_it),
        cmocka_unit_test(a_small_e_tends_to_the_circular_orbit),
        cmocka_unit_test(kerr_tends_to_newtonian_gravity),
        cmocka_unit_test(a_table_of_a_power_law_gives_its_results),
        cmocka_unit_test(the_orbit_loses_the_power_and_the_torque_that_the_disk_gains),
        cmocka_unit_test(a_corotation_crosses_an_edge_without_a_step),
        cmocka_unit_test(the_alpha_disk_has_no_spike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
