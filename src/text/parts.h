/* What the files of this folder share. The Python binding uses it too, for tables without a header.
 */
#ifndef DW_TEXT_PARTS_H
#define DW_TEXT_PARTS_H

#include "text/text_table.h"

#include <stdint.h>

/* lines.c */

typedef enum {
    DW_LINE_EMPTY, /* also one of separators alone, a rule of dashes, or Markdown's ``` */
    DW_LINE_COMMENT,
    DW_LINE_PLAIN /* a row, a header or a title */
} dw_line_kind;

dw_line_kind dw_classify_line(const char *text);

/* The place after the comment marks that start a line, or its start if it has none. */
dw_csv_cursor dw_uncomment(dw_csv_cursor line);

/* The name of the format that a line gives away, if it is one that we do not read; or NULL. */
const char *dw_foreign_format(const char *text);

/* Whether `word` is one of `words`, which single blanks separate, in any letter case. */
bool dw_is_among(const char *word, size_t length, const char *words);

/* Whether the first word of a line or a comment is one of them. */
bool dw_starts_with_word(dw_csv_cursor line, const char *words);

/* The number of characters from `start` to `end`. */
int64_t dw_characters(const char *start, const char *end);

/* labels.c */

/* The place after a lead-in such as "Columns:" or "units =", or `text` if there is none. */
const char *dw_after_lead_in(const char *text);

/* Splits a line at blanks, but not inside brackets or beside a slash. */
void dw_split_units(dw_csv_cursor line, dw_csv_row *units);

/* Splits a line as a header, and returns the place after it. */
dw_csv_cursor dw_split_header(dw_csv_cursor line, dw_header_style style,
                              const dw_text_schema *schema, dw_csv_row *labels);

/* The key of the column that a label names, if the caller takes it in that unit. */
int dw_column_key(dw_csv_cell label, const dw_text_schema *schema, dw_message *unit);

/* Counts the runs of letters in `text`, and those that are among `words`. */
typedef struct {
    size_t all, listed;
} dw_word_count;
dw_word_count dw_count_words(const char *text, const char *words);

bool dw_is_in_brackets(dw_csv_cell cell);

/* layout.c */

bool dw_find_layout(dw_text_table *table);

/* The separator that best splits a line into several numbers and fewer words, or 0 if none does.
 * Such a line is a row under any header. */
char dw_separator_of_values(dw_csv_cursor line, bool two_at_start_suffice);

/* Reads the row at *at, below a header of `width` labels, and steps to the next. */
void dw_read_cells(dw_csv_cursor *at, const dw_text_layout *layout, size_t width, dw_csv_row *row);

/* units.c */

/* Whether a line is a row of units. If so, units[i] is that of table->columns[i]. */
bool dw_read_unit_row(const dw_text_table *table, dw_csv_cursor line, dw_message *units);

/* The same for `width` columns that have no header. */
bool dw_read_units_by_place(dw_csv_cursor line, char separator, size_t width, dw_message *units);

/* numbers.c */

/* Whether a cell holds a number, with a decimal point or comma, or stands for a missing one or for
 * the matched softening. */
bool dw_is_value(dw_csv_cell cell);

/* How many cells of a row do. */
size_t dw_count_values(const dw_csv_row *row);

/* Reads such a number. False if it is missing or not finite. */
bool dw_cell_number(dw_csv_cell cell, double *value);

/* As dw_text_table_number, for any cell. Refuses a mark other than that of the cells before. */
bool dw_note_decimal_mark(dw_decimal_mark *decimal, dw_csv_cell cell, size_t line, double largest,
                          dw_message *number);

/* After the last cell: refuses a file whose one mark may stand for decimals or for thousands. */
bool dw_check_decimal_mark(const dw_decimal_mark *decimal);

static inline bool dw_opens_bracket(char c) {
    return c == '[' || c == '(' || c == '{';
}

static inline bool dw_closes_bracket(char c) {
    return c == ']' || c == ')' || c == '}';
}

/* How many of a row's filled cells are kept in it. */
static inline size_t dw_kept_cells(const dw_csv_row *row) {
    return row->filled < DW_CSV_MOST_CELLS ? row->filled : DW_CSV_MOST_CELLS;
}

/* The cell of a row below label number `label`; an empty one if the row is too short. */
static inline dw_csv_cell dw_cell_below(const dw_csv_row *row, const dw_text_layout *layout,
                                        size_t label) {
    const size_t index = label + layout->has_index;
    return index < dw_kept_cells(row) ? row->cells[index] : (dw_csv_cell){.text = ""};
}

#endif
