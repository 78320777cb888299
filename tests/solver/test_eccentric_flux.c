/* The power that an eccentric orbit's mode gives to the gas must leave as a flux of energy. The
 * first is an integral along the path, and the second is read at its ends. Only the solver's own
 * interface gives both. */
#include "support.h"

#include "solver/api/solver.h"
#include "solver/eccentric/eccentric.h"

/* For modes without a corotation, which would absorb a part. Their `size` is then |R| plus the two
 * fluxes, and all three have one sign. */
static void the_flux_at_the_ends_balances_the_power(void **state) {
    (void)state;
    const int modes[][2] = {{0, 1}, {0, 2}, {0, 4}, {1, -2}, {2, -4}, {1, 6}, {3, -5}};
    const dw_disk disks[] = {ECCENTRIC(15, 0.15, 0, 0.1, 1, 0.5),
                             ECCENTRIC(5, 0.3, 0.9, 0.12, -1, 1)};
    dw_settings settings = defaults_eccentric();
    settings.gamma = 1.4;
    dw_solver *solver = solver_for(settings);
    for (size_t k = 0; k < COUNT(disks); k++) {
        assert_true(dw_take_disk(&solver->sum, &dw_kind_eccentric, &disks[k], (dw_radii){NULL, 0}));
        for (size_t i = 0; i < COUNT(modes); i++) {
            dw_term term = {.n = modes[i][1], .accuracy = 1e-9};
            assert_true(dw_prepare_m(solver->sum.eccentric, modes[i][0], term.accuracy));
            assert_int_equal(dw_solve_terms(solver->sum.eccentric, &term, 1), DW_SUCCESS);
            const double R = fabs(term.response.R), flux = term.response.size - R;
            assert_true(R > 1e-6);
            assert_near(flux, R, 1e-6 * R);
        }
    }
    dw_solver_free(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_flux_at_the_ends_balances_the_power)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
