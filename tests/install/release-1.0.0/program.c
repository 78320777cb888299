/* A program written for release 1.0.0, which calls all of its functions. It is compiled with the
 * released headers, as an old binary was, and with the current ones, as old source code is. Both
 * run with the current shared library. The expected numbers are the release's own results. */
#include "../release_support.h"

static void each_member_of_a_result_keeps_its_meaning(void **state) {
    (void)state;
    const dw_result result = solve(defaults(), disk);
    assert_near(result.torque, 1.76812814);
    assert_near(result.torque_lindblad, 2.90716925);
    assert_near(result.torque_corotation, -1.13904111);
    assert_near(result.torque_inner, -7.89361509);
    assert_near(result.torque_outer, 10.80078435);
    assert_true(result.torque_error > 0 && result.torque_error <= TOLERANCE * result.torque);
    assert_near(result.torque_pressureless, 1.64022070);
    assert_near(result.r_isco, 2.32088304);
    assert_near(result.r_corotation, 14.97477975);
    assert_int_equal(result.m95, 58);
    assert_int_equal(result.m45_lindblad, 11);
    assert_true(result.modes > result.m95);
    assert_int_equal(result.status, DW_OK);
    assert_int_equal(result.flags, 0);

    assert_near(dw_isco(disk.chi), result.r_isco);
    assert_near(dw_pressureless(disk.a, disk.chi, disk.h0, disk.p, 11), 1.64022070);
}

#define assert_setting_gives(member, value, expected)                                              \
    do {                                                                                           \
        dw_settings settings = defaults();                                                         \
        settings.member = value;                                                                   \
        assert_near(solve(settings, disk).torque, expected);                                       \
    } while (0)

static void each_setting_keeps_its_meaning(void **state) {
    (void)state;
    assert_setting_gives(gravity, DW_NEWTONIAN, 1.97981197);
    assert_setting_gives(field, DW_TETRAD, 1.76608885);
    assert_setting_gives(thermodynamics, DW_LOCALLY_ISOTHERMAL, 2.06550103);
    assert_setting_gives(gamma, 1.4, 1.58830249);
    assert_setting_gives(boundary, DW_PAPER, 1.74437495);
}

static void the_tables_of_fields_agree_with_the_header(void **state) {
    (void)state;
    assert_member(DW_DISK_FIELDS, dw_disk, b);
    assert_member(DW_MODE_FIELDS, dw_mode, m);
    assert_member(DW_RESULT_FIELDS, dw_result, flags);
    assert_member(DW_SETTING_FIELDS, dw_settings, m_min);
    assert_member(DW_SETTING_FIELDS, dw_settings, m_max);
    assert_member(DW_SETTING_FIELDS, dw_settings, n_wkb);
    assert_member(DW_SETTING_FIELDS, dw_settings, n_corotation);
    assert_member(DW_SETTING_FIELDS, dw_settings, method);
    assert_member(DW_SETTING_FIELDS, dw_settings, simd);
    assert_member(DW_SETTING_FIELDS, dw_settings, pole_displacement);
    assert_member(DW_SETTING_FIELDS, dw_settings, path_height);
    assert_member(DW_SETTING_FIELDS, dw_settings, wave_zone);

    assert_choice(DW_SETTING_FIELDS, gravity, DW_KERR, "kerr");
    assert_choice(DW_SETTING_FIELDS, field, DW_COORDINATE, "coordinate");
    assert_choice(DW_SETTING_FIELDS, thermodynamics, DW_ADIABATIC, "adiabatic");
    assert_choice(DW_SETTING_FIELDS, boundary, DW_RADIATIVE, "radiative");
    assert_choice(DW_SETTING_FIELDS, method, DW_SPECTRAL, "spectral");
    assert_choice(DW_SETTING_FIELDS, method, DW_MIDPOINT, "midpoint");
    assert_choice(DW_SETTING_FIELDS, simd, DW_SIMD_AUTO, "auto");
    assert_choice(DW_SETTING_FIELDS, simd, DW_SIMD_PORTABLE, "portable");
    assert_choice(DW_SETTING_FIELDS, simd, DW_SIMD_SCALAR, "scalar");
    assert_choice(DW_SETTING_FIELDS, simd, DW_SIMD_AVX2, "avx2");
    assert_choice(DW_SETTING_FIELDS, simd, DW_SIMD_AVX512, "avx512");
    assert_choice(DW_RESULT_FIELDS, status, DW_NOT_CONVERGED, "not_converged");
    assert_choice(DW_RESULT_FIELDS, status, DW_INSIDE_ISCO, "inside_isco");
    assert_choice(DW_RESULT_FIELDS, status, DW_NO_EQUILIBRIUM, "no_equilibrium");
    assert_choice(DW_RESULT_FIELDS, flags, DW_NEAR_ISCO / 2, "near_isco");
    assert_choice(DW_RESULT_FIELDS, flags, DW_FAR_FIELD / 2, "far_field");

    assert_int_equal(dw_field_named(DW_SETTING_FIELDS, "m_min")->type, DW_INTEGER);
    assert_int_equal(dw_field_named(DW_SETTING_FIELDS, "m_max")->type, DW_AUTO_INTEGER);
    assert_int_equal(dw_field_named(DW_SETTING_FIELDS, "modes")->type, DW_BOOLEAN);
    assert_int_equal(dw_field_named(DW_RESULT_FIELDS, "status")->type, DW_CHOICE);
    assert_int_equal(dw_field_named(DW_RESULT_FIELDS, "flags")->type, DW_FLAGS);
}

static void a_field_reads_writes_and_checks_its_member(void **state) {
    (void)state;
    const dw_field *a = dw_fields(DW_DISK_FIELDS, 0);
    assert_string_equal(a->name, "a");
    assert_string_equal(a->section, "");
    assert_string_equal(a->unit, "M");
    assert_non_null(strstr(a->meaning, "radius"));
    assert_int_equal(a->type, DW_REAL);
    assert_true(isnan(a->fallback) && a->min <= 1 && a->max >= 1e6 && !a->names && !a->cures);

    dw_disk copy = disk;
    dw_field_set(a, &copy, 20);
    assert_true(copy.a == 20 && dw_field_get(a, &copy) == 20);
    dw_message why;
    assert_int_equal(dw_field_check(a, 20, &why), DW_SUCCESS);
    assert_int_equal(dw_field_check(a, -1, &why), DW_BAD_INPUT);
    assert_non_null(strstr(why.text, "a = -1"));
}

/* A program that walks a table must not be led past the end of its own struct. */
static void the_tables_end_with_the_structs_of_this_header(void **state) {
    (void)state;
    const size_t sizes[] = {[DW_DISK_FIELDS] = sizeof(dw_disk),
                            [DW_SETTING_FIELDS] = sizeof(dw_settings),
                            [DW_RESULT_FIELDS] = sizeof(dw_result),
                            [DW_MODE_FIELDS] = sizeof(dw_mode)};
    for (dw_table table = DW_DISK_FIELDS; table <= DW_MODE_FIELDS; table++) {
        size_t last = 0;
        const dw_field *field = NULL;
        for (size_t i = 0; (field = dw_fields(table, i)); i++) {
            assert_ptr_equal(dw_field_named(table, field->name), field);
            last = field->offset > last ? field->offset : last;
        }
        assert_in_range(last, sizes[table] - sizeof(double), sizes[table] - sizeof(int));
    }
}

static void single_modes_and_their_profiles_keep_their_meaning(void **state) {
    (void)state;
    const int m[] = {2, 5};
    const double radius = 17;
    dw_mode modes[2];
    dw_sample samples[2];
    dw_solver *solver = new_solver(defaults());
    assert_int_equal(dw_modes(solver, &disk, m, 2, modes), DW_SUCCESS);
    assert_int_equal(modes[1].m, 5);
    assert_near(modes[1].torque, 0.03098806);
    assert_near(modes[1].torque_inner, -0.32310684);
    assert_near(modes[1].torque_outer, 0.47733422);
    assert_true(modes[1].torque_error > 0 && modes[1].torque_error < TOLERANCE);

    assert_int_equal(dw_profiles(solver, &disk, m, 2, &radius, 1, modes, samples), DW_SUCCESS);
    assert_near(samples[1].enthalpy[1], 0.01791577);
    assert_near(samples[1].velocity[0], -1.16222026);
    assert_near(samples[1].torque_density, 0.26696882);
    assert_near(samples[1].torque_cumulative, 0.01107050);
    assert_near(samples[1].flux, 0.45741667);
    assert_near(samples[1].flux_gradient, 0.26696882);
    dw_solver_free(solver);
}

static void a_sum_can_be_shared_out_and_its_modes_read(void **state) {
    (void)state;
    enum { MODES = 18, ROOM = 100 };
    dw_settings settings = defaults();
    settings.modes = 1;
    settings.m_min = 3;
    settings.m_max = 20;
    dw_solver *solver = new_solver(settings);

    int m[ROOM];
    size_t count = 0;
    dw_mode known[ROOM], summed[MODES];
    dw_result result;
    assert_int_equal(dw_planned_modes(solver, &disk, m, ROOM, &count), DW_SUCCESS);
    assert_in_range(count, 1, ROOM);
    assert_int_equal(dw_modes(solver, &disk, m, count, known), DW_SUCCESS);
    assert_int_equal(dw_torque_given(solver, &disk, known, count, &result), DW_SUCCESS);
    assert_near(result.torque, 0.85142458);
    assert_int_equal(dw_summed_modes(solver, summed, MODES), MODES);
    assert_int_equal(summed[MODES - 1].m, 20);

    double modes = 0;
    assert_true(dw_cost(solver, &disk, &modes) > 0 && modes > 0);
    dw_solver_free(solver);
}

static int ask_to_stop(void *context) {
    (void)context;
    return 1;
}

static void a_solver_describes_itself_and_its_failures(void **state) {
    (void)state;
    assert_true(strncmp(dw_version(), "1.", 2) == 0);
    assert_true(dw_solver_revision() > 0);
    dw_solver *solver = new_solver(defaults());
    assert_int_not_equal(dw_solver_simd(solver), DW_SIMD_AUTO);

    dw_disk disks[2] = {disk, disk};
    disks[1].chi = 2;
    dw_result results[2];
    assert_int_equal(dw_torque_batch(solver, disks, 2, results), DW_BAD_INPUT);
    assert_non_null(strstr(dw_solver_message(solver), "chi"));
    dw_solver_set_poll(solver, ask_to_stop, NULL);
    assert_int_equal(dw_torque(solver, &disk, results), DW_INTERRUPTED);
    dw_solver_free(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_member_of_a_result_keeps_its_meaning),
        cmocka_unit_test(each_setting_keeps_its_meaning),
        cmocka_unit_test(the_tables_of_fields_agree_with_the_header),
        cmocka_unit_test(a_field_reads_writes_and_checks_its_member),
        cmocka_unit_test(the_tables_end_with_the_structs_of_this_header),
        cmocka_unit_test(single_modes_and_their_profiles_keep_their_meaning),
        cmocka_unit_test(a_sum_can_be_shared_out_and_its_modes_read),
        cmocka_unit_test(a_solver_describes_itself_and_its_failures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
