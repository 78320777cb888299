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
    const uint64_t count = dw_points_count(&spec->points);
    require(count >= 1 && count <= DW_MOST_POINTS);
    if (count <= MOST_HASHED_POINTS)
        (void)dw_points_hash(&spec->points); /* for the sanitizers to watch */
    const dw_axes axes = dw_points_axes(&spec->points);
    dw_solver *solver = NULL;
    require(dw_spec_solver(spec, &solver, &(dw_message){0}) == DW_SUCCESS);
    for (uint64_t probe = 0; probe <= PROBES; probe++) {
        const dw_disk disk = dw_points_at(&spec->points, (count - 1) * probe / PROBES);
        const dw_field *field = NULL;
        for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++) {
            const double value = dw_field_get(field, &disk);
            if (axes.inputs[i].name)
                require(dw_field_check(field, value, NULL) == DW_SUCCESS);
            else
                require(!dw_counts_as_input(i, value));
        }
        require(isfinite(dw_cost(solver, &disk, NULL)));
        dw_settings settings = spec->settings;
        require(disk.e == 0 || dw_complete_eccentric_settings(&settings, ~0U, NULL) == DW_SUCCESS);
    }
    dw_solver_free(solver);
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
