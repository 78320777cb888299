/* What the programs of all releases share. It uses only what release 1.0.0 declared. */
#ifndef DW_TESTS_RELEASE_SUPPORT_H
#define DW_TESTS_RELEASE_SUPPORT_H

#include <diskwake/diskwake.h>
#include <diskwake/fields.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define TOLERANCE 1e-8
#define assert_near(value, expected) assert_true(fabs((value) - (expected)) < 10 * TOLERANCE)

static const dw_disk disk = {
    .a = 15, .chi = 0.9, .h0 = 0.05, .p = 1.5, .q = 1, .b = DW_DEFAULT_SOFTENING};

static inline dw_settings defaults(void) {
    dw_settings settings;
    dw_settings_init(&settings);
    settings.tolerance = TOLERANCE;
    return settings;
}

static inline dw_solver *new_solver(dw_settings settings) {
    dw_solver *solver = NULL;
    assert_int_equal(dw_solver_new(&solver, &settings, NULL), DW_SUCCESS);
    return solver;
}

static inline dw_result solve(dw_settings settings, dw_disk of) {
    dw_solver *solver = new_solver(settings);
    dw_result result;
    assert_int_equal(dw_torque(solver, &of, &result), DW_SUCCESS);
    dw_solver_free(solver);
    return result;
}

#define assert_member(table, type, member)                                                         \
    assert_int_equal(dw_field_named(table, #member)->offset, offsetof(type, member))
#define assert_choice(table, member, constant, name)                                               \
    assert_string_equal(dw_field_named(table, #member)->names[constant], name)

#endif
