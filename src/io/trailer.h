/* The trailer: a checksum of the bytes of an HDF5 file, stored after the end of its HDF5 content.
 *
 * HDF5 has no checksum for the heap that holds a file's texts, and may crash or loop for ever when
 * that heap is damaged. So the trailer is checked before HDF5 sees the file. HDF5 readers ignore
 * it. A program that edits or repacks the file drops it, and the checksums inside the file remain.
 * docs/results.md gives the layout, and the Python package reads it too. */
#ifndef DW_IO_TRAILER_H
#define DW_IO_TRAILER_H

#include "io/error.h"

#include <stdint.h>

enum { DW_TRAILER_GAPS = 2 };

/* Bytes that the trailer leaves out: rows, which may be many and have checksums of their own. */
typedef struct {
    uint64_t offset, size;
} dw_trailer_gap;

/* Appends the trailer to a closed file. The gaps ascend; unused ones have the size 0. */
bool dw_trailer_append(const char *path, const dw_trailer_gap gaps[DW_TRAILER_GAPS],
                       dw_error *error);

/* Whether the open `file` has a trailer that does not match, or the remains of one. If it has no
 * trailer, whether the structure of its heaps is broken, which is what would make HDF5 hang. */
bool dw_trailer_finds_damage(int file);

#endif
