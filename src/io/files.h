/* The steps that make a file appear whole or not at all. */
#ifndef DW_IO_FILES_H
#define DW_IO_FILES_H

#include "io/error.h"

#include <stddef.h>
#include <stdint.h>

/* Why a file cannot be used. */
typedef enum {
    DW_FILE_OK,
    DW_FILE_UNREADABLE, /* it is missing, or we may not read it */
    DW_FILE_FOREIGN,    /* it is not of the kind that was asked for */
    DW_FILE_NEWER,      /* it is intact, but needs a newer diskwake */
    DW_FILE_DAMAGED     /* it is truncated, corrupted or edited, and must be made again */
} dw_file_fault;

/* Says that `path` cannot be written, with the reason and cure for the errno value `cause`. */
bool dw_file_unwritable(const char *path, int cause, dw_error *error);

/* Whether anything, even a dangling link, has this name. */
bool dw_file_exists(const char *path);

/* Whether both names lead to one existing file. */
bool dw_file_same(const char *one, const char *other);

/* Creates `path` if need be, and claims disk space for its first `bytes`. HDF5 and MPI-IO cope
 * badly with a full disk, so it is better found here. Where space cannot be claimed, this checks
 * that it is free. */
bool dw_file_reserve(const char *path, uint64_t bytes, dw_error *error);

/* The same for an open file. Returns 0 or an errno value. */
int dw_file_allocate(int file, uint64_t bytes);

/* Writes all the bytes to an open file. Returns 0 or an errno value. */
int dw_file_write(int file, const void *bytes, size_t size);

/* Forces a file or folder to the disk. Returns 0 or an errno value. */
int dw_file_sync(const char *path);

/* The same for an open file. */
int dw_file_flush(int file);

/* Forces `temporary` to the disk and renames it to `path`, which must not exist unless `replace`.
 */
bool dw_file_publish(const char *temporary, const char *path, bool replace, dw_error *error);

/* Removes those files of a folder whose names match a pattern of the shell. */
void dw_remove_files(const char *folder, const char *pattern);

#endif
