/* Whatever happens to a log, only right rows come out of it, and little is lost. */
#include "scratch.h"
#include "survey/journal/log.h"
#include "survey/journal/payload.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

enum { RECORDS = 5, POINTS_PER_RECORD = 2, POINTS = RECORDS * POINTS_PER_RECORD, FIRST = 100 };

static dw_identity identity_of_test(void) {
    dw_identity identity = {
        .points = 1000, .points_hash = 7, .first = FIRST, .rows = POINTS, .shard = 1, .shards = 3};
    dw_settings_init(&identity.settings);
    identity.settings.modes = 1;
    return identity;
}

static dw_result_row row_of(uint64_t index) {
    return (dw_result_row){
        index, {.a = (double)index}, {.torque = 1.0 / (double)index, .modes = (int)(index % 3)}};
}

static dw_mode_row mode_of(uint64_t index, int m) {
    return (dw_mode_row){index, {.torque = (double)index / m, .m = m}};
}

/* Writes the points [from, to) as log `number`. ends[i], if wanted, is where record i ends. */
static void write_log(const char *folder, uint64_t number, const dw_identity *identity,
                      uint64_t from, uint64_t to, uint64_t *ends) {
    dw_error error = {0};
    dw_log log = dw_log_new(folder, number, identity);
    for (uint64_t index = from; index < to; index++) {
        const dw_result_row row = row_of(index);
        dw_row_buffer_collect(&log.pending, DW_RESULT_ROWS, &row, 1);
        for (int m = 1; m <= row.result.modes; m++) {
            const dw_mode_row mode = mode_of(index, m);
            dw_row_buffer_collect(&log.pending, DW_MODE_ROWS, &mode, 1);
        }
        if ((index + 1) % POINTS_PER_RECORD == 0 || index + 1 == to)
            assert_true(dw_log_flush(&log, &error));
        if (ends)
            ends[(index - from) / POINTS_PER_RECORD] = log.size;
    }
    assert_true(dw_log_close(&log, false, &error));
}

static bool check_rows(void *context, dw_row_kind kind, const void *rows, size_t count) {
    const dw_result_row *points = rows;
    const dw_mode_row *modes = rows;
    for (size_t i = 0; kind == DW_RESULT_ROWS && i < count; i++)
        assert_true(points[i].result.torque == row_of(points[i].index).result.torque);
    for (size_t i = 0; kind == DW_MODE_ROWS && i < count; i++)
        assert_true(modes[i].mode.torque == mode_of(modes[i].index, modes[i].mode.m).mode.torque);
    ((uint64_t *)context)[kind] += count;
    return true;
}

/* How many points the journal gives back. All of them must be right. */
static uint64_t recovered(const char *folder) {
    const dw_identity identity = identity_of_test();
    dw_error error = {0};
    dw_journal journal = dw_journal_new(folder, &identity);
    assert_true(dw_journal_read(&journal, &error));
    uint64_t counts[DW_ROW_KINDS] = {0};
    for (size_t i = 0; i < journal.points.count; i++)
        assert_true(dw_journal_visit(folder, &journal.points.items[i], check_rows, counts, &error));
    assert_memory_equal(counts, journal.counts, sizeof counts);
    dw_journal_free(&journal);
    return counts[DW_RESULT_ROWS];
}

static FILE *whole_log(const char *folder, uint64_t *ends) {
    const dw_identity identity = identity_of_test();
    write_log(folder, 0, &identity, FIRST, FIRST + POINTS, ends);
    char *path = dw_journal_log_path(folder, 0);
    FILE *file = fopen(path, "r+b");
    free(path);
    assert_non_null(file);
    return file;
}

static void flip(FILE *file, uint64_t offset, int mask) {
    assert_int_equal(fseeko(file, (off_t)offset, SEEK_SET), 0);
    const int byte = fgetc(file);
    assert_int_equal(fseeko(file, (off_t)offset, SEEK_SET), 0);
    assert_int_equal(fputc(byte ^ mask, file), byte ^ mask);
    assert_int_equal(fflush(file), 0);
}

static void a_cut_loses_only_the_tail(void **state) {
    uint64_t ends[RECORDS];
    FILE *file = whole_log(*state, ends);
    uint64_t whole = RECORDS;
    for (uint64_t size = ends[RECORDS - 1] + 1; size-- > 0;) {
        whole -= whole > 0 && ends[whole - 1] > size;
        assert_int_equal(ftruncate(fileno(file), (off_t)size), 0);
        assert_int_equal(recovered(*state), whole * POINTS_PER_RECORD);
    }
    (void)fclose(file);
}

static void a_flipped_bit_loses_only_its_record(void **state) {
    uint64_t ends[RECORDS];
    FILE *file = whole_log(*state, ends);
    for (uint64_t offset = 0; offset < ends[RECORDS - 1]; offset++) {
        const bool in_identity =
            offset < sizeof(dw_record_header) + dw_payload_ours(DW_IDENTITY_PAYLOAD).size;
        flip(file, offset, 1 << offset % 8);
        assert_int_equal(recovered(*state), in_identity ? POINTS : POINTS - POINTS_PER_RECORD);
        flip(file, offset, 1 << offset % 8);
    }
    (void)fclose(file);
}

static void a_stranger_without_its_identity_gives_no_rows(void **state) {
    dw_identity other = identity_of_test();
    other.settings.tolerance = 1e-3;
    write_log(*state, 0, &other, FIRST, FIRST + POINTS, NULL);
    char *path = dw_journal_log_path(*state, 0);
    FILE *file = fopen(path, "r+b");
    free(path);
    assert_non_null(file);
    flip(file, 60, 1);
    (void)fclose(file);
    assert_int_equal(recovered(*state), 0);
}

static void overlapping_logs_give_each_point_once(void **state) {
    const dw_identity identity = identity_of_test();
    write_log(*state, 0, &identity, FIRST, FIRST + 5, NULL);
    write_log(*state, 1, &identity, FIRST + 3, FIRST + POINTS, NULL);
    assert_int_equal(recovered(*state), 5);
    write_log(*state, 2, &identity, FIRST + 5, FIRST + POINTS, NULL);
    assert_int_equal(recovered(*state), POINTS);
}

/* Each block has two m with five n each. The second and third blocks share an m. */
static void blocks_are_placed_by_their_m_and_not_by_their_rows(void **state) {
    enum { N_PER_M = 5, ROWS = 2 * N_PER_M };
    const uint32_t starts[] = {0, 2, 3};
    const dw_identity identity = identity_of_test();
    dw_error error = {0};
    dw_log log = dw_log_new(*state, 0, &identity);
    dw_log_range written[3];
    for (size_t block = 0; block < 3; block++) {
        dw_mode_row rows[ROWS];
        for (int i = 0; i < ROWS; i++)
            rows[i] =
                (dw_mode_row){FIRST, {.m = (int)starts[block] + i / N_PER_M, .n = i % N_PER_M}};
        assert_true(dw_log_block(&log, starts[block], rows, ROWS, &written[block], &error));
        assert_int_equal(written[block].m_count, 2);
    }
    assert_true(dw_log_close(&log, false, &error));
    dw_journal journal = dw_journal_new(*state, &identity);
    assert_true(dw_journal_read(&journal, &error));
    assert_int_equal(journal.blocks.count, 2);
    assert_memory_equal(journal.blocks.items, written, 2 * sizeof *written);
    assert_int_equal(dw_journal_unfinished_modes(&journal), 2 * ROWS);
    dw_journal_free(&journal);
}

static void points_outside_the_shard_are_dropped(void **state) {
    const dw_identity identity = identity_of_test();
    write_log(*state, 0, &identity, FIRST - 2, FIRST + POINTS + 2, NULL);
    assert_int_equal(recovered(*state), POINTS);
}

static void a_log_that_changes_after_the_scan_is_noticed(void **state) {
    uint64_t ends[RECORDS];
    FILE *file = whole_log(*state, ends);
    dw_error error = {0};
    dw_journal journal = dw_journal_new(*state, NULL);
    assert_true(dw_journal_read(&journal, &error));
    assert_int_equal(journal.points.count, 1);
    flip(file, ends[2] - 1, 1);
    uint64_t counts[DW_ROW_KINDS] = {0};
    assert_false(dw_journal_visit(*state, journal.points.items, check_rows, counts, &error));
    assert_non_null(strstr(error.text, "changed while it was read"));
    dw_journal_free(&journal);
    (void)fclose(file);
}

static void a_log_that_another_survey_replaces_is_noticed(void **state) {
    dw_identity identity = identity_of_test();
    write_log(*state, 0, &identity, FIRST, FIRST + POINTS, NULL);
    dw_error error = {0};
    dw_journal journal = dw_journal_new(*state, &identity);
    assert_true(dw_journal_read(&journal, &error));
    char *path = dw_journal_log_path(*state, 0);
    assert_int_equal(remove(path), 0);
    free(path);
    identity.settings.gamma = 1.4;
    write_log(*state, 0, &identity, FIRST, FIRST + POINTS, NULL);
    uint64_t counts[DW_ROW_KINDS] = {0};
    assert_false(dw_journal_visit(*state, journal.points.items, check_rows, counts, &error));
    dw_journal_free(&journal);
}

/* Gives each field a value of its own, which is within its limits and not its default. */
static void fill(dw_table table, void *record) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(table, i)); i++)
        dw_field_set(field, record, isinf(field->max) ? (double)i + 100 : field->max);
}

static void assert_same_fields(dw_table table, const void *one, const void *other) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(table, i)); i++)
        assert_true(dw_field_get(field, one) == dw_field_get(field, other));
}

static void every_field_comes_back(void **state) {
    dw_identity identity = identity_of_test();
    dw_result_row row = {.index = FIRST};
    dw_mode_row mode = {.index = FIRST};
    fill(DW_SETTING_FIELDS, &identity.settings);
    fill(DW_DISK_FIELDS, &row.disk);
    fill(DW_RESULT_FIELDS, &row.result);
    fill(DW_MODE_FIELDS, &mode.mode);
    row.result.modes = 1;
    dw_error error = {0};
    dw_log log = dw_log_new(*state, 0, &identity);
    dw_row_buffer_collect(&log.pending, DW_RESULT_ROWS, &row, 1);
    dw_row_buffer_collect(&log.pending, DW_MODE_ROWS, &mode, 1);
    assert_true(dw_log_flush(&log, &error) && dw_log_close(&log, false, &error));

    dw_journal journal = dw_journal_new(*state, NULL);
    dw_row_buffer back = {0};
    assert_true(dw_journal_read(&journal, &error));
    assert_int_equal(journal.points.count, 1);
    assert_true(
        dw_journal_visit(*state, journal.points.items, dw_row_buffer_collect, &back, &error));
    const dw_result_row *row_back = back.rows[DW_RESULT_ROWS];
    const dw_mode_row *mode_back = back.rows[DW_MODE_ROWS];
    assert_same_fields(DW_SETTING_FIELDS, &identity.settings, &journal.identity.settings);
    assert_same_fields(DW_DISK_FIELDS, &row.disk, &row_back->disk);
    assert_same_fields(DW_RESULT_FIELDS, &row.result, &row_back->result);
    assert_same_fields(DW_MODE_FIELDS, &mode.mode, &mode_back->mode);
    dw_row_buffer_free(&back);
    dw_journal_free(&journal);
}

static void every_setting_changes_the_key(void **state) {
    (void)state;
    const dw_identity usual = identity_of_test();
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++) {
        if (field->min == field->max) /* it has no other value */
            continue;
        dw_identity other = usual;
        const bool at_max = dw_field_get(field, &usual.settings) == field->max;
        dw_field_set(field, &other.settings, at_max ? field->min : field->max);
        assert_int_not_equal(dw_record_key(&other), dw_record_key(&usual));
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, make_folder, remove_folder)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_field_comes_back),
        TEST(every_setting_changes_the_key),
        TEST(a_cut_loses_only_the_tail),
        TEST(a_flipped_bit_loses_only_its_record),
        TEST(a_stranger_without_its_identity_gives_no_rows),
        TEST(overlapping_logs_give_each_point_once),
        TEST(blocks_are_placed_by_their_m_and_not_by_their_rows),
        TEST(points_outside_the_shard_are_dropped),
        TEST(a_log_that_changes_after_the_scan_is_noticed),
        TEST(a_log_that_another_survey_replaces_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
