#include "survey/stored.h"

#include "io/files.h"
#include "io/memory.h"
#include "survey/summary.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool names_journal(const char *path) {
    const char *ending = strrchr(path, '.');
    struct stat status;
    return ending &&
           (strcmp(ending, DW_JOURNAL_SUFFIX) == 0 || strcmp(ending, DW_JOURNAL_SUFFIX "/") == 0) &&
           stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static dw_stored_state open_journal(dw_stored *stored, dw_error *error) {
    stored->journal = dw_journal_new(stored->folder, NULL);
    if (!dw_journal_read(&stored->journal, error))
        return DW_UNREADABLE;
    stored->identity = stored->journal.identity;
    if (stored->journal.identified)
        return DW_UNFINISHED;
    dw_error_refuse(error, "%s holds no readable work yet; run the survey again", stored->folder);
    return DW_ABSENT;
}

static bool is_being_refined(const char *path, dw_error *error) {
    char *steps = dw_must_format("%s" DW_STEPS_SUFFIX, path);
    const bool found = !dw_file_exists(path) && dw_file_exists(steps);
    if (found)
        dw_error_refuse(error,
                        "%s is still being refined. If the run has ended, repeat its command to "
                        "resume. The grids so far are in %s",
                        path, steps);
    free(steps);
    return found;
}

dw_stored dw_stored_open(const char *path, dw_error *error) {
    const bool journal = names_journal(path);
    dw_stored stored = {.folder = journal ? dw_must_format("%s", path) : dw_journal_folder(path)};
    if (journal || (!dw_file_exists(path) && dw_file_exists(stored.folder))) {
        stored.state = open_journal(&stored, error);
    } else if (is_being_refined(path, error)) {
        stored.state = DW_ABSENT;
    } else if (dw_h5_table_open(&stored.table, path, error)) {
        stored.state = DW_FINISHED;
        stored.identity = stored.table.identity;
    } else {
        stored.state = dw_file_exists(path) ? DW_UNREADABLE : DW_ABSENT;
    }
    return stored;
}

void dw_stored_close(dw_stored *stored) {
    if (stored->state == DW_FINISHED)
        (void)dw_h5_table_close(&stored->table, &(dw_error){0});
    dw_journal_free(&stored->journal);
    free(stored->folder);
}

const dw_disk_rows *dw_stored_disk_table(const dw_stored *stored) {
    return stored->state == DW_FINISHED ? &stored->table.disk_table : &stored->journal.disk_table;
}

uint64_t dw_stored_count(const dw_stored *stored, dw_row_kind kind) {
    return stored->state == DW_FINISHED ? stored->table.counts[kind] : stored->journal.counts[kind];
}

typedef struct {
    dw_row_kind kind;
    dw_row_visitor visit;
    void *context;
} filter;

static bool visit_one_kind(void *context, dw_row_kind kind, const void *rows, size_t count) {
    const filter *self = context;
    return kind != self->kind || self->visit(self->context, kind, rows, count);
}

bool dw_stored_visit(const dw_stored *stored, dw_row_kind kind, dw_row_visitor visit, void *context,
                     dw_error *error) {
    if (stored->state == DW_FINISHED)
        return dw_h5_table_visit(&stored->table, kind, visit, context, error);
    if (dw_stored_count(stored, kind) == 0)
        return true;
    filter wanted = {kind, visit, context};
    const dw_log_ranges *points = &stored->journal.points;
    for (size_t i = 0; i < points->count; i++)
        if (!dw_journal_visit(stored->folder, &points->items[i], visit_one_kind, &wanted, error))
            return false;
    return true;
}

bool dw_stored_summarise(const dw_stored *stored, const char *path, dw_error *error) {
    dw_summary summary = dw_summary_new();
    /* The modes are read too, since reading is what checks them. */
    for (int kind = 0; kind < DW_ROW_KINDS; kind++)
        if (!dw_stored_visit(stored, kind, dw_summary_count, &summary, error))
            return false;
    dw_summary_print(&summary, path, &stored->identity, dw_stored_disk_table(stored), stdout);
    return true;
}
