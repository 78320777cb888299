/* The checksums of the rows.
 *
 * Ranks write pieces that begin and end anywhere in a block. A CRC is linear, so that of a block is
 * the exclusive or of its pieces' CRCs, each shifted by the number of bytes that follow the piece.
 * No rank needs another's rows, and the result does not depend on how the rows were cut. */
#include "io/h5.h"
#include "io/memory.h"
#include "io/table_parts.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static uint64_t smaller(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

static bool read_checksums(const dw_table_dataset *dataset, uint32_t *checksums) {
    return H5Dread(dataset->checksum_list, H5T_NATIVE_UINT32, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                   checksums) >= 0;
}

bool dw_table_checksums_create(dw_table_file *table, dw_row_kind kind) {
    dw_table_dataset *dataset = &table->datasets[kind];
    const hsize_t blocks = dw_table_blocks(table->counts[kind]);
    const hid_t group = H5Gopen2(table->file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    dataset->checksum_list =
        dw_h5_list(group, dw_row_layout_of(kind)->name, H5T_NATIVE_UINT32, blocks);
    dw_h5_release(group);
    dataset->checksums = dw_must_alloc(blocks, sizeof *dataset->checksums);
    return dataset->checksum_list >= 0;
}

bool dw_table_checksums_load(dw_table_file *table, dw_row_kind kind) {
    dw_table_dataset *dataset = &table->datasets[kind];
    const size_t blocks = dw_table_blocks(table->counts[kind]);
    const hid_t group = H5Gopen2(table->file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    dataset->checksum_list = H5Dopen2(group, dw_row_layout_of(kind)->name, H5P_DEFAULT);
    dw_h5_release(group);
    const hid_t space = H5Dget_space(dataset->checksum_list);
    const bool fits = H5Sget_simple_extent_npoints(space) == (hssize_t)blocks;
    dw_h5_release(space);
    if (!fits)
        return false;
    dataset->checksums = dw_must_alloc(blocks, sizeof *dataset->checksums);
    /* The writers of a shared table start from zero, and need not read. */
    return table->writers != MPI_COMM_NULL || read_checksums(dataset, dataset->checksums);
}

void dw_table_checksums_add(const dw_table_file *table, dw_row_kind kind, uint64_t first,
                            const char *stored, size_t count) {
    const size_t size = dw_row_layout_of(kind)->stored_size;
    for (uint64_t row = first; row < first + count;) {
        const uint64_t block = row / DW_CHECKSUM_ROWS;
        const uint64_t block_end = smaller((block + 1) * DW_CHECKSUM_ROWS, table->counts[kind]);
        const uint64_t end = smaller(block_end, first + count);
        const uLong crc =
            crc32_z(0, (const Bytef *)stored + (row - first) * size, (end - row) * size);
        table->datasets[kind].checksums[block] ^=
            (uint32_t)crc32_combine(crc, 0, (z_off_t)((block_end - end) * size));
        row = end;
    }
}

bool dw_table_checksums_store(const dw_table_file *table, dw_row_kind kind) {
    const dw_table_dataset *dataset = &table->datasets[kind];
    const size_t blocks = dw_table_blocks(table->counts[kind]);
    if (table->writers != MPI_COMM_NULL)
        MPI_Allreduce(MPI_IN_PLACE, dataset->checksums, (int)blocks, MPI_UINT32_T, MPI_BXOR,
                      table->writers);
    if (table->rank != 0)
        return true;
    uint32_t *read_back = dw_must_alloc(blocks, sizeof *read_back);
    const bool ok = H5Dwrite(dataset->checksum_list, H5T_NATIVE_UINT32, H5S_ALL, H5S_ALL,
                             H5P_DEFAULT, dataset->checksums) >= 0 &&
                    read_checksums(dataset, read_back) &&
                    memcmp(read_back, dataset->checksums, blocks * sizeof *read_back) == 0;
    free(read_back);
    return ok;
}

bool dw_table_checksums_match(const dw_table_file *table, dw_row_kind kind, uint64_t first,
                              const char *stored, size_t bytes) {
    const uint32_t *checksums = table->datasets[kind].checksums;
    return !checksums ||
           crc32_z(0, (const Bytef *)stored, bytes) == checksums[first / DW_CHECKSUM_ROWS];
}
