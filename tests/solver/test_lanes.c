/* The kernel's elementary functions against the C library's. */
#include "support.h"

#define DW_LANES 2
#include "solver/simd/elementary.h"

static void they_are_accurate_to_rounding(void **state) {
    (void)state;
    gsl_rng *random = seeded(4);
    for (int i = 0; i < 100000; i++) {
        const double x = (2 * gsl_rng_uniform(random) - 1) * (i % 2 ? 600 : 2);
        const vr v = {0, x};
        assert_near(vexp(v)[1] / exp(x), 1, 1e-15);
        assert_near(vlog(splat(exp(x)))[1], log(exp(x)), 5e-16 * scale_of(x));
        assert_near(vasinh(v)[1], asinh(x), 1e-15 * scale_of(asinh(x)));
        assert_near(vsin(v)[1], sin(x), 1e-15);
        assert_near(vcos(v)[1], cos(x), 1e-15);
    }
    gsl_rng_free(random);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(they_are_accurate_to_rounding)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
