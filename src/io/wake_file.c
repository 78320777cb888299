#include "io/wake_file.h"

#include "io/files.h"
#include "io/h5.h"
#include "io/h5_table_rows.h"
#include "io/memory.h"
#include "io/trailer.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define WAKE_FORMAT "diskwake wake"

enum { WAKE_VERSION = 1 };

typedef struct {
    const char *name, *unit, *meaning;
} quantity;

static const quantity radius = {"r", "M", "Boyer-Lindquist radius"};
static const quantity azimuth = {"phi", "rad",
                                 "azimuth from the secondary, in the sense of rotation"};
/* The format spells this unit with m for the secondary's mass. */
static const quantity enthalpy = {"enthalpy", "c^2 m/M",
                                  "enthalpy perturbation dp/(energy density + p), at [r, phi]"};
static const quantity profiles[DW_PROFILES] = {
    [DW_TORQUE_DENSITY] = {"torque_density", "Gamma0/M", "torque on the disk per unit radius"},
    [DW_TORQUE_CUMULATIVE] = {"torque_cumulative", "Gamma0", "torque on all gas inside r"},
    [DW_FLUX] = {"flux", "Gamma0", "angular momentum flux F_J"},
    [DW_FLUX_GRADIENT] = {"flux_gradient", "Gamma0/M", "dF_J/dr"},
};

/* An array of one dimension, or of two if `columns` is not 0. */
static bool put_array(hid_t group, const quantity *what, const double *values, hsize_t rows,
                      hsize_t columns) {
    const hid_t space = H5Screate_simple(columns ? 2 : 1, (hsize_t[]){rows, columns}, NULL);
    const hid_t data = H5Dcreate2(group, what->name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT,
                                  H5P_DEFAULT, H5P_DEFAULT);
    const size_t bytes = rows * (columns ? columns : 1) * sizeof *values;
    const bool ok =
        H5Dwrite(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
        dw_h5_put_integer(data, "crc32", (int64_t)crc32_z(0, (const Bytef *)values, bytes)) &&
        dw_h5_put_text(data, "unit", what->unit) && dw_h5_put_text(data, "meaning", what->meaning);
    dw_h5_release(data);
    dw_h5_release(space);
    return ok;
}

/* The torque that the trapezoid rule misses between the two radii around corotation. */
static double corotation_step(const dw_wake *wake) {
    const size_t count = wake->radii.count;
    const double *r = wake->radii.values;
    const double *density = wake->profiles + DW_TORQUE_DENSITY * count;
    const double *cumulative = wake->profiles + DW_TORQUE_CUMULATIVE * count;
    for (size_t i = 1; i < count; i++)
        if (r[i - 1] < wake->row.result.r_corotation && wake->row.result.r_corotation <= r[i])
            return cumulative[i] - cumulative[i - 1] -
                   (r[i] - r[i - 1]) * (density[i] + density[i - 1]) / 2;
    return 0;
}

static bool put_profiles(hid_t file, const dw_wake *wake) {
    const size_t count = wake->radii.count;
    const hid_t group = dw_h5_group(file, "profiles");
    bool ok = dw_h5_put_real(group, "corotation_step", corotation_step(wake)) &&
              put_array(group, &radius, wake->radii.values, count, 0);
    for (size_t i = 0; ok && i < DW_PROFILES; i++)
        ok = put_array(group, &profiles[i], wake->profiles + i * count, count, 0);
    dw_h5_release(group);
    return ok;
}

static bool put_map(hid_t file, const dw_wake *wake) {
    const size_t rows = wake->map_radii.count;
    const size_t columns = wake->map_azimuths.count;
    const hid_t group = dw_h5_group(file, "map");
    const bool ok = put_array(group, &radius, wake->map_radii.values, rows, 0) &&
                    put_array(group, &azimuth, wake->map_azimuths.values, columns, 0) &&
                    put_array(group, &enthalpy, wake->map, rows, columns);
    dw_h5_release(group);
    return ok;
}

static bool put_rows(dw_h5_table *table, dw_row_kind kind, const void *rows, size_t count,
                     dw_error *error) {
    table->counts[kind] = count;
    const bool ok = dw_h5_rows_create(table, kind) &&
                    dw_h5_table_write(table, kind, 0, rows, count, error) &&
                    dw_h5_checksums_store(table, kind);
    return dw_h5_rows_close(table, kind) && ok;
}

static bool put_contents(hid_t file, const char *path, const dw_wake *wake, dw_error *error) {
    dw_h5_table table = dw_h5_table_closed(path);
    table.file = file;
    return dw_h5_put_integer(file, "solver_revision", dw_solver_revision()) &&
           dw_h5_put_fields(file, "settings", DW_SETTING_FIELDS, &wake->settings) &&
           dw_h5_put_provenance(file, wake->simd, wake->ranks) &&
           dw_h5_put_metadata_checksum(file) && dw_h5_put_axes(file, &wake->axes) &&
           dw_h5_put_disk_table(file, &wake->disk_table) &&
           put_rows(&table, DW_RESULT_ROWS, &wake->row, 1, error) &&
           put_rows(&table, DW_MODE_ROWS, wake->modes, (size_t)wake->row.result.modes, error) &&
           put_profiles(file, wake) && (!wake->map_radii.count || put_map(file, wake));
}

static uint64_t data_bytes(const dw_wake *wake) {
    const size_t reals = (1 + DW_PROFILES) * wake->radii.count +
                         (wake->map_radii.count + 1) * (wake->map_azimuths.count + 1);
    return reals * sizeof(double) +
           (uint64_t)dw_h5_table_bytes(1, wake->row.result.modes, "", wake->disk_table.count);
}

/* Two commands aimed at one output must not share it. */
static char *temporary_name(const char *path) {
    char host[64] = "";
    (void)gethostname(host, sizeof host - 1);
    return dw_must_format("%s.%s.%ld.tmp", path, host, (long)getpid());
}

bool dw_wake_check_output(const dw_wake *wake, const char *path, bool overwrite, dw_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return dw_error_refuse(error, "%s is not a file: give a name such as wake.h5", path);
    if (!overwrite && dw_file_exists(path))
        return dw_error_refuse(error, "%s exists: choose another name, or add --overwrite", path);
    char *temporary = temporary_name(path);
    const bool ok = dw_file_reserve(temporary, data_bytes(wake), error);
    (void)unlink(temporary);
    free(temporary);
    return ok;
}

bool dw_wake_write(const dw_wake *wake, const char *path, bool overwrite, dw_error *error) {
    char *temporary = temporary_name(path);
    const hid_t file = dw_h5_create(temporary, WAKE_FORMAT, WAKE_VERSION, data_bytes(wake), error);
    bool ok = file >= 0 && put_contents(file, path, wake, error);
    if (file >= 0 && (H5Fclose(file) < 0 || !ok))
        ok = dw_error_fail(error, "HDF5 cannot write %s: is the disk full?", path);
    ok = ok && dw_trailer_append(temporary, (dw_trailer_gap[DW_TRAILER_GAPS]){{0}}, error) &&
         dw_file_publish(temporary, path, overwrite, error);
    if (!ok)
        (void)unlink(temporary);
    free(temporary);
    return ok;
}
