/* The seal: a checksum of the bytes of an HDF5 file, stored after the end of its HDF5 content.
 *
 * HDF5 has no checksum for the heap that holds a file's texts, and may crash or loop for ever when
 * that heap is damaged. So the seal is checked before HDF5 sees the file. HDF5 readers ignore it.
 * A program that edits or repacks the file drops it, and the checksums inside the file remain.
 * docs/results.md gives the layout, and diskwake/_checksums.py reads it too. */
#ifndef DW_IO_SEAL_H
#define DW_IO_SEAL_H

#include "io/error.h"

#include <stdint.h>

enum { DW_SEAL_GAPS = 2 };

/* Bytes that the seal leaves out: rows, which may be many and have checksums of their own. */
typedef struct {
    uint64_t offset, size;
} dw_seal_gap;

/* Appends the seal to a closed file. The gaps ascend; unused ones have the size 0. */
bool dw_seal_append(const char *path, const dw_seal_gap gaps[DW_SEAL_GAPS], dw_error *error);

/* Whether the open `file` has a seal that does not match, or the remains of one. If it has no
 * seal, whether the structure of its heaps is broken, which is what would make HDF5 hang. */
bool dw_seal_finds_damage(int file);

#endif
