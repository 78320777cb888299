/* Creating and opening HDF5 files. */
#include "io/h5.h"
#include "io/trailer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { METADATA_BYTES = 64 * 1024, SECTOR_BYTES = 512 };

hid_t dw_h5_create(const char *path, const char *format, int version, uint64_t bytes,
                   dw_error *error) {
    if (!dw_file_reserve(path, METADATA_BYTES + bytes, error))
        return H5I_INVALID_HID;
    const hid_t access = dw_h5_access();
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    dw_h5_release(access);
    if (file >= 0 && dw_h5_put_text(file, "format", format) &&
        dw_h5_put_integer(file, "format_version", version))
        return file;
    dw_h5_release(file);
    dw_error_fail(error, "HDF5 cannot create %s", path);
    return H5I_INVALID_HID;
}

static dw_file_fault damaged(const char *path, dw_error *error) {
    dw_error_refuse(error, "%s is truncated or damaged; copy or compute it again", path);
    return DW_FILE_DAMAGED;
}

static dw_file_fault foreign(const char *path, const char *reason, dw_error *error) {
    dw_error_refuse(error, "%s is not a diskwake result: it is %s", path, reason);
    return DW_FILE_FOREIGN;
}

/* What can be told of an open file without HDF5. */
static dw_file_fault check_bytes(int file, const char *path, dw_error *error) {
    static const char signature[] = "\211HDF\r\n\032\n";
    static const char zeros[SECTOR_BYTES];
    char start[SECTOR_BYTES];
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return foreign(path, "not a file", error);
    const ssize_t count = read(file, start, sizeof start);
    /* A crash of the file system may leave zeros where data should be. */
    if (count < 0 || memcmp(start, zeros, (size_t)count) == 0 || dw_trailer_finds_damage(file))
        return damaged(path, error);
    const size_t compared = (size_t)count < strlen(signature) ? (size_t)count : strlen(signature);
    return memcmp(start, signature, compared) == 0 ? DW_FILE_OK
                                                   : foreign(path, "not an HDF5 file", error);
}

static dw_file_fault check_path(const char *path, dw_error *error) {
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC); /* never wait for a pipe */
    if (file < 0) {
        dw_error_refuse(error, "cannot read %s: %s", path, strerror(errno));
        return DW_FILE_UNREADABLE;
    }
    const dw_file_fault fault = check_bytes(file, path, error);
    (void)close(file);
    return fault;
}

static dw_file_fault check_format(hid_t file, const char *path, const char *format, int version,
                                  dw_error *error) {
    if (H5Aexists(file, "format") < 0)
        return damaged(path, error);
    char *found = dw_h5_get_text(file, "format");
    int64_t found_version = 0;
    dw_file_fault fault = DW_FILE_OK;
    if (!found || !dw_h5_get_integer(file, "format_version", &found_version)) {
        fault = foreign(path, "some other HDF5 file", error);
    } else if (strcmp(found, format) != 0) {
        fault = DW_FILE_FOREIGN;
        dw_error_refuse(error, "%s is not a %s: it holds a %.40s", path, format, found);
    } else if (found_version > version) {
        fault = DW_FILE_NEWER;
        dw_error_refuse(error,
                        "%s has the newer format %lld, and this diskwake reads up to %d; "
                        "use a newer diskwake",
                        path, (long long)found_version, version);
    }
    free(found);
    return fault;
}

dw_file_fault dw_h5_open(hid_t *file, const char *path, const char *format, int version,
                         dw_error *error) {
    *file = H5I_INVALID_HID;
    dw_file_fault fault = check_path(path, error);
    if (fault != DW_FILE_OK)
        return fault;
    const hid_t access = dw_h5_access();
    const hid_t opened = H5Fopen(path, H5F_ACC_RDONLY, access);
    dw_h5_release(access);
    fault = opened < 0 ? damaged(path, error) : check_format(opened, path, format, version, error);
    if (fault == DW_FILE_OK)
        *file = opened;
    else
        dw_h5_release(opened);
    return fault;
}
