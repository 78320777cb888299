/* Reads a table's spec, and puts its columns on the axes of that spec. */
#include "interpolation/axis.h"
#include "io/h5.h"
#include "io/memory.h"
#include "survey/refine/parts.h"
#include "survey/spec/reader.h"
#include "survey/stored.h"

#include <stdlib.h>
#include <string.h>

bool dw_can_refine_column(const dw_field *field) {
    return field->type == DW_REAL && !strstr(field->name, "_error");
}

/* torque_error also holds for the torque's parts and for the rates, but not for the damping. */
static bool shares_torque_error(const dw_field *field) {
    return !strstr(field->name, "_damping");
}

static bool refuse_cases(const char *path, dw_error *error) {
    return dw_error_refuse(error,
                           "%s has cases or a sample, and only a grid can be refined: put each "
                           "parameter that varies under grid",
                           path);
}

bool dw_check_refinable(const dw_spec *spec, const char *path, dw_error *error) {
    if (spec->points.cases > 1)
        return refuse_cases(path, error);
    for (size_t i = 0; i < DW_PARAMETERS; i++)
        if (spec->points.axes[i].count > 1 && spec->points.axes[i].from != spec->points.axes[i].to)
            return true;
    return dw_error_refuse(error, "%s has a single point: give the two ends of an axis", path);
}

static dw_spec *spec_of(const dw_stored *stored, const char *path, dw_error *error) {
    if (stored->state == DW_UNFINISHED)
        dw_error_refuse(error, "%s is unfinished: repeat its command to resume it", path);
    else if (stored->state == DW_FINISHED && stored->identity.shards > 1)
        dw_error_refuse(error, "%s is a shard: join the shards with diskwake merge", path);
    else if (stored->state == DW_FINISHED && dw_h5_table_has_cases(&stored->table))
        refuse_cases(path, error); /* before the spec is read, as it may name a file of cases */
    if (dw_error_is_set(error))
        return NULL;
    char *text = dw_h5_get_document(stored->table.file, "spec");
    dw_spec *spec = dw_spec_of_text(path, text ? text : "", &stored->table.disk_table, error);
    free(text);
    if (spec && dw_check_refinable(spec, path, error) &&
        dw_points_count(&spec->points) != stored->identity.rows)
        dw_error_refuse(error, "%s does not have the points of its spec: compute it again", path);
    if (!dw_error_is_set(error))
        return spec;
    dw_spec_free(spec);
    return NULL;
}

static int compare_reals(const void *one, const void *other) {
    const double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

/* Ascending, and each once. */
static dw_nodes nodes_of(const dw_points *points, size_t parameter) {
    const size_t given = points->axes[parameter].count;
    dw_nodes nodes = {dw_must_alloc(given, sizeof(double)), 1};
    for (size_t step = 0; step < given; step++)
        nodes.values[step] = dw_points_value(points, parameter, step);
    qsort(nodes.values, given, sizeof(double), compare_reals);
    for (size_t k = 1; k < given; k++)
        if (nodes.values[k] - nodes.values[nodes.count - 1] > DW_SAME_VALUE * fabs(nodes.values[k]))
            nodes.values[nodes.count++] = nodes.values[k];
    return nodes;
}

/* Whether the finer axis has the same ends, and every node of the other. */
static bool refines_axis(const dw_points *finer, const dw_points *points, size_t parameter) {
    const dw_nodes many = nodes_of(finer, parameter), few = nodes_of(points, parameter);
    bool refines = dw_same_real(many.values[0], few.values[0]) &&
                   dw_same_real(many.values[many.count - 1], few.values[few.count - 1]);
    for (size_t k = 0; k < few.count; k++)
        refines &= dw_same_real(
            many.values[dw_last_at_most(many.values, many.count, few.values[k])], few.values[k]);
    free(many.values);
    free(few.values);
    return refines;
}

dw_spec *dw_refined_spec(const char *path, const dw_spec *spec) {
    dw_error ignored = {0};
    dw_stored stored = dw_stored_open(path, &ignored);
    dw_spec *found = spec_of(&stored, path, &ignored);
    const dw_identity wanted = dw_plan_identity(spec);
    bool refines = found && found->points.over_isco == spec->points.over_isco &&
                   dw_identity_same_model(&stored.identity, &wanted, &(dw_message){""});
    for (size_t i = 0; refines && i < DW_PARAMETERS; i++)
        refines = refines_axis(&found->points, &spec->points, i);
    dw_stored_close(&stored);
    if (refines)
        return found;
    dw_spec_free(found);
    return NULL;
}

static void find_axes(dw_grid *grid) {
    const dw_axes inputs = dw_points_axes(&grid->spec->points);
    grid->size = 1;
    for (size_t parameter = 0; parameter < DW_PARAMETERS; parameter++) {
        const dw_nodes nodes = nodes_of(&grid->spec->points, parameter);
        if (nodes.count == 1) {
            free(nodes.values);
            continue;
        }
        grid->parameters[grid->axis_count] = parameter;
        grid->names[grid->axis_count] = inputs.inputs[parameter].name;
        grid->axes[grid->axis_count++] = nodes;
        grid->size *= nodes.count;
    }
}

static void choose_columns(dw_grid *grid, const dw_goal *goal) {
    static const char *const usual[] = {"torque", "a_rate", "e_rate"};
    const size_t usual_count = dw_spec_kind(grid->spec)->has_radial_harmonics ? 3 : 1;
    grid->column_count = goal->column_count ? goal->column_count : usual_count;
    for (size_t c = 0; c < grid->column_count; c++) {
        grid->columns[c] =
            goal->column_count ? goal->columns[c] : dw_field_named(DW_RESULT_FIELDS, usual[c]);
        grid->values[c] = dw_must_alloc(grid->size, sizeof(double));
    }
    grid->errors = dw_must_alloc(grid->size, sizeof(double));
}

typedef struct {
    dw_grid *grid;
    dw_points points;
} row_placer;

static bool place_rows(void *context, dw_row_kind kind, const void *rows, size_t count) {
    (void)kind;
    const row_placer *self = context;
    const dw_grid *grid = self->grid;
    for (const dw_result_row *row = rows; count > 0; row++, count--) {
        const dw_disk point = dw_points_at(&self->points, row->index);
        size_t node = 0;
        for (size_t i = 0; i < grid->axis_count; i++) {
            const double value =
                dw_field_get(dw_fields(DW_DISK_FIELDS, grid->parameters[i]), &point);
            const dw_nodes *axis = &grid->axes[i];
            node = node * axis->count + dw_last_at_most(axis->values, axis->count, value);
        }
        for (size_t c = 0; c < grid->column_count; c++)
            grid->values[c][node] = dw_field_get(grid->columns[c], &row->result);
        grid->errors[node] = row->result.torque_error / fmax(1, fabs(row->result.torque));
    }
    return true;
}

bool dw_grid_read(dw_grid *grid, const char *path, const dw_goal *goal, dw_error *error) {
    dw_stored stored = dw_stored_open(path, error);
    *grid = (dw_grid){.spec = spec_of(&stored, path, error)};
    if (grid->spec) {
        find_axes(grid);
        choose_columns(grid, goal);
        row_placer placer = {grid, dw_points_listed(&grid->spec->points)};
        placer.points.over_isco = false; /* so that it gives the values on the axes */
        (void)dw_stored_visit(&stored, DW_RESULT_ROWS, place_rows, &placer, error);
        free(placer.points.values);
    }
    dw_stored_close(&stored);
    return !dw_error_is_set(error);
}

void dw_grid_free(dw_grid *grid) {
    for (size_t i = 0; i < grid->axis_count; i++)
        free(grid->axes[i].values);
    for (size_t c = 0; c < grid->column_count; c++)
        free(grid->values[c]);
    free(grid->errors);
    dw_spec_free(grid->spec);
}

/* A new array of `size` numbers, or of those at even places and the last on an axis that has
 * `count` of them, `stride` apart. */
static double *thin(const double *numbers, size_t size, size_t count, size_t stride) {
    double *kept = dw_must_alloc(size, sizeof *kept);
    for (size_t from = 0, to = 0; from < size; from++) {
        const size_t place = from / stride % count;
        if (place % 2 == 0 || place + 1 == count)
            kept[to++] = numbers[from];
    }
    return kept;
}

dw_interpolator *dw_grid_interpolator(const dw_grid *grid, size_t thinned, dw_error *error) {
    size_t counts[DW_PARAMETERS] = {0}, count = 1, stride = 1;
    const double *nodes[DW_PARAMETERS] = {0};
    double *fewer = NULL;
    for (size_t i = 0; i < grid->axis_count; i++) {
        counts[i] = grid->axes[i].count;
        nodes[i] = grid->axes[i].values;
        stride *= i > thinned ? counts[i] : 1;
        if (i == thinned) {
            count = counts[i];
            counts[i] = count / 2 + 1;
            nodes[i] = fewer = thin(nodes[i], count, count, 1);
        }
    }
    dw_interpolator *made = NULL;
    dw_message why;
    dw_code code = dw_interpolator_new(&made, grid->axis_count, grid->names, counts, nodes, &why);
    double *errors = thin(grid->errors, grid->size, count, stride);
    for (size_t c = 0; code == DW_SUCCESS && c < grid->column_count; c++) {
        const dw_field *column = grid->columns[c];
        double *values = thin(grid->values[c], grid->size, count, stride);
        code = dw_interpolator_add(made, column->name, values,
                                   shares_torque_error(column) ? errors : NULL, &why);
        free(values);
    }
    free(errors);
    free(fewer);
    if (code == DW_SUCCESS)
        return made;
    dw_interpolator_free(made);
    dw_error_set(error, code == DW_BAD_INPUT, "cannot refine: %s", why.text);
    return NULL;
}
