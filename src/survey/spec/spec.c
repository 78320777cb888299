#include "survey/spec/spec.h"

#include "io/memory.h"

#include <stdlib.h>
#include <string.h>

void dw_spec_free(dw_spec *spec) {
    if (!spec)
        return;
    free(spec->points.values);
    free(spec->text);
    dw_disk_rows_free(&spec->disk_rows);
    dw_disk_table_free(spec->smoothed);
    free(spec);
}

bool dw_spec_is_eccentric(const dw_spec *spec) {
    const dw_axis *e = &spec->points.axes[DW_ECCENTRICITY];
    return e->from > 0 || e->to > 0;
}

dw_code dw_spec_solver(const dw_spec *spec, dw_solver **solver, dw_message *why) {
    *solver = NULL;
    if (spec->disk_rows.count && !spec->smoothed) { /* rank 0 has accepted the same rows */
        *why = (dw_message){"out of memory for the disk table"};
        return DW_NO_MEMORY;
    }
    const dw_code code = dw_solver_new(solver, &spec->settings, why);
    if (code == DW_SUCCESS)
        dw_solver_set_table(*solver, spec->smoothed);
    return code;
}

/* The bytes are the struct, the listed values, the disk's rows and the text. Only this same program
 * reads them. */
void *dw_spec_pack(const dw_spec *spec, size_t *size) {
    const struct {
        const void *bytes;
        size_t size;
    } parts[] = {
        {spec, sizeof *spec},
        {spec->points.values, spec->points.value_count * sizeof(double)},
        {spec->disk_rows.rows, spec->disk_rows.count * sizeof(dw_disk_row)},
        {spec->text, strlen(spec->text) + 1},
    };
    *size = parts[0].size + parts[1].size + parts[2].size + parts[3].size;
    char *bytes = dw_must_alloc(*size, 1);
    for (size_t i = 0, done = 0; i < sizeof parts / sizeof *parts; done += parts[i++].size)
        if (parts[i].size)
            memcpy(bytes + done, parts[i].bytes, parts[i].size);
    return bytes;
}

/* A copy of the next `count` items. */
static void *take(const char **at, size_t count, size_t size) {
    void *copy = dw_must_copy(*at, count, size);
    *at += count * size;
    return copy;
}

dw_spec *dw_spec_unpack(const void *bytes, size_t size) {
    const char *at = bytes;
    dw_spec *spec = take(&at, 1, sizeof *spec);
    spec->points.values = take(&at, spec->points.value_count, sizeof(double));
    spec->disk_rows.rows = take(&at, spec->disk_rows.count, sizeof(dw_disk_row));
    spec->text = take(&at, size - (size_t)(at - (const char *)bytes), 1);
    (void)dw_disk_rows_smooth(&spec->disk_rows, &spec->smoothed, NULL, NULL);
    return spec;
}
