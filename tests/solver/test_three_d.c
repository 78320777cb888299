/* Three dimensions against outside truth: the reference tables, limits, and other paths. */
#include "reference_rows.h"

enum { DISKS = 45, MODES = 20 };

static dw_result solved(const reference_row *row, dw_settings settings) {
    dw_disk_table *table = table_for(row, true);
    dw_solver *solver = solver_with(settings, table);
    const dw_result result = torque_with(solver, row->disk);
    dw_solver_free(solver);
    dw_disk_table_free(table);
    return result;
}

static void check_disks(const char *name, dw_settings settings, int count) {
    reference_row disks[DISKS] = {0};
    assert_int_equal(read_reference(name, settings, disks, DISKS), count);
    for (int simd = DW_SIMD_PORTABLE; simd <= DW_SIMD_AVX512; simd++) {
        if (!has_simd(simd))
            continue;
        int covered = 0;
        for (reference_row *row = disks; row < disks + count; row++) {
            row->settings.simd = simd;
            const dw_result result = solved(row, row->settings);
            assert_int_equal(result.status, DW_OK);
            assert_near(result.torque, row->torque,
                        5e-3 * scale_of(row->torque) + row->uncertainty);
            covered += fabs(result.torque - row->torque) <= result.torque_error + row->uncertainty;
        }
        print_message("vector path %d: torque_error covers %d of %d disks\n", simd, covered, count);
        assert_true(covered >= 0.9 * count);
    }
}

static void every_disk_on_every_vector_path(void **state) {
    (void)state;
    check_disks("torques_3d.csv", defaults_3d(), DISKS);
    check_disks("torques_3d_adiabatic.csv", defaults_polytrope(1), 15);
}

static void check_modes(const char *name, dw_settings settings, int count) {
    reference_row modes[MODES] = {0};
    assert_int_equal(read_reference(name, settings, modes, MODES), count);
    for (reference_row *row = modes; row < modes + count; row++) {
        row->settings.m_min = row->settings.m_max = (int)row->m;
        assert_near(solved(row, row->settings).torque, row->torque, 2e-4 + row->uncertainty);
    }
}

static void every_mode(void **state) {
    (void)state;
    check_modes("modes_3d.csv", defaults_3d(), MODES);
    check_modes("modes_3d_adiabatic.csv", defaults_polytrope(1), 12);
}

/* The reference table extrapolates from n = 126, and gives 2.23572 for this disk. The plain
 * solver's sum up to n = 1022 is 2.23193, and its extrapolation from there is 2.23329 and still
 * falling. */
static void the_sum_over_components_is_converged(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    settings.gravity = DW_NEWTONIAN;
    settings.tolerance = 1e-4;
    const dw_result result = torque_of(settings, (dw_disk)POWER_LAW(1, 0, 0.1, 0.5, 1, 0));
    assert_int_equal(result.status, DW_OK);
    assert_true(result.torque > 2.23193 && result.torque < 2.23329);
}

static void the_path_and_the_ends_do_not_matter(void **state) {
    (void)state;
    reference_row disks[DISKS] = {0};
    read_reference("torques_3d.csv", defaults_3d(), disks, DISKS);
    for (reference_row *row = disks + 1; row < disks + DISKS; row += 4) {
        dw_settings settings = row->settings;
        settings.tolerance = 5e-4;
        const dw_result usual = solved(row, settings), rough = solved(row, row->settings);
        assert_int_equal(usual.status, DW_OK);
        assert_near(rough.torque, usual.torque, rough.torque_error);

        const double others[][2] = {{0.4, 1}, {1.5, 1}, {1, 4}};
        for (size_t i = 0; i < COUNT(others); i++) {
            settings.path_height = others[i][0];
            settings.wave_zone = others[i][1];
            const dw_result other = solved(row, settings);
            assert_true(other.torque != usual.torque);
            assert_near(other.torque, usual.torque, 5e-4 * scale_of(usual.torque));
        }
    }
}

static void check_newtonian_limit(dw_settings settings) {
    settings.tolerance = 1e-4;
    dw_disk disk = POWER_LAW(1e8, 0.9, 0.04, -0.5, 0.8, 0);
    const double far = torque_of(settings, disk).torque;
    disk.a = 1000;
    const double middle = torque_of(settings, disk).torque;
    disk.a = 100;
    const double near = torque_of(settings, disk).torque;
    settings.gravity = DW_NEWTONIAN;
    const double newtonian = torque_of(settings, disk).torque;

    assert_near(far, newtonian, 1e-5);
    assert_true(fabs(near - newtonian) > 5e-3);
    /* The leading correction goes as 1 / a. */
    assert_near((near - newtonian) / (middle - newtonian), 10, 3);
}

static void kerr_tends_to_newtonian(void **state) {
    (void)state;
    check_newtonian_limit(defaults_3d());
    check_newtonian_limit(defaults_polytrope(4. / 3));
}

/* Tanaka, Takeuchi & Ward (2002), ApJ 565, 1257. */
static void a_thin_newtonian_disk_is_near_the_classic_result(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    settings.gravity = DW_NEWTONIAN;
    for (int i = 0; i <= 4; i++) {
        const double p = i / 8.0;
        const dw_result result = torque_of(settings, (dw_disk)POWER_LAW(1, 0, 2e-4, p, 0, 0));
        assert_int_equal(result.status, DW_OK);
        assert_near(result.torque, 1.364 + 0.541 * p, 0.05);
        assert_near(result.torque, 1.393 + 0.571 * p, 3e-3);
    }
}

/* With p + q + F = 0, corotation lies exactly at the secondary. */
static void corotation_may_meet_the_secondary(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    settings.gravity = DW_NEWTONIAN;
    settings.tolerance = 2e-4;
    double torque[3];
    for (int i = 0; i < 3; i++) {
        const dw_disk disk = POWER_LAW(1, 0, 0.05, -1.55 + 0.05 * i, 0, 0);
        const dw_result result = torque_of(settings, disk);
        assert_int_equal(result.status, DW_OK);
        torque[i] = result.torque;
    }
    assert_near(torque[1], (torque[0] + torque[2]) / 2, 2e-4);
}

/* Far inside these orbits the disk is as thick as it is wide, and would reflect the waves. The
 * torque must go on smoothly from the radii at which the ISCO ends the path first. */
static void a_hot_inner_disk_reflects_nothing(void **state) {
    (void)state;
    const double radii[] = {30, 50, 100, 300, 1e4};
    double before = INFINITY;
    for (size_t i = 0; i < COUNT(radii); i++) {
        const dw_result result =
            torque_of(defaults_3d(), (dw_disk)POWER_LAW(radii[i], 0, 0.08, -0.5, 2.5, 0));
        assert_int_equal(result.status, DW_OK);
        assert_true(result.torque < before && result.torque > 2.4);
        before = result.torque;
    }
}

/* An alpha disk's density grows without limit towards the ISCO, and so would any torque that an end
 * leaves out. */
static void a_cold_edge_adds_no_torque(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    settings.background = DW_ALPHA_DISK;
    const dw_disk disk = {.a = 4.36, .chi = 0.718, .h0 = 0.043};
    const dw_mode usual = mode_of(settings, disk, 1);
    settings.wave_zone = 3;
    assert_near(mode_of(settings, disk, 1).torque, usual.torque, 1e-3);
}

/* In a wide orbit, the inner Lindblad resonance of mode 1 lies far inside it. So low a mode has the
 * same torque in two dimensions. */
static void the_innermost_resonance_counts_in_dense_gas(void **state) {
    (void)state;
    dw_settings flat = defaults_3d();
    flat.dimensions = 2;
    flat.boundary = DW_OPEN;
    flat.tolerance = 1e-4;
    for (int decades = 3; decades <= 6; decades++) {
        const dw_disk disk = POWER_LAW(pow(10, decades), 0, 0.001, 6, 0, 0.6);
        const double expected = mode_of(flat, disk, 1).torque;
        assert_near(mode_of(defaults_3d(), disk, 1).torque, expected, 1e-3 * scale_of(expected));
        assert_true(expected < -4e-3 && torque_of(defaults_3d(), disk).flags & DW_FAR_FIELD);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_disk_on_every_vector_path),
        cmocka_unit_test(every_mode),
        cmocka_unit_test(the_sum_over_components_is_converged),
        cmocka_unit_test(the_path_and_the_ends_do_not_matter),
        cmocka_unit_test(kerr_tends_to_newtonian),
        cmocka_unit_test(a_thin_newtonian_disk_is_near_the_classic_result),
        cmocka_unit_test(corotation_may_meet_the_secondary),
        cmocka_unit_test(a_hot_inner_disk_reflects_nothing),
        cmocka_unit_test(a_cold_edge_adds_no_torque),
        cmocka_unit_test(the_innermost_resonance_counts_in_dense_gas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
