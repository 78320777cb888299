/* Eccentric orbits through the public calls: settings, statuses, modes and sharing. */
#include "support.h"

#include <diskwake/fields.h>

#include <stdlib.h>
#include <string.h>

static const dw_disk usual = ECCENTRIC(20, 0.1, 0.5, 0.15, 1, 0.5);

static void defaults_follow_the_orbit(void **state) {
    (void)state;
    const dw_settings expected = defaults_eccentric();
    dw_settings settings = defaults();
    assert_int_equal(dw_complete_eccentric_settings(&settings, 0, NULL), DW_SUCCESS);
    assert_memory_equal(&settings, &expected, sizeof settings);
    assert_true(expected.field == DW_COVARIANT && expected.tolerance == 1e-4);
}

static void contradictions_are_refused_by_name(void **state) {
    (void)state;
    const struct {
        const char *name;
        double value;
    } cases[] = {
        {"field", DW_TETRAD}, {"method", DW_MIDPOINT}, {"boundary", DW_PAPER}, {"dimensions", 3}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        dw_settings settings = defaults_eccentric();
        dw_message why;
        dw_result result;
        settings.thermodynamics = DW_LOCALLY_ISOTHERMAL;
        dw_field_set(dw_field_named(DW_SETTING_FIELDS, cases[i].name), &settings, cases[i].value);
        assert_int_equal(dw_complete_eccentric_settings(&settings, ~0U, &why), DW_BAD_INPUT);
        assert_ptr_equal(strstr(why.text, cases[i].name), why.text);
        dw_solver *solver = solver_for(settings);
        assert_int_equal(dw_torque(solver, &usual, &result), DW_BAD_INPUT);
        assert_string_equal(dw_solver_message(solver), why.text);
        dw_solver_free(solver);
    }
}

static int never_asked(void *context) {
    (void)context;
    fail_msg("%s", "a mode was solved");
    return 1;
}

static void orbits_without_a_result_get_their_status_at_once(void **state) {
    (void)state;
    const struct {
        dw_disk disk;
        int status;
    } cases[] = {
        {ECCENTRIC(8, 0.26, 0, 0.1, 0, 0), DW_INSIDE_ISCO}, /* still a bound orbit */
        {ECCENTRIC(7, 0.5, 0, 0.1, 0, 0), DW_INSIDE_ISCO},  /* past the separatrix */
        {ECCENTRIC(100, 0.5, 0, 1e-3, 0, 0), DW_TOO_MANY_MODES},
        {ECCENTRIC(100, 0.1, 0, 0.3, 8, 0), DW_NO_EQUILIBRIUM},
    };
    dw_solver *solver = solver_for(defaults_eccentric());
    dw_solver_set_poll(solver, never_asked, NULL);
    for (size_t i = 0; i < COUNT(cases); i++) {
        const dw_result result = torque_with(solver, cases[i].disk);
        assert_int_equal(result.status, cases[i].status);
        assert_true(isnan(result.torque) && isnan(result.e_rate) && result.modes == 0);

        int status = DW_OK;
        dw_message why;
        assert_int_equal(dw_disk_status(solver, &cases[i].disk, &status, &why), DW_SUCCESS);
        assert_int_equal(status, cases[i].status);
        const char *name = dw_field_named(DW_RESULT_FIELDS, "status")->names[status];
        assert_ptr_equal(strstr(why.text, name), why.text);
    }
    dw_solver_free(solver);
}

static void oversized_calls_are_refused_at_once(void **state) {
    (void)state;
    dw_settings settings = defaults_eccentric();
    settings.m_max = 50000;
    dw_solver *solver = solver_for(settings);
    dw_solver_set_poll(solver, never_asked, NULL);
    const int m[] = {2, 1000000};
    dw_mode modes[2];
    dw_result result;
    size_t planned = 1;
    double seconds = 0;
    assert_int_equal(dw_modes_cost(solver, &usual, m, 1, NULL, 0, &seconds), DW_SUCCESS);
    assert_true(seconds > 0);
    assert_int_equal(dw_modes_cost(solver, &usual, m, 2, NULL, 0, &seconds), DW_BAD_INPUT);
    assert_int_equal(dw_modes(solver, &usual, m, 2, modes), DW_BAD_INPUT);
    assert_non_null(strstr(dw_solver_message(solver), "up to m = 1000000"));
    assert_int_equal(dw_torque(solver, &usual, &result), DW_BAD_INPUT);
    assert_int_equal(dw_torque_given(solver, &usual, NULL, 0, &result), DW_BAD_INPUT);
    assert_int_equal(dw_planned_modes(solver, &usual, NULL, 0, &planned), DW_BAD_INPUT);
    assert_non_null(strstr(dw_solver_message(solver), "lower m_max"));
    assert_int_equal(planned, 0);
    dw_solver_free(solver);
}

static void the_flags_judge_the_periapsis(void **state) {
    (void)state;
    dw_settings settings = defaults_eccentric();
    settings.tolerance = 1e-2;
    dw_disk disk = ECCENTRIC(10, 0.15, 0, 0.1, 0, 0);
    assert_false(torque_of(settings, disk).flags & DW_NEAR_ISCO);
    disk.e = 0.25;
    assert_true(torque_of(settings, disk).flags & DW_NEAR_ISCO);
}

static void the_stored_modes_add_up(void **state) {
    (void)state;
    dw_settings settings = defaults_eccentric();
    const dw_result sampled = torque_of(settings, usual);
    settings.modes = 1;
    dw_solver *solver = solver_for(settings);
    const dw_result full = torque_with(solver, usual);
    assert_near(sampled.torque, full.torque, sampled.torque_error + full.torque_error);
    assert_int_equal(sampled.m95, full.m95);
    assert_true(isnan(full.torque_lindblad) && isnan(full.torque_pressureless));

    dw_mode *modes = calloc((size_t)full.modes, sizeof *modes), sum = {0};
    assert_int_equal(dw_summed_modes(solver, modes, (size_t)full.modes), full.modes);
    assert_true(modes[0].m == 0 && modes[0].n == 1 && modes[0].torque == 0 && modes[0].power > 0);
    for (int i = 0; i < full.modes; i++) {
        const bool begins_m = i && modes[i].m != modes[i - 1].m;
        if (begins_m && sum.m == 0 && sum.torque >= 0.95 * full.torque)
            sum.m = modes[i - 1].m;
        sum.torque += modes[i].torque;
        sum.power += modes[i].power;
        sum.radial += modes[i].radial;
    }
    assert_near(sum.torque, full.torque, 1e-12);
    assert_near(sum.power, full.power, 1e-12);
    assert_near(sum.radial, full.radial, 1e-12);
    assert_int_equal(sum.m, full.m95);
    free(modes);
    dw_solver_free(solver);
}

static void a_sum_can_be_cut_at_any_m(void **state) {
    (void)state;
    dw_settings low = defaults_eccentric(), high = low;
    low.m_max = 25;
    high.m_min = 26;
    const dw_result whole = torque_of(defaults_eccentric(), usual), first = torque_of(low, usual),
                    rest = torque_of(high, usual);
    assert_true(first.status == DW_NOT_CONVERGED && first.torque_error > fabs(rest.torque));
    assert_near(first.torque + rest.torque, whole.torque, 2e-4);
    assert_near(first.radial + rest.radial, whole.radial, 2e-4);
}

static int count_polls(void *count) {
    ++*(int *)count;
    return 0;
}

/* Each planned m is solved by a solver of its own. The polls count the work that is left. */
static void planned_modes_are_the_work_and_change_no_bit(void **state) {
    (void)state;
    enum { MOST_PLANNED = 200, MOST_KNOWN = 16000 };
    static dw_mode known[MOST_KNOWN];
    const dw_disk disk = ECCENTRIC(30, 0.3, 0, 0.1, 0, 0);
    for (int keep = 0; keep < 2; keep++) {
        dw_settings settings = defaults_eccentric();
        settings.modes = keep;
        settings.tolerance = keep ? 1e-2 : 1e-4;
        dw_solver *solver = solver_for(settings);
        int m[MOST_PLANNED], polls[2] = {0};
        size_t planned = 0, count = 0;
        assert_int_equal(dw_planned_modes(solver, &disk, m, MOST_PLANNED, &planned), DW_SUCCESS);
        assert_in_range(planned, 10, MOST_PLANNED);
        for (size_t i = 0; i < planned; i++) {
            dw_solver *other = solver_for(settings);
            assert_int_equal(dw_modes(other, &disk, &m[i], 1, &known[count]), DW_SUCCESS);
            count += keep ? dw_mode_terms(other, &known[count], MOST_KNOWN - count) : 1;
            assert_true(count < MOST_KNOWN);
            dw_solver_free(other);
        }
        dw_result shared;
        dw_solver_set_poll(solver, count_polls, &polls[0]);
        assert_int_equal(dw_torque_given(solver, &disk, known, count, &shared), DW_SUCCESS);
        dw_solver_set_poll(solver, count_polls, &polls[1]);
        const dw_result whole = torque_with(solver, disk);
        assert_memory_equal(&shared, &whole, sizeof whole);
        assert_true(polls[0] < 0.2 * polls[1]);
        dw_solver_free(solver);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_follow_the_orbit),
        cmocka_unit_test(contradictions_are_refused_by_name),
        cmocka_unit_test(orbits_without_a_result_get_their_status_at_once),
        cmocka_unit_test(oversized_calls_are_refused_at_once),
        cmocka_unit_test(the_flags_judge_the_periapsis),
        cmocka_unit_test(the_stored_modes_add_up),
        cmocka_unit_test(a_sum_can_be_cut_at_any_m),
        cmocka_unit_test(planned_modes_are_the_work_and_change_no_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
