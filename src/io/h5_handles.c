/* Setting HDF5 up, and making and closing its handles. */
#include "io/h5.h"

#include <stdlib.h>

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

hid_t dw_h5_list(hid_t parent, const char *name, hid_t type, hsize_t count) {
    const hid_t space = H5Screate_simple(1, &count, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    (void)H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    (void)H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset = H5Dcreate2(parent, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    dw_h5_release(creation);
    dw_h5_release(space);
    return dataset;
}
