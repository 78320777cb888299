/* Works out how a table of cases is laid out: its header, its separator and its columns. */
#ifndef DW_SURVEY_SPEC_TABLE_LAYOUT_H
#define DW_SURVEY_SPEC_TABLE_LAYOUT_H

#include "io/csv_read.h"
#include "survey/spec/reader.h"

typedef struct {
    dw_csv_cursor header; /* after any # in front of it */
    char separator;
} dw_layout;

typedef enum {
    DW_LINE_EMPTY, /* also one of separators alone, or a rule of dashes */
    DW_LINE_COMMENT,
    DW_LINE_ROW
} dw_line_kind;

dw_line_kind dw_classify_line(const char *text);

/* The place after the # that starts a line. */
dw_csv_cursor dw_uncomment(dw_csv_cursor line);

/* Finds the header below any titles and comments. Refuses a table without one. */
bool dw_find_layout(const dw_source *table, dw_layout *layout);

/* Reads the header's cells, and returns the place after it. */
dw_csv_cursor dw_read_header(const dw_layout *layout, dw_csv_row *header);

/* Reads a row that stands below that header. */
void dw_read_row(dw_csv_cursor *at, const dw_layout *layout, const dw_csv_row *header,
                 dw_csv_row *row);

/* A cell as a string. One that is too long to be a name or a number ends in "...". */
dw_message dw_cell_string(dw_csv_cell cell);

/* Whether `text` is empty or the unit of *field, with or without brackets; "-" for no unit. */
bool dw_is_unit(const dw_field *field, const char *text);

/* The parameter that a header cell names, with or without its unit, or NULL. */
const dw_field *dw_column_parameter(dw_csv_cell cell);

/* Whether a cell holds a number, with a decimal point or comma. */
bool dw_cell_is_number(dw_csv_cell cell);

#endif
