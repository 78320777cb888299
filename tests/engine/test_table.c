/* A caller can tell why a table cannot be used: only a damaged one may be set aside. */
#include "io/h5.h"
#include "io/h5_table.h"
#include "scratch.h"

#include <setjmp.h>
#include <stdarg.h>
#include <unistd.h>

#include <cmocka.h>

enum { ROWS = 3 };

static const char *const path = "table.h5";

/* Writes a table in a new folder, its last row first. */
static int make_table(void **state) {
    if (make_folder(state) != 0 || chdir(*state) != 0)
        return -1;
    dw_h5_metadata metadata = {.identity = {.points = ROWS, .rows = ROWS, .shards = 1},
                               .spec = "grid:"};
    dw_settings_init(&metadata.identity.settings);
    dw_error error = {0};
    dw_h5_table table;
    if (!dw_h5_table_create(&table, path, &metadata, &error))
        return -1;
    for (uint64_t index = ROWS; index-- > 0;)
        (void)dw_h5_table_write(&table, DW_RESULT_ROWS, index,
                                &(dw_result_row){.index = index, .disk.a = 10}, 1, &error);
    return dw_h5_table_close(&table, &error) && !dw_error_is_set(&error) ? 0 : -1;
}

static dw_file_fault fault_of(const char *name) {
    dw_error error = {0};
    dw_h5_table table;
    if (dw_h5_table_open(&table, name, &error)) {
        const bool verified = dw_h5_table_verify(&table, &error);
        assert_int_equal(verified, table.fault == DW_FILE_OK);
        assert_true(dw_h5_table_close(&table, &error));
    }
    assert_int_equal(dw_error_is_set(&error), table.fault != DW_FILE_OK);
    return table.fault;
}

static void overwrite(const char *mode, long offset, const char *text) {
    FILE *file = fopen(path, mode);
    assert_non_null(file);
    assert_true(fseek(file, offset, SEEK_SET) == 0 && fputs(text, file) >= 0);
    assert_int_equal(fclose(file), 0);
}

/* Sets an attribute as a newer version would, with a checksum that matches. */
static void set_attribute(const char *group, const char *name, int64_t value) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    const hid_t object = H5Gopen2(file, group, H5P_DEFAULT);
    (void)H5Adelete(object, name);
    assert_true(dw_h5_put_integer(object, name, value));
    assert_true(H5Lmove(file, "checksums", file, "old", H5P_DEFAULT, H5P_DEFAULT) >= 0);
    assert_true(dw_h5_put_metadata_checksum(file));
    assert_true(H5Lmove(file, "old/results", file, "checksums/results", H5P_DEFAULT, H5P_DEFAULT) >=
                0);
    dw_h5_release(object);
    dw_h5_release(file);
}

static void a_wrong_byte_in_a_row_is_damage(void **state) {
    (void)state;
    assert_int_equal(fault_of(path), DW_FILE_OK);
    dw_h5_table table;
    assert_true(dw_h5_table_open(&table, path, &(dw_error){0}));
    const haddr_t rows = H5Dget_offset(table.datasets[DW_RESULT_ROWS].rows);
    assert_true(dw_h5_table_close(&table, &(dw_error){0}));
    overwrite("r+b", (long)(rows + sizeof(uint64_t)), "x");
    assert_int_equal(fault_of(path), DW_FILE_DAMAGED);
}

static void a_lost_signature_is_damage_but_another_file_is_foreign(void **state) {
    (void)state;
    overwrite("r+b", 0, "a,chi\n");
    assert_int_equal(fault_of(path), DW_FILE_DAMAGED);
    overwrite("wb", 0, "a,chi\n");
    assert_int_equal(fault_of(path), DW_FILE_FOREIGN);
    assert_int_equal(fault_of("."), DW_FILE_FOREIGN);
    assert_int_equal(fault_of("absent.h5"), DW_FILE_UNREADABLE);
}

static void a_higher_format_version_is_newer(void **state) {
    (void)state;
    set_attribute("/", "format_version", DW_H5_TABLE_VERSION + 1);
    assert_int_equal(fault_of(path), DW_FILE_NEWER);
}

static void an_unknown_setting_is_newer(void **state) {
    (void)state;
    set_attribute("settings", "walls", 3);
    assert_int_equal(fault_of(path), DW_FILE_NEWER);
}

static void a_setting_past_our_limits_is_newer(void **state) {
    (void)state;
    set_attribute("settings", "gamma", 100);
    assert_int_equal(fault_of(path), DW_FILE_NEWER);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, make_table, remove_folder)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_wrong_byte_in_a_row_is_damage),
        TEST(a_lost_signature_is_damage_but_another_file_is_foreign),
        TEST(a_higher_format_version_is_newer),
        TEST(an_unknown_setting_is_newer),
        TEST(a_setting_past_our_limits_is_newer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
