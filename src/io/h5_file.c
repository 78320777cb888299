/* Creating and opening HDF5 files. */
#include "io/files.h"
#include "io/h5.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { METADATA_BYTES = 64 * 1024 };

hid_t dw_h5_access(void) {
    static bool started;
    if (!started) {
        started = true;
        /* Lustre and NFS may lack locks, and no file of ours changes once it has its name. */
        (void)setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
        (void)H5dont_atexit(); /* its clean-up crashes after a failed write */
        (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    }
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    (void)H5Pset_fapl_sec2(access); /* plain POSIX files, whatever the environment says */
    /* The oldest layout whose metadata carries checksums. */
    (void)H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    return access;
}

void dw_h5_release(hid_t id) {
    if (id >= 0)
        (void)H5Idec_ref(id);
}

hid_t dw_h5_group(hid_t parent, const char *name) {
    return H5Gcreate2(parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
}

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

/* Whether `path` is a readable file that begins as HDF5 files do, however short it is. */
static bool begins_as_hdf5(const char *path, dw_error *error) {
    static const char signature[] = "\211HDF\r\n\032\n";
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return dw_error_refuse(error, "%s is not a diskwake result: it is not a file", path);
    FILE *file = fopen(path, "rb");
    if (!file)
        return dw_error_refuse(error, "cannot read %s: %s", path, strerror(errno));
    char start[sizeof signature - 1];
    const size_t count = fread(start, 1, sizeof start, file);
    (void)fclose(file);
    return memcmp(start, signature, count) == 0 ||
           dw_error_refuse(error, "%s is not a diskwake result: it is not an HDF5 file", path);
}

static bool holds_format(hid_t file, const char *path, const char *format, int version,
                         dw_error *error) {
    char *found = dw_h5_get_text(file, "format");
    int64_t found_version = 0;
    if (H5Aexists(file, "format") < 0)
        dw_error_refuse(error, "%s is damaged; copy or compute it again", path);
    else if (!found || !dw_h5_get_integer(file, "format_version", &found_version))
        dw_error_refuse(error, "%s is not a diskwake result: it is some other HDF5 file", path);
    else if (strcmp(found, format) != 0)
        dw_error_refuse(error, "%s is not a %s: it holds a %.40s", path, format, found);
    else if (found_version > version)
        dw_error_refuse(error,
                        "%s has the newer format %lld, and this diskwake reads up to %d; "
                        "use a newer diskwake",
                        path, (long long)found_version, version);
    free(found);
    return !dw_error_is_set(error);
}

hid_t dw_h5_open(const char *path, const char *format, int version, dw_error *error) {
    if (!begins_as_hdf5(path, error))
        return H5I_INVALID_HID;
    const hid_t access = dw_h5_access();
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    dw_h5_release(access);
    if (file < 0)
        dw_error_refuse(error, "%s is truncated or damaged; copy or compute it again", path);
    else if (holds_format(file, path, format, version, error))
        return file;
    dw_h5_release(file);
    return H5I_INVALID_HID;
}
