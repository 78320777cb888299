#include "text/cells.h"

#include <string.h>

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static bool separates(char c, char separator) {
    return separator == DW_CSV_BLANKS ? is_blank(c) : c == separator;
}

static bool ends_line(char c) {
    return !c || c == '\n';
}

static const char *skip_padding(const char *text, char separator) {
    while (is_blank(*text) && (separator == DW_CSV_BLANKS || *text != separator))
        text++;
    return text;
}

static dw_csv_cell trimmed(const char *start, const char *end, bool quoted) {
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    return (dw_csv_cell){start, (size_t)(end - start), quoted};
}

/* The quote that closes the cell at `text`, or NULL if it is not properly quoted. Only double
 * quotes may span lines. Doubled quotes stay doubled in the cell. */
static const char *closing_quote(const char *text, char separator) {
    const char quote = *text;
    if (quote != '"' && quote != '\'')
        return NULL;
    do {
        text += 1 + strcspn(text + 1, quote == '"' ? "\"" : "'\n");
        if (*text != quote)
            return NULL;
    } while (*++text == quote);
    const char *after = skip_padding(text, separator);
    const bool closes = separates(*text, separator) || separates(*after, separator) ||
                        ends_line(*after) || dw_csv_comment_mark(after);
    return closes ? text - 1 : NULL;
}

size_t dw_csv_comment_mark(const char *text) {
    /* The last four end the infinities and NaNs of old Windows programs, as in 1.#INF. */
    static const char *const bad_values[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                             "#NUM!", "#NAME?",  "#NULL!",  "#INF",
                                             "#IND",  "#QNAN",   "#SNAN"};
    if (*text == '/')
        return text[1] == '/' ? 2 : 0;
    if (*text != '#')
        return *text == '%' || *text == '!';
    for (size_t i = 0; i < sizeof bad_values / sizeof *bad_values; i++) {
        const size_t length = strlen(bad_values[i]);
        if (strncmp(text, bad_values[i], length) == 0 && (text[length] < 'A' || text[length] > 'Z'))
            return 0;
    }
    return 1;
}

/* Whether a remark may start at `text`. A % with no text after it is a percent sign. */
static bool is_remark_mark(const char *text, dw_csv_format format) {
    if (!dw_csv_comment_mark(text) || (format.is_header && *text != '#'))
        return false;
    const char *after = skip_padding(text + 1, format.separator);
    return *text != '%' || !(ends_line(*after) || *after == format.separator);
}

/* Whether a remark takes the place of cell number `index`. */
static bool replaces_cell(const char *text, dw_csv_format format, size_t index) {
    const bool is_surplus =
        index >= format.width || (format.separator == DW_CSV_BLANKS && *text == '#');
    return index > 0 && is_surplus && is_remark_mark(text, format);
}

/* Whether a remark ends cell number `index` at `text`, which is not the cell's first character. */
static bool ends_cell(const char *text, dw_csv_format format, size_t index) {
    if (index + 1 < format.width || !is_remark_mark(text, format))
        return false;
    const bool after_number = (text[-1] >= '0' && text[-1] <= '9') || text[-1] == '.';
    return is_blank(text[-1]) || (after_number && *text != '%' && !format.is_header);
}

/* Reads one cell, and stops at the separator or the line's end. */
static dw_csv_cell read_cell(dw_csv_cursor *at, dw_csv_format format, size_t index) {
    const char *start = skip_padding(at->text, format.separator);
    const char *quote = closing_quote(start, format.separator);
    for (const char *c = start; quote && c < quote; c++)
        at->line += *c == '\n';
    const char *end = quote ? quote + 1 : start;
    bool has_remark = false;
    for (; !ends_line(*end) && !separates(*end, format.separator); end++) {
        has_remark = quote ? !is_blank(*end) : end > at->text && ends_cell(end, format, index);
        if (has_remark)
            break;
    }
    at->text = has_remark ? end + strcspn(end, "\n") : end;
    return quote ? trimmed(start + 1, quote, true) : trimmed(start, end, false);
}

void dw_csv_skip_line(dw_csv_cursor *at) {
    at->text += strcspn(at->text, "\n");
    at->text += *at->text == '\n';
    at->line++;
}

void dw_csv_read_row(dw_csv_cursor *at, dw_csv_format format, dw_csv_row *row) {
    row->count = row->filled = 0;
    for (;; at->text++) {
        const char *next = skip_padding(at->text, format.separator);
        if (replaces_cell(next, format, row->count) ||
            (format.separator == DW_CSV_BLANKS && ends_line(*next)))
            break;
        const dw_csv_cell cell = read_cell(at, format, row->count);
        if (row->count < DW_CSV_MOST_CELLS)
            row->cells[row->count] = cell;
        row->count++;
        if (cell.length)
            row->filled = row->count;
        if (ends_line(*at->text))
            break;
    }
    dw_csv_skip_line(at);
}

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

bool dw_check_cell_count(const dw_text_file *file, size_t line, const dw_csv_row *row) {
    return row->filled <= DW_CSV_MOST_CELLS ||
           dw_refuse(file, line, "%zu columns are past the limit of %d: drop the extra ones",
                     row->filled, DW_CSV_MOST_CELLS);
}
