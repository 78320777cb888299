/* A program written for release 1.1.0, which calls the functions that it added. It is compiled with
 * the released headers and with the current ones. The expected numbers are the release's own. */
#include "../release_support.h"

static void assert_within(double value, double expected, double relative) {
    assert_true(fabs(value - expected) <= relative * fmax(1, fabs(expected)));
}

static void the_covariant_field_and_the_open_boundary_keep_their_meaning(void **state) {
    (void)state;
    dw_settings settings = defaults();
    settings.field = DW_COVARIANT;
    settings.boundary = DW_OPEN;
    assert_near(solve(settings, disk).torque, 1.82098906);
}

static void the_novikov_thorne_disks_keep_their_meaning(void **state) {
    (void)state;
    dw_disk accreting = {.a = 20, .chi = 0.9, .mdot = 1, .b = DW_DEFAULT_SOFTENING};
    dw_settings settings = defaults();
    settings.background = DW_BETA_DISK;
    assert_near(solve(settings, accreting).torque, 1.72078467);
    settings.background = DW_ALPHA_DISK;
    assert_near(solve(settings, accreting).torque, 1.23875072);

    double surface_density = 0;
    dw_solver *solver = new_solver(settings);
    dw_complete_disk(solver, &accreting, &surface_density);
    assert_near(accreting.h0, 0.03839657);
    assert_near(accreting.p, -1.12352304);
    assert_near(accreting.q, 2.27216300);
    assert_near(surface_density, 179.34262924);
    dw_solver_free(solver);
}

static void a_table_of_a_power_law_gives_its_torque(void **state) {
    (void)state;
    enum { ROWS = 200 };
    double r[ROWS], density[ROWS], sound_speed[ROWS];
    const double speed_at_orbit = disk.h0 * disk.a / (pow(disk.a, 1.5) + disk.chi);
    for (int i = 0; i < ROWS; i++) {
        r[i] = 2 * pow(1.04, i);
        density[i] = pow(r[i], -disk.p);
        sound_speed[i] = speed_at_orbit * pow(r[i] / disk.a, -disk.q / 2);
    }
    dw_disk_table *table = NULL;
    assert_int_equal(
        dw_disk_table_new(&table, ROWS, r, density, sound_speed, DW_SOUND_SPEED, NULL, NULL),
        DW_SUCCESS);
    dw_settings settings = defaults();
    settings.background = DW_TABLE;
    dw_solver *solver = new_solver(settings);
    dw_solver_set_table(solver, table);
    dw_result result;
    assert_int_equal(dw_torque(solver, &disk, &result), DW_SUCCESS);
    assert_within(result.torque, solve(defaults(), disk).torque, 1e-5);
    dw_solver_free(solver);
    dw_disk_table_free(table);
}

static void three_dimensions_keep_their_meaning(void **state) {
    (void)state;
    dw_settings settings;
    dw_settings_init_3d(&settings);
    const dw_result result = solve(settings, disk);
    assert_within(result.torque, 2.703, settings.tolerance);
    assert_true(isnan(result.torque_lindblad));
}

static void an_eccentric_orbit_and_its_modes_keep_their_meaning(void **state) {
    (void)state;
    dw_disk orbit = disk;
    orbit.h0 = 0.1;
    orbit.e = 0.05;
    dw_settings settings;
    dw_settings_init_eccentric(&settings);
    const dw_result result = solve(settings, orbit);
    assert_within(result.torque, 2.001851, settings.tolerance);
    assert_within(result.power, 2.239653, settings.tolerance);
    assert_within(result.radial, 0.280648, settings.tolerance);
    assert_within(result.a_rate, -4.615819, settings.tolerance);
    assert_within(result.e_rate, -102.7067, settings.tolerance);

    enum { ROOM = 200 };
    const int m = 2;
    dw_mode sum, terms[ROOM];
    settings.modes = 1;
    dw_solver *solver = new_solver(settings);
    assert_int_equal(dw_modes(solver, &orbit, &m, 1, &sum), DW_SUCCESS);
    assert_in_range(dw_mode_terms(solver, terms, ROOM), 3, ROOM);
    const dw_mode *term = &terms[1 - terms[0].n];
    assert_int_equal(term->n, 1);
    assert_within(term->torque, 0.023155, settings.tolerance);
    assert_within(term->power, 0.032942, settings.tolerance);
    assert_within(term->radial, 0.011578, settings.tolerance);
    dw_solver_free(solver);
}

/* A compiled program holds these bits as constants, so the entries may never move. */
enum { GIVEN_A_AND_CHI = 3, GIVEN_MDOT = 1 << 6, GIVEN_FIELD = 1 << 1 };

static void settings_are_completed_and_parameters_checked(void **state) {
    (void)state;
    dw_settings settings;
    dw_settings_init(&settings);
    settings.dimensions = 3;
    dw_complete_settings(&settings, 0);
    assert_int_equal(settings.thermodynamics, DW_LOCALLY_ISOTHERMAL);

    dw_settings_init(&settings);
    settings.field = DW_TETRAD;
    assert_int_equal(dw_complete_eccentric_settings(&settings, GIVEN_FIELD, NULL), DW_BAD_INPUT);
    dw_settings_init(&settings);
    assert_int_equal(dw_complete_eccentric_settings(&settings, 0, NULL), DW_SUCCESS);
    assert_int_equal(settings.field, DW_COVARIANT);

    size_t wrong = 0;
    assert_int_equal(dw_check_parameters(&settings, GIVEN_A_AND_CHI, &wrong, NULL), DW_BAD_INPUT);
    assert_string_equal(dw_fields(DW_DISK_FIELDS, wrong)->name, "h0");
    settings.background = DW_ALPHA_DISK;
    assert_int_equal(dw_check_parameters(&settings, GIVEN_A_AND_CHI | GIVEN_MDOT, NULL, NULL),
                     DW_SUCCESS);
}

static void the_tables_of_fields_agree_with_the_header(void **state) {
    (void)state;
    assert_member(DW_DISK_FIELDS, dw_disk, mdot);
    assert_member(DW_DISK_FIELDS, dw_disk, e);
    assert_member(DW_SETTING_FIELDS, dw_settings, dimensions);
    assert_member(DW_ROW_FIELDS, dw_result, e_rate);
    assert_member(DW_MODE_FIELDS, dw_mode, radial_error);
    assert_member(DW_MODE_FIELDS, dw_mode, n);
    assert_true(dw_field_named(DW_DISK_FIELDS, "b")->only_in_2d);
    assert_false(dw_field_named(DW_DISK_FIELDS, "a")->only_in_2d);

    assert_choice(DW_RESULT_FIELDS, status, DW_OUTSIDE_TABLE, "outside_table");
    assert_choice(DW_RESULT_FIELDS, status, DW_TOO_THIN, "too_thin");
    assert_choice(DW_RESULT_FIELDS, status, DW_TOO_THICK, "too_thick");
    assert_choice(DW_RESULT_FIELDS, status, DW_TOO_MANY_MODES, "too_many_modes");
    assert_choice(DW_RESULT_FIELDS, flags, ilogb(DW_INNER_BOUNDARY), "inner_boundary");
    assert_choice(DW_RESULT_FIELDS, flags, ilogb(DW_TABLE_SMOOTHING), "table_smoothing");
    assert_choice(DW_RESULT_FIELDS, flags, ilogb(DW_TABLE_EDGE), "table_edge");
    assert_choice(DW_RESULT_FIELDS, flags, ilogb(DW_NEAR_COROTATION), "near_corotation");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_covariant_field_and_the_open_boundary_keep_their_meaning),
        cmocka_unit_test(the_novikov_thorne_disks_keep_their_meaning),
        cmocka_unit_test(a_table_of_a_power_law_gives_its_torque),
        cmocka_unit_test(three_dimensions_keep_their_meaning),
        cmocka_unit_test(an_eccentric_orbit_and_its_modes_keep_their_meaning),
        cmocka_unit_test(settings_are_completed_and_parameters_checked),
        cmocka_unit_test(the_tables_of_fields_agree_with_the_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
