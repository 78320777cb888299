#include "cli/goal.h"

#include "cli/commands.h"
#include "io/files.h"
#include "survey/spec/words.h"

#include <string.h>

static int parse_columns(const dw_usage *usage, const char *text, dw_goal *goal) {
    while (*(text += strspn(text, ", "))) {
        const size_t length = strcspn(text, ", ");
        const dw_message name = dw_format("%.*s", (int)length, text);
        const dw_field *field = dw_find_field(DW_RESULT_FIELDS, name.text);
        if (field && dw_can_refine_column(field) && goal->column_count < DW_MAX_COLUMNS) {
            goal->columns[goal->column_count++] = field;
            text += length;
            continue;
        }
        dw_message known = {""};
        for (size_t i = 0; (field = dw_fields(DW_RESULT_FIELDS, i)); i++)
            if (dw_can_refine_column(field))
                dw_list_add(&known, ", ", field->name);
        return dw_usage_error(usage, "--columns %s: use some of %s", name.text, known.text);
    }
    return DW_PROCEED;
}

int dw_parse_goal(const dw_usage *usage, const char *flag, const dw_typed_goal *typed,
                  dw_goal *goal) {
    *goal = (dw_goal){0};
    if (!typed->accuracy && (typed->most_points || typed->columns))
        return dw_usage_error(usage, "%s needs %s X", typed->columns ? "--columns" : "--max-points",
                              flag);
    if (!typed->accuracy)
        return DW_PROCEED;
    const dw_field accuracy = {.name = flag, .type = DW_REAL, .unit = "", .min = 1e-12, .max = 1};
    const dw_field points = {
        .name = "--max-points", .type = DW_INTEGER, .unit = "", .min = 1, .max = DW_MOST_POINTS};
    double most = 0;
    dw_message why;
    if (!dw_parse_field(&accuracy, typed->accuracy, &goal->accuracy, &why) ||
        !dw_parse_field(&points, typed->most_points ? typed->most_points : DW_USUAL_MOST_POINTS,
                        &most, &why))
        return dw_usage_error(usage, "%s", why.text);
    goal->most_points = (uint64_t)most;
    return parse_columns(usage, typed->columns ? typed->columns : "", goal);
}

int dw_parse_reuse(const dw_usage *usage, const char *const *paths, const char *output,
                   dw_old_tables *old) {
    size_t count = 0;
    for (; paths[count]; count++)
        if (output && dw_file_same(paths[count], output))
            return dw_usage_error(usage, "--reuse %s is the output itself: choose another output",
                                  paths[count]);
    *old = (dw_old_tables){paths, count, count};
    return DW_PROCEED;
}
