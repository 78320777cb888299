/* The damping of a small eccentricity and inclination, and the matched softening. */
#include "reference_rows.h"

enum { ORBITS = 16 };

static void every_orbit_of_the_reference_table(void **state) {
    (void)state;
    reference_row orbits[ORBITS] = {0};
    assert_int_equal(read_reference("damping.csv", defaults_3d(), orbits, ORBITS), ORBITS);
    for (reference_row *row = orbits; row < orbits + ORBITS; row++) {
        const double h0 = row->disk.h0 = 0.002;
        const dw_result result = torque_of(row->settings, row->disk);
        assert_near(result.e_damping * h0 * h0, row->e_rate_h0sq, row->uncertainty);
        assert_near(result.i_damping * h0 * h0, row->i_rate_h0sq, row->uncertainty);
    }
}

static void only_the_local_thickness_enters(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    const dw_disk disk = POWER_LAW(1e10, 0.9, 0.03, 1, 0.5, 0);
    const dw_result far = torque_of(settings, disk);
    settings.gravity = DW_NEWTONIAN;
    const dw_result newtonian = torque_of(settings, (dw_disk)POWER_LAW(3, 0.9, 0.03, 0, 1, 0));
    assert_near(far.e_damping / newtonian.e_damping, 1, 1e-6);
    assert_near(far.i_damping / newtonian.i_damping, 1, 1e-6);
    assert_int_equal(newtonian.flags, DW_WIDE_WARP);

    settings = defaults_3d();
    settings.background = DW_ALPHA_DISK;
    const dw_disk near = POWER_LAW(8, 0.9, 0.03, 1, 0.5, 0);
    assert_true(torque_of(settings, near).e_damping == torque_of(defaults_3d(), near).e_damping);
}

static void other_models_have_no_such_columns(void **state) {
    (void)state;
    const dw_disk disk = POWER_LAW(7, 0, 0.03, 1, 0.5, 0.6),
                  inside = POWER_LAW(5, 0, 0.03, 1, 0.5, 0);
    const dw_result rows[] = {torque_of(defaults(), disk), torque_of(defaults_polytrope(1), disk),
                              torque_of(defaults_3d(), inside)};
    for (size_t i = 0; i < COUNT(rows); i++)
        assert_true(isnan(rows[i].e_damping) && isnan(rows[i].i_damping) &&
                    !(rows[i].flags & (DW_DAMPING_NEAR_ISCO | DW_WIDE_WARP)));
}

/* Each pair of orbits lies on the two sides of a threshold. */
static void flags_mark_the_isco_and_a_wide_warp(void **state) {
    (void)state;
    const struct {
        double a, chi, h0;
        int flags;
    } cases[] = {{8, 0, 0.02, DW_DAMPING_NEAR_ISCO | DW_WIDE_WARP}, /* y is 0.110 */
                 {8, 0, 0.018, DW_WIDE_WARP},
                 {24.7, 0.9, 0.02, 0},
                 {25.2, 0.9, 0.02, DW_WIDE_WARP}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const dw_disk disk = POWER_LAW(cases[i].a, cases[i].chi, cases[i].h0, 0, 0, 0);
        assert_int_equal(torque_of(defaults_3d(), disk).flags, cases[i].flags);
    }
}

/* The eccentric solver shares nothing with the shearing sheet that gave the series. */
static void a_flat_disk_with_the_matched_softening_has_the_same_rate(void **state) {
    (void)state;
    static const double orbits[][2] = {{8, 0}, {4, 0.9}, {14, -0.9}, {2, 0.99}, {1e6, 0}};
    for (size_t i = 0; i < COUNT(orbits); i++) {
        dw_disk disk = {orbits[i][0], orbits[i][1], .h0 = 0.005, .b = DW_MATCHED_SOFTENING};
        const double e_damping = torque_of(defaults_3d(), disk).e_damping;
        disk.e = 1e-5;
        assert_near(torque_of(defaults_eccentric(), disk).e_rate / e_damping, 1, 3e-4);
    }
}

static void the_matched_softening_has_a_value_at_every_radius(void **state) {
    (void)state;
    dw_solver *solver = solver_for(defaults());
    /* Omega / nu is sqrt(1 - 3 / a), and kappa / nu is 1, 0.707, 0.5 and 0. */
    static const double cases[][2] = {
        {1e10, 0.662}, {12, 0.683}, {8, 0.693}, {6, 0.711}, {4, 0.711}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const dw_disk given = POWER_LAW(cases[i][0], 0, 0.05, 1, 1, DW_MATCHED_SOFTENING);
        dw_disk completed = given;
        dw_complete_disk(solver, &completed, NULL);
        assert_near(completed.b / sqrt(1 - 3 / fmax(given.a, 6)), cases[i][1], 1e-3);
        const dw_result x = torque_with(solver, given), y = torque_with(solver, completed);
        assert_memory_equal(&x, &y, sizeof x);
    }
    dw_solver_free(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_orbit_of_the_reference_table),
        cmocka_unit_test(only_the_local_thickness_enters),
        cmocka_unit_test(other_models_have_no_such_columns),
        cmocka_unit_test(flags_mark_the_isco_and_a_wide_warp),
        cmocka_unit_test(a_flat_disk_with_the_matched_softening_has_the_same_rate),
        cmocka_unit_test(the_matched_softening_has_a_value_at_every_radius),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
