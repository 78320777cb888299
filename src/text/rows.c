/* Steps through the lines of a table: rows, comments, rows of units, and repeats of the header,
 * as where files were joined end to end. */
#include "text/parts.h"

#include <string.h>

/* What astropy writes below the names in its RDB and IPAC formats, and in a printed table. */
static const char type_names[] =
    "n s d double real long char null float float32 float64 int int32 int64";

typedef enum { PASSED_OVER, IS_ROW, REFUSED } verdict;

static verdict unless_refused(bool accepted, verdict result) {
    return accepted ? result : REFUSED;
}

typedef enum { NO_HEADER, SAME_HEADER, OTHER_HEADER } header_match;

/* Compares a line with the header. If they are the same, units[i] is that of table->columns[i]. */
static header_match match_header(const dw_text_table *table, dw_csv_cursor line,
                                 dw_header_style style, dw_message *units) {
    dw_csv_row labels;
    (void)dw_split_header(line, style, table->schema, &labels);
    if (labels.filled != table->labels.filled)
        return NO_HEADER;
    bool same = true;
    for (size_t i = 0; i < table->column_count && same; i++) {
        const dw_text_column *column = &table->columns[i];
        same = dw_label_key(labels.cells[column->label], table->schema, &units[i]) == column->key;
    }
    if (same)
        return SAME_HEADER;
    size_t named = 0;
    for (size_t i = 0; i < labels.filled; i++)
        named += dw_column_key(labels.cells[i], table->schema, units) != DW_UNKNOWN_COLUMN;
    return named == table->column_count ? OTHER_HEADER : NO_HEADER;
}

static bool state_units(dw_text_table *table, const dw_message *units, size_t line) {
    for (size_t i = 0; i < table->column_count; i++)
        if (!dw_state_unit(table, &table->columns[i], units[i].text, line))
            return false;
    return true;
}

/* Takes what a repeat of the header or a row of units says. Any other line may be a row. */
static verdict take_header_or_units(dw_text_table *table, dw_csv_cursor line) {
    dw_message units[DW_CSV_MOST_CELLS];
    const header_match match = match_header(table, line, table->layout.style, units);
    if (match == OTHER_HEADER && table->row_count) {
        dw_report(table->file, "error", line.line,
                  "this header differs from that on line %zu: give all rows the same columns",
                  table->layout.header.line);
        return REFUSED;
    }
    table->below_header |= match == SAME_HEADER;
    if (match == SAME_HEADER || (table->below_header && dw_read_unit_row(table, line, units)))
        return unless_refused(state_units(table, units, line.line), PASSED_OVER);
    return IS_ROW;
}

/* Above the header, a line that starts with "Units:" or has the same names may give the units. */
static void take_units_above(dw_text_table *table) {
    dw_message units[DW_CSV_MOST_CELLS];
    dw_csv_cursor at = {table->file->text, 1};
    for (; at.text < table->layout.header.text; dw_csv_skip_line(&at)) {

        dw_header_style style = table->layout.style;
        style.has_lead_in = dw_starts_with_word(at, "column columns");
        const bool gives_units = dw_starts_with_word(at, "unit units")
                                     ? dw_read_unit_row(table, at, units)
                                     : match_header(table, at, style, units) == SAME_HEADER;
        for (size_t i = 0; gives_units && i < table->column_count; i++)
            if (!*table->columns[i].unit.text)
                (void)dw_state_unit(table, &table->columns[i], units[i].text, at.line);
    }
}

static size_t count_known_values(const dw_text_table *table) {
    size_t count = 0;
    for (size_t i = 0; i < table->column_count; i++)
        count += dw_is_value(dw_cell_below(&table->row, &table->layout, table->columns[i].label));
    return count;
}

/* Where the first column holds labels, a line that starts with a comment mark may be a row. */
static verdict judge_comment(dw_text_table *table, dw_csv_cursor line) {
    const verdict taken = take_header_or_units(table, line);
    if (taken != IS_ROW)
        return taken;
    const char *mark = line.text;
    const bool may_be_row = table->columns[0].label > 0 &&
                            table->row.filled == table->labels.filled &&
                            count_known_values(table) == table->column_count;
    if (!may_be_row || !strchr("#%!", *mark) || strchr(" \t", mark[1]))
        return PASSED_OVER;
    const bool is_numbered = mark[1] >= '0' && mark[1] <= '9';
    if (*mark != '#' && !is_numbered)
        return IS_ROW;
    if (is_numbered && !table->warned_of_label) {
        dw_warn(table->file, line.line, "skipping this row and others that start with %c", *mark);
        table->warned_of_label = true;
    }
    return PASSED_OVER;
}

/* A line of words between the header and the first row is passed over. */
static verdict judge_text(dw_text_table *table, dw_csv_cursor line) {
    const verdict taken = take_header_or_units(table, line);
    if (taken != IS_ROW || !table->below_header)
        return taken;
    const dw_csv_row *row = &table->row;
    const bool has_columns = table->layout.separator != DW_CSV_BLANKS ||
                             row->count == table->labels.filled + table->layout.has_index;
    if ((has_columns && count_known_values(table)) || (row->count && dw_is_value(row->cells[0])))
        return IS_ROW;
    const char *word = line.text + strspn(line.text, " \t|");
    if (!dw_is_among(word, strcspn(word, " \t|,;\n"), type_names))
        dw_warn(table->file, line.line,
                "skipping this line, which holds neither numbers nor units that are known");
    return PASSED_OVER;
}

/* Reads lines until one is a row, which is left in table->row. */
static dw_text_step find_row(dw_text_table *table) {
    while (*table->next.text) {
        const dw_csv_cursor line = table->next;
        const dw_line_kind kind = dw_classify_line(line.text);
        verdict result = PASSED_OVER;
        dw_read_cells(&table->next, &table->layout, table->labels.filled, &table->row);
        const dw_csv_cell first =
            dw_cell_below(&table->row, &table->layout, table->columns[0].label);
        if (kind == DW_LINE_COMMENT)
            result = judge_comment(table, line);
        else if (kind == DW_LINE_PLAIN)
            result = !table->below_header && dw_is_value(first) ? IS_ROW : judge_text(table, line);
        if (result != PASSED_OVER) {
            table->line = line.line;
            table->below_header = false;
            return result == IS_ROW ? DW_TEXT_ROW : DW_TEXT_REFUSED;
        }
        if (kind != DW_LINE_PLAIN) { /* a quote in a comment does not continue on the next line */
            table->next = line;
            dw_csv_skip_line(&table->next);
        }
    }
    return DW_TEXT_END;
}

static bool check_width(dw_text_table *table) {
    const dw_csv_row *row = &table->row;
    const size_t expected = table->labels.filled + table->layout.has_index;
    const size_t needed =
        table->columns[table->column_count - 1].label + 1 + table->layout.has_index;
    const char separator = table->layout.separator;
    if (row->filled > expected)
        return dw_refuse(
            table->file, table->line,
            "this row has %zu cells but the header names %zu: name every column, and %s",
            row->filled, expected,
            separator == ',' ? "write decimals with a point, as in 0.05"
                             : "quote text that holds a separator");
    if (row->count >= expected)
        return true;
    /* A file that was cut off ends without a line end, perhaps in the middle of a number. */
    const bool is_cut_off = table->next.text[-1] != '\n' && row->count == needed &&
                            table->row_count && !table->warned_of_short_row;
    if (separator == DW_CSV_BLANKS || row->count < needed || is_cut_off)
        return dw_refuse(table->file, table->line,
                         "this row has %zu of the header's %zu cells: fill in the missing ones, "
                         "or put # in front of a note",
                         row->count, expected);
    if (!table->warned_of_short_row)
        dw_warn(table->file, table->line,
                "this row has %zu of the header's %zu cells: the last are taken to be missing",
                row->count, expected);
    table->warned_of_short_row = true;
    return true;
}

/* A column without a label is taken for the rows' numbers only as long as it counts them. */
static bool check_index(dw_text_table *table) {
    if (!table->layout.has_index)
        return true;
    const dw_csv_cell index = table->row.cells[0];
    if (!table->row_count)
        table->first_index = index.quoted;
    const dw_message expected = dw_format("%zu", table->first_index + table->row_count);
    return strcmp(dw_cell_string(index).text, expected.text) == 0 ||
           dw_refuse(table->file, table->line,
                     "the rows have one more cell than the header, and the first does not count "
                     "them: name every column");
}

static bool is_grand_total(dw_csv_cell cell) {
    return cell.length == strlen("grand total") && dw_is_among(cell.text, 5, "grand") &&
           strchr(" _-", cell.text[5]) && dw_is_among(cell.text + 6, 5, "total");
}

/* A spreadsheet's sums may look like any other row. */
static bool check_not_total(const dw_text_table *table) {
    for (size_t i = 0; i < dw_kept_cells(&table->row); i++) {
        const dw_csv_cell cell = table->row.cells[i];
        if (cell.length && *cell.text <= '9')
            continue; /* the usual case: a number */
        if (dw_is_among(cell.text, cell.length, "total totals subtotal sum") ||
            is_grand_total(cell))
            return dw_refuse(table->file, table->line,
                             "this row is labelled as a total: remove it, or change its label");
    }
    return true;
}

static bool find_columns(dw_text_table *table) {
    const size_t line = table->layout.header.line;
    if (!dw_check_cell_count(table->file, line, &table->labels))
        return false;
    for (size_t i = 0; i < table->labels.filled; i++) {
        dw_text_column column = {.label = i, .unit_line = line};
        column.key = dw_column_key(table->labels.cells[i], table->schema, &column.unit);
        if (column.key != DW_UNKNOWN_COLUMN)
            table->columns[table->column_count++] = column;
    }
    return true;
}

bool dw_text_table_open(dw_text_table *table, const dw_text_file *file,
                        const dw_text_schema *schema) {
    *table = (dw_text_table){.file = file, .schema = schema, .below_header = true};
    if (!dw_find_layout(table))
        return false;
    table->decimal = (dw_decimal_mark){.file = file, .separator = table->layout.separator};
    table->next =
        dw_split_header(table->layout.header, table->layout.style, schema, &table->labels);
    if (!find_columns(table) || (dw_is_ecsv(file->text) && !schema->take_ecsv_units(table)))
        return false;
    const dw_text_step step = find_row(table); /* and the units on the way */
    take_units_above(table);
    table->row_is_waiting = step == DW_TEXT_ROW;
    return step != DW_TEXT_REFUSED;
}

dw_text_step dw_text_table_next(dw_text_table *table) {
    const dw_text_step step = table->row_is_waiting ? DW_TEXT_ROW : find_row(table);
    table->row_is_waiting = false;
    if (step == DW_TEXT_END && !table->row_count) {
        dw_report(table->file, "error", table->layout.header.line,
                  "there are no rows of numbers below this header: add a row for each point");
        return DW_TEXT_REFUSED;
    }
    if (step != DW_TEXT_ROW)
        return step == DW_TEXT_END && dw_check_decimal_mark(&table->decimal) ? DW_TEXT_END
                                                                             : DW_TEXT_REFUSED;
    if (!check_width(table) || !check_index(table) || !check_not_total(table))
        return DW_TEXT_REFUSED;
    table->row_count++;
    return DW_TEXT_ROW;
}

bool dw_text_table_number(dw_text_table *table, const dw_text_column *column, double largest,
                          dw_message *number) {
    const dw_csv_cell cell = dw_cell_below(&table->row, &table->layout, column->label);
    return dw_note_decimal_mark(&table->decimal, cell, table->line, largest, number);
}

bool dw_text_table_lacks(const dw_text_table *table, const dw_text_column *column) {
    const dw_csv_cell cell = dw_cell_below(&table->row, &table->layout, column->label);
    return !cell.length || dw_is_among(cell.text, cell.length, "nan -nan na");
}
