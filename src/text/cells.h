/* Splits delimited text into rows of cells. It gives the cells no meaning. */
#ifndef DW_TEXT_CELLS_H
#define DW_TEXT_CELLS_H

#include "text/message.h"

enum {
    DW_CSV_MOST_CELLS = 1000,
    DW_CSV_BLANKS = ' ' /* as a separator: any run of blanks and tabs */
};

/* A piece of the text, without surrounding blanks and quotes. */
typedef struct {
    const char *text;
    size_t length;
    bool quoted;
} dw_csv_cell;

typedef struct {
    dw_csv_cell cells[DW_CSV_MOST_CELLS];
    size_t count;  /* may exceed DW_CSV_MOST_CELLS; the cells beyond are not kept */
    size_t filled; /* the count without empty cells at the end */
} dw_csv_row;

typedef struct {
    const char *text; /* with LF line ends, ended by a NUL */
    size_t line;
} dw_csv_cursor;

typedef struct {
    char separator;
    size_t width;   /* how many cells a row should have, or 0 if that is unknown */
    bool is_header; /* in a header, only # starts a remark */
} dw_csv_format;

/* The length of the comment mark (#, %, ! or //) at `text`, or 0. A spreadsheet's #N/A and its like
 * are bad values, not comments. */
size_t dw_csv_comment_mark(const char *text);

/* Reads the row at *at and steps to the next. A quoted cell may hold separators and line ends.
 * A comment mark starts a remark that runs to the line's end, but not in a cell before the last:
 * there it may be part of a label, such as "run #1". */
void dw_csv_read_row(dw_csv_cursor *at, dw_csv_format format, dw_csv_row *row);

/* Steps to the next line, whatever this one holds. */
void dw_csv_skip_line(dw_csv_cursor *at);

/* A cell as a string. One that is too long to be a name or a number ends in "...". */
dw_message dw_cell_string(dw_csv_cell cell);

/* Refuses a row with more filled cells than are kept. */
bool dw_check_cell_count(const dw_text_file *file, size_t line, const dw_csv_row *row);

#endif
