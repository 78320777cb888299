/* Titles and comments may mention parameters too, so the header is the line whose columns fit the
 * row below it. */
#include "survey/spec/table_layout.h"

#include <string.h>

static const char separators[] = {',', ';', '\t', '|', DW_CSV_BLANKS};

enum {
    MOST_LINES_ABOVE = 10000,
    /* What speaks for a line as the header, in rising order. */
    SCORE_UNCOMMENTED = 1,
    SCORE_PER_PARAMETER = 2,
    SCORE_DELIMITED_AND_UNCOMMENTED = 32,
    SCORE_FITS = 64
};

dw_message dw_cell_string(dw_csv_cell cell) {
    dw_message out;
    const size_t room = sizeof out.text - sizeof "...";
    const size_t length = cell.length < room ? cell.length : room;
    memcpy(out.text, cell.text, length);
    out.text[length] = '\0';
    if (length < cell.length)
        dw_list_add(&out, "", "...");
    return out;
}

bool dw_is_unit(const dw_field *field, const char *text) {
    const char *unit = text + strspn(text, "[(/ ");
    const size_t length = strcspn(unit, "]) ");
    const char *expected = field->unit && *field->unit ? field->unit : "-";
    const bool same = length == strlen(expected) && strncmp(unit, expected, length) == 0;
    return (same || !length) && !unit[length + strspn(unit + length, "]) ")];
}

const dw_field *dw_column_parameter(dw_csv_cell cell) {
    if (!cell.length || strchr("0123456789+-.", *cell.text))
        return NULL; /* the usual case, since each row is asked whether it repeats the header */
    const dw_message whole = dw_cell_string(cell);
    dw_message name = whole;
    size_t length = strcspn(name.text, "[(/");
    while (length && name.text[length - 1] == ' ')
        length--;
    name.text[length] = '\0';
    const dw_field *field = dw_find_parameter(name.text);
    return field && dw_is_unit(field, whole.text + length) ? field : NULL;
}

bool dw_cell_is_number(dw_csv_cell cell) {
    dw_message number = dw_cell_string(cell);
    char *comma = strchr(number.text, ',');
    if (comma)
        *comma = '.';
    double value = 0;
    return dw_parse_number(number.text, &value);
}

dw_line_kind dw_classify_line(const char *text) {
    static const char *const spreadsheet_errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                                     "#NUM!", "#NAME?",  "#NULL!"};
    const char *start = text + strspn(text, " \t");
    for (size_t i = 0; *start == '#' && i < sizeof spreadsheet_errors / sizeof(char *); i++)
        if (strncmp(start, spreadsheet_errors[i], strlen(spreadsheet_errors[i])) == 0)
            return DW_LINE_ROW;
    const bool in_quotes = strncmp(start, "\"#", 2) == 0 && !strchr("\"0123456789", start[2]);
    if (*start == '#' || in_quotes)
        return DW_LINE_COMMENT;
    const char *content = start + strspn(start, " \t,;|\"");
    if (strncmp(content, "---", 3) == 0 || strncmp(content, "===", 3) == 0)
        content += strspn(content, " \t,;|+:-=");
    return !*content || *content == '\n' ? DW_LINE_EMPTY : DW_LINE_ROW;
}

dw_csv_cursor dw_uncomment(dw_csv_cursor line) {
    line.text += strspn(line.text, " \t");
    line.text += strspn(line.text, "#");
    return line;
}

dw_csv_cursor dw_read_header(const dw_layout *layout, dw_csv_row *header) {
    dw_csv_cursor at = layout->header;
    dw_csv_read_row(&at, layout->separator, 0, header);
    return at;
}

void dw_read_row(dw_csv_cursor *at, const dw_layout *layout, const dw_csv_row *header,
                 dw_csv_row *row) {
    const bool anywhere = layout->separator == DW_CSV_BLANKS || !header->filled;
    dw_csv_read_row(at, layout->separator, anywhere ? 0 : header->filled - 1, row);
}

/* How much speaks for a layout, given the first row below it; 0 if it names no parameter. */
static int score(const dw_layout *layout, bool commented, dw_csv_cursor below) {
    dw_csv_row header;
    dw_csv_row row;
    (void)dw_read_header(layout, &header);
    dw_read_row(&below, layout, &header, &row);
    bool fits = row.filled <= header.count && row.count >= header.filled;
    int named = 0;
    for (size_t i = 0; i < header.count && i < DW_CSV_MOST_CELLS; i++)
        if (dw_column_parameter(header.cells[i])) {
            named += named < DW_PARAMETERS;
            fits = fits && dw_cell_is_number(row.cells[i]);
        }
    if (!named)
        return 0;
    const bool delimited = layout->separator != DW_CSV_BLANKS && header.count > 1;
    const int plain = delimited ? SCORE_DELIMITED_AND_UNCOMMENTED : SCORE_UNCOMMENTED;
    return named * SCORE_PER_PARAMETER + (commented ? 0 : plain) + (fits ? SCORE_FITS : 0);
}

typedef struct {
    dw_layout layout;
    int score;
} candidate;

/* The best reading of one line as the header. */
static candidate try_line(dw_csv_cursor line, dw_csv_cursor below) {
    const bool commented = dw_classify_line(line.text) == DW_LINE_COMMENT;
    if (commented)
        line = dw_uncomment(line);
    candidate best = {{line, 0}, 0};
    for (size_t i = 0; i < sizeof separators; i++) {
        const dw_layout layout = {line, separators[i]};
        const int points = score(&layout, commented, below);
        if (points > best.score)
            best = (candidate){layout, points};
    }
    return best;
}

static bool is_mostly_numbers(dw_csv_cursor line) {
    for (size_t i = 0; i < sizeof separators; i++) {
        dw_csv_row row;
        dw_csv_cursor at = line;
        dw_csv_read_row(&at, separators[i], 0, &row);
        int balance = 0;
        for (size_t j = 0; j < row.filled && j < DW_CSV_MOST_CELLS; j++)
            if (row.cells[j].length)
                balance += dw_cell_is_number(row.cells[j]) ? 1 : -1;
        if (balance > 0)
            return true;
    }
    return false;
}

bool dw_find_layout(const dw_source *table, dw_layout *layout) {
    candidate best = {0};
    dw_csv_cursor above = {table->text, 1}; /* the last row, or the start */
    dw_csv_cursor at = above;
    for (; at.line <= MOST_LINES_ABOVE; dw_csv_skip_line(&at)) {
        if (*at.text && dw_classify_line(at.text) != DW_LINE_ROW)
            continue;
        for (; above.text < at.text; dw_csv_skip_line(&above)) {
            const candidate line = try_line(above, at);
            if (line.score >= best.score)
                best = line;
        }
        if (!*at.text || best.score >= SCORE_FITS || is_mostly_numbers(at))
            break;
    }
    *layout = best.layout;
    return best.score ||
           dw_refuse(table, *at.text ? at.line : 1,
                     "found no header: above the first row of numbers, name each column, as in "
                     "'a,chi,h0,p,q'");
}
