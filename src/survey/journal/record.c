#include "survey/journal/record.h"

#include "io/memory.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

_Static_assert(sizeof(dw_record_header) == 48, "the header is a stored format");
_Static_assert(offsetof(dw_result_row, result) == 56, "a new parameter needs a new record version");

static uint32_t checksum(uint32_t so_far, const void *bytes, size_t size) {
    return size ? (uint32_t)crc32_z(so_far, bytes, size) : so_far;
}

static uint32_t header_checksum(const dw_record_header *header) {
    return checksum(0, header, offsetof(dw_record_header, header_crc));
}

uint64_t dw_record_key(const dw_identity *identity) {
    return identity->points_hash ^ checksum(0, identity, sizeof *identity);
}

static uint64_t item_bytes(const dw_record_header *header) {
    return (uint64_t)header->count * header->item_size;
}

uint64_t dw_record_payload_bytes(const dw_record_header *header) {
    return item_bytes(header) + (uint64_t)header->modes * header->mode_size;
}

void dw_record_seal(dw_record_header *header, const void *items, const void *modes) {
    header->payload_crc = checksum(checksum(0, items, item_bytes(header)), modes,
                                   dw_record_payload_bytes(header) - item_bytes(header));
    header->header_crc = header_checksum(header);
}

/* Copies rows that another version may have stored with fewer or more members. */
static void *take_rows(dw_row_buffer *buffer, dw_row_kind kind, const char *stored, size_t count,
                       size_t stored_size) {
    const size_t size = dw_row_layout_of(kind)->row_size;
    char *rows = dw_row_buffer_extend(buffer, kind, count);
    for (size_t i = 0; i < count; i++)
        memcpy(rows + i * size, stored + i * stored_size, size < stored_size ? size : stored_size);
    return rows;
}

static bool points_make_sense(const dw_record_header *header, const dw_result_row *rows) {
    uint64_t modes = 0;
    for (uint32_t i = 0; i < header->count; i++) {
        if (rows[i].index != header->first + i || rows[i].result.modes < 0)
            return false;
        modes += (uint64_t)rows[i].result.modes;
    }
    return header->count > 0 && (header->modes == 0 || header->modes == modes);
}

static bool decode(dw_record_reader *reader) {
    const dw_record_header *header = &reader->header;
    if (header->item_size < offsetof(dw_result_row, result) ||
        header->mode_size < offsetof(dw_mode_row, mode.reserved))
        return false;
    if (header->kind == DW_IDENTITY_RECORD) {
        if (header->count != 1)
            return false;
        const size_t size = sizeof reader->identity;
        dw_settings_init(&reader->identity.settings);
        memcpy(&reader->identity, reader->payload,
               size < header->item_size ? size : header->item_size);
        return dw_identity_is_valid(&reader->identity);
    }
    dw_row_buffer_clear(&reader->rows);
    const dw_result_row *rows =
        take_rows(&reader->rows, DW_RESULT_ROWS, reader->payload, header->count, header->item_size);
    take_rows(&reader->rows, DW_MODE_ROWS, reader->payload + item_bytes(header), header->modes,
              header->mode_size);
    if (header->kind == DW_POINTS_RECORD)
        return points_make_sense(header, rows);
    return header->kind == DW_BLOCK_RECORD && header->count == 0 && header->modes > 0;
}

/* Slides along the file until a sound header is in view, and moves `offset` past it. */
static bool find_header(dw_record_reader *reader) {
    dw_record_header *header = &reader->header;
    if (fseeko(reader->file, (off_t)reader->offset, SEEK_SET) != 0)
        return false;
    for (size_t fresh = sizeof *header; reader->offset + fresh <= reader->end;
         fresh = DW_RECORD_ALIGNMENT) {
        const size_t kept = sizeof *header - fresh;
        memmove(header, (char *)header + fresh, kept);
        if (fread((char *)header + kept, fresh, 1, reader->file) != 1)
            return false;
        reader->offset += fresh;
        if (header->magic == DW_RECORD_MAGIC && header->header_crc == header_checksum(header))
            return true;
    }
    return false;
}

dw_record_search dw_record_next(dw_record_reader *reader) {
    while (find_header(reader)) {
        if (reader->header.version > DW_RECORD_VERSION)
            return DW_RECORD_NEWER;
        const uint64_t bytes = dw_record_payload_bytes(&reader->header);
        if (bytes > reader->end - reader->offset)
            continue;
        reader->payload = dw_must_grow(reader->payload, &reader->capacity, bytes, 1);
        if (fread(reader->payload, 1, bytes, reader->file) != bytes)
            break;
        reader->record_offset = reader->offset - sizeof reader->header;
        reader->offset += bytes;
        if (checksum(0, reader->payload, bytes) == reader->header.payload_crc && decode(reader))
            return DW_RECORD_FOUND;
    }
    return DW_RECORD_NONE;
}

void dw_record_reader_close(dw_record_reader *reader) {
    (void)fclose(reader->file);
    dw_row_buffer_free(&reader->rows);
    free(reader->payload);
}
