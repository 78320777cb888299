/* Rows survive being stored, and reals survive being printed. */
#include "io/columns.h"
#include "scratch.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static dw_message text_of(double torque) {
    return dw_value_text(dw_field_named(DW_RESULT_FIELDS, "torque"),
                         &(dw_result){.torque = torque});
}

static void any_real_comes_back_from_its_text(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 50000; i++) {
        uint64_t bits = 0;
        for (int part = 0; part < 4; part++)
            bits = bits << 16 | draw(&seed, 1 << 16);
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        assert_true(isnan(value) || strtod(text_of(value).text, NULL) == value);
    }
}

static void plain_reals_look_plain(void **state) {
    (void)state;
    assert_string_equal(text_of(0.05).text, "0.05");
    assert_string_equal(text_of(0.1 + 0.2).text, "0.30000000000000004");
    assert_string_equal(text_of(-0.0).text, "-0");
    assert_string_equal(text_of(-NAN).text, "nan");
}

static void every_status_and_set_of_flags_is_stored_whole(void **state) {
    (void)state;
    char stored[512];
    assert_true(dw_row_layout_of(DW_RESULT_ROWS)->stored_size <= sizeof stored);
    for (int status = 0; status <= dw_field_named(DW_RESULT_FIELDS, "status")->max; status++)
        for (int flags = 0; flags <= dw_field_named(DW_RESULT_FIELDS, "flags")->max; flags++) {
            const dw_result_row row = {7, {.b = 0.6}, {.m95 = 9, .status = status, .flags = flags}};
            dw_result_row back;
            dw_rows_pack(DW_RESULT_ROWS, &row, 1, stored);
            assert_true(dw_rows_unpack(DW_RESULT_ROWS, stored, 1, &back));
            assert_memory_equal(&row, &back, sizeof row);
        }
    memset(stored, 'x', sizeof stored);
    assert_false(dw_rows_unpack(DW_RESULT_ROWS, stored, 1, &(dw_result_row){0}));
}

static void text_that_we_never_write_is_refused(void **state) {
    (void)state;
    const dw_row_layout *layout = dw_row_layout_of(DW_RESULT_ROWS);
    const char *const texts[] = {
        "o", "ok,", "near", "near_isco,", "far_field,near_isco", "ok,not_converged"};
    for (size_t c = 0; c < layout->column_count; c++)
        for (size_t i = 0; layout->columns[c].field->names && i < sizeof texts / sizeof *texts;
             i++) {
            char stored[512];
            dw_result_row row = {0};
            dw_rows_pack(DW_RESULT_ROWS, &row, 1, stored);
            (void)snprintf(stored + layout->columns[c].offset, layout->columns[c].width, "%s",
                           texts[i]);
            assert_false(dw_rows_unpack(DW_RESULT_ROWS, stored, 1, &row));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_real_comes_back_from_its_text),
        cmocka_unit_test(plain_reals_look_plain),
        cmocka_unit_test(every_status_and_set_of_flags_is_stored_whole),
        cmocka_unit_test(text_that_we_never_write_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
