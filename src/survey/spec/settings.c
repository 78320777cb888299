/* The sections model, solver and output: the settings, and the file of a disk table. */
#include "survey/spec/background.h"
#include "survey/spec/disk_file.h"
#include "survey/spec/reader.h"

#include <string.h>

bool dw_read_settings(dw_reader *reader, const dw_entry *section, dw_map *given) {
    const dw_message title = dw_format("under %s", section->name);
    dw_map map = {.title = title.text};
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        if (strcmp(field->section, section->name) == 0)
            dw_map_allow(&map, field->name);
    if (strcmp(section->name, DW_TABLE_SECTION) == 0)
        dw_map_allow(&map, DW_TABLE_KEY);
    if (!dw_read_map(reader, section->value, &map))
        return false;
    for (size_t i = 0; i < map.count; i++) {
        given->entries[given->count++] = map.entries[i];
        field = dw_field_named(DW_SETTING_FIELDS, map.entries[i].name);
        double value = 0;
        if (field && !dw_read_value(reader, field, map.entries[i].value, &value))
            return false;
        if (field)
            dw_field_set(field, &reader->spec->settings, value);
    }
    return true;
}

static dw_code try_settings(const dw_settings *settings, dw_message *why) {
    dw_solver *solver = NULL;
    const dw_code code = dw_solver_new(&solver, settings, why);
    dw_solver_free(solver);
    return code;
}

/* The settings in `given` other than `left_out`, with bit i for entry i of DW_SETTING_FIELDS. */
static unsigned named_settings(const dw_map *given, const dw_field *left_out) {
    unsigned named = 0;
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++)
        named |= field != left_out && dw_map_find(given, field->name) ? 1U << i : 0;
    return named;
}

/* The solver knows which settings contradict each other. The line is that of the last setting whose
 * default would end the contradiction. It is never that of `dimensions`, because the message is
 * about the setting that does not suit them. */
static bool check_settings(const dw_reader *reader, const dw_map *given) {
    dw_message why;
    if (try_settings(&reader->spec->settings, &why) == DW_SUCCESS)
        return true;
    size_t line = 0;
    for (size_t i = 0; i < given->count; i++) {
        const dw_field *field = dw_field_named(DW_SETTING_FIELDS, given->entries[i].name);
        if (!field || field->offset == offsetof(dw_settings, dimensions))
            continue;
        dw_settings without = reader->spec->settings;
        dw_message other;
        dw_field_set(field, &without, field->fallback);
        dw_complete_settings(&without, named_settings(given, field));
        if (try_settings(&without, &other) == DW_SUCCESS || strcmp(other.text, why.text) != 0)
            line = given->entries[i].line;
    }
    return dw_refuse(&reader->file, line, "%s", why.text);
}

static bool read_disk_table(dw_reader *reader, const dw_entry *entry) {
    if (!*dw_text(&reader->tree, entry->value))
        return dw_refuse(&reader->file, entry->line,
                         "table takes the path of one file, such as disk.csv: run a survey for "
                         "each disk");
    if (reader->known_disk) {
        dw_spec *spec = reader->spec;
        spec->disk_rows = dw_disk_rows_copy(reader->known_disk);
        dw_message why;
        return dw_disk_rows_smooth(&spec->disk_rows, &spec->smoothed, NULL, &why) == DW_SUCCESS ||
               dw_refuse(&reader->file, entry->line, "%s", why.text);
    }
    const int error = dw_load_named_file(reader, entry->value, DW_MOST_CSV_BYTES,
                                         &reader->disk_file, &reader->disk_path);
    if (error && error != DW_LOAD_REPORTED)
        return dw_refuse(&reader->file, entry->line,
                         "%s; a relative path starts from the spec's folder",
                         dw_disk_file_unloadable(reader->disk_path, error).text);
    return !error &&
           dw_disk_file_read(&reader->disk_file, &reader->spec->disk_rows, &reader->spec->smoothed);
}

bool dw_finish_settings(dw_reader *reader, const dw_map *given) {
    const dw_entry *background = dw_map_find(given, "background");
    const dw_entry *table = dw_map_find(given, DW_TABLE_KEY);
    const dw_entry *blamed = table ? table : background;
    dw_message why;
    if (blamed && !dw_choose_background(&reader->spec->settings, background != NULL, table != NULL,
                                        "table: disk.csv", &why))
        return dw_refuse(&reader->file, blamed->line, "%s", why.text);
    reader->named_settings = named_settings(given, NULL);
    dw_complete_settings(&reader->spec->settings, reader->named_settings);
    return check_settings(reader, given) && (!table || read_disk_table(reader, table));
}

bool dw_suit_settings_to_orbits(dw_reader *reader, const dw_map *given) {
    dw_message why;
    if (dw_suit_settings(&reader->spec->settings, dw_spec_kind(reader->spec),
                         reader->named_settings, &why) == DW_SUCCESS)
        return true;
    /* The message begins with the name of the setting at fault. */
    char name[64];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(why.text, " "), why.text);
    const dw_entry *blamed = dw_map_find(given, name);
    const dw_place orbits = reader->given[DW_ECCENTRICITY];
    const dw_place implied = reader->given[DW_COOLING_TIME];
    const dw_place place =
        blamed || !implied.file ? dw_spec_line(reader, blamed ? blamed->line : 0) : implied;
    return dw_refuse(place.file, place.line, "%s (e is given at %s:%zu)", why.text,
                     orbits.file->path, orbits.line);
}
