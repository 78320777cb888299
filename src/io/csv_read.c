#include "io/csv_read.h"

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

static dw_csv_cell trimmed(const char *start, const char *end) {
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    return (dw_csv_cell){start, (size_t)(end - start)};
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
                        ends_line(*after) || *after == '#';
    return closes ? text - 1 : NULL;
}

/* Reads one cell, and stops at the separator or the line's end. */
static dw_csv_cell read_cell(dw_csv_cursor *at, char separator, bool allow_remark) {
    const char *start = skip_padding(at->text, separator);
    const char *quote = closing_quote(start, separator);
    for (const char *c = start; quote && c < quote; c++)
        at->line += *c == '\n';
    const char *end = quote ? quote + 1 : start;
    for (; !ends_line(*end) && !separates(*end, separator); end++)
        if (*end == '#' && (quote || (allow_remark && end > at->text && is_blank(end[-1]))))
            break;
    at->text = *end == '#' ? end + strcspn(end, "\n") : end;
    return quote ? trimmed(start + 1, quote) : trimmed(start, end);
}

void dw_csv_skip_line(dw_csv_cursor *at) {
    at->text += strcspn(at->text, "\n");
    at->text += *at->text == '\n';
    at->line++;
}

void dw_csv_read_row(dw_csv_cursor *at, char separator, size_t remarks_from, dw_csv_row *row) {
    row->count = row->filled = 0;
    for (;; at->text++) {
        const char *next = skip_padding(at->text, separator);
        const bool is_remark = *next == '#' && row->count > remarks_from;
        if (is_remark || (separator == DW_CSV_BLANKS && ends_line(*next)))
            break;
        const dw_csv_cell cell = read_cell(at, separator, row->count >= remarks_from);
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
