/* The section cases: a list of maps, or the name of a CSV file. */
#include "survey/spec/background.h"
#include "survey/spec/ecsv.h"
#include "survey/spec/reader.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* The parameters that any case names, in the order in which each case's values are stored. */
typedef struct {
    const dw_field *fields[DW_PARAMETERS];
    dw_axis *axes[DW_PARAMETERS];
    size_t count;
} case_columns;

static bool add_columns(dw_reader *reader, const dw_map *map, case_columns *found) {
    for (size_t i = 0; i < map->count; i++) {
        const dw_entry *entry = &map->entries[i];
        const dw_field *field = dw_find_parameter(entry->name);
        size_t column = 0;
        while (column < found->count && found->fields[column] != field)
            column++;
        if (column < found->count)
            continue;
        dw_axis *axis = dw_new_axis(reader, field, dw_spec_line(reader, entry->line));
        if (!axis)
            return false;
        axis->kind = DW_AXIS_CASES;
        axis->start += column;
        found->fields[column] = field;
        found->axes[found->count++] = axis;
    }
    return true;
}

static bool add_case(dw_reader *reader, const dw_node *node, const dw_map *map,
                     const case_columns *found) {
    for (size_t column = 0; column < found->count; column++) {
        const dw_field *field = found->fields[column];
        const dw_entry *entry = dw_map_find(map, field->name);
        double value = field->fallback;
        if (!entry && isnan(value))
            return dw_refuse(&reader->file, node->line,
                             "this case lacks %s, which another case gives: add it to every case",
                             field->name);
        if (entry && !dw_read_value(reader, field, entry->value, &value))
            return false;
        dw_append_value(reader, found->axes[column], value);
        found->axes[column]->stride = found->count;
    }
    return true;
}

/* Cases in a file. src/text reads the table, and what follows gives its columns their meaning. */

static bool is_unit_of(const dw_field *field, const char *unit) {
    static const char *const spellings_of_m[] = {"M", "Rg", "rg", "GM/c2"};
    const bool is_in_m = field->unit && strcmp(field->unit, "M") == 0;
    for (size_t i = 0; is_in_m && i < sizeof spellings_of_m / sizeof *spellings_of_m; i++)
        if (dw_same_unit(unit, spellings_of_m[i]))
            return true;
    return !*unit || (field->unit && dw_same_unit(unit, field->unit));
}

static bool is_taken(const dw_settings *settings, int key) {
    return key == DW_PARAMETERS /* a_over_isco */ || dw_model_takes(settings, (size_t)key, NULL);
}

/* A column's key is its index for dw_parameter. "a [pc]" is no parameter, and may stand beside a.
 * The context says whether the background has the slopes p and q. A column named mdot is then one
 * of the user's own, and may hold anything. */
static int find_parameter(void *has_slopes, const char *name, const char *unit) {
    const dw_field *field = dw_find_parameter(name);
    if (!field || (*(const bool *)has_slopes && strcmp(field->name, "mdot") == 0))
        return DW_UNKNOWN_COLUMN;
    for (int key = 0; dw_parameter((size_t)key); key++)
        if (dw_parameter((size_t)key) == field && is_unit_of(field, unit))
            return key;
    return DW_UNKNOWN_COLUMN;
}

static const dw_field *field_of(const dw_text_column *column) {
    return dw_parameter((size_t)column->key);
}

static dw_message wrong_unit(const dw_field *field, const char *unit) {
    const bool has_unit = field->unit && *field->unit;
    return dw_format("%s cannot be in '%.40s': give it %s%s", field->name, unit,
                     has_unit ? "in " : "as a pure number", has_unit ? field->unit : "");
}

static void warn_of_extra_columns(const dw_text_table *table) {
    const size_t line = table->layout.header.line;
    char names[900] = "";
    for (size_t i = 0, used = 0; i < table->labels.filled && used < sizeof names; i++) {
        const dw_message name = dw_cell_string(table->labels.cells[i]);
        dw_message unit;
        const int key = dw_label_key(table->labels.cells[i], table->schema, &unit);
        const dw_field *field = key == DW_UNKNOWN_COLUMN ? NULL : dw_parameter((size_t)key);
        if (!*name.text || (field && is_unit_of(field, unit.text)))
            continue;
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%.40s", used ? ", " : "",
                                 name.text);
        if (field)
            dw_warn(table->file, line, "%s", wrong_unit(field, unit.text).text);
        const dw_field *setting = dw_find_field(DW_SETTING_FIELDS, name.text);
        if (setting && !dw_find_field(DW_RESULT_FIELDS, name.text))
            dw_warn(table->file, line, "%s cannot vary by case: set it under %s in the spec",
                    setting->name, setting->section);
    }
    if (*names)
        dw_warn(table->file, line, "ignoring columns that name no parameter: %s", names);
}

/* Whether the file comes from `diskwake show --csv`. */
static bool is_export(const dw_text_table *table) {
    for (size_t i = 0; i < table->labels.filled; i++)
        if (dw_is_name(dw_cell_string(table->labels.cells[i]).text, "torque"))
            return true;
    return false;
}

/* Before the first row is taken. */
static bool starts_with_value(const dw_text_table *table, const dw_text_column *column) {
    return table->row_is_waiting && !dw_text_table_lacks(table, column);
}

/* An export has a column for every parameter. Other files may have only those of the model. In an
 * export, beta_cool implies its gas if the first row has a value. */
static bool is_input(const dw_reader *reader, const dw_text_table *table,
                     const dw_text_column *column) {
    if (!is_export(table))
        return true;
    dw_settings settings = reader->spec->settings;
    if (starts_with_value(table, column))
        (void)dw_imply_settings(&settings, reader->named_settings, 1U << column->key);
    return is_taken(&settings, column->key);
}

/* In a catalogue of orbits, E is the energy. It is the eccentricity only in a header that is all in
 * capitals. */
static bool is_energy(const dw_text_table *table, const dw_text_column *column) {
    if (strcmp(dw_cell_string(table->labels.cells[column->label]).text, "E") != 0)
        return false;
    for (size_t i = 0; i < table->labels.filled; i++)
        if (strpbrk(dw_cell_string(table->labels.cells[i]).text, "abcdefghijklmnopqrstuvwxyz"))
            return true;
    return false;
}

/* Gives each column that is an input the axis of its parameter. */
static bool add_axes(dw_reader *reader, const dw_text_table *table, dw_axis **axes) {
    size_t inputs = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const dw_text_column *column = &table->columns[i];
        if (is_energy(table, column)) {
            dw_warn(table->file, table->layout.header.line,
                    "ignoring the column E, which may be an energy: name the eccentricity e");
            continue;
        }
        if (!is_input(reader, table, column)) {
            if (column->key != DW_COOLING_TIME || starts_with_value(table, column))
                dw_warn(table->file, table->layout.header.line,
                        "ignoring the column %s: it is no parameter of this model",
                        field_of(column)->name);
            continue;
        }
        if (!is_unit_of(field_of(column), column->unit.text))
            return dw_refuse(table->file, column->unit_line, "%s",
                             wrong_unit(field_of(column), column->unit.text).text);
        const dw_place header = {table->file, table->layout.header.line};
        axes[i] = dw_new_axis(reader, field_of(column), header);
        if (!axes[i])
            return false;
        axes[i]->kind = DW_AXIS_CASES;
        axes[i]->start += inputs++;
    }
    for (size_t i = 0; i < table->column_count; i++)
        if (axes[i])
            axes[i]->stride = inputs;
    return true;
}

/* An export from three dimensions has no values of b. In two dimensions they get the default. */
static bool takes_default(dw_reader *reader, const dw_text_table *table,
                          const dw_text_column *column) {
    const dw_field *field = field_of(column);
    if (isnan(field->fallback) || !dw_text_table_lacks(table, column) || !is_export(table))
        return false;
    if (!reader->warned_of_default)
        dw_warn(table->file, table->line, "rows without a value of %s get its default, %g",
                field->name, field->fallback);
    reader->warned_of_default = true;
    return true;
}

static bool add_row(dw_reader *reader, dw_text_table *table, dw_axis *const *axes) {
    const dw_place place = {table->file, table->line};
    if (table->row_count > DW_MOST_CSV_ROWS)
        return dw_refuse(place.file, place.line,
                         "the cases pass the limit of %d rows here: split the survey",
                         DW_MOST_CSV_ROWS);
    for (size_t i = 0; i < table->column_count; i++) {
        if (!axes[i])
            continue;
        const dw_field *field = field_of(&table->columns[i]);
        dw_message number;
        double value = field->fallback;
        if (!takes_default(reader, table, &table->columns[i]) &&
            (!dw_text_table_number(table, &table->columns[i], field->max, &number) ||
             !dw_read_text(reader, field, number.text, place, &value)))
            return false;
        dw_append_value(reader, axes[i], value);
    }
    return true;
}

/* The cases in reader->table, once it is loaded. */
static bool read_loaded_file(dw_reader *reader) {
    dw_text_table table;
    dw_axis *axes[DW_CSV_MOST_CELLS] = {0};
    bool has_slopes = is_taken(&reader->spec->settings, offsetof(dw_disk, p) / sizeof(double));
    const dw_text_schema schema = {find_parameter, &has_slopes,
                                   has_slopes ? "a,chi,h0,p,q" : "a,chi", dw_take_ecsv_units};
    if (!dw_text_file_decode(&reader->table) ||
        !dw_text_table_open(&table, &reader->table, &schema) || !add_axes(reader, &table, axes))
        return false;
    warn_of_extra_columns(&table);
    dw_text_step step = DW_TEXT_ROW;
    while ((step = dw_text_table_next(&table)) == DW_TEXT_ROW)
        if (!add_row(reader, &table, axes))
            return false;
    reader->spec->points.cases = table.row_count;
    return step == DW_TEXT_END;
}

static bool read_file_of_cases(dw_reader *reader, const dw_node *node) {
    const int error =
        dw_load_named_file(reader, node, DW_MOST_CSV_BYTES, &reader->table, &reader->table_path);
    const char *path = reader->table_path;
    if (error == EFBIG)
        (void)dw_refuse(&reader->file, node->line,
                        "%s is larger than the limit of %d MiB: drop its extra columns, or split "
                        "the survey",
                        path, DW_MOST_CSV_BYTES / DW_MIB);
    else if (error && error != DW_LOAD_REPORTED)
        (void)dw_refuse(&reader->file, node->line,
                        "cannot read the cases in %s: %s; give the path of a CSV file from the "
                        "spec's folder",
                        path, strerror(error));
    return !error && read_loaded_file(reader);
}

bool dw_read_cases(dw_reader *reader, const dw_node *node) {
    const dw_tree *tree = &reader->tree;
    if (*dw_text(tree, node))
        return read_file_of_cases(reader, node);
    const dw_node *first = dw_first(tree, node);
    if (node->kind != DW_LIST || !first)
        return dw_refuse(&reader->file, node->line,
                         "cases is %s: write a line such as '- {p: 0, q: 0}' for each case, or "
                         "the path of a CSV file",
                         first ? "not a list" : "empty");
    dw_map map = {.title = "in a case"};
    dw_map_allow_parameters(&map);
    case_columns found = {0};
    uint64_t count = 0;
    for (const dw_node *item = first; item; item = dw_next(tree, item), count++) {
        if (!dw_read_map(reader, item, &map) || !add_columns(reader, &map, &found))
            return false;
        if (!map.count)
            return dw_refuse(&reader->file, item->line,
                             "this case is empty: give its values, or remove it");
    }
    for (const dw_node *item = first; item; item = dw_next(tree, item))
        if (!dw_read_map(reader, item, &map) || !add_case(reader, item, &map, &found))
            return false;
    reader->spec->points.cases = count;
    return true;
}
