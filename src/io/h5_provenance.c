/* What made a file. */
#include "build_info.h"
#include "io/h5.h"

#include <gsl/gsl_version.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <yaml.h>

bool dw_h5_put_provenance(hid_t file, int simd, int ranks) {
    char hdf5[40] = "";
    unsigned part[3] = {0};
    (void)H5get_libversion(&part[0], &part[1], &part[2]);
    (void)snprintf(hdf5, sizeof hdf5, "%u.%u.%u", part[0], part[1], part[2]);

    char mpi[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length = 0;
    MPI_Get_library_version(mpi, &length); /* allowed before MPI_Init */

    char created[40] = "";
    const time_t now = time(NULL);
    struct tm utc;
    (void)strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));

    const char *const texts[][2] = {
        {"version", DW_VERSION},
        {"commit", DW_COMMIT},
        {"compiler", DW_COMPILER},
        {"gsl", gsl_version},
        {"hdf5", hdf5},
        {"libyaml", yaml_get_version_string()},
        {"mpi", mpi},
        {"simd", dw_field_named(DW_SETTING_FIELDS, "simd")->names[simd]},
        {"created", created},
    };
    const hid_t group = dw_h5_group(file, "provenance");
    bool ok = dw_h5_put_integer(group, "ranks", ranks);
    for (size_t i = 0; ok && i < sizeof texts / sizeof *texts; i++)
        ok = dw_h5_put_text(group, texts[i][0], texts[i][1]);
    dw_h5_release(group);
    return ok;
}

static herr_t copy_attribute(hid_t from, const char *name, const H5A_info_t *info, void *context) {
    (void)info;
    const hid_t to = *(const hid_t *)context;
    if (strcmp(name, "merged_shards") == 0)
        return 0;
    int64_t number = 0;
    char *text = dw_h5_get_text(from, name);
    bool ok = true;
    if (text)
        ok = dw_h5_put_text(to, name, text);
    else if (dw_h5_get_integer(from, name, &number))
        ok = dw_h5_put_integer(to, name, number);
    free(text);
    return ok ? 0 : -1;
}

/* H5Ocopy of HDF5 1.10 crashes on a group with this many texts. */
bool dw_h5_merge_provenance(hid_t file, hid_t shard, int shards) {
    hid_t group = dw_h5_group(file, "provenance");
    const hid_t original = H5Gopen2(shard, "provenance", H5P_DEFAULT);
    /* The rows are worth more than a provenance that cannot be read. */
    (void)H5Aiterate2(original, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, copy_attribute, &group);
    const bool ok = dw_h5_put_integer(group, "merged_shards", shards);
    dw_h5_release(original);
    dw_h5_release(group);
    return ok;
}
