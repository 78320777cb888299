/* Splits delimited text into rows of cells. It gives the cells no meaning. */
#ifndef DW_IO_CSV_READ_H
#define DW_IO_CSV_READ_H

#include <stdbool.h>
#include <stddef.h>

enum {
    DW_CSV_MOST_CELLS = 1000,
    DW_CSV_BLANKS = ' ' /* as a separator: any run of blanks and tabs */
};

/* A piece of the text, without surrounding blanks and quotes. */
typedef struct {
    const char *text;
    size_t length;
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

/* Reads the row at *at and steps to the next. A quoted cell may hold separators and line ends.
 * From column `remarks_from` on, a blank and a # start a remark that runs to the line's end. */
void dw_csv_read_row(dw_csv_cursor *at, char separator, size_t remarks_from, dw_csv_row *row);

/* Steps to the next line, whatever this one holds. */
void dw_csv_skip_line(dw_csv_cursor *at);

#endif
