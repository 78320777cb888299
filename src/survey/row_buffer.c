#include "survey/row_buffer.h"

#include "io/memory.h"

#include <stdlib.h>
#include <string.h>

void *dw_row_buffer_extend(dw_row_buffer *buffer, dw_row_kind kind, size_t count) {
    const size_t size = dw_row_layout_of(kind)->row_size;
    const size_t before = buffer->counts[kind];
    buffer->counts[kind] += count;
    buffer->rows[kind] =
        dw_must_grow(buffer->rows[kind], &buffer->capacities[kind], before + count, size);
    return memset((char *)buffer->rows[kind] + before * size, 0, count * size);
}

bool dw_row_buffer_collect(void *context, dw_row_kind kind, const void *rows, size_t count) {
    memcpy(dw_row_buffer_extend(context, kind, count), rows,
           count * dw_row_layout_of(kind)->row_size);
    return true;
}

size_t dw_row_buffer_bytes(const dw_row_buffer *buffer) {
    return buffer->counts[DW_RESULT_ROWS] * sizeof(dw_result_row) +
           buffer->counts[DW_MODE_ROWS] * sizeof(dw_mode_row);
}

void dw_row_buffer_clear(dw_row_buffer *buffer) {
    memset(buffer->counts, 0, sizeof buffer->counts);
}

void dw_row_buffer_free(dw_row_buffer *buffer) {
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        free(buffer->rows[kind]);
    *buffer = (dw_row_buffer){0};
}
