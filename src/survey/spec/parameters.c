/* The values of a spec, wherever they are given: parameters, and the names of files. */
#include "io/memory.h"
#include "survey/spec/background.h"
#include "survey/spec/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const dw_field *dw_parameter(size_t index) {
    return index == DW_PARAMETERS ? &dw_a_over_isco : dw_fields(DW_DISK_FIELDS, index);
}

const dw_field *dw_find_parameter(const char *typed) {
    return dw_is_name(typed, dw_a_over_isco.name) ? &dw_a_over_isco
                                                  : dw_find_field(DW_DISK_FIELDS, typed);
}

dw_axis *dw_new_axis(dw_reader *reader, const dw_field *field, dw_place place) {
    dw_points *points = &reader->spec->points;
    const size_t index = field->offset / sizeof(double);
    dw_message why;
    dw_settings *settings = &reader->spec->settings;
    reader->named_settings = dw_imply_settings(settings, reader->named_settings, 1U << index);
    if (dw_check_settings(settings, &why) != DW_SUCCESS || !dw_model_takes(settings, index, &why)) {
        (void)dw_refuse(place.file, place.line, "%s", why.text);
        return NULL;
    }
    const dw_place before = reader->given[index];
    if (before.file) {
        const bool two_names =
            index == DW_RADIUS && points->over_isco != (field == &dw_a_over_isco);
        (void)dw_refuse(place.file, place.line, "%s is given twice, here and at %s:%zu: keep one",
                        two_names ? "the radius (a or a_over_isco)" : field->name,
                        before.file->path, before.line);
        return NULL;
    }
    reader->given[index] = place;
    points->over_isco |= field == &dw_a_over_isco;
    points->axes[index] =
        (dw_axis){.count = 1, .start = points->value_count, .from = INFINITY, .to = -INFINITY};
    return &points->axes[index];
}

bool dw_read_text(dw_reader *reader, const dw_field *field, const char *text, dw_place place,
                  double *value) {
    dw_message why;
    if (!dw_parse_field(field, text, value, &why))
        return dw_refuse(place.file, place.line, "%s", why.text);
    if (!reader->warned_of_value && dw_is_suspicious(field, *value, &why)) {
        dw_warn(place.file, place.line, "%s", why.text);
        reader->warned_of_value = true;
    }
    return true;
}

bool dw_read_value(dw_reader *reader, const dw_field *field, const dw_node *node, double *value) {
    if (node->kind != DW_SCALAR)
        return dw_refuse(&reader->file, node->line, "%s takes a single value here: %s", field->name,
                         dw_find_parameter(field->name)
                             ? "a list or a range stands directly under grid"
                             : "give one, and run a survey for each");
    return dw_read_text(reader, field, dw_text(&reader->tree, node),
                        dw_spec_line(reader, node->line), value);
}

void dw_append_value(dw_reader *reader, dw_axis *axis, double value) {
    dw_points *points = &reader->spec->points;
    points->values = dw_must_grow(points->values, &reader->value_capacity, points->value_count + 1,
                                  sizeof value);
    points->values[points->value_count++] = value;
    axis->from = fmin(axis->from, value);
    axis->to = fmax(axis->to, value);
}

static bool check_given(const dw_reader *reader) {
    unsigned given = 0;
    for (size_t i = 0; i < DW_PARAMETERS; i++)
        given |= reader->given[i].file ? 1U << i : 0;
    const dw_parameter_faults faults = dw_judge_parameters(&reader->spec->settings, given, NULL);
    if (*faults.why.text) {
        const dw_place place = reader->given[faults.wrong];
        return dw_refuse(place.file, place.line, "%s", faults.why.text);
    }
    return !*faults.missing.text ||
           dw_refuse(&reader->file, dw_tree_root(&reader->tree)->line,
                     "no value for %s: add each under grid, or to the cases or the sample",
                     faults.missing.text);
}

static void fill_defaults(dw_reader *reader) {
    for (size_t i = 0; i < DW_PARAMETERS; i++) {
        const double fallback = dw_parameter_default(&reader->spec->settings, i);
        if (!reader->given[i].file)
            reader->spec->points.axes[i] =
                (dw_axis){.kind = isnan(fallback) ? DW_AXIS_UNSET : DW_AXIS_FIXED,
                          .count = 1,
                          .from = fallback,
                          .to = fallback};
    }
}

static bool check_count(const dw_reader *reader) {
    const dw_points *points = &reader->spec->points;
    double count = (double)points->cases;
    size_t longest = 0;
    for (size_t i = 0; i < DW_PARAMETERS; i++) {
        count *= (double)points->axes[i].count;
        if (points->axes[i].count > points->axes[longest].count)
            longest = i;
    }
    return count <= DW_MOST_POINTS ||
           dw_refuse(&reader->file, reader->given[longest].line,
                     "the survey has %.15g points, past the limit of %d: use fewer values, or a "
                     "sample",
                     count, DW_MOST_POINTS);
}

/* The least or greatest value that an axis takes, in one case if `row` points to one. */
static double extreme(const dw_points *points, int index, const uint64_t *row, bool greatest) {
    const dw_axis *axis = &points->axes[index];
    if (row && axis->kind == DW_AXIS_CASES)
        return points->values[axis->start + *row * axis->stride];
    return greatest ? fmax(axis->from, axis->to) : fmin(axis->from, axis->to);
}

/* The ISCO shrinks as the spin grows, so the widest orbit has the least spin. */
static bool check_orbit(const dw_reader *reader, const uint64_t *row, bool widest) {
    const double ratio = extreme(&reader->spec->points, DW_RADIUS, row, widest);
    const double chi = extreme(&reader->spec->points, DW_SPIN, row, !widest);
    const dw_place place = reader->given[DW_RADIUS];
    dw_message why;
    return dw_check_a_over_isco(ratio, chi, &why) ||
           dw_refuse(place.file, place.line, "%s", why.text);
}

static bool check_radius(const dw_reader *reader) {
    const dw_points *points = &reader->spec->points;
    if (!points->over_isco)
        return true;
    if (points->axes[DW_RADIUS].kind != DW_AXIS_CASES)
        return check_orbit(reader, NULL, false) && check_orbit(reader, NULL, true);
    for (uint64_t row = 0; row < points->cases; row++)
        if (!check_orbit(reader, &row, false) || !check_orbit(reader, &row, true))
            return false;
    return true;
}

/* If no orbit lies within the disk table, its radii are probably not in M. */
static void compare_with_disk_table(const dw_reader *reader) {
    const dw_points *points = &reader->spec->points;
    const dw_disk_rows *disk = &reader->spec->disk_rows;
    if (disk->count == 0)
        return;
    double least = extreme(points, DW_RADIUS, NULL, false);
    double greatest = extreme(points, DW_RADIUS, NULL, true);
    if (points->over_isco) {
        least *= dw_isco(extreme(points, DW_SPIN, NULL, true));
        greatest *= dw_isco(extreme(points, DW_SPIN, NULL, false));
    }
    const double first = disk->rows[0].r;
    const double last = disk->rows[disk->count - 1].r;
    if (greatest < first || least > last)
        dw_warn(reader->given[DW_RADIUS].file, reader->given[DW_RADIUS].line,
                "every orbit is outside the disk table, which reaches from %g to %g M: change a, "
                "or check the unit of the table's r",
                first, last);
}

bool dw_finish_points(dw_reader *reader) {
    fill_defaults(reader);
    if (!check_given(reader) || !check_count(reader) || !check_radius(reader))
        return false;
    compare_with_disk_table(reader);
    return true;
}

int dw_load_named_file(const dw_reader *reader, const dw_node *node, size_t limit,
                       dw_text_file *file, char **path) {
    const char *name = dw_text(&reader->tree, node);
    const char *spec = reader->file.path;
    const char *home = getenv("HOME");
    const char *slash = strrchr(spec, '/');
    if (home && strncmp(name, "~/", 2) == 0)
        *path = dw_must_format("%s%s", home, name + 1);
    else if (slash && *name != '/') /* a relative path starts from the spec's folder */
        *path = dw_must_format("%.*s/%s", (int)(slash - spec), spec, name);
    else
        *path = dw_must_format("%s", name);
    file->path = *path;
    file->messages = reader->file.messages;
    return file->text ? 0 : dw_pinned_load(&reader->pinned, name, file, limit);
}
