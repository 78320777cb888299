/* Feeds any bytes to the journal's reader, and checks what it makes of them. */
#include "survey/journal/journal.h"
#include "../engine/scratch.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void *folder;

static void require(bool condition) {
    if (!condition)
        abort();
}

static void clean_up(void) {
    (void)remove_folder(&folder);
}

static bool use_rows(void *context, dw_row_kind kind, const void *rows, size_t count) {
    char stored[512];
    dw_rows_pack(kind, (const char *)rows + (count - 1) * dw_row_layout_of(kind)->row_size, 1,
                 stored);
    ((uint64_t *)context)[kind] += count;
    return true;
}

static void replay(const dw_log_range *range) {
    uint64_t counts[DW_ROW_KINDS] = {0};
    require(dw_journal_visit(folder, range, use_rows, counts, &(dw_error){0}));
    require(counts[DW_RESULT_ROWS] == range->count && counts[DW_MODE_ROWS] == range->modes);
}

static void read_log(const uint8_t *data, size_t size) {
    char *path = dw_journal_log_path(folder, 0);
    (void)remove(path);
    FILE *file = fopen(path, "wb");
    require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    free(path);

    dw_error error = {0};
    dw_journal journal = dw_journal_new(folder, NULL);
    require(dw_journal_read(&journal, &error) != dw_error_is_set(&error));
    uint64_t end = journal.identity.first;
    for (size_t i = 0; i < journal.points.count; i++) {
        require(journal.points.items[i].first >= end);
        end = journal.points.items[i].first + journal.points.items[i].count;
        replay(&journal.points.items[i]);
    }
    require(end <= journal.identity.first + journal.identity.rows && journal.dropped <= size);
    for (size_t i = 0; i < journal.blocks.count; i++)
        replay(&journal.blocks.items[i]);
    dw_journal_free(&journal);
}

/* No mutation would get past the checksums unless they were mended. */
static void renew_checksums(uint8_t *data, size_t size) {
    for (size_t at = 0; at + sizeof(dw_record_header) <= size;) {
        dw_record_header header;
        memcpy(&header, data + at, sizeof header);
        uint8_t *payload = data + at + sizeof header;
        const uint64_t bytes = dw_record_payload_bytes(&header);
        if (bytes > size - at - sizeof header)
            break;
        dw_record_set_checksums(&header, payload,
                                payload + (size_t)header.count * header.item_size);
        memcpy(data + at, &header, sizeof header);
        at += sizeof header + bytes;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!folder)
        require(make_folder(&folder) == 0 && atexit(clean_up) == 0);
    uint8_t *copy = memcpy(dw_must_alloc(size, 1), data, size);
    read_log(copy, size);
    renew_checksums(copy, size);
    read_log(copy, size);
    free(copy);
    return 0;
}
