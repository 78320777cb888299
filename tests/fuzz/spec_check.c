#include "spec_check.h"

#include "io/memory.h"
#include "survey/spec/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROBES = 8,
    MOST_HASHED_POINTS = 1000 /* more would only slow the search */
};

static void require(bool condition) {
    if (!condition)
        abort();
}

static dw_text_file source_of(const void *bytes, size_t size, FILE *messages) {
    char *text = dw_must_alloc(size + 1, 1);
    if (size)
        memcpy(text, bytes, size);
    return (dw_text_file){.path = "input", .messages = messages, .text = text, .length = size};
}

static void check_points(const dw_spec *spec) {
    size_t size = 0;
    void *bytes = dw_spec_pack(spec, &size);
    dw_spec *copy = dw_spec_unpack(bytes, size);
    const uint64_t count = dw_points_count(&spec->points);
    require(count >= 1 && count <= DW_MOST_POINTS && count == dw_points_count(&copy->points));
    require(strcmp(spec->text, copy->text) == 0);
    require(count > MOST_HASHED_POINTS ||
            dw_points_hash(&spec->points) == dw_points_hash(&copy->points));
    require(dw_disk_rows_checksum(&spec->disk_rows) == dw_disk_rows_checksum(&copy->disk_rows));
    const dw_axes axes = dw_points_axes(&spec->points);
    dw_solver *solver = NULL;
    require(dw_spec_solver(copy, &solver, &(dw_message){0}) == DW_SUCCESS);
    for (uint64_t probe = 0; probe <= PROBES; probe++) {
        const dw_disk disk = dw_points_at(&spec->points, (count - 1) * probe / PROBES);
        const dw_disk twin = dw_points_at(&copy->points, (count - 1) * probe / PROBES);
        const dw_field *field = NULL;
        for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++) {
            const double value = dw_field_get(field, &disk);
            if (axes.inputs[i].name)
                require(dw_field_check(field, value, NULL) == DW_SUCCESS &&
                        value == dw_field_get(field, &twin));
            else
                require(!dw_counts_as_input(i, value) &&
                        !dw_counts_as_input(i, dw_field_get(field, &twin)));
        }
        require(isfinite(dw_cost(solver, &disk, NULL)));
        dw_settings settings = spec->settings;
        require(disk.e == 0 || dw_complete_eccentric_settings(&settings, ~0U, NULL) == DW_SUCCESS);
    }
    dw_solver_free(solver);
    dw_spec_free(copy);
    free(bytes);
}

void check_spec(const void *spec, size_t spec_size, const void *table, size_t table_size,
                const void *disk, size_t disk_size) {
    char *said = NULL;
    size_t said_size = 0;
    FILE *messages = open_memstream(&said, &said_size);
    dw_reader reader = {.file = source_of(spec, spec_size, messages),
                        .table = source_of(table, table_size, messages),
                        .disk_file = source_of(disk, disk_size, messages)};
    dw_spec *read = dw_read_loaded_spec(&reader);
    require(fclose(messages) == 0);
    require(read || strstr(said, ": error: "));
    if (read)
        check_points(read);
    dw_spec_free(read);
    free(said);
}
