#include "support.h"

#include <diskwake/fields.h>

#include <gsl/gsl_randist.h>

void check_near(double value, double expected, double allowed, const char *text, const char *file,
                int line) {
    if (!(fabs(value - expected) <= allowed))
        fail_msg("%s:%d: %s = %.12g is %.2g from %.12g, past %.2g", file, line, text, value,
                 fabs(value - expected), expected, allowed);
}

dw_settings defaults(void) {
    dw_settings settings;
    dw_settings_init(&settings);
    return settings;
}

dw_settings defaults_eccentric(void) {
    dw_settings settings;
    dw_settings_init_eccentric(&settings);
    return settings;
}

dw_settings defaults_3d(void) {
    dw_settings settings;
    dw_settings_init_3d(&settings);
    return settings;
}

dw_settings defaults_cooling(double gamma) {
    dw_settings settings = defaults();
    settings.thermodynamics = DW_COOLING;
    settings.gamma = gamma;
    return settings;
}

dw_settings defaults_polytrope(double gamma) {
    dw_settings settings = defaults_3d();
    settings.thermodynamics = DW_ADIABATIC;
    settings.gamma = gamma;
    return settings;
}

dw_solver *solver_for(dw_settings settings) {
    dw_solver *solver = NULL;
    assert_int_equal(dw_solver_new(&solver, &settings, NULL), DW_SUCCESS);
    return solver;
}

dw_result torque_with(dw_solver *solver, dw_disk disk) {
    dw_result result;
    assert_int_equal(dw_torque(solver, &disk, &result), DW_SUCCESS);
    return result;
}

dw_result torque_of(dw_settings settings, dw_disk disk) {
    dw_solver *solver = solver_for(settings);
    const dw_result result = torque_with(solver, disk);
    dw_solver_free(solver);
    return result;
}

dw_mode mode_of(dw_settings settings, dw_disk disk, int m) {
    dw_solver *solver = solver_for(settings);
    dw_mode mode;
    assert_int_equal(dw_modes(solver, &disk, &m, 1, &mode), DW_SUCCESS);
    dw_solver_free(solver);
    return mode;
}

bool has_simd(int simd) {
    dw_settings settings = defaults();
    dw_solver *solver = NULL;
    settings.simd = simd;
    const bool made = dw_solver_new(&solver, &settings, NULL) == DW_SUCCESS;
    dw_solver_free(solver);
    assert_true(made || simd > DW_SIMD_PORTABLE);
    if (!made)
        print_message("this CPU lacks vector path %d\n", simd);
    return made;
}

static double orbital_speed(double r, double chi) {
    return r / (pow(r, 1.5) + chi);
}

void fill_rows(rows *out, dw_disk disk, bool ring, double r_first, double r_last, size_t count) {
    out->count = count;
    for (size_t i = 0; i < count; i++) {
        const double r = r_first * pow(r_last / r_first, (double)i / (double)(count - 1));
        const double sound_speed =
            disk.h0 * orbital_speed(disk.a, disk.chi) * pow(r / disk.a, -disk.q / 2);
        out->r[i] = r;
        out->density[i] = pow(r, -disk.p) * (1 + 0.5 * ring * exp(-pow(log(r / 30) / 0.15, 2) / 2));
        out->thickness[i] = sound_speed / (out->is_sound_speed ? 1 : orbital_speed(r, disk.chi));
    }
}

dw_disk_table *table_of(const rows *in) {
    dw_disk_table *table = NULL;
    dw_message why = {""};
    if (dw_disk_table_new(&table, in->count, in->r, in->density, in->thickness,
                          in->is_sound_speed ? DW_SOUND_SPEED : DW_ASPECT_RATIO, NULL,
                          &why) != DW_SUCCESS)
        fail_msg("%s", why.text);
    return table;
}

dw_solver *solver_with(dw_settings settings, const dw_disk_table *table) {
    settings.background = table ? DW_TABLE : settings.background;
    dw_solver *solver = solver_for(settings);
    dw_solver_set_table(solver, table);
    return solver;
}

void assert_results_near(dw_result value, dw_result expected, double allowed) {
    assert_near(value.torque, expected.torque, allowed * scale_of(expected.torque));
    assert_near(value.power, expected.power, allowed * scale_of(expected.power));
    assert_near(value.radial, expected.radial, allowed * scale_of(expected.radial));
    assert_near(value.a_rate, expected.a_rate, allowed * scale_of(expected.a_rate));
    if (!isnan(expected.e_rate))
        assert_near(value.e_rate, expected.e_rate, allowed * scale_of(expected.e_rate));
}

double relative_error(dw_result result) {
    return result.torque_error / scale_of(result.torque);
}

double scale_of(double value) {
    return fmax(1, fabs(value));
}

gsl_rng *seeded(unsigned long seed) {
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, seed);
    return random;
}

static double log_uniform(gsl_rng *random, double low, double high) {
    return exp(gsl_ran_flat(random, log(low), log(high)));
}

static double radius_outside(gsl_rng *random, double chi, double nearest) {
    return fmin(dw_isco(chi) * (1 + log_uniform(random, nearest, 1e6)), 1e6);
}

dw_disk ordinary_disk(gsl_rng *random, double thinnest) {
    dw_disk disk = {.chi = gsl_ran_flat(random, -0.99, 0.99)};
    disk.a = radius_outside(random, disk.chi, 1e-3);
    disk.h0 = log_uniform(random, thinnest, 0.15);
    disk.p = gsl_ran_flat(random, -3, 3);
    disk.q = gsl_ran_flat(random, 0, 1.5);
    disk.b = log_uniform(random, 0.05, 2);
    return disk;
}

dw_disk any_disk(gsl_rng *random) {
    dw_disk disk = {0};
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i))->offset != offsetof(dw_disk, e);
         i++) {
        double value = field->min > 0 ? log_uniform(random, field->min, field->max)
                                      : gsl_ran_flat(random, field->min, field->max);
        /* One value in ten stands at a limit. */
        if (gsl_rng_uniform(random) < 0.1)
            value = gsl_rng_uniform(random) < 0.5 ? field->min : field->max;
        dw_field_set(field, &disk, value);
    }
    if (gsl_rng_uniform(random) < 0.5)
        disk.a = radius_outside(random, disk.chi, 1e-6);
    return disk;
}
