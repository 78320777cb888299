/* Gas with a cooling time: the reference tables, both limits, and its profiles. */
#include "reference_rows.h"

#include <gsl/gsl_randist.h>
#include <string.h>

enum { DISKS = 24, MODES = 12 };

static void assert_within(double value, double expected, double uncertainty) {
    assert_near(value, expected, 1e-6 * scale_of(expected) + uncertainty);
}

static void every_disk_on_every_vector_path(void **state) {
    (void)state;
    reference_row disks[DISKS] = {0};
    assert_int_equal(read_reference("cooling.csv", defaults_cooling(1), disks, DISKS), DISKS);
    for (int simd = DW_SIMD_PORTABLE; simd <= DW_SIMD_AVX512; simd++)
        for (reference_row *row = disks; has_simd(simd) && row < disks + DISKS; row++) {
            row->settings.simd = simd;
            const dw_result result = torque_of(row->settings, row->disk);
            assert_int_equal(result.status, DW_OK);
            assert_within(result.torque, row->torque, row->uncertainty);
            assert_within(result.torque_inner, row->torque_inner, row->uncertainty);
            assert_within(result.torque_outer, row->torque_outer, row->uncertainty);
            assert_near(result.torque, row->torque, result.torque_error + row->uncertainty);
        }
}

static void every_mode(void **state) {
    (void)state;
    reference_row modes[MODES] = {0};
    assert_int_equal(read_reference("cooling_modes.csv", defaults_cooling(1), modes, MODES), MODES);
    for (const reference_row *row = modes; row < modes + MODES; row++) {
        const dw_mode mode = mode_of(row->settings, row->disk, (int)row->m);
        assert_within(mode.torque, row->torque, 0);
        assert_within(mode.torque_inner, row->torque_inner, 0);
        assert_within(mode.torque_outer, row->torque_outer, 0);
    }
}

static dw_result cooled(dw_settings settings, dw_disk disk, double beta) {
    disk.beta_cool = beta;
    return torque_of(settings, disk);
}

/* The torque approaches them as 1 / beta and as beta, so two values give each limit. */
static void its_limits_are_the_other_two_gases(void **state) {
    (void)state;
    const dw_disk disk = POWER_LAW(14, 0.5, 0.05, 1.5, 1, 0.6);
    for (int i = 0; i < 6; i++) {
        dw_settings settings = defaults_cooling(1.4);
        settings.tolerance = 1e-8;
        settings.field = i % 3;
        settings.gravity = i == 1 ? DW_NEWTONIAN : DW_KERR;
        settings.boundary = i == 2 ? DW_PAPER : DW_RADIATIVE;
        settings.background = i < 4 ? DW_POWER_LAW : i == 4 ? DW_ALPHA_DISK : DW_BETA_DISK;
        const dw_result slow = cooled(settings, disk, 1e6), less_slow = cooled(settings, disk, 5e5);
        const double fast = cooled(settings, disk, 1e-4).torque,
                     less_fast = cooled(settings, disk, 2e-4).torque;

        settings.thermodynamics = DW_ADIABATIC;
        const dw_result adiabatic = torque_of(settings, disk);
        assert_near(2 * slow.torque - less_slow.torque, adiabatic.torque, 1e-7);
        assert_near(2 * slow.torque_inner - less_slow.torque_inner, adiabatic.torque_inner, 1e-7);
        assert_near(2 * slow.torque_outer - less_slow.torque_outer, adiabatic.torque_outer, 1e-7);
        settings.thermodynamics = DW_LOCALLY_ISOTHERMAL;
        settings.gamma = 1;
        const double isothermal = torque_of(settings, disk).torque;
        assert_near(2 * fast - less_fast, isothermal, 1e-6);
        assert_true(fabs(isothermal - adiabatic.torque) > 0.1);
    }
}

static void kerr_tends_to_newtonian(void **state) {
    (void)state;
    dw_settings settings = defaults_cooling(5. / 3);
    settings.field = DW_COVARIANT;
    dw_disk disk = POWER_LAW(1e9, 0.9, 0.03, 0.5, 1, 0.6);
    const double far = cooled(settings, disk, 2).torque;
    disk.a = 100;
    const double near = cooled(settings, disk, 2).torque;
    settings.gravity = DW_NEWTONIAN;
    const double newtonian = cooled(settings, disk, 2).torque;
    assert_near(far, newtonian, 1e-5);
    assert_true(fabs(near - newtonian) > 5e-3);
}

/* The torque past an end depends on where that stands, and the whole must not. In the thick disks
 * the outer end of mode 1 lies past the disk's edge. */
static void the_error_covers_other_paths_and_ends(void **state) {
    (void)state;
    enum { COUNTED = 150 };
    gsl_rng *random = seeded(41);
    int covered = 0;
    for (int i = 0; i < COUNTED; i++) {
        dw_settings settings = defaults_cooling(gsl_ran_flat(random, 1, 5. / 3));
        dw_disk disk =
            i ? ordinary_disk(random, 5e-3) : (dw_disk)POWER_LAW(8, 0.5, 0.15, -1.6, 0.4, 0.6);
        disk.a = fmax(disk.a, 1.5 * dw_isco(disk.chi));
        disk.beta_cool = i ? pow(10, gsl_ran_flat(random, -3, 4)) : 0.9;
        settings.field = DW_COVARIANT;
        const dw_result usual = torque_of(settings, disk);
        settings.tolerance = 1e-8;
        settings.wave_zone = 1.7;
        settings.path_height = 0.6;
        const dw_result other = torque_of(settings, disk);
        if (usual.status == DW_OK)
            assert_within(usual.torque, other.torque, other.torque_error);
        covered += usual.status == DW_OK &&
                   fabs(usual.torque - other.torque) <= usual.torque_error + other.torque_error;
    }
    gsl_rng_free(random);
    assert_true(covered >= 0.95 * COUNTED);
}

/* Fast cooling makes a wave shrink towards a cold edge, and an error at that end grow on the way
 * back. The value is that at a tolerance of 1e-8. */
static void the_error_covers_an_end_near_a_cold_edge(void **state) {
    (void)state;
    dw_settings settings = defaults_cooling(1);
    settings.background = DW_ALPHA_DISK;
    settings.field = DW_COVARIANT;
    const dw_disk disk = {4.7709, 0.778259, 0.19175, .b = 0.780396, .beta_cool = 1e-4};
    const dw_result result = torque_of(settings, disk);
    assert_int_equal(result.status, DW_OK);
    assert_near(result.torque, -1.16709504, result.torque_error);
}

/* In Newtonian gravity, the window is a third of c_s / Omega if the rotation is Keplerian. */
static void the_profiles_hold_the_parts_and_the_torque_density(void **state) {
    (void)state;
    dw_settings settings = defaults_cooling(1.4);
    settings.gravity = DW_NEWTONIAN;
    settings.tolerance = 1e-8;
    const dw_disk disk = {.a = 1, .h0 = 0.02, .p = -1, .q = 1, .b = 0.6, .beta_cool = 0.5};
    const double window = disk.h0 / 3, step = 1e-5;
    const double radii[] = {1 - window, 1 + window, 1.05 - step, 1.05, 1.05 + step};
    const int m = 12;
    dw_sample at[COUNT(radii)];
    dw_mode mode;
    dw_solver *solver = solver_for(settings);
    assert_int_equal(dw_profiles(solver, &disk, &m, 1, radii, COUNT(radii), &mode, at), DW_SUCCESS);
    dw_solver_free(solver);
    assert_near(mode.torque, mode_of(settings, disk, m).torque, 1e-8);
    assert_near(mode.torque_inner, at[0].torque_cumulative - at[0].flux, 1e-8);
    assert_near(mode.torque_outer, mode.torque - at[1].torque_cumulative + at[1].flux, 1e-8);
    const double slope = (at[4].torque_cumulative - at[2].torque_cumulative) / (2 * step);
    assert_near(at[3].torque_density / slope, 1, 1e-5);
    /* The wave leaves angular momentum in the gas. */
    assert_true(at[3].flux_gradient < at[3].torque_density - 0.1);
}

static void assert_refused(dw_settings settings, dw_disk disk, const char *words) {
    dw_solver *solver = NULL;
    dw_message why;
    dw_result result;
    if (dw_solver_new(&solver, &settings, &why) == DW_SUCCESS)
        assert_int_equal(dw_torque(solver, &disk, &result), DW_BAD_INPUT);
    assert_non_null(strstr(solver ? dw_solver_message(solver) : why.text, words));
    dw_solver_free(solver);
}

static void it_is_refused_where_it_does_not_apply(void **state) {
    (void)state;
    dw_disk disk = POWER_LAW(14, 0.5, 0.05, 1.5, 1, 0.6);
    assert_refused(defaults_cooling(1), disk, "beta_cool = 0 is past its limits");
    disk.beta_cool = 1;
    assert_refused(defaults(), disk, "choose thermodynamics cooling");
    dw_settings settings = defaults_cooling(1);
    settings.method = DW_MIDPOINT;
    assert_refused(settings, disk, "choose spectral");
    for (int eccentric = 0; eccentric < 2; eccentric++) {
        settings = eccentric ? defaults_eccentric() : defaults_3d();
        settings.thermodynamics = DW_COOLING;
        disk.e = 0.1 * eccentric;
        assert_refused(settings, disk, "adiabatic or locally_isothermal");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_disk_on_every_vector_path),
        cmocka_unit_test(every_mode),
        cmocka_unit_test(its_limits_are_the_other_two_gases),
        cmocka_unit_test(kerr_tends_to_newtonian),
        cmocka_unit_test(the_error_covers_other_paths_and_ends),
        cmocka_unit_test(the_error_covers_an_end_near_a_cold_edge),
        cmocka_unit_test(the_profiles_hold_the_parts_and_the_torque_density),
        cmocka_unit_test(it_is_refused_where_it_does_not_apply),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
