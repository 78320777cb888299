/* The section cases, where it names a table in a file. src/text reads the text, and this file
 * gives its columns their meaning. */
#include "survey/spec/background.h"
#include "survey/spec/ecsv.h"
#include "survey/spec/reader.h"
#include "text/text_table.h"

#include <math.h>
#include <string.h>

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
    dw_message why;
    const bool has_unit = field->unit && *field->unit;
    (void)snprintf(why.text, sizeof why.text, "%s cannot be in '%.40s': give it %s%s", field->name,
                   unit, has_unit ? "in " : "as a pure number", has_unit ? field->unit : "");
    return why;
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

/* An export has a column for every parameter. Other files may have only those of the model. */
static bool is_input(const dw_reader *reader, const dw_text_table *table, size_t column) {
    return is_taken(&reader->spec->settings, table->columns[column].key) || !is_export(table);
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
        if (!is_input(reader, table, i)) {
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

static bool add_case(dw_reader *reader, dw_text_table *table, dw_axis *const *axes) {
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

bool dw_read_cases_file(dw_reader *reader) {
    dw_text_table table;
    dw_axis *axes[DW_MOST_KNOWN_COLUMNS] = {0};
    bool has_slopes = is_taken(&reader->spec->settings, offsetof(dw_disk, p) / sizeof(double));
    const dw_text_schema schema = {find_parameter, &has_slopes,
                                   has_slopes ? "a,chi,h0,p,q" : "a,chi", dw_take_ecsv_units};
    if (!dw_text_file_decode(&reader->table) ||
        !dw_text_table_open(&table, &reader->table, &schema) || !add_axes(reader, &table, axes))
        return false;
    warn_of_extra_columns(&table);
    dw_text_step step = DW_TEXT_ROW;
    while ((step = dw_text_table_next(&table)) == DW_TEXT_ROW)
        if (!add_case(reader, &table, axes))
            return false;
    reader->spec->points.cases = table.row_count;
    return step == DW_TEXT_END;
}
