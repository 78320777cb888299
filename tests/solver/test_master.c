/* The coefficients of physics/master.h against Eqs. (10) and (12) as they are printed, for any mode
 * and pattern speed. The solver itself uses only m >= 1 at the orbit's frequency. */
#include "support.h"

#include "physics/make_model.h"
#include "physics/master.h"
#include "solver/ode/pattern.h"

#include <gsl/gsl_randist.h>

#define assert_same(value, expected) assert_near(value, expected, 1e-9 * fabs((double)(expected)))

/* For the frequency omega, with the unknown U = V / scale. The harmonic of each moment is 1. */
static void check_terms(const dw_model *model, const dw_gas *gas, const dw_components *H, int m,
                        double omega, double scale) {
    const double sigma = gas->ut * (omega - m * gas->omega), k = (m - sigma * gas->L) / gas->N;
    const double f = gas->coriolis, z = gas->vorticity, A = gas->response.entropy_gradient;
    const double c2 = 1 / gas->response.inverse_c2,
                 theta = model->fluid.law == DW_ADIABATIC ? 1 : 0;
    const double Phi = -H->even[0].uu, h_nu = 2 * H->even[0].nu, h_perp = 2 * H->even[0].perp;
    const double X = 2 * H->ru[0] / scale;

    const dw_local_mode mode = dw_local_mode_of(gas, m / scale, 1, sigma / scale, scale / sigma);
    const dw_perturber_harmonics h = {H->even[0].uu, H->even[0].nu, H->even[0].perp, H->ru[0]};
    double C[DW_GAS_TERMS], source[DW_SOURCE_TERMS];
    dw_gas_terms(gas, &mode, C);
    dw_source_terms(gas, &mode, &h, source);

    assert_same(C[DW_C00], f * k / sigma - A);
    assert_same((C[DW_C01] + scale * scale * C[DW_C01_WAVE]) / scale,
                (f * z + theta * gas->pressure_gradient * A) / sigma - sigma * gas->g_rr);
    assert_same(C[DW_C10] * scale, sigma / c2 - k * k / sigma);
    assert_same(C[DW_C11], -(gas->mass_gradient - theta * A + k * z / sigma));
    assert_same(source[DW_S0], A * Phi - z * h_nu + sigma * X);
    assert_same(source[DW_S1] * scale, -sigma * Phi / c2 + k * h_nu + sigma * h_perp / 2);
    assert_same(source[DW_T0], gas->rw * (h_perp / 2 - Phi / c2 + h_nu * k / sigma));
    assert_same(source[DW_T1] / scale, gas->rw * ((h_nu * z - theta * Phi * A) / sigma - X));
}

static void the_terms_hold_for_every_m_and_frequency(void **state) {
    (void)state;
    gsl_rng *random = seeded(8);
    for (int i = 0; i < 200; i++) {
        dw_settings settings = defaults();
        settings.gravity = i % 3 ? DW_KERR : DW_NEWTONIAN;
        settings.thermodynamics = i % 2 ? DW_ADIABATIC : DW_LOCALLY_ISOTHERMAL;
        const dw_disk disk = ordinary_disk(random, 0.01);
        const dw_model model = dw_model_of(&disk, &settings, NULL, false);
        const dw_gas gas = dw_gas_at(&model, disk.a * gsl_ran_flat(random, 1, 2));
        dw_components H = {.ru = {gsl_ran_flat(random, -1, 1)}};
        dw_perturber_type_of(&model)->components(&model, &gas, 1, &H);
        const double omega = model.orbit.frequency * gsl_ran_flat(random, -5, 5);
        check_terms(&model, &gas, &H, 0, omega, 1);
        check_terms(&model, &gas, &H, 3, omega, 1);
        check_terms(&model, &gas, &H, 7, omega, 7);
    }
    gsl_rng_free(random);
}

/* Without a pressure gradient the gas is on geodesics, so corotation has a closed form. */
static void corotation_follows_the_pattern_and_not_the_orbit(void **state) {
    (void)state;
    const dw_settings settings = defaults();
    const dw_disk disk = {.a = 20, .chi = 0.5, .h0 = 0.05, .p = -1, .q = 1, .b = 0.6};
    const dw_model model = dw_model_of(&disk, &settings, NULL, false);
    dw_rules rules;
    dw_rules_init(&rules, settings.tolerance);
    for (int r = 10; r < 100; r += 20) {
        dw_pattern pattern;
        const double speed = 1 / (pow(r, 1.5) + disk.chi);
        assert_int_equal(dw_pattern_init(&pattern, &model, speed, DW_RADIATIVE, &rules), DW_OK);
        assert_same(pattern.r_corotation, r);
    }
    dw_rules_free(&rules);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_terms_hold_for_every_m_and_frequency),
        cmocka_unit_test(corotation_follows_the_pattern_and_not_the_orbit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
