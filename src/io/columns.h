/* The rows of /results and /modes: in memory, in a file, and as text. */
#ifndef DW_IO_COLUMNS_H
#define DW_IO_COLUMNS_H

#include <diskwake/fields.h>

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    uint64_t index;
    dw_disk disk;
    dw_result result;
} dw_result_row;

typedef struct {
    uint64_t index;
    dw_mode mode;
} dw_mode_row;

typedef enum { DW_RESULT_ROWS, DW_MODE_ROWS, DW_ROW_KINDS } dw_row_kind;

/* Receives rows in their order, some at a time. Answers false to stop. */
typedef bool (*dw_row_visitor)(void *context, dw_row_kind kind, const void *rows, size_t count);

enum { DW_MAX_COLUMNS = 64 };

typedef struct {
    const dw_field *field;
    size_t holder;        /* where the struct that has the field begins, in a row in memory */
    size_t offset, width; /* in a stored row */
} dw_column;

/* A stored row is the 64-bit index and then the columns, without padding. */
typedef struct {
    const char *name;
    size_t row_size, stored_size;
    size_t column_count;
    size_t required_columns; /* the first so many are in the tables of every release */
    dw_column columns[DW_MAX_COLUMNS];
} dw_row_layout;

const dw_row_layout *dw_row_layout_of(dw_row_kind kind);

/* Fills a row with what stands for a column that a file lacks: the default of a parameter, and for
 * a result NaN, or 0 if it is an integer. */
void dw_row_init(dw_row_kind kind, void *row);

void dw_rows_pack(dw_row_kind kind, const void *rows, size_t count, void *stored);

/* False if a status or flag has no name that we know. */
bool dw_rows_unpack(dw_row_kind kind, const void *stored, size_t count, void *rows);

/* CSV in which each real has just the digits that bring it back exactly. */
void dw_rows_print_header(dw_row_kind kind, FILE *out);
void dw_rows_print(dw_row_kind kind, const void *rows, size_t count, FILE *out);

/* A field's value as it is written in specs and CSV. */
dw_message dw_value_text(const dw_field *field, const void *record);
dw_message dw_real_text(double value);

/* Some rows of each kind, in memory. All zero is an empty buffer. */
typedef struct {
    void *rows[DW_ROW_KINDS];
    size_t counts[DW_ROW_KINDS], capacities[DW_ROW_KINDS];
} dw_row_buffer;

/* Appends `count` zeroed rows, and returns the first of them. */
void *dw_row_buffer_extend(dw_row_buffer *buffer, dw_row_kind kind, size_t count);

/* A dw_row_visitor that appends copies to the buffer in `context`. */
bool dw_row_buffer_collect(void *context, dw_row_kind kind, const void *rows, size_t count);

size_t dw_row_buffer_bytes(const dw_row_buffer *buffer);
void dw_row_buffer_clear(dw_row_buffer *buffer);
void dw_row_buffer_free(dw_row_buffer *buffer);

#endif
