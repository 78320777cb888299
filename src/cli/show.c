/* diskwake show: summarises or exports a table, or the finished part of a run. */
#include "cli/commands.h"
#include "io/files.h"
#include "io/h5.h"
#include "survey/stored.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool print_rows(void *context, dw_row_kind kind, const void *rows, size_t count) {
    dw_rows_print(kind, rows, count, stdout);
    return !ferror(stdout) || dw_error_fail(context, "cannot write the CSV: %s", strerror(errno));
}

static void show_csv(dw_stored *stored, const char *path, dw_row_kind kind, dw_error *error) {
    if (kind == DW_MODE_ROWS && !stored->identity.settings.modes) {
        dw_error_refuse(error, "%s has no modes: run its spec with `output: {modes: true}`", path);
        return;
    }
    /* Check first, so that no part of a damaged table is printed. */
    if (stored->state == DW_FINISHED && !dw_h5_table_verify_rows(&stored->table, error))
        return;
    if (stored->state == DW_UNFINISHED)
        (void)fprintf(stderr, "%s is unfinished: exporting %" PRIu64 " of %" PRIu64 " points.\n",
                      path, dw_stored_count(stored, DW_RESULT_ROWS), stored->identity.rows);
    dw_rows_print_header(kind, stdout);
    (void)dw_stored_visit(stored, kind, print_rows, error, error);
}

static void show_disk_table(const dw_stored *stored, const char *path, dw_error *error) {
    if (stored->identity.settings.background != DW_TABLE)
        dw_error_refuse(error, "%s has no disk table: its background is not `table`", path);
    else if (dw_stored_disk_table(stored)->count == 0)
        dw_error_refuse(error, "the disk table in %s is damaged: resume the run to store it again",
                        stored->folder);
    else
        dw_disk_rows_print(dw_stored_disk_table(stored), stdout);
}

static void print_provenance(const dw_h5_table *table) {
    const hid_t group = H5Gopen2(table->file, "provenance", H5P_DEFAULT);
    char *version = dw_h5_get_text(group, "version");
    char *commit = dw_h5_get_text(group, "commit");
    char *created = dw_h5_get_text(group, "created");
    if (version && commit && created)
        (void)printf("  %-16s%s by diskwake %s (%s)\n", "made", created, version, commit);
    free(created);
    free(commit);
    free(version);
    dw_h5_release(group);
}

static void print_outlook(const dw_journal *journal) {
    const uint64_t modes = dw_journal_unfinished_modes(journal);
    if (modes > 0)
        (void)printf("%" PRIu64 " modes of unfinished points are saved too.\n", modes);
    (void)puts("The table is not written yet. If the run has ended, repeat its command to resume.");
}

static void show_summary(const dw_stored *stored, const char *path, dw_error *error) {
    if (!dw_stored_summarise(stored, path, error))
        return;
    if (stored->state == DW_FINISHED)
        print_provenance(&stored->table);
    else
        print_outlook(&stored->journal);
}

typedef enum { SUMMARY, RESULTS, MODES, DISK_TABLE } shown_part;

static void show_part(dw_stored *stored, const char *path, shown_part wanted, dw_error *error) {
    if (wanted == SUMMARY)
        show_summary(stored, path, error);
    else if (wanted == DISK_TABLE)
        show_disk_table(stored, path, error);
    else
        show_csv(stored, path, wanted == MODES ? DW_MODE_ROWS : DW_RESULT_ROWS, error);
}

static int show(const char *path, shown_part wanted) {
    dw_error error = {0};
    dw_stored stored = dw_stored_open(path, &error);
    if (stored.state == DW_FINISHED && dw_file_exists(stored.folder))
        (void)fprintf(stderr, "A run that may replace this table is unfinished; see %s.\n",
                      stored.folder);
    if (stored.table.unknown.text[0])
        (void)fprintf(stderr, "Not shown: %s. A newer diskwake wrote %s, and can show them.\n",
                      stored.table.unknown.text, path);
    if (!dw_error_is_set(&error))
        show_part(&stored, path, wanted, &error);
    dw_stored_close(&stored);
    return dw_exit_for("show", &error, true);
}

int dw_command_show(int argc, char **argv) {
    const char *csv = NULL;
    const char *modes = NULL;
    const char *disk_table = NULL;
    const dw_option options[] = {
        {"csv", 0, NULL, "print every row, with all digits", &csv, DW_OPTIONAL},
        {"modes", 0, NULL, "print the rows of /modes instead, as CSV", &modes, DW_OPTIONAL},
        {"disk-table", 0, NULL, "print the stored disk table instead, as CSV", &disk_table,
         DW_OPTIONAL},
        {0},
    };
    const dw_usage usage = {
        .command = "show",
        .synopsis = "OUT.h5 [OPTION]...",
        .about = "Summarises a table: its settings, its ranges, and how many rows have each\n"
                 "status and flag. It also checks the table against its checksums. For a run\n"
                 "that is not finished, it shows the progress and the rows that are done.\n",
        .examples = "  diskwake show torques.h5\n"
                    "  diskwake show torques.h5 --csv > torques.csv\n"
                    "  diskwake show torques.h5 --csv --modes > modes.csv\n",
        .options = options,
        .operand = "OUT.h5",
    };
    const int status = dw_parse_options(&usage, argc, argv, NULL);
    if (status != DW_PROCEED)
        return status;
    if (modes && disk_table)
        return dw_usage_error(&usage, "--modes and --disk-table print different tables: keep one");
    if (modes || disk_table)
        return show(argv[1], modes ? MODES : DISK_TABLE);
    return show(argv[1], csv ? RESULTS : SUMMARY);
}
