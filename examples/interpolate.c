/* Reads the table of a survey, and interpolates its torque at one point.
 *
 *     cc interpolate.c $(pkg-config --cflags --libs diskwake hdf5) -lm -o interpolate
 *     ./interpolate torques.h5 12 0.5
 *
 * Give a number for each parameter that varies, in the order of the table's columns. The survey
 * must be a grid whose values ascend. This reads the rows without their checksums, which `diskwake
 * show torques.h5` checks. */
#include <diskwake/fields.h>
#include <diskwake/interpolator.h>

#include <hdf5.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    hid_t file;
    size_t rows, axes;
    const char *names[DW_MOST_AXES];
    size_t counts[DW_MOST_AXES];
    double *nodes[DW_MOST_AXES];
} survey;

static _Noreturn void fail(const char *reason) {
    (void)fprintf(stderr, "%s\n", reason);
    exit(1);
}

/* A new array with one column of /results. HDF5 picks it out by its name. */
static double *read_column(const survey *table, const char *name) {
    double *column = calloc(table->rows, sizeof *column);
    const hid_t results = H5Dopen2(table->file, "results", H5P_DEFAULT);
    const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof *column);
    const hsize_t rows = table->rows;
    const hid_t space = H5Screate_simple(1, &rows, NULL);
    if (!column || H5Tinsert(type, name, 0, H5T_NATIVE_DOUBLE) < 0 ||
        H5Dread(results, type, space, H5S_ALL, H5P_DEFAULT, column) < 0)
        fail("cannot read the rows of a whole grid: a shard and a list of cases have others");
    (void)H5Sclose(space);
    (void)H5Tclose(type);
    (void)H5Dclose(results);
    return column;
}

/* /axes has an attribute with the number of values of each input. */
static void find_axis(survey *table, const char *name) {
    long count = 0;
    if (H5Aexists_by_name(table->file, "axes", name, H5P_DEFAULT) > 0) {
        const hid_t attribute =
            H5Aopen_by_name(table->file, "axes", name, H5P_DEFAULT, H5P_DEFAULT);
        (void)H5Aread(attribute, H5T_NATIVE_LONG, &count);
        (void)H5Aclose(attribute);
    }
    if (count > 1) {
        table->names[table->axes] = name;
        table->counts[table->axes++] = (size_t)count;
        table->rows *= (size_t)count;
    }
}

/* The rows run through the last axis fastest. */
static void read_axes(survey *table) {
    find_axis(table, "a_over_isco");
    const size_t radii_over_isco = table->axes;
    for (size_t i = 0; dw_fields(DW_DISK_FIELDS, i); i++)
        find_axis(table, dw_fields(DW_DISK_FIELDS, i)->name);
    double *spins = read_column(table, "chi");
    for (size_t i = 0, stride = table->rows; i < table->axes; i++) {
        double *column = read_column(table, i < radii_over_isco ? "a" : table->names[i]);
        const double unit = i < radii_over_isco ? dw_isco(spins[0]) : 1;
        stride /= table->counts[i];
        for (size_t node = 0; node < table->counts[i]; node++)
            column[node] = column[node * stride] / unit;
        table->nodes[i] = column;
    }
    free(spins);
}

static dw_interpolator *interpolate_torque(const survey *table) {
    double *torques = read_column(table, "torque"), *errors = read_column(table, "torque_error");
    for (size_t row = 0; row < table->rows; row++)
        errors[row] /= fmax(1, fabs(torques[row]));
    dw_interpolator *f = NULL;
    dw_message why;
    if (dw_interpolator_new(&f, table->axes, table->names, table->counts,
                            (const double *const *)table->nodes, &why) != DW_SUCCESS ||
        dw_interpolator_add(f, "torque", torques, errors, &why) != DW_SUCCESS)
        fail(why.text);
    free(errors);
    free(torques);
    return f;
}

int main(int argc, char **argv) {
    (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    survey table = {.file = argc > 1 ? H5Fopen(argv[1], H5F_ACC_RDONLY, H5P_DEFAULT) : -1,
                    .rows = 1};
    if (table.file < 0)
        fail("usage: interpolate TABLE.h5 NUMBER...");
    read_axes(&table);
    dw_interpolator *f = interpolate_torque(&table);
    if ((size_t)argc != 2 + table.axes)
        fail("give one number for each parameter that varies");

    double point[DW_MOST_AXES], gradient[DW_MOST_AXES], torque = 0, error = 0;
    for (size_t i = 0; i < table.axes; i++)
        point[i] = strtod(argv[2 + i], NULL);
    if (dw_interpolator_at(f, point, &torque, gradient) > 0)
        fail("that point is outside the grid, or next to a row without a torque");
    (void)dw_interpolator_error(f, point, &error, NULL);
    printf("torque = %.10g +- %.3g\n", torque, error);
    for (size_t i = 0; i < table.axes; i++) {
        printf("d torque / d %s = %.6g\n", table.names[i], gradient[i]);
        free(table.nodes[i]);
    }
    dw_interpolator_free(f);
    return H5Fclose(table.file) < 0;
}
