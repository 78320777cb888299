/* The units that a file states. They are kept as text: the caller knows what they mean. */
#include "text/parts.h"

#include <string.h>

static const char prose_words[] = "in is of and the for";

bool dw_state_unit(dw_text_table *table, dw_text_column *column, const char *unit, size_t line) {
    if (!*unit || dw_same_unit(unit, column->unit.text))
        return true;
    if (*column->unit.text || table->row_count)
        return dw_refuse(table->file, line,
                         "the unit '%.40s' differs from that on line %zu: give the column %.40s "
                         "one unit",
                         unit, column->unit_line,
                         dw_cell_string(table->labels.cells[column->label]).text);
    dw_list_add(&column->unit, "", unit);
    column->unit_line = line;
    return true;
}

/* The label that stands above most of a word, or nearest to it. */
static size_t label_above(const dw_text_table *table, const char *line, dw_csv_cell word) {
    const int64_t start = dw_characters(line, word.text);
    const int64_t end = start + dw_characters(word.text, word.text + word.length);
    size_t best = 0;
    int64_t most = INT64_MIN;
    int64_t right = 0;
    const char *counted = table->layout.header.text;
    for (size_t i = 0; i < table->labels.filled; i++) {
        const dw_csv_cell label = table->labels.cells[i];
        const int64_t left = right + dw_characters(counted, label.text);
        counted = label.text + label.length;
        right = left + dw_characters(label.text, counted);
        const int64_t overlap = (end < right ? end : right) - (start > left ? start : left);
        if (overlap > most) {
            most = overlap;
            best = i;
        }
    }
    return best;
}

/* Between blanks, a pure number's unit is often left out, and g cm-2 is two words. Then the place
 * of each word in its line tells its column. */
static void place_words(const dw_text_table *table, const char *line, const dw_csv_row *words,
                        dw_message *cells) {
    for (size_t i = 0; i < dw_kept_cells(words); i++) {
        const bool in_step = words->filled == table->labels.filled;
        const size_t label = in_step ? i : label_above(table, line, words->cells[i]);
        for (size_t j = 0; j < table->column_count; j++)
            if (table->columns[j].label == label)
                dw_list_add(&cells[j], " ", dw_cell_string(words->cells[i]).text);
    }
}

/* The text that a line has below each known column. */
static void cells_below(const dw_text_table *table, dw_csv_cursor line, dw_message *cells) {
    dw_csv_cursor text = dw_uncomment(line);

    dw_header_style style = table->layout.style;
    style.has_lead_in = dw_starts_with_word(line, "unit units");
    if (style.separator == DW_CSV_BLANKS)
        style.separator = table->layout.separator;
    dw_csv_row row;
    (void)dw_split_header(line, style, table->schema, &row);
    const bool is_delimited = style.separator != DW_CSV_BLANKS && row.count > 1;
    for (size_t i = 0; i < table->column_count; i++) {
        const size_t label = table->columns[i].label;
        cells[i] = is_delimited && label < row.filled ? dw_cell_string(row.cells[label])
                                                      : (dw_message){""};
    }
    if (is_delimited)
        return;
    if (style.has_lead_in)
        text.text = dw_after_lead_in(text.text);
    dw_split_units(text, &row);
    place_words(table, line.text, &row, cells);
}

typedef enum {
    BLANK,
    ONE,      /* the unit of a pure number, or a value */
    NO_UNIT,  /* another mark of a pure number, such as - */
    FAMILIAR, /* made of the names of common units */
    LIKELY,   /* in brackets, or the name of a system of units */
    OTHER_WORD,
    NEVER_A_UNIT, /* a number, or part of a sentence */
    CELL_KINDS
} cell_kind;

static cell_kind classify_cell(const char *text) {
    const dw_csv_cell cell = {text, strlen(text), false};
    const dw_message unit = dw_bare_unit(text);
    if (!*text)
        return BLANK;
    if (!*unit.text)
        return strcmp(text, "1") == 0 ? ONE : NO_UNIT;
    if (dw_is_value(cell) || dw_count_words(unit.text, prose_words).listed ||
        (strchr(text, '=') && !dw_is_in_brackets(cell)))
        return NEVER_A_UNIT;
    if (dw_looks_like_unit(unit.text))
        return FAMILIAR;
    return dw_is_in_brackets(cell) || dw_is_among(text, cell.length, "cgs si") ? LIKELY
                                                                               : OTHER_WORD;
}

/* Whether the cells of a line are units. It leaves each without its brackets. */
static bool are_units(dw_message *units, size_t width) {
    size_t count[CELL_KINDS] = {0};
    for (size_t i = 0; i < width; i++) {
        count[classify_cell(units[i].text)]++;
        units[i] = dw_bare_unit(units[i].text);
    }
    if (count[NEVER_A_UNIT])
        return false;
    if (count[FAMILIAR])
        return count[FAMILIAR] + count[LIKELY] + count[NO_UNIT] > count[OTHER_WORD];
    if (count[OTHER_WORD])
        return false;
    return count[LIKELY] ? !count[BLANK] || count[LIKELY] > 1 : count[NO_UNIT] && !count[ONE];
}

bool dw_read_unit_row(const dw_text_table *table, dw_csv_cursor line, dw_message *units) {
    cells_below(table, line, units);
    return are_units(units, table->column_count);
}

bool dw_read_units_by_place(dw_csv_cursor line, char separator, size_t width, dw_message *units) {
    dw_csv_cursor text = dw_uncomment(line);
    if (dw_starts_with_word(line, "unit units"))
        text.text = dw_after_lead_in(text.text);
    dw_csv_row row;
    line = text;
    dw_csv_read_row(&line, (dw_csv_format){separator, 0, true}, &row);
    if (separator == DW_CSV_BLANKS || row.count != width)
        dw_split_units(text, &row);
    if (row.count != width || width > DW_CSV_MOST_CELLS)
        return false;
    for (size_t i = 0; i < width; i++)
        units[i] = dw_cell_string(row.cells[i]);
    return are_units(units, width);
}
