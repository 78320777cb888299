/* The section cases: a list of maps, or the name of a CSV file, which cases_file.c reads. */
#include "survey/spec/reader.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* The parameters that any case names, in the order in which each case's values are stored. */
typedef struct {
    const dw_field *fields[DW_PARAMETERS];
    dw_axis *axes[DW_PARAMETERS];
    size_t count;
} case_columns;

static bool add_columns(dw_reader *reader, const dw_map *map, case_columns *found) {
    for (size_t i = 0; i < map->count; i++) {
        const dw_entry *entry = &map->entries[i];
        const dw_field *field = dw_find_parameter(entry->name);
        size_t column = 0;
        while (column < found->count && found->fields[column] != field)
            column++;
        if (column < found->count)
            continue;
        dw_axis *axis = dw_new_axis(reader, field, dw_spec_line(reader, entry->line));
        if (!axis)
            return false;
        axis->kind = DW_AXIS_CASES;
        axis->start += column;
        found->fields[column] = field;
        found->axes[found->count++] = axis;
    }
    return true;
}

static bool add_case(dw_reader *reader, const dw_node *node, const dw_map *map,
                     const case_columns *found) {
    for (size_t column = 0; column < found->count; column++) {
        const dw_field *field = found->fields[column];
        const dw_entry *entry = dw_map_find(map, field->name);
        double value = field->fallback;
        if (!entry && isnan(value))
            return dw_refuse(&reader->file, node->line,
                             "this case lacks %s, which another case gives: add it to every case",
                             field->name);
        if (entry && !dw_read_value(reader, field, entry->value, &value))
            return false;
        dw_append_value(reader, found->axes[column], value);
        found->axes[column]->stride = found->count;
    }
    return true;
}

static bool read_file_of_cases(dw_reader *reader, const dw_node *node) {
    const int error =
        dw_load_named_file(reader, node, DW_MOST_CSV_BYTES, &reader->table, &reader->table_path);
    const char *path = reader->table_path;
    if (error == EFBIG)
        (void)dw_refuse(&reader->file, node->line,
                        "%s is larger than the limit of %d MiB: drop its extra columns, or split "
                        "the survey",
                        path, DW_MOST_CSV_BYTES / DW_MIB);
    else if (error && error != DW_LOAD_REPORTED)
        (void)dw_refuse(&reader->file, node->line,
                        "cannot read the cases in %s: %s; give the path of a CSV file from the "
                        "spec's folder",
                        path, strerror(error));
    return !error && dw_read_cases_file(reader);
}

bool dw_read_cases(dw_reader *reader, const dw_node *node) {
    const dw_tree *tree = &reader->tree;
    if (*dw_text(tree, node))
        return read_file_of_cases(reader, node);
    const dw_node *first = dw_first(tree, node);
    if (node->kind != DW_LIST || !first)
        return dw_refuse(&reader->file, node->line,
                         "cases is %s: write a line such as '- {p: 0, q: 0}' for each case, or "
                         "the path of a CSV file",
                         first ? "not a list" : "empty");
    dw_map map = {.title = "in a case"};
    dw_map_allow_parameters(&map);
    case_columns found = {0};
    uint64_t count = 0;
    for (const dw_node *item = first; item; item = dw_next(tree, item), count++) {
        if (!dw_read_map(reader, item, &map) || !add_columns(reader, &map, &found))
            return false;
        if (!map.count)
            return dw_refuse(&reader->file, item->line,
                             "this case is empty: give its values, or remove it");
    }
    for (const dw_node *item = first; item; item = dw_next(tree, item))
        if (!dw_read_map(reader, item, &map) || !add_case(reader, item, &map, &found))
            return false;
    reader->spec->points.cases = count;
    return true;
}
