#include "survey/journal/record.h"

#include "io/memory.h"
#include "survey/journal/payload.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

_Static_assert(sizeof(dw_record_header) == 48, "the header is a stored format");

static uint32_t checksum(uint32_t so_far, const void *bytes, size_t size) {
    return size ? (uint32_t)crc32_z(so_far, bytes, size) : so_far;
}

static uint32_t header_checksum(const dw_record_header *header) {
    return checksum(0, header, offsetof(dw_record_header, header_crc));
}

int dw_record_version(void) {
    return 1 + (int)(dw_later_fields(DW_DISK_FIELDS) + dw_later_fields(DW_SETTING_FIELDS) +
                     dw_later_fields(DW_RESULT_FIELDS) + dw_later_fields(DW_MODE_FIELDS));
}

/* A later setting counts only if it is not at its default, so that adding one changes no key. */
uint64_t dw_record_key(const dw_identity *identity) {
    uint32_t crc = checksum(0, identity, DW_FIRST_IDENTITY_BYTES);
    const dw_field *field = NULL;
    for (size_t i = DW_FIRST_SETTINGS; (field = dw_fields(DW_SETTING_FIELDS, i)); i++) {
        const double value = dw_field_get(field, &identity->settings);
        if (value != field->fallback)
            crc = checksum(checksum(crc, field->name, strlen(field->name)), &value, sizeof value);
    }
    return identity->points_hash ^ crc;
}

static uint64_t item_bytes(const dw_record_header *header) {
    return (uint64_t)header->count * header->item_size;
}

uint64_t dw_record_payload_bytes(const dw_record_header *header) {
    return item_bytes(header) + (uint64_t)header->modes * header->mode_size;
}

void dw_record_set_checksums(dw_record_header *header, const void *items, const void *modes) {
    header->payload_crc = checksum(checksum(0, items, item_bytes(header)), modes,
                                   dw_record_payload_bytes(header) - item_bytes(header));
    header->header_crc = header_checksum(header);
}

char *dw_record_make(dw_record_header header, const dw_identity *identity, const void *items,
                     const dw_mode_row *modes, size_t *size) {
    const bool is_disk_table = header.kind == DW_DISK_TABLE_RECORD;
    const dw_payload item =
        dw_payload_ours(header.kind == DW_IDENTITY_RECORD ? DW_IDENTITY_PAYLOAD : DW_POINT_PAYLOAD);
    const dw_payload mode = dw_payload_ours(DW_MODE_PAYLOAD);
    header.magic = DW_RECORD_MAGIC;
    header.version = (uint16_t)dw_record_version();
    header.key = dw_record_key(identity);
    header.item_size = (uint16_t)(is_disk_table ? sizeof(dw_disk_row) : item.size);
    header.mode_size = (uint16_t)mode.size;
    if (header.kind == DW_POINTS_RECORD)
        header.start = (uint32_t)dw_later_fields(DW_DISK_FIELDS);

    *size = sizeof header + dw_record_payload_bytes(&header);
    char *record = dw_must_alloc(*size, 1);
    char *stored_items = record + sizeof header;
    char *stored_modes = stored_items + item_bytes(&header);
    if (is_disk_table)
        memcpy(stored_items, items, item_bytes(&header));
    else
        dw_payload_store(&item, items, header.count, stored_items);
    dw_payload_store(&mode, modes, header.modes, stored_modes);
    dw_record_set_checksums(&header, stored_items, stored_modes);
    return memcpy(record, &header, sizeof header);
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

static bool decode_identity(dw_record_reader *reader) {
    dw_payload item;
    return reader->header.count == 1 &&
           dw_payload_theirs(&item, DW_IDENTITY_PAYLOAD, reader->header.item_size, 0) &&
           dw_payload_load(&item, reader->payload, 1, &reader->identity) &&
           dw_identity_is_valid(&reader->identity);
}

static bool decode_disk_table(dw_record_reader *reader) {
    const dw_record_header *header = &reader->header;
    reader->disk_table = (dw_disk_rows){
        .rows = (void *)reader->payload, .count = header->count, .thickness = (int)header->start};
    return header->item_size == sizeof(dw_disk_row) && header->count > 0;
}

static bool decode_rows(dw_record_reader *reader, dw_row_kind kind, const dw_payload *form,
                        const char *stored, size_t count) {
    return dw_payload_load(form, stored, count, dw_row_buffer_extend(&reader->rows, kind, count));
}

static bool decode(dw_record_reader *reader) {
    const dw_record_header *header = &reader->header;
    if (header->kind == DW_IDENTITY_RECORD)
        return decode_identity(reader);
    if (header->kind == DW_DISK_TABLE_RECORD)
        return decode_disk_table(reader);
    dw_row_buffer_clear(&reader->rows);
    dw_payload form;
    if (!dw_payload_theirs(&form, DW_MODE_PAYLOAD, header->mode_size, 0) ||
        !decode_rows(reader, DW_MODE_ROWS, &form, reader->payload + item_bytes(header),
                     header->modes))
        return false;
    if (header->kind != DW_POINTS_RECORD)
        return header->kind == DW_BLOCK_RECORD && header->count == 0 && header->modes > 0;
    return dw_payload_theirs(&form, DW_POINT_PAYLOAD, header->item_size, header->start) &&
           decode_rows(reader, DW_RESULT_ROWS, &form, reader->payload, header->count) &&
           points_make_sense(header, reader->rows.rows[DW_RESULT_ROWS]);
}

/* Slides along the file until an intact header is in view, and moves `offset` past it. */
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
        if (reader->header.version > dw_record_version())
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
