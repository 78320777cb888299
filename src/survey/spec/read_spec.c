/* Reads a whole spec: its sections, and the files that they name. */
#include "survey/spec/reader.h"

#include "io/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef bool section_reader(dw_reader *reader, const dw_node *node);

static const struct {
    const char *name;
    section_reader *read;
} point_sections[] = {
    {"grid", dw_read_grid},
    {"cases", dw_read_cases},
    {"sample", dw_read_sample},
};

enum { POINT_SECTIONS = sizeof point_sections / sizeof *point_sections };

/* NULL for a section of settings. */
static section_reader *point_reader(const dw_entry *section) {
    for (size_t i = 0; i < POINT_SECTIONS; i++)
        if (strcmp(section->name, point_sections[i].name) == 0)
            return point_sections[i].read;
    return NULL;
}

static bool read_all_settings(dw_reader *reader, const dw_map *sections, dw_map *given) {
    dw_settings_init(&reader->spec->settings);
    for (size_t i = 0; i < sections->count; i++)
        if (!point_reader(&sections->entries[i]) &&
            !dw_read_settings(reader, &sections->entries[i], given))
            return false;
    return dw_finish_settings(reader, given);
}

static bool read_all_points(dw_reader *reader, const dw_map *sections) {
    reader->spec->points.cases = 1;
    for (size_t i = 0; i < sections->count; i++) {
        section_reader *read = point_reader(&sections->entries[i]);
        if (read && !read(reader, sections->entries[i].value))
            return false;
    }
    return dw_finish_points(reader);
}

bool dw_read_top(const dw_reader *reader, dw_map *map) {
    *map = (dw_map){.title = "at the top level", .holds_anchors = true};
    for (size_t i = 0; i < POINT_SECTIONS; i++)
        dw_map_allow(map, point_sections[i].name);
    for (size_t i = 0; dw_fields(DW_SETTING_FIELDS, i); i++)
        dw_map_allow(map, dw_fields(DW_SETTING_FIELDS, i)->section);
    return dw_read_map(reader, dw_tree_root(&reader->tree), map);
}

static bool read_sections(dw_reader *reader) {
    dw_map map;
    if (!dw_read_top(reader, &map))
        return false;
    const dw_entry *sample = dw_map_find(&map, "sample");
    if (sample && dw_map_find(&map, "cases"))
        return dw_refuse(&reader->file, sample->line,
                         "sample takes the place of cases: keep one of the two");
    /* The settings come first, because the model decides which parameters there are. */
    dw_map settings = {0};
    return read_all_settings(reader, &map, &settings) && read_all_points(reader, &map) &&
           dw_suit_settings_to_orbits(reader, &settings);
}

dw_spec *dw_read_loaded_spec(dw_reader *reader) {
    dw_spec *spec = reader->spec = dw_must_alloc(1, sizeof *spec);
    const bool read = dw_text_file_decode(&reader->file) &&
                      dw_tree_read(&reader->tree, &reader->file) && read_sections(reader);
    dw_tree_free(&reader->tree);
    free(reader->table.text);
    free(reader->table_path);
    free(reader->disk_file.text);
    free(reader->disk_path);
    if (read) {
        spec->text = reader->file.text;
        return spec;
    }
    free(reader->file.text);
    dw_spec_free(spec);
    return NULL;
}

typedef struct {
    const char *path;
    dw_error *error;
} stored_spec;

static void keep_error(void *context, const char *kind, size_t line, const char *text) {
    const stored_spec *spec = context;
    if (strcmp(kind, "error") == 0)
        dw_error_refuse(spec->error, "line %zu of the spec of %s: %s", line, spec->path, text);
}

dw_spec *dw_spec_of_text(const char *path, const char *text, const dw_disk_rows *disk,
                         dw_error *error) {
    stored_spec context = {path, error};
    dw_reader reader = {.file = {.path = path,
                                 .messages = stderr,
                                 .text = dw_must_format("%s", text),
                                 .length = strlen(text),
                                 .receive = keep_error,
                                 .context = &context},
                        .known_disk = disk};
    dw_spec *spec = dw_read_loaded_spec(&reader);
    if (!spec)
        dw_error_refuse(error, "cannot use the spec of %s", path);
    return spec;
}

static bool load_spec(dw_reader *reader) {
    const dw_pinned_spec *pinned = &reader->pinned;
    reader->file.path = pinned->entries ? pinned->entries->name : pinned->path;
    const int error = dw_pinned_load(pinned, NULL, &reader->file, DW_MOST_SPEC_BYTES);
    if (error == EFBIG)
        return dw_refuse(&reader->file, 0,
                         "the spec is larger than the limit of %d MiB: use ranges, or put the "
                         "cases in a CSV file",
                         DW_MOST_SPEC_BYTES / DW_MIB);
    if (error && error != DW_LOAD_REPORTED)
        return dw_refuse(&reader->file, 0, "cannot read the spec: %s", strerror(error));
    return !error;
}

dw_spec *dw_spec_read(const char *path, FILE *copy, FILE *messages) {
    dw_reader reader = {.pinned = {.path = path, .copy = copy}, .file = {.messages = messages}};
    dw_spec *spec = NULL;
    if (dw_pinned_open(&reader.pinned, messages) && load_spec(&reader))
        spec = dw_read_loaded_spec(&reader);
    else
        free(reader.file.text);
    dw_pinned_close(&reader.pinned);
    return spec;
}
