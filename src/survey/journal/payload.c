#include "survey/journal/payload.h"

#include "io/columns.h"
#include "io/identity.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* A struct of the library within an item. */
typedef struct {
    dw_table table;
    size_t offset;      /* in the item in memory */
    size_t first_bytes; /* its size in the first release */
} item_part;

/* An item is a head, which never changes, and then its parts. */
typedef struct {
    size_t size, part_count;
    item_part parts[DW_PAYLOAD_STRUCTS];
} item_layout;

static const item_layout layouts[] = {
    [DW_IDENTITY_PAYLOAD] = {sizeof(dw_identity),
                             1,
                             {{DW_SETTING_FIELDS, offsetof(dw_identity, settings),
                               DW_FIRST_SETTINGS_BYTES}}},
    [DW_POINT_PAYLOAD] = {sizeof(dw_result_row),
                          2,
                          {{DW_DISK_FIELDS, offsetof(dw_result_row, disk), DW_FIRST_DISK_BYTES},
                           {DW_RESULT_FIELDS, offsetof(dw_result_row, result),
                            DW_FIRST_RESULT_BYTES}}},
    [DW_MODE_PAYLOAD] = {sizeof(dw_mode_row),
                         1,
                         {{DW_MODE_FIELDS, offsetof(dw_mode_row, mode), DW_FIRST_MODE_BYTES}}},
};

static const dw_field *later_field(dw_table table, size_t index) {
    static const size_t first_fields[] = {[DW_DISK_FIELDS] = DW_FIRST_PARAMETERS,
                                          [DW_SETTING_FIELDS] = DW_FIRST_SETTINGS,
                                          [DW_RESULT_FIELDS] = DW_FIRST_RESULTS,
                                          [DW_MODE_FIELDS] = DW_FIRST_MODE_COLUMNS};
    return dw_fields(table, first_fields[table] + index);
}

size_t dw_later_fields(dw_table table) {
    size_t count = 0;
    while (later_field(table, count))
        count++;
    return count;
}

static size_t head_bytes(const item_layout *layout) {
    return layout->parts[0].offset;
}

static size_t first_bytes(const item_layout *layout) {
    return head_bytes(layout) + layout->parts[0].first_bytes + layout->parts[1].first_bytes;
}

dw_payload dw_payload_ours(dw_payload_kind kind) {
    const item_layout *layout = &layouts[kind];
    dw_payload form = {.kind = kind, .size = first_bytes(layout)};
    for (size_t p = 0; p < layout->part_count; p++) {
        form.later[p] = dw_later_fields(layout->parts[p].table);
        form.size += form.later[p] * sizeof(double);
    }
    return form;
}

bool dw_payload_theirs(dw_payload *form, dw_payload_kind kind, size_t size,
                       size_t later_parameters) {
    const item_layout *layout = &layouts[kind];
    const size_t known = first_bytes(layout) + later_parameters * sizeof(double);
    if (size < known || size % sizeof(double) != 0)
        return false;
    *form = (dw_payload){.kind = kind, .size = size, .later = {later_parameters}};
    form->later[layout->part_count - 1] = (size - known) / sizeof(double);
    const dw_payload ours = dw_payload_ours(kind);
    return form->later[0] <= ours.later[0] && form->later[1] <= ours.later[1];
}

static char *put(char *stored, const void *bytes, size_t size) {
    return (char *)memcpy(stored, bytes, size) + size;
}

static const char *take(const char *stored, void *bytes, size_t size) {
    memcpy(bytes, stored, size);
    return stored + size;
}

void dw_payload_store(const dw_payload *form, const void *items, size_t count, char *stored) {
    const item_layout *layout = &layouts[form->kind];
    const item_part *parts = layout->parts;
    for (size_t i = 0; i < count; i++) {
        const char *item = (const char *)items + i * layout->size;
        stored = put(stored, item, head_bytes(layout));
        for (size_t p = 0; p < layout->part_count; p++)
            stored = put(stored, item + parts[p].offset, parts[p].first_bytes);
        for (size_t p = 0; p < layout->part_count; p++)
            for (size_t f = 0; f < form->later[p]; f++) {
                const double value =
                    dw_field_get(later_field(parts[p].table, f), item + parts[p].offset);
                stored = put(stored, &value, sizeof value);
            }
    }
}

static void fill_with_defaults(dw_payload_kind kind, void *item) {
    if (kind == DW_IDENTITY_PAYLOAD)
        dw_settings_init(&((dw_identity *)item)->settings);
    else
        dw_row_init(kind == DW_POINT_PAYLOAD ? DW_RESULT_ROWS : DW_MODE_ROWS, item);
}

static bool load_item(const dw_payload *form, const char *stored, char *item) {
    const item_layout *layout = &layouts[form->kind];
    const item_part *parts = layout->parts;
    stored = take(stored, item, head_bytes(layout));
    for (size_t p = 0; p < layout->part_count; p++)
        stored = take(stored, item + parts[p].offset, parts[p].first_bytes);
    for (size_t p = 0; p < layout->part_count; p++)
        for (size_t f = 0; f < form->later[p]; f++) {
            const dw_field *field = later_field(parts[p].table, f);
            double value = 0;
            stored = take(stored, &value, sizeof value);
            if (field->type != DW_REAL && !(fabs(value) <= INT_MAX))
                return false;
            dw_field_set(field, item + parts[p].offset, value);
        }
    return true;
}

bool dw_payload_load(const dw_payload *form, const char *stored, size_t count, void *items) {
    const bool lacks_fields = form->size < dw_payload_ours(form->kind).size;
    for (size_t i = 0; i < count; i++) {
        char *item = (char *)items + i * layouts[form->kind].size;
        if (lacks_fields)
            fill_with_defaults(form->kind, item);
        if (!load_item(form, stored + i * form->size, item))
            return false;
    }
    return true;
}
