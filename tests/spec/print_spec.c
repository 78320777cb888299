/* print_spec SPEC [INDEX]...: prints a spec as JSON, with all its
 * points or the chosen ones. */
#include "io/columns.h"
#include "survey/spec/reader.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

/* A parameter that is not given is null. At the end, nulls and e = 0 are left out, down to b. */
static void print_point(const dw_spec *spec, uint64_t index, bool first) {
    const dw_disk disk = dw_points_at(&spec->points, index);
    const double values[] = {disk.a, disk.chi,  disk.h0, disk.p,        disk.q,
                             disk.b, disk.mdot, disk.e,  disk.beta_cool};
    const size_t left_out = disk.beta_cool > 0 ? 0 : disk.e > 0 ? 1 : 2 + (isnan(disk.mdot) != 0);
    putchar(first ? ' ' : ',');
    for (size_t i = 0; i < sizeof values / sizeof *values - left_out; i++)
        printf("%s%s", i ? ", " : "[", isnan(values[i]) ? "null" : dw_real_text(values[i]).text);
    puts("]");
}

static void print_disk_table(const dw_disk_rows *disk) {
    if (disk->count == 0)
        return;
    printf("\"disk_table\": {\"%s\": [\n", dw_thickness_name(disk->thickness));
    for (size_t i = 0; i < disk->count; i++)
        printf("%s[%.17g, %.17g, %.17g]\n", i ? "," : " ", disk->rows[i].r,
               disk->rows[i].surface_density, disk->rows[i].thickness);
    puts("]},");
}

static void print_settings(const dw_settings *settings) {
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        printf("%s\"%s.%s\": \"%s\"\n", i ? "," : " ", field->section, field->name,
               dw_value_text(field, settings).text);
}

int main(int argc, char **argv) {
    (void)setlocale(LC_ALL, ""); /* the reader must not care */
    dw_spec *spec = argc > 1 ? dw_spec_read(argv[1], NULL, stderr) : NULL;
    (void)setlocale(LC_ALL, "C");
    if (!spec)
        return 2;

    printf("{\"count\": %" PRIu64 ", \"hash\": \"%016" PRIx64 "\", \"settings\": {\n",
           dw_points_count(&spec->points), dw_points_hash(&spec->points));
    print_settings(&spec->settings);
    puts("},");
    print_disk_table(&spec->disk_rows);
    puts("\"points\": [");
    for (int i = 2; i < argc; i++)
        print_point(spec, strtoull(argv[i], NULL, 10), i == 2);
    for (uint64_t i = 0; argc == 2 && i < dw_points_count(&spec->points); i++)
        print_point(spec, i, i == 0);
    puts("]}");
    dw_spec_free(spec);
    return 0;
}
