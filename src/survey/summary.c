#include "survey/summary.h"

#include "solver/api/settings.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static double *real_in(dw_result_row *row, const dw_column *column) {
    return (double *)((char *)row + column->holder + column->field->offset);
}

dw_summary dw_summary_new(void) {
    dw_summary summary = {0};
    const dw_row_layout *layout = dw_row_layout_of(DW_RESULT_ROWS);
    for (size_t c = 0; c < layout->column_count; c++)
        if (layout->columns[c].field->type == DW_REAL) {
            *real_in(&summary.least, &layout->columns[c]) = INFINITY;
            *real_in(&summary.most, &layout->columns[c]) = -INFINITY;
        }
    return summary;
}

static void widen(dw_summary *summary, dw_result_row least, dw_result_row most) {
    const dw_row_layout *layout = dw_row_layout_of(DW_RESULT_ROWS);
    for (size_t c = 0; c < layout->column_count; c++) {
        const dw_column *column = &layout->columns[c];
        if (column->field->type != DW_REAL)
            continue;
        if (*real_in(&least, column) < *real_in(&summary->least, column))
            *real_in(&summary->least, column) = *real_in(&least, column);
        if (*real_in(&most, column) > *real_in(&summary->most, column))
            *real_in(&summary->most, column) = *real_in(&most, column);
    }
}

bool dw_summary_count(void *context, dw_row_kind kind, const void *rows, size_t count) {
    dw_summary *summary = context;
    const dw_result_row *row = rows;
    summary->counts[kind] += count;
    for (size_t i = 0; kind == DW_RESULT_ROWS && i < count; i++) {
        widen(summary, row[i], row[i]);
        for (int name = 0; name < DW_MOST_NAMES; name++) {
            summary->statuses[name] += row[i].result.status == name;
            summary->flags[name] += (unsigned)row[i].result.flags >> name & 1U;
        }
    }
    return true;
}

void dw_summary_join(dw_summary *summary, const dw_summary *other) {
    widen(summary, other->least, other->most);
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        summary->counts[kind] += other->counts[kind];
    for (int name = 0; name < DW_MOST_NAMES; name++) {
        summary->statuses[name] += other->statuses[name];
        summary->flags[name] += other->flags[name];
    }
}

static void print_title(const dw_summary *summary, const char *path, const dw_identity *identity,
                        FILE *out) {
    const uint64_t done = summary->counts[DW_RESULT_ROWS];
    (void)fprintf(out, "%s: ", path);
    if (identity->shards > 1)
        (void)fprintf(out, "shard %d/%d, ", identity->shard, identity->shards);
    if (done < identity->rows)
        (void)fprintf(out, "unfinished, %" PRIu64 " of ", done);
    (void)fprintf(out, "%" PRIu64 " point%s", identity->rows, identity->rows == 1 ? "" : "s");
    if (done < identity->rows)
        (void)fprintf(out, " (%.0f%%)", floor(100 * (double)done / (double)identity->rows));
    if (identity->settings.modes)
        (void)fprintf(out, ", %" PRIu64 " modes", summary->counts[DW_MODE_ROWS]);
    (void)fputc('\n', out);
}

/* The model in full, and of the solver what was changed and what every reader should know. */
static void print_settings(const char *section, const dw_settings *settings, FILE *out) {
    (void)fprintf(out, "  %-16s", section);
    const char *separator = "";
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_SETTING_FIELDS, i)); i++) {
        const bool notable =
            strcmp(section, "model") == 0 || dw_field_get(field, settings) != field->fallback ||
            strcmp(field->name, "method") == 0 || strcmp(field->name, "tolerance") == 0;
        if (strcmp(field->section, section) != 0 || !notable)
            continue;
        (void)fprintf(out, "%s%s %s", separator, field->name, dw_value_text(field, settings).text);
        separator = ", ";
    }
    (void)fputc('\n', out);
}

static void print_range(const dw_field *field, const void *least, const void *most, FILE *out) {
    const double low = dw_field_get(field, least);
    const double high = dw_field_get(field, most);
    if (low > high)
        return;
    (void)fprintf(out, "  %-16s%.6g", field->name, low);
    if (high > low)
        (void)fprintf(out, " to %.6g", high);
    (void)fprintf(out, "%s%s\n", field->unit[0] ? " " : "", field->unit);
}

static void print_result_range(const dw_summary *summary, const char *column, FILE *out) {
    print_range(dw_field_named(DW_RESULT_FIELDS, column), &summary->least.result,
                &summary->most.result, out);
}

static void print_counts(const char *column, const uint64_t *counts, FILE *out) {
    const dw_field *field = dw_field_named(DW_RESULT_FIELDS, column);
    for (int i = 0; field->names[i]; i++)
        if (counts[i] > 0)
            (void)fprintf(out, "  %-15s %" PRIu64 "%s%s%s\n", field->names[i], counts[i],
                          field->cures[i][0] ? " (" : "", field->cures[i],
                          field->cures[i][0] ? ")" : "");
}

void dw_summary_print(const dw_summary *summary, const char *path, const dw_identity *identity,
                      const dw_disk_rows *disk_table, FILE *out) {
    print_title(summary, path, identity, out);
    print_settings("model", &identity->settings, out);
    print_settings("solver", &identity->settings, out);
    if (disk_table->count)
        (void)fprintf(out, "  %-16s%zu rows with %s, from r = %.6g to %.6g M\n", "disk table",
                      disk_table->count, dw_thickness_name(disk_table->thickness),
                      disk_table->rows[0].r, disk_table->rows[disk_table->count - 1].r);
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        print_range(field, &summary->least.disk, &summary->most.disk, out);
    print_result_range(summary, "torque", out);
    if (dw_kind_of(&identity->settings, summary->most.disk.e)->has_radial_harmonics) {
        print_result_range(summary, "a_rate", out);
        print_result_range(summary, "e_rate", out);
    }
    if (summary->most.result.torque_error >= 0)
        (void)fprintf(out, "  %-16sat most %.2g Gamma0\n", "torque_error",
                      summary->most.result.torque_error);
    print_counts("status", summary->statuses, out);
    print_counts("flags", summary->flags, out);
}
