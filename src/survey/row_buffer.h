/* Some rows of each kind, in memory. All zero is an empty buffer. */
#ifndef DW_SURVEY_ROW_BUFFER_H
#define DW_SURVEY_ROW_BUFFER_H

#include "io/columns.h"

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
