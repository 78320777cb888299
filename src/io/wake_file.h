/* The file that diskwake wake writes. docs/results.md gives its layout. */
#ifndef DW_IO_WAKE_FILE_H
#define DW_IO_WAKE_FILE_H

#include "io/axes.h"
#include "io/columns.h"
#include "io/disk_rows.h"
#include "io/error.h"

/* The radial profiles, summed over the modes. */
enum { DW_TORQUE_DENSITY, DW_TORQUE_CUMULATIVE, DW_FLUX, DW_FLUX_GRADIENT, DW_PROFILES };

typedef struct {
    size_t count;
    double *values;
} dw_wake_axis;

typedef struct {
    dw_settings settings;
    dw_axes axes;
    dw_disk_rows disk_table; /* borrowed */
    dw_result_row row;
    dw_mode_row *modes; /* row.result.modes of them */
    dw_wake_axis radii;
    double *profiles;                     /* DW_PROFILES runs of radii.count */
    dw_wake_axis map_radii, map_azimuths; /* both empty if there is no map */
    double *map;                          /* a run of azimuths for each radius */
    int simd, ranks;
} dw_wake;

/* Finds out, before the work, whether dw_wake_write could write a wake with these grids. */
bool dw_wake_check_output(const dw_wake *wake, const char *path, bool overwrite, dw_error *error);

/* Writes the file under a temporary name, and then renames it. Not collective. */
bool dw_wake_write(const dw_wake *wake, const char *path, bool overwrite, dw_error *error);

#endif
