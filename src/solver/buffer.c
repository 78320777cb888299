#include "solver/buffer.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

void *dw_reserve(dw_buffer *buffer, size_t count, size_t item_size) {
    size_t size = 0;
    if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 4)
        return NULL;
    if (buffer->data && size <= buffer->size)
        return buffer->data;

    size = ((size + size / 2) / ALIGNMENT + 1) * ALIGNMENT;
    void *data = aligned_alloc(ALIGNMENT, size);
    if (!data)
        return NULL;
    if (buffer->data)
        memcpy(data, buffer->data, buffer->size);
    free(buffer->data);
    *buffer = (dw_buffer){data, size};
    return data;
}

void dw_release(dw_buffer *buffer) {
    free(buffer->data);
    *buffer = (dw_buffer){0};
}
