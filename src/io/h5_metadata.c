/* What a file says about the run that made it, besides its rows. */
#include "build_info.h"
#include "io/h5.h"
#include "io/memory.h"
#include "text/message.h"

#include <gsl/gsl_version.h>
#include <inttypes.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <yaml.h>
#include <zlib.h>

/* first_index is not here, since it is compared with the rows' own index. */
static const char *const identity_names[] = {"format", "points", "points_hash",
                                             "shard",  "shards", "solver_revision"};

static void add_text(uLong *crc, const char *text) {
    *crc = crc32_z(*crc, (const Bytef *)text, strlen(text));
}

static herr_t add_attribute(hid_t object, const char *name, const H5A_info_t *info, void *crc) {
    (void)info;
    double number = 0;
    char *text = dw_h5_get_text(object, name);
    if (!text && !dw_h5_get_real(object, name, &number))
        return 0;
    char *line =
        text ? dw_must_format("%s=%s\n", name, text) : dw_must_format("%s=%.17g\n", name, number);
    add_text(crc, line);
    free(line);
    free(text);
    return 0;
}

/* The CRC-32 of a line "name=value" for each attribute of the identity and then for each setting,
 * followed by the spec. It covers what the file holds, and not what this build knows, so it stays
 * right when settings are added. The attribute `heading` of /checksums holds it. */
static int64_t metadata_checksum(hid_t file) {
    uLong crc = 0;
    for (size_t i = 0; i < sizeof identity_names / sizeof *identity_names; i++)
        (void)add_attribute(file, identity_names[i], NULL, &crc);
    (void)H5Aiterate_by_name(file, "settings", H5_INDEX_NAME, H5_ITER_INC, NULL, add_attribute,
                             &crc, H5P_DEFAULT);
    char *spec = dw_h5_get_document(file, "spec");
    add_text(&crc, spec ? spec : "");
    free(spec);
    return (int64_t)crc;
}

bool dw_h5_put_metadata_checksum(hid_t file) {
    const hid_t group = dw_h5_group(file, DW_H5_CHECKSUMS);
    const bool ok = dw_h5_put_integer(group, "heading", metadata_checksum(file));
    dw_h5_release(group);
    return ok;
}

bool dw_h5_has_checksums(hid_t file) {
    return H5Lexists(file, DW_H5_CHECKSUMS, H5P_DEFAULT) != 0;
}

static bool matches_checksum(hid_t file, const char *name, int64_t checksum) {
    const hid_t group = H5Gopen2(file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    int64_t stored = 0;
    const bool found = dw_h5_get_integer(group, name, &stored);
    dw_h5_release(group);
    return found && stored == checksum;
}

bool dw_h5_metadata_is_intact(hid_t file) {
    return matches_checksum(file, "heading", metadata_checksum(file));
}

bool dw_h5_put_axes(hid_t file, const dw_axes *axes) {
    const hid_t group = dw_h5_group(file, "axes");
    bool ok = dw_h5_put_integer(group, "cases", (int64_t)axes->cases);
    for (size_t i = 0; ok && i < DW_PARAMETERS; i++)
        if (axes->inputs[i].name)
            ok = dw_h5_put_integer(group, axes->inputs[i].name, (int64_t)axes->inputs[i].values);
    dw_h5_release(group);
    return ok;
}

bool dw_h5_put_identity(hid_t file, const dw_identity *identity) {
    const dw_message hash = dw_format("%016" PRIx64, identity->points_hash);
    return dw_h5_put_integer(file, "points", (int64_t)identity->points) &&
           dw_h5_put_text(file, "points_hash", hash.text) &&
           dw_h5_put_integer(file, "solver_revision", identity->revision) &&
           dw_h5_put_integer(file, "shard", identity->shard) &&
           dw_h5_put_integer(file, "shards", identity->shards) &&
           dw_h5_put_integer(file, "first_index", (int64_t)identity->first) &&
           dw_h5_put_fields(file, "settings", DW_SETTING_FIELDS, &identity->settings);
}

/* An absent number becomes -1, which no valid identity has. */
static int64_t get_number(hid_t file, const char *name, int64_t most) {
    int64_t value = 0;
    return dw_h5_get_integer(file, name, &value) && value >= 0 && value <= most ? value : -1;
}

bool dw_h5_get_identity(hid_t file, uint64_t rows, dw_identity *identity) {
    char *hash = dw_h5_get_text(file, "points_hash");
    if (!hash)
        return false;
    *identity = (dw_identity){
        .points = (uint64_t)get_number(file, "points", INT64_MAX),
        .points_hash = strtoull(hash, NULL, 16),
        .first = (uint64_t)get_number(file, "first_index", INT64_MAX),
        .rows = rows,
        .shard = (int32_t)get_number(file, "shard", INT32_MAX),
        .shards = (int32_t)get_number(file, "shards", INT32_MAX),
        .revision = (int32_t)get_number(file, "solver_revision", INT32_MAX),
        .settings = identity->settings,
    };
    free(hash);
    return dw_identity_is_valid(identity) && (identity->shards > 1 || rows == identity->points);
}

#define DISK_TABLE "disk_table"

static hid_t row_type(int thickness) {
    const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(dw_disk_row));
    (void)H5Tinsert(type, "r", offsetof(dw_disk_row, r), H5T_NATIVE_DOUBLE);
    (void)H5Tinsert(type, "surface_density", offsetof(dw_disk_row, surface_density),
                    H5T_NATIVE_DOUBLE);
    (void)H5Tinsert(type, dw_thickness_name(thickness), offsetof(dw_disk_row, thickness),
                    H5T_NATIVE_DOUBLE);
    return type;
}

bool dw_h5_put_disk_table(hid_t file, const dw_disk_rows *disk) {
    if (disk->count == 0)
        return true;
    const hid_t type = row_type(disk->thickness);
    const hid_t data = dw_h5_list(file, DISK_TABLE, type, disk->count);
    const hid_t checksums = H5Gopen2(file, DW_H5_CHECKSUMS, H5P_DEFAULT);
    const bool ok = H5Dwrite(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, disk->rows) >= 0 &&
                    dw_h5_put_text(data, "surface_density_unit", disk->density_unit.text) &&
                    dw_h5_put_integer(checksums, DISK_TABLE, dw_disk_rows_checksum(disk));
    dw_h5_release(checksums);
    dw_h5_release(data);
    dw_h5_release(type);
    return ok;
}

static bool read_rows(hid_t data, dw_disk_rows *disk) {
    const hid_t theirs = H5Dget_type(data);
    const hid_t space = H5Dget_space(data);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const bool has_speed = H5Tget_member_index(theirs, dw_thickness_name(DW_SOUND_SPEED)) >= 0;
    disk->thickness = has_speed ? DW_SOUND_SPEED : DW_ASPECT_RATIO;
    const hid_t ours = row_type(disk->thickness);
    bool ok = count > 0 && count <= DW_MOST_DISK_ROWS && H5Tequal(theirs, ours) > 0;
    if (ok) {
        disk->count = (size_t)count;
        disk->rows = dw_must_alloc(disk->count, sizeof *disk->rows);
        ok = H5Dread(data, ours, H5S_ALL, H5S_ALL, H5P_DEFAULT, disk->rows) >= 0;
    }
    dw_h5_release(ours);
    dw_h5_release(space);
    dw_h5_release(theirs);
    return ok;
}

bool dw_h5_get_disk_table(hid_t file, dw_disk_rows *disk) {
    *disk = (dw_disk_rows){0};
    const hid_t data = H5Dopen2(file, DISK_TABLE, H5P_DEFAULT);
    const bool ok = read_rows(data, disk);
    char *unit = dw_h5_get_text(data, "surface_density_unit");
    disk->density_unit = dw_format("%s", unit ? unit : "");
    free(unit);
    dw_h5_release(data);
    return ok && (!dw_h5_has_checksums(file) ||
                  matches_checksum(file, DISK_TABLE, dw_disk_rows_checksum(disk)));
}

bool dw_h5_put_provenance(hid_t file, int simd, int ranks) {

    unsigned part[3] = {0};
    (void)H5get_libversion(&part[0], &part[1], &part[2]);
    const dw_message hdf5 = dw_format("%u.%u.%u", part[0], part[1], part[2]);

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
        {"hdf5", hdf5.text},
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

bool dw_h5_merge_provenance(hid_t file, hid_t shard, int shards) {
    const hid_t group = dw_h5_group(file, "provenance");
    const bool ok = dw_h5_put_integer(group, "merged_shards", shards);
    dw_h5_copy_attributes(shard, "provenance", group);
    dw_h5_release(group);
    return ok;
}
