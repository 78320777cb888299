/* Seeded sweeps over the allowed range. The argument is the number of disks in each. */
#include "support.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

static long disk_count = 300;

enum { STATUSES = DW_TOO_MANY_MODES + 1 };

static dw_result checked(dw_settings settings, const dw_disk_table *table, dw_disk disk) {
    dw_solver *solver = solver_with(settings, table);
    const dw_result r = torque_with(solver, disk);
    dw_solver_free(solver);
    const double sum = r.torque + r.power + r.radial + r.a_rate + (disk.e > 0 ? r.e_rate : 0) +
                       r.torque_error + r.r_isco + r.r_corotation;
    const double parts = r.torque_lindblad + r.torque_corotation + r.torque_inner + r.torque_outer +
                         r.torque_pressureless;
    const bool has_parts = isfinite(parts) && r.m45_lindblad >= 1;
    const bool has_m95 = r.m95 >= settings.m_min && r.m95 < settings.m_min + r.modes;
    if (r.status == DW_OK && !(isfinite(sum) && has_m95 == !(r.flags & DW_SUPERSONIC) &&
                               has_parts == (settings.dimensions == 2 && disk.e == 0)))
        fail_msg("an ok row is not whole at %.17g %.17g %.17g %.17g %.17g %.17g", disk.a, disk.chi,
                 disk.h0, disk.p, disk.q, disk.b);
    if (r.status > DW_NOT_CONVERGED)
        assert_true(isnan(r.torque) && r.modes == 0);
    return r;
}

static void report(const long count[STATUSES]) {
    print_message(
        "%ld ok, %ld not_converged, %ld inside_isco, %ld no_equilibrium, %ld too thin or thick\n",
        count[DW_OK], count[DW_NOT_CONVERGED], count[DW_INSIDE_ISCO], count[DW_NO_EQUILIBRIUM],
        count[DW_TOO_THIN] + count[DW_TOO_THICK]);
}

/* Coarse or dense rows of a disk's power law, with a kink, a step and noise. */
static dw_disk_table *rough_table(gsl_rng *random, dw_disk disk) {
    static rows table;
    const double kink = disk.a * gsl_ran_flat(random, 0.3, 2),
                 step = disk.a * gsl_ran_flat(random, 0.3, 2);
    const double noise = pow(10, gsl_ran_flat(random, -8, -1.5));
    const size_t count = (size_t)pow(10, gsl_ran_flat(random, 0.31, 2.5));
    fill_rows(&table, disk, true, fmax(1, disk.a * gsl_ran_flat(random, 0.01, 1)), 8 * disk.a,
              count);
    for (size_t i = 0; i < count; i++) {
        table.density[i] *= fmax(1, table.r[i] / kink) * (1 + gsl_ran_gaussian(random, noise));
        table.thickness[i] = fmin(table.thickness[i] * (table.r[i] > step ? 0.7 : 1), 10);
    }
    return table_of(&table);
}

/* The newer models take turns with the paper's. Returns the table that the settings need, or NULL.
 */
static dw_disk_table *vary_background(gsl_rng *random, long turn, dw_settings *settings,
                                      dw_disk *disk) {
    const bool is_papers = settings->boundary == DW_PAPER || settings->method == DW_MIDPOINT;
    if (is_papers || turn % 2 == 0)
        return NULL;
    settings->boundary = turn % 3 ? DW_OPEN : DW_RADIATIVE;
    if (turn % 8 == 1)
        return rough_table(random, *disk);
    if (turn % 8 != 3 && settings->gravity == DW_KERR) {
        settings->background = turn % 8 == 5 ? DW_ALPHA_DISK : DW_BETA_DISK;
        *(gsl_rng_uniform(random) < 0.5 ? &disk->h0 : &disk->mdot) = 0;
    }
    return NULL;
}

static void the_whole_range_gives_a_number_or_a_status(void **state) {
    (void)state;
    gsl_rng *random = seeded(20);
    long count[STATUSES] = {0};
    for (long i = 0; i < disk_count; i++) {
        dw_settings settings = defaults();
        dw_disk disk = any_disk(random);
        settings.gravity = i % 7 == 0 ? DW_NEWTONIAN : DW_KERR;
        settings.field = (int)gsl_rng_uniform_int(random, DW_COVARIANT + 1);
        settings.thermodynamics = i % 5 == 0 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
        settings.gamma = i % 5 == 1 ? 5. / 3 : 1;
        settings.tolerance = i % 11 < 8 ? 1e-6 : pow(10, -2 - 7 * gsl_rng_uniform(random));
        /* The paper's domain and method are too slow for the thinnest disks. */
        settings.boundary = i % 4 == 0 && disk.h0 > 0.01 ? DW_PAPER : DW_RADIATIVE;
        settings.method = i % 13 < 2 && disk.h0 > 0.03 ? DW_MIDPOINT : DW_SPECTRAL;
        settings.n_wkb = 10;
        settings.n_corotation = 100;
        if (i % 5 == 2 && settings.method == DW_SPECTRAL) {
            settings.thermodynamics = DW_COOLING;
            settings.gamma = 1 + (double)(i % 9) / 4;
            disk.beta_cool = pow(10, (double)(i % 11) - 4);
        }
        dw_disk_table *table = vary_background(random, i, &settings, &disk);
        count[checked(settings, table, disk).status]++;
        dw_disk_table_free(table);
    }
    report(count);
    assert_true(count[DW_OK] > disk_count / 3);
    gsl_rng_free(random);
}

static void ordinary_disks_converge(void **state) {
    (void)state;
    gsl_rng *random = seeded(21);
    long count[STATUSES] = {0};
    for (long i = 0; i < disk_count; i++) {
        dw_settings settings = defaults();
        dw_disk disk = ordinary_disk(random, 1e-4);
        settings.field = i % 4 == 1 ? DW_COVARIANT : DW_COORDINATE;
        settings.boundary = i % 5 == 1 ? DW_OPEN : DW_RADIATIVE;
        if (i % 6 == 5) {
            settings.background = i % 12 == 5 ? DW_ALPHA_DISK : DW_BETA_DISK;
            disk.a = fmin(disk.a, 1e3);
            disk.mdot = 20 * disk.h0 + 0.3;
            disk.h0 = 0;
        }
        count[checked(settings, NULL, disk).status]++;
    }
    report(count);
    assert_true(count[DW_OK] > disk_count / 2);
    assert_true(count[DW_NOT_CONVERGED] <= (count[DW_OK] + count[DW_NOT_CONVERGED]) / 1000);
    gsl_rng_free(random);
}

static void three_dimensions_give_a_number_or_a_status(void **state) {
    (void)state;
    gsl_rng *random = seeded(22);
    long count[STATUSES] = {0};
    const long disks = disk_count / 5; /* each costs that much more */
    for (long i = 0; i < disks; i++) {
        dw_settings settings =
            i % 3 == 2 ? defaults_polytrope(1 + (double)(i % 5) / 6) : defaults_3d();
        dw_disk disk = any_disk(random);
        settings.gravity = i % 7 == 0 ? DW_NEWTONIAN : DW_KERR;
        settings.m_min = i % 11 == 3 ? (int)pow(10, gsl_ran_flat(random, 0, 7)) : 1;
        settings.m_max = i % 13 == 3 ? settings.m_min + (int)gsl_rng_uniform_int(random, 60) : 0;
        settings.path_height = i % 5 == 4 ? gsl_ran_flat(random, 0.3, 2) : 1;
        settings.wave_zone = i % 9 == 4 ? gsl_ran_flat(random, 1, 10) : 1;
        dw_disk_table *table = vary_background(random, i, &settings, &disk);
        count[checked(settings, table, disk).status]++;
        dw_disk_table_free(table);
    }
    report(count);
    assert_true(count[DW_OK] > disks / 3);
    gsl_rng_free(random);
}

static int count_down(void *left) {
    return --*(int *)left < 0;
}

static dw_settings eccentric_settings(long i) {
    dw_settings settings = defaults_eccentric();
    settings.gravity = i % 7 == 0 ? DW_NEWTONIAN : DW_KERR;
    settings.thermodynamics = i % 5 == 0 ? DW_LOCALLY_ISOTHERMAL : DW_ADIABATIC;
    settings.tolerance = 1e-2;
    return settings;
}

/* Any disk, with an e that keeps the work small. A thin disk gives only a few of its m. */
static void eccentric_orbits_give_a_number_or_a_status(void **state) {
    (void)state;
    gsl_rng *random = seeded(23);
    long count[STATUSES] = {0};
    for (long i = 0; i < disk_count / 6; i++) {
        dw_settings settings = eccentric_settings(i);
        dw_disk disk = any_disk(random);
        disk.e = fmin(disk.b * disk.h0 * pow(10, gsl_ran_flat(random, -2, 0.6)), 0.9);
        const bool is_thin = disk.b * disk.h0 < 3e-3;
        dw_disk_table *table = vary_background(random, i, &settings, &disk);
        if (is_thin || disk.h0 == 0) {
            const int m[] = {0, 1, 30, 3000};
            dw_mode modes[COUNT(m)];
            int polls = 30;
            dw_solver *solver = solver_with(settings, table);
            dw_solver_set_poll(solver, count_down, &polls);
            const dw_code code = dw_modes(solver, &disk, m, COUNT(m), modes);
            assert_true(code == DW_SUCCESS || code == DW_INTERRUPTED);
            dw_solver_free(solver);
        } else {
            count[checked(settings, table, disk).status]++;
        }
        dw_disk_table_free(table);
    }
    report(count);
    assert_true(count[DW_OK] > disk_count / 60);
    gsl_rng_free(random);
}

static void the_supersonic_limit_gives_a_number_or_a_status(void **state) {
    (void)state;
    gsl_rng *random = seeded(29);
    long count[STATUSES] = {0};
    for (long i = 0; i < disk_count / 12; i++) {
        dw_settings settings = eccentric_settings(i);
        dw_disk disk = any_disk(random);
        settings.method = DW_ASYMPTOTIC;
        disk.e = fmin(disk.b * disk.h0 * pow(10, gsl_ran_flat(random, 0.8, 3.5)),
                      gsl_ran_flat(random, 0.3, 0.9));
        dw_disk_table *table = vary_background(random, i, &settings, &disk);
        count[checked(settings, table, disk).status]++;
        dw_disk_table_free(table);
    }
    report(count);
    assert_true(count[DW_OK] > 0 && count[DW_TOO_MANY_MODES] == 0);
    gsl_rng_free(random);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_range_gives_a_number_or_a_status),
        cmocka_unit_test(ordinary_disks_converge),
        cmocka_unit_test(three_dimensions_give_a_number_or_a_status),
        cmocka_unit_test(eccentric_orbits_give_a_number_or_a_status),
        cmocka_unit_test(the_supersonic_limit_gives_a_number_or_a_status),
    };
    if (argc > 1)
        disk_count = strtol(argv[1], NULL, 10);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
