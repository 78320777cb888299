#include "survey/journal/journal.h"

#include "io/memory.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    LOG_DIGITS = 9,
    RANGE_BYTES = 1 << 20 /* records are joined up to this size */
};

/* How many planned m the rows of a block stand for. Each m has one row, except for an eccentric
 * orbit whose modes are stored: that has a row for each n. */
static uint64_t count_m(const dw_mode_row *rows, size_t count) {
    uint64_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        distinct += i == 0 || rows[i].mode.m != rows[i - 1].mode.m;
    return distinct;
}

dw_log_range dw_log_range_of(const dw_record_header *header, const dw_mode_row *modes, uint64_t log,
                             uint64_t offset, uint64_t end) {
    const bool is_block = header->kind == DW_BLOCK_RECORD;
    return (dw_log_range){.first = header->first,
                          .count = header->count,
                          .start = is_block ? header->start : 0,
                          .m_count = is_block ? count_m(modes, header->modes) : 0,
                          .modes = header->modes,
                          .offset = offset,
                          .end = end,
                          .log = log,
                          .key = header->key};
}

void dw_log_ranges_add(dw_log_ranges *ranges, const dw_log_range *range) {
    ranges->items =
        dw_must_grow(ranges->items, &ranges->capacity, ranges->count + 1, sizeof *range);
    ranges->items[ranges->count++] = *range;
}

dw_journal dw_journal_new(const char *folder, const dw_identity *identity) {
    if (!identity)
        return (dw_journal){.folder = folder};
    return (dw_journal){.folder = folder,
                        .identified = true,
                        .identity = *identity,
                        .key = dw_record_key(identity)};
}

void dw_journal_free(dw_journal *journal) {
    free(journal->points.items);
    free(journal->blocks.items);
    dw_disk_rows_free(&journal->disk_table);
    *journal = (dw_journal){0};
}

char *dw_journal_folder(const char *output) {
    return dw_must_format("%s" DW_JOURNAL_SUFFIX, output);
}

char *dw_journal_log_path(const char *folder, uint64_t log) {
    return dw_must_format("%s/%0*" PRIu64 ".log", folder, LOG_DIGITS, log);
}

static int is_log(const struct dirent *entry) {
    return strspn(entry->d_name, "0123456789") == LOG_DIGITS &&
           strcmp(entry->d_name + LOG_DIGITS, ".log") == 0;
}

uint64_t *dw_journal_list(const char *folder, size_t *count, dw_error *error) {
    struct dirent **entries = NULL;
    const int found = scandir(folder, &entries, is_log, alphasort);
    *count = found < 0 ? 0 : (size_t)found;
    if (found < 0) {
        dw_error_fail(error, "cannot read %s: %s", folder, strerror(errno));
        return NULL;
    }
    uint64_t *logs = dw_must_alloc(*count, sizeof *logs);
    for (size_t i = 0; i < *count; i++) {
        logs[i] = strtoull(entries[i]->d_name, NULL, 10);
        free(entries[i]);
    }
    free(entries);
    return logs;
}

static bool open_log(dw_record_reader *reader, const char *folder, uint64_t log, dw_error *error) {
    char *path = dw_journal_log_path(folder, log);
    *reader = (dw_record_reader){.file = fopen(path, "rb")};
    struct stat status;
    if (!reader->file)
        dw_error_fail(error, "cannot read %s: %s", path, strerror(errno));
    else if (fstat(fileno(reader->file), &status) == 0)
        reader->end = (uint64_t)status.st_size;
    free(path);
    return reader->file != NULL;
}

static bool check_identity(dw_journal *journal, const dw_record_reader *reader, dw_error *error) {
    if (!journal->identified) {
        journal->identified = true;
        journal->identity = reader->identity;
        journal->key = reader->header.key;
    }
    dw_message why;
    return dw_identity_same_shard(&reader->identity, &journal->identity, &why) ||
           dw_error_refuse(error,
                           "%s holds unfinished work of another survey: %s. Go back to what began "
                           "it, choose another output, or start again with --overwrite",
                           journal->folder, why.text);
}

/* Whether a record of points or modes can belong to this survey. */
static bool belongs(const dw_identity *identity, const dw_record_header *header) {
    const uint64_t before = header->first - identity->first;
    return before < identity->rows && header->count <= identity->rows - before &&
           (identity->settings.modes || header->count == 0 || header->modes == 0);
}

static void add_record(dw_journal *journal, const dw_record_reader *reader, uint64_t log) {
    const dw_log_range next = dw_log_range_of(&reader->header, reader->rows.rows[DW_MODE_ROWS], log,
                                              reader->record_offset, reader->offset);
    dw_log_ranges *ranges = next.count ? &journal->points : &journal->blocks;
    dw_log_range *last = ranges->count ? &ranges->items[ranges->count - 1] : NULL;
    if (next.count && last && last->log == log && last->end == next.offset &&
        last->key == next.key && last->first + last->count == next.first &&
        next.end - last->offset <= RANGE_BYTES) {
        last->count += next.count;
        last->modes += next.modes;
        last->end = next.end;
    } else {
        dw_log_ranges_add(ranges, &next);
    }
}

static void keep_disk_table(dw_journal *journal, const dw_disk_rows *found) {
    if (!journal->disk_table.count && dw_disk_rows_checksum(found) == journal->identity.disk_table)
        journal->disk_table = dw_disk_rows_copy(found);
}

bool dw_journal_scan(dw_journal *journal, uint64_t log, dw_error *error) {
    dw_record_reader reader;
    if (!open_log(&reader, journal->folder, log, error))
        return false;
    /* The key vouches for the records of a log whose own identity is damaged. */
    uint64_t key = journal->key;
    uint64_t used = 0;
    bool ok = true;
    dw_record_search search = DW_RECORD_NONE;
    while (ok && (search = dw_record_next(&reader)) == DW_RECORD_FOUND) {
        if (reader.header.kind == DW_IDENTITY_RECORD) {
            ok = check_identity(journal, &reader, error);
            key = reader.header.key;
        } else if (reader.header.kind == DW_DISK_TABLE_RECORD) {
            keep_disk_table(journal, &reader.disk_table);
        } else if (reader.header.key == key && belongs(&journal->identity, &reader.header)) {
            add_record(journal, &reader, log);
        } else {
            continue;
        }
        used += reader.offset - reader.record_offset;
    }
    if (search == DW_RECORD_NEWER)
        ok = dw_error_refuse(error,
                             "%s has the newer format %d, and this diskwake reads up to %d; "
                             "use a newer diskwake",
                             journal->folder, reader.header.version, dw_record_version());
    journal->dropped += reader.end - used;
    dw_record_reader_close(&reader);
    return ok;
}

static int compare_ranges(const void *one, const void *other) {
    const dw_log_range *a = one;
    const dw_log_range *b = other;
    const uint64_t keys[][2] = {
        {a->first, b->first}, {a->start, b->start}, {a->log, b->log}, {a->offset, b->offset}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static bool overlap(const dw_log_range *earlier, const dw_log_range *later) {
    if (earlier->count)
        return later->first < earlier->first + earlier->count;
    return later->first == earlier->first && later->start < earlier->start + earlier->m_count;
}

/* Overlaps arise when a rank of a killed run lives on for a moment. What is dropped is redone. */
static void sort_ranges(dw_log_ranges *ranges) {
    if (ranges->count == 0)
        return;
    qsort(ranges->items, ranges->count, sizeof *ranges->items, compare_ranges);
    size_t kept = 1;
    for (size_t i = 1; i < ranges->count; i++)
        if (!overlap(&ranges->items[kept - 1], &ranges->items[i]))
            ranges->items[kept++] = ranges->items[i];
    ranges->count = kept;
}

void dw_journal_sort(dw_journal *journal) {
    sort_ranges(&journal->points);
    sort_ranges(&journal->blocks);
    memset(journal->counts, 0, sizeof journal->counts);
    for (size_t i = 0; i < journal->points.count; i++) {
        journal->counts[DW_RESULT_ROWS] += journal->points.items[i].count;
        journal->counts[DW_MODE_ROWS] += journal->points.items[i].modes;
    }
}

uint64_t dw_journal_unfinished_modes(const dw_journal *journal) {
    const dw_log_ranges *points = &journal->points;
    uint64_t modes = 0;
    size_t next = 0;
    for (size_t i = 0; i < journal->blocks.count; i++) {
        const dw_log_range *block = &journal->blocks.items[i];
        while (next < points->count &&
               points->items[next].first + points->items[next].count <= block->first)
            next++;
        if (next == points->count || block->first < points->items[next].first)
            modes += block->modes;
    }
    return modes;
}

bool dw_journal_read(dw_journal *journal, dw_error *error) {
    size_t count = 0;
    uint64_t *logs = dw_journal_list(journal->folder, &count, error);
    bool ok = logs != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = dw_journal_scan(journal, logs[i], error);
    free(logs);
    dw_journal_sort(journal);
    return ok;
}

bool dw_journal_visit(const char *folder, const dw_log_range *range, dw_row_visitor visit,
                      void *context, dw_error *error) {
    dw_record_reader reader;
    if (!open_log(&reader, folder, range->log, error))
        return false;
    reader.offset = range->offset;
    reader.end = range->end;
    uint64_t index = range->first;
    bool ok = true;
    while (ok && reader.offset < range->end) {
        const uint64_t expected = reader.offset;
        ok = (dw_record_next(&reader) == DW_RECORD_FOUND && reader.record_offset == expected &&
              reader.header.key == range->key && reader.header.first == index) ||
             dw_error_fail(error, "%s changed while it was read; run the same command again",
                           folder);
        for (int kind = 0; ok && kind < DW_ROW_KINDS; kind++)
            if (reader.rows.counts[kind] > 0)
                ok = visit(context, kind, reader.rows.rows[kind], reader.rows.counts[kind]);
        index += reader.header.count;
    }
    dw_record_reader_close(&reader);
    return ok;
}
