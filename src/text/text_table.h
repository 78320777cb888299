/* Reads a table of numbers from text, in the dialect of docs/spec.md.
 *
 * Nothing in this folder knows what a column means. The caller says which names it knows, and gets
 * back those columns, the unit that the file states for each, and then the rows one by one.
 *
 *   cells.c    splits a line into cells
 *   lines.c    tells rows from comments and empty lines
 *   numbers.c  reads a cell as a number, and holds the file to one decimal mark
 *   labels.c   splits a header into labels, and a label into a name and a unit
 *   layout.c   finds the header and the separator
 *   units.c    takes units from a row of units
 *   rows.c     steps through the rows
 *
 * The program and the Python package both use this reader. It allocates nothing, keeps no state of
 * its own, and does not depend on the locale. */
#ifndef DW_TEXT_TEXT_TABLE_H
#define DW_TEXT_TEXT_TABLE_H

#include "text/cells.h"

enum { DW_UNKNOWN_COLUMN = -1 };

typedef struct dw_text_table dw_text_table;

/* What the caller knows of a table. */
typedef struct {
    /* Its number for a column of this name and unit ("" for none), or DW_UNKNOWN_COLUMN. */
    int (*find)(void *context, const char *name, const char *unit);
    void *context;
    const char *example; /* a good header, for the message that there is none */
    /* Reads the YAML above the header of an ECSV file, and gives its units to dw_state_unit. */
    bool (*take_ecsv_units)(dw_text_table *table);
} dw_text_schema;

typedef struct {
    int key;          /* from the schema */
    size_t label;     /* its place in the header */
    dw_message unit;  /* without brackets; "" if the file states none, or a pure number */
    size_t unit_line; /* where the unit is stated */
} dw_text_column;

/* How a header is split into labels. */
typedef struct {
    char separator;
    bool wide_gaps;    /* with DW_CSV_BLANKS: a single blank does not separate */
    bool has_lead_in;  /* the line starts with words such as "Columns:" */
    bool drops_margin; /* an empty first cell, as in |a|b|, has no cell below it */
} dw_header_style;

typedef struct {
    dw_csv_cursor header; /* the start of its line */
    dw_header_style style;
    char separator; /* of the rows */
    bool has_index; /* each row starts with its number, which has no label */
} dw_text_layout;

/* The decimal mark, and whether some number proves that it does not group thousands. */
typedef struct {
    const dw_text_file *file;
    char separator; /* of the rows. Set these two, and leave the rest at zero */
    char mark;
    size_t first_line;
    bool is_proven;
    dw_message ambiguous; /* the first number in which it may group thousands */
    size_t ambiguous_line;
} dw_decimal_mark;

struct dw_text_table {
    const dw_text_file *file;
    const dw_text_schema *schema;
    dw_text_layout layout;
    dw_csv_row labels; /* of all columns, known or not */
    dw_text_column columns[DW_CSV_MOST_CELLS];
    size_t column_count;

    dw_csv_row row; /* the current row */
    size_t line;    /* on which it starts */
    size_t row_count;

    /* The rest is for this folder alone. */
    dw_csv_cursor next;
    bool row_is_waiting; /* `row` is read, but not yet handed to the caller */
    bool below_header;   /* no row has come since the header, or since a repeat of it */
    size_t first_index;
    dw_decimal_mark decimal;
    bool warned_of_short_row, warned_of_label;
};

/* Finds the header of a decoded text, and fills in the columns. Like every function here that
 * can refuse, it prints the line, the cause and the cure. */
bool dw_text_table_open(dw_text_table *table, const dw_text_file *file,
                        const dw_text_schema *schema);

typedef enum { DW_TEXT_ROW, DW_TEXT_END, DW_TEXT_REFUSED } dw_text_step;

/* Steps to the next row. Use no number unless the last step is DW_TEXT_END: only the whole file
 * shows whether 1,250 has a decimal mark. */
dw_text_step dw_text_table_next(dw_text_table *table);

/* A column's cell in the current row, with a decimal comma turned into a point, for
 * dw_parse_number. No value of the column can be above `largest`. */
bool dw_text_table_number(dw_text_table *table, const dw_text_column *column, double largest,
                          dw_message *number);

/* Whether a column's cell in the current row is empty, or says that there is no value. */
bool dw_text_table_lacks(const dw_text_table *table, const dw_text_column *column);

/* Reads a finite decimal number or a fraction, such as .05, 1.0D-5, 2.1*^6 or 5/3. */
bool dw_parse_number(const char *text, double *value);

/* The key of the column that a label names, whatever its unit, which goes to *unit. */
int dw_label_key(dw_csv_cell label, const dw_text_schema *schema, dw_message *unit);

/* Whether a text begins as an ECSV file does. */
bool dw_is_ecsv(const char *text);

/* Records a column's unit. Refuses one that differs from the unit of the rows above. */
bool dw_state_unit(dw_text_table *table, dw_text_column *column, const char *unit, size_t line);

/* A unit without its brackets, and without "in" or "units:". That of a pure number is "". */
dw_message dw_bare_unit(const char *text);

/* Whether a unit without brackets is made of the names of common units. */
bool dw_looks_like_unit(const char *unit);

/* Whether two units are spelt alike, apart from blanks and the signs of powers and subscripts. */
bool dw_same_unit(const char *left, const char *right);

#endif
