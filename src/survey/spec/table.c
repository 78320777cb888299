/* The section cases, where it names a CSV file. */
#include "io/memory.h"
#include "survey/spec/spec_limits.h"
#include "survey/spec/table_layout.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const dw_field *field;
    dw_axis *axis;
    size_t cell;
} column;

typedef struct {
    dw_reader *reader;
    const dw_source *source;
    dw_layout layout;
    dw_csv_row header;
    column columns[DW_PARAMETERS];
    size_t column_count;
    /* The decimal mark, the line that first used it, and whether some number proves that it does
     * not group thousands. Until then `doubtful` is the first number in which it might. */
    char mark;
    size_t mark_line;
    bool mark_is_proven;
    size_t doubtful_line;
    dw_message doubtful;
    bool warned_of_short_row, warned_of_label;
} table;

/* A relative path starts from the spec's folder. */
static char *table_path(const char *spec_path, const char *name) {
    const char *home = getenv("HOME");
    if (home && strncmp(name, "~/", 2) == 0)
        return dw_must_format("%s%s", home, name + 1);
    const char *slash = strrchr(spec_path, '/');
    const int folder = slash && *name != '/' ? (int)(slash - spec_path) + 1 : 0;
    return dw_must_format("%.*s%s", folder, spec_path, name);
}

static bool load(dw_reader *reader, const dw_node *node) {
    dw_source *source = &reader->table;
    reader->table_path = table_path(reader->source.path, dw_text(&reader->tree, node));

    source->path = reader->table_path;
    source->messages = reader->source.messages;
    const int error = source->text ? 0 : dw_source_load(source, DW_MOST_CSV_BYTES);
    if (error == EFBIG)
        return dw_refuse(&reader->source, node->line,
                         "%s is larger than the limit of %d MiB: drop its extra columns, or split "
                         "the survey",
                         source->path, DW_MOST_CSV_BYTES / DW_MIB);
    if (error)
        return dw_refuse(&reader->source, node->line,
                         "cannot read the cases in %s: %s; give the path of a CSV file from the "
                         "spec's folder",
                         source->path, strerror(error));
    return dw_source_decode(source);
}

static void warn_of_extra_columns(const table *self) {
    const size_t line = self->layout.header.line;
    char names[900] = "";
    for (size_t i = 0, used = 0; i < self->header.filled && used < sizeof names; i++) {
        const dw_message name = dw_cell_string(self->header.cells[i]);
        if (dw_column_parameter(self->header.cells[i]) || !*name.text)
            continue;
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%.40s", used ? ", " : "",
                                 name.text);
        const dw_field *setting = dw_find_field(DW_SETTING_FIELDS, name.text);
        if (setting && !dw_find_field(DW_RESULT_FIELDS, name.text))
            dw_warn(self->source, line, "%s cannot vary by case: set it under %s in the spec",
                    setting->name, setting->section);
    }
    if (*names)
        dw_warn(self->source, line, "ignoring columns that name no parameter: %s", names);
}

static bool claim_columns(table *self) {
    const dw_place place = {self->source, self->layout.header.line};
    if (self->header.filled > DW_CSV_MOST_CELLS)
        return dw_refuse(place.source, place.line,
                         "%zu columns are past the limit of %d: drop the extra ones",
                         self->header.filled, DW_CSV_MOST_CELLS);
    for (size_t i = 0; i < self->header.filled; i++) {
        const dw_field *field = dw_column_parameter(self->header.cells[i]);
        if (!field)
            continue;
        dw_axis *axis = dw_claim_axis(self->reader, field, place);
        if (!axis)
            return false;
        axis->kind = DW_AXIS_CASES;
        axis->start += self->column_count;
        self->columns[self->column_count++] = (column){field, axis, i};
    }
    for (size_t i = 0; i < self->column_count; i++)
        self->columns[i].axis->stride = self->column_count;
    warn_of_extra_columns(self);
    return true;
}

/* Whether a number looks like 12,500 or 12.500, and would be allowed a thousand times larger. */
static bool could_be_grouped(const dw_field *field, const char *text, const char *mark) {
    double value = 0;
    const bool shaped = *text != '0' && mark - text <= 3 &&
                        strspn(text, "0123456789") == (size_t)(mark - text) && mark > text &&
                        strspn(mark + 1, "0123456789") == 3 && !mark[4];
    return shaped && dw_parse_number(text, &value) && 1000 * value <= field->max;
}

/* Turns a decimal comma into a point, and holds the file to one decimal mark. */
static bool unify_mark(table *self, const dw_field *field, size_t line, dw_message *number) {
    char *mark = strpbrk(number->text, ".,");
    if (!mark || strpbrk(mark + 1, ".,"))
        return true;
    const dw_message typed = *number;
    const char used = *mark;
    double value = 0;
    *mark = '.';
    if (!dw_parse_number(number->text, &value)) {
        *number = typed;
        return true;
    }
    if (!self->mark) {
        self->mark = used;
        self->mark_line = line;
    }
    if (used != self->mark)
        return dw_refuse(self->source, line,
                         "%s = %.40s has '%c' where line %zu has '%c': use one decimal mark, and "
                         "no separator in thousands",
                         field->name, typed.text, used, self->mark_line, self->mark);
    /* Semicolons go with decimal commas, and the other separators with points. */
    const char usual = self->layout.separator == ';' ? ',' : '.';
    if (used == usual || !could_be_grouped(field, number->text, mark)) {
        self->mark_is_proven = true;
    } else if (!self->doubtful_line) {
        self->doubtful_line = line;
        self->doubtful = typed;
    }
    return true;
}

static bool check_width(table *self, const dw_csv_row *row, size_t line) {
    const size_t expected = self->header.filled;
    const char separator = self->layout.separator;
    if (row->filled > expected)
        return dw_refuse(self->source, line, "this row has %zu cells but the header names %zu: %s",
                         row->filled, expected,
                         separator == ','
                             ? "name every column, and write decimals with a point, as in 0.05"
                             : "name every column, and quote text that holds a separator");
    if (row->count >= expected)
        return true;
    if (separator == DW_CSV_BLANKS || row->count <= self->columns[self->column_count - 1].cell)
        return dw_refuse(self->source, line,
                         "this row has %zu of the header's %zu cells: fill in the missing ones, "
                         "or put # in front of a note",
                         row->count, expected);
    if (!self->warned_of_short_row)
        dw_warn(self->source, line,
                "this row has %zu of the header's %zu cells: the last are taken to be missing",
                row->count, expected);
    self->warned_of_short_row = true;
    return true;
}

/* As where files have been joined end to end. */
static bool repeats_header(const table *self, const dw_csv_row *row) {
    for (size_t i = 0; i < self->column_count; i++) {
        const column *entry = &self->columns[i];
        if (entry->cell >= row->count ||
            dw_column_parameter(row->cells[entry->cell]) != entry->field)
            return false;
    }
    return true;
}

static bool holds_units(const table *self, const dw_csv_row *row) {
    bool any = false;
    for (size_t i = 0; i < self->column_count; i++) {
        const column *entry = &self->columns[i];
        if (entry->cell >= row->count)
            return false;
        const dw_message cell = dw_cell_string(row->cells[entry->cell]);
        if (*cell.text && strcmp(cell.text, "-") != 0 && !dw_is_unit(entry->field, cell.text))
            return false;
        any |= *cell.text != '\0';
    }
    return any;
}

/* A spreadsheet's sums may well lie within the limits. */
static bool check_not_total(const table *self, const dw_csv_row *row, size_t line) {
    static const char *const labels[] = {"total", "totals", "subtotal", "grand_total", "sum"};
    for (size_t i = 0; i < row->filled; i++)
        for (size_t j = 0; j < sizeof labels / sizeof *labels; j++)
            if (row->cells[i].length == strlen(labels[j]) &&
                dw_is_name(dw_cell_string(row->cells[i]).text, labels[j]))
                return dw_refuse(self->source, line,
                                 "this row is labelled as a %s: remove it, or rename the case",
                                 labels[j]);
    return true;
}

static bool add_row(table *self, const dw_csv_row *row, size_t line) {
    if (!check_width(self, row, line) || !check_not_total(self, row, line))
        return false;
    for (size_t i = 0; i < self->column_count; i++) {
        const column *entry = &self->columns[i];
        dw_message number = dw_cell_string(row->cells[entry->cell]);
        double value = 0;
        if (!unify_mark(self, entry->field, line, &number) ||
            !dw_read_text(self->reader, entry->field, number.text, (dw_place){self->source, line},
                          &value))
            return false;
        dw_append_value(self->reader, entry->axis, value);
    }
    return true;
}

/* A line that starts with # may be the header of a joined file, or a row with a label like #1. */
static bool check_comment(table *self, dw_csv_cursor at, bool below_rows) {
    const size_t line = at.line;
    const bool is_numbered = at.text[0] == '#' && at.text[1] >= '0' && at.text[1] <= '9';
    dw_csv_row row;
    (void)dw_read_header(&(dw_layout){dw_uncomment(at), self->layout.separator}, &row);
    if (row.filled != self->header.filled)
        return true;
    if (is_numbered && self->columns[0].cell > 0 && !self->warned_of_label) {
        dw_warn(self->source, line, "skipping this row and others that start with #");
        self->warned_of_label = true;
    }
    size_t named = 0;
    for (size_t i = 0; i < row.filled; i++)
        named += dw_column_parameter(row.cells[i]) != NULL;
    return !below_rows || named != self->column_count || repeats_header(self, &row) ||
           dw_refuse(self->source, line,
                     "this header differs from that on line %zu: give all rows the same columns",
                     self->layout.header.line);
}

static bool read_rows(table *self, dw_csv_cursor at) {
    uint64_t count = 0;
    while (*at.text) {
        const dw_line_kind kind = dw_classify_line(at.text);
        if (kind == DW_LINE_COMMENT && !check_comment(self, at, count > 0))
            return false;
        if (kind != DW_LINE_ROW) {
            dw_csv_skip_line(&at);
            continue;
        }
        const size_t line = at.line;
        dw_csv_row row;
        dw_read_row(&at, &self->layout, &self->header, &row);
        if (repeats_header(self, &row) || (!count && holds_units(self, &row)))
            continue;
        if (++count > DW_MOST_CSV_ROWS)
            return dw_refuse(self->source, line,
                             "the cases pass the limit of %d rows here: split the survey",
                             DW_MOST_CSV_ROWS);
        if (!add_row(self, &row, line))
            return false;
    }
    if (self->doubtful_line && !self->mark_is_proven)
        return dw_refuse(self->source, self->doubtful_line,
                         "the '%c' in %.40s may mark decimals or thousands: write the number "
                         "with no separator in thousands, or with other than three decimals",
                         self->mark, self->doubtful.text);
    self->reader->spec->points.cases = count;
    return count || dw_refuse(self->source, self->layout.header.line,
                              "there are no cases below this header: add a row for each");
}

bool dw_read_table(dw_reader *reader, const dw_node *node) {
    table self = {.reader = reader, .source = &reader->table};
    if (!load(reader, node) || !dw_find_layout(self.source, &self.layout))
        return false;
    const dw_csv_cursor below = dw_read_header(&self.layout, &self.header);
    return claim_columns(&self) && read_rows(&self, below);
}
