/* Memory that only grows, so that a solver in use allocates nothing. */
#ifndef DW_SOLVER_BUFFER_H
#define DW_SOLVER_BUFFER_H

#include <stddef.h>

/* Zero is an empty buffer. */
typedef struct {
    void *data; /* aligned for the widest vector */
    size_t size;
} dw_buffer;

/* Makes room for `count` items and keeps the contents. Returns the data, or NULL without memory. */
void *dw_reserve(dw_buffer *buffer, size_t count, size_t item_size);

void dw_release(dw_buffer *buffer);

#endif
