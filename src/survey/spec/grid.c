/* The sections grid and sample: a value, a list or a range for each parameter. */
#include "survey/spec/reader.h"

#include <string.h>

typedef struct {
    const char *name;
    dw_axis_kind kind;
} range_form;

/* How one section writes its ranges. */
typedef struct {
    range_form linear, logarithmic;
    int items;
    const char *layout;
} range_syntax;

static const range_syntax grid_ranges = {
    {"linspace", DW_AXIS_LINSPACE}, {"geomspace", DW_AXIS_GEOMSPACE}, 3, "[first, last, count]"};
static const range_syntax sample_ranges = {
    {"uniform", DW_AXIS_UNIFORM}, {"log", DW_AXIS_LOG}, 2, "[low, high]"};

static bool read_count(dw_reader *reader, const char *name, const dw_node *node, uint64_t *count) {
    const dw_field field = {.name = name, .type = DW_INTEGER, .min = 1, .max = DW_MOST_POINTS};
    double value = 0;
    if (!dw_read_value(reader, &field, node, &value))
        return false;
    *count = (uint64_t)value;
    return true;
}

/* YAML takes [0,05] for two items, and [0,5, 1,5] for four. */
static bool check_commas(const dw_reader *reader, const dw_node *list) {
    const dw_tree *tree = &reader->tree;
    const dw_node *pair = NULL;
    bool any_blank = false;
    bool only_pairs = true;
    for (const dw_node *before = dw_first(tree, list), *item = NULL;
         before && (item = dw_next(tree, before)); before = item) {
        const char *left = dw_text(tree, before);
        const char *right = dw_text(tree, item);
        const size_t digits = strspn(right, "0123456789");
        const bool could_be_one =
            item->after_comma && digits && !strpbrk(left, ".eE") && !strchr(right, '.');
        if (could_be_one && right[0] == '0' && digits > 1)
            return dw_refuse(&reader->file, item->line,
                             "%.20s,%.20s would be two values: write decimals with a point, and "
                             "thousands with no separator",
                             left, right);
        any_blank |= !item->after_comma;
        only_pairs &= !item->after_comma || (could_be_one && !before->after_comma);
        if (could_be_one && !pair)
            pair = before;
    }
    if (pair && any_blank && only_pairs)
        dw_warn(&reader->file, pair->line,
                "%.20s,%.20s is taken as two values: write decimals with a point, and put a blank "
                "after each comma",
                dw_text(tree, pair), dw_text(tree, dw_next(tree, pair)));
    return true;
}

/* An item of a list, or an end of a range. */
static bool read_number(dw_reader *reader, const dw_field *field, const dw_node *node,
                        double *value) {
    return dw_read_value(reader, field, node, value) &&
           (*value != DW_MATCHED_SOFTENING ||
            dw_refuse(&reader->file, node->line,
                      "matched differs from point to point, so it is no value of a list or a "
                      "range: write b: matched, or give b in cases"));
}

static bool read_list(dw_reader *reader, const dw_field *field, const dw_node *list,
                      dw_axis *axis) {
    const dw_tree *tree = &reader->tree;
    if (!dw_first(tree, list))
        return dw_refuse(&reader->file, list->line,
                         "the list of %s is empty: give at least one value", field->name);
    if (!check_commas(reader, list))
        return false;
    axis->kind = DW_AXIS_LIST;
    axis->stride = 1;
    axis->count = 0;
    for (const dw_node *item = dw_first(tree, list); item; item = dw_next(tree, item)) {
        double value = 0;
        if (!read_number(reader, field, item, &value))
            return false;
        dw_append_value(reader, axis, value);
        axis->count++;
    }
    return true;
}

static bool read_range_items(dw_reader *reader, const dw_field *field, const dw_entry *range,
                             const range_syntax *syntax, dw_axis *axis) {
    const dw_tree *tree = &reader->tree;
    const dw_node *items[3] = {NULL};
    int count = 0;
    for (const dw_node *item = dw_first(tree, range->value); item; item = dw_next(tree, item))
        if (count++ < syntax->items)
            items[count - 1] = item;
    if (range->value->kind == DW_LIST && count != syntax->items &&
        !check_commas(reader, range->value))
        return false;
    if (range->value->kind != DW_LIST || count != syntax->items)
        return dw_refuse(&reader->file, range->line, "%s takes %d numbers: write {%s: %s}",
                         range->name, syntax->items, range->name, syntax->layout);
    return read_number(reader, field, items[0], &axis->from) &&
           read_number(reader, field, items[1], &axis->to) &&
           (!items[2] || read_count(reader, "the count", items[2], &axis->count));
}

static bool read_range(dw_reader *reader, const dw_field *field, const dw_node *node,
                       const range_syntax *syntax, dw_axis *axis) {
    dw_map map = {.title = "in a range"};
    dw_map_allow(&map, syntax->linear.name);
    dw_map_allow(&map, syntax->logarithmic.name);
    if (node->kind == DW_MAP && !dw_read_map(reader, node, &map))
        return false;
    if (map.count != 1)
        return dw_refuse(&reader->file, node->line, "write the range of %s as {%s: %s} or {%s: %s}",
                         field->name, syntax->linear.name, syntax->layout, syntax->logarithmic.name,
                         syntax->layout);
    const dw_entry *range = &map.entries[0];
    if (!read_range_items(reader, field, range, syntax, axis))
        return false;
    const bool is_linear = range->name == syntax->linear.name;
    axis->kind = is_linear ? syntax->linear.kind : syntax->logarithmic.kind;
    if (!is_linear && !(axis->from > 0 && axis->to > 0) && !(axis->from < 0 && axis->to < 0))
        return dw_refuse(&reader->file, range->line,
                         "%s cannot reach or cross zero: give ends of one sign, or use %s",
                         range->name, syntax->linear.name);
    if (syntax == &grid_ranges && axis->count == 1 && axis->from != axis->to)
        return dw_refuse(&reader->file, range->line,
                         "one value cannot reach both ends: the third number is a count, so give "
                         "2 or more");
    return true;
}

static bool read_fixed(dw_reader *reader, const dw_field *field, const dw_node *node,
                       dw_axis *axis) {
    const char *text = dw_text(&reader->tree, node);
    if (strstr(text, "space") || strstr(text, "range"))
        return dw_refuse(&reader->file, node->line,
                         "write the range of %s as {%s: %s}; {%s: ...} takes the end values too",
                         field->name, grid_ranges.linear.name, grid_ranges.layout,
                         grid_ranges.logarithmic.name);
    if (!dw_read_value(reader, field, node, &axis->from))
        return false;
    axis->kind = DW_AXIS_FIXED;
    axis->to = axis->from;
    return true;
}

static bool read_axis(dw_reader *reader, const dw_entry *entry, const range_syntax *syntax) {
    const dw_field *field = dw_find_parameter(entry->name);
    dw_axis *axis = dw_new_axis(reader, field, dw_spec_line(reader, entry->line));
    if (!axis)
        return false;
    if (entry->value->kind == DW_SCALAR)
        return read_fixed(reader, field, entry->value, axis);
    if (entry->value->kind == DW_LIST && syntax == &grid_ranges)
        return read_list(reader, field, entry->value, axis);
    return read_range(reader, field, entry->value, syntax, axis);
}

bool dw_read_grid(dw_reader *reader, const dw_node *node) {
    dw_map map = {.title = "under grid"};
    dw_map_allow_parameters(&map);
    bool read = dw_read_map(reader, node, &map);
    for (size_t i = 0; read && i < map.count; i++)
        read = read_axis(reader, &map.entries[i], &grid_ranges);
    return read;
}

bool dw_read_sample(dw_reader *reader, const dw_node *node) {
    dw_map map = {.title = "under sample"};
    dw_map_allow(&map, "sobol");
    dw_map_allow_parameters(&map);
    if (!dw_read_map(reader, node, &map))
        return false;
    const dw_entry *size = dw_map_find(&map, "sobol");
    if (!size)
        return dw_refuse(&reader->file, node->line,
                         "the sample has no size: add one, such as 'sobol: 4096'");
    bool read = read_count(reader, size->name, size->value, &reader->spec->points.cases);
    bool varies = false;
    for (size_t i = 0; read && i < map.count; i++) {
        const dw_entry *entry = &map.entries[i];
        read = entry == size || read_axis(reader, entry, &sample_ranges);
        varies |= entry->value->kind == DW_MAP;
    }
    return read && (varies || dw_refuse(&reader->file, size->line,
                                        "the sample varies nothing: add a range, such as "
                                        "'a: {log: [8, 200]}'"));
}
