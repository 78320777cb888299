/* Reads a whole spec: its sections, and the settings in them. */
#include "survey/spec/reader.h"

#include "io/memory.h"
#include "survey/spec/spec_limits.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Every setting that the spec gives, with its line. */
typedef struct {
    dw_entry entries[DW_MOST_KEYS];
    size_t count;
} given_settings;

static bool read_settings(dw_reader *reader, const dw_entry *section, given_settings *given) {
    char title[64];
    (void)snprintf(title, sizeof title, "under %s", section->name);
    dw_map map = {.title = title};
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (strcmp(field->section, section->name) == 0)
            dw_map_allow(&map, field->name);
    if (!dw_read_map(reader, section->value, &map))
        return false;
    for (size_t i = 0; i < map.count; i++) {
        double value = 0;
        field = dw_field_named(DW_SETTING_FIELDS, map.entries[i].name);
        if (!dw_read_value(reader, field, map.entries[i].value, &value))
            return false;
        dw_field_set(field, &reader->spec->settings, value);
        given->entries[given->count++] = map.entries[i];
    }
    return true;
}

static dw_code try_settings(const dw_settings *settings, dw_message *why) {
    dw_solver *solver = NULL;
    const dw_code code = dw_solver_new(&solver, settings, why);
    dw_solver_free(solver);
    return code;
}

/* The solver knows which settings clash. The line is that of the last setting whose default would
 * end the clash. */
static bool check_settings(const dw_reader *reader, const given_settings *given) {
    dw_message why;
    if (try_settings(&reader->spec->settings, &why) == DW_SUCCESS)
        return true;
    size_t line = 0;
    for (size_t i = 0; i < given->count; i++) {
        const dw_field *field = dw_field_named(DW_SETTING_FIELDS, given->entries[i].name);
        dw_settings without = reader->spec->settings;
        dw_message other;
        dw_field_set(field, &without, field->fallback);
        if (try_settings(&without, &other) == DW_SUCCESS || strcmp(other.text, why.text) != 0)
            line = given->entries[i].line;
    }
    return dw_refuse(&reader->source, line, "%s", why.text);
}

static const struct {
    const char *name;
    bool (*read)(dw_reader *reader, const dw_node *node);
} point_sections[] = {
    {"grid", dw_read_grid},
    {"cases", dw_read_cases},
    {"sample", dw_read_sample},
};

enum { POINT_SECTIONS = sizeof point_sections / sizeof *point_sections };

static bool read_section(dw_reader *reader, const dw_entry *section, given_settings *given) {
    for (size_t i = 0; i < POINT_SECTIONS; i++)
        if (strcmp(section->name, point_sections[i].name) == 0)
            return point_sections[i].read(reader, section->value);
    return read_settings(reader, section, given);
}

static bool read_sections(dw_reader *reader) {
    dw_map map = {.title = "at the top level", .holds_anchors = true};
    for (size_t i = 0; i < POINT_SECTIONS; i++)
        dw_map_allow(&map, point_sections[i].name);
    for (size_t i = 0; dw_fields(DW_SETTING_FIELDS, i); i++)
        dw_map_allow(&map, dw_fields(DW_SETTING_FIELDS, i)->section);
    if (!dw_read_map(reader, dw_tree_root(&reader->tree), &map))
        return false;
    const dw_entry *sample = dw_map_find(&map, "sample");
    if (sample && dw_map_find(&map, "cases"))
        return dw_refuse(&reader->source, sample->line,
                         "sample takes the place of cases: keep one of the two");

    dw_settings_init(&reader->spec->settings);
    reader->spec->points.cases = 1;
    given_settings given = {0};
    for (size_t i = 0; i < map.count; i++)
        if (!read_section(reader, &map.entries[i], &given))
            return false;
    return dw_finish_points(reader) && check_settings(reader, &given);
}

dw_spec *dw_read_source(dw_reader *reader) {
    dw_spec *spec = reader->spec = dw_must_alloc(1, sizeof *spec);
    const bool read = dw_source_decode(&reader->source) &&
                      dw_tree_read(&reader->tree, &reader->source) && read_sections(reader);
    dw_tree_free(&reader->tree);
    free(reader->table.text);
    free(reader->table_path);
    if (read) {
        spec->text = reader->source.text;
        return spec;
    }
    free(reader->source.text);
    dw_spec_free(spec);
    return NULL;
}

static int load(const dw_reader *reader, const char *name, dw_source *source, size_t limit) {
    const dw_spec_loader *loader = &reader->loader;
    return loader->load ? loader->load(loader->context, name, source, limit)
                        : dw_source_load(source, limit);
}

int dw_load_named_file(const dw_reader *reader, const dw_node *node, size_t limit,
                       dw_source *source, char **path) {
    const char *name = dw_text(&reader->tree, node);
    const char *spec = reader->source.path;
    const char *home = getenv("HOME");
    const char *slash = strrchr(spec, '/');
    if (home && strncmp(name, "~/", 2) == 0)
        *path = dw_must_format("%s%s", home, name + 1);
    else if (slash && *name != '/') /* a relative path starts from the spec's folder */
        *path = dw_must_format("%.*s/%s", (int)(slash - spec), spec, name);
    else
        *path = dw_must_format("%s", name);
    source->path = *path;
    source->messages = reader->source.messages;
    return source->text ? 0 : load(reader, name, source, limit);
}

dw_spec *dw_spec_read(const char *path, FILE *messages) {
    return dw_spec_read_with(path, (dw_spec_loader){0}, messages);
}

dw_spec *dw_spec_read_with(const char *path, dw_spec_loader loader, FILE *messages) {
    dw_reader reader = {.loader = loader, .source = {.path = path, .messages = messages}};
    const int error = load(&reader, NULL, &reader.source, DW_MOST_SPEC_BYTES);
    if (!error)
        return dw_read_source(&reader);
    if (error == EFBIG)
        (void)dw_refuse(&reader.source, 0,
                        "the spec is larger than the limit of %d MiB: use ranges, or put the "
                        "cases in a CSV file",
                        DW_MOST_SPEC_BYTES / DW_MIB);
    else if (error != DW_LOAD_REPORTED)
        (void)dw_refuse(&reader.source, 0, "cannot read the spec: %s", strerror(error));
    free(reader.source.text);
    return NULL;
}
