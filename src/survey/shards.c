#include "survey/shards.h"

#include "io/h5.h"
#include "io/memory.h"
#include "survey/stored.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_NOTES = 10 };

typedef struct {
    dw_shards *shards;
    const dw_wanted_survey *wanted;
    const char *first_path; /* the file that all others are compared with */
    FILE *notes;
    int note_count;
    bool unreadable; /* some file is neither an intact shard nor a journal */
    bool foreign;    /* `run` would refuse to replace one of those */
} shard_search;

static void note(shard_search *self, const char *text) {
    if (++self->note_count <= MOST_NOTES)
        (void)fprintf(self->notes, "%s\n", text);
}

static void adopt_survey(shard_search *self, const char *path, const dw_identity *identity) {
    dw_shards *shards = self->shards;
    self->first_path = path;
    shards->count = identity->shards;
    shards->shards = dw_must_alloc((size_t)shards->count, sizeof *shards->shards);
    shards->whole = *identity;
    shards->whole.first = 0;
    shards->whole.rows = identity->points;
    shards->whole.shard = 0;
    shards->whole.shards = 1;
}

static bool check_against_spec(const dw_wanted_survey *wanted, const char *path,
                               const dw_identity *identity, dw_error *error) {
    dw_identity expected = wanted->identity;
    expected.revision = identity->revision; /* a spec does not choose the solver's version */
    dw_message why;
    return !wanted->spec_path || dw_identity_same_survey(identity, &expected, &why) ||
           dw_error_refuse(error,
                           "%s is from another survey than %s: %s. Move the old shards away, and "
                           "run them again",
                           path, wanted->spec_path, why.text);
}

/* Whether a file with this identity belongs with the spec and with the files before it. */
static bool check_identity(shard_search *self, const char *path, const dw_identity *identity,
                           dw_error *error) {
    const dw_shards *shards = self->shards;
    if (!check_against_spec(self->wanted, path, identity, error))
        return false;
    if (!shards->shards)
        adopt_survey(self, path, identity);
    dw_message why;
    if (!dw_identity_same_survey(identity, &shards->whole, &why))
        return dw_error_refuse(error, "%s is from another survey than %s: %s", path,
                               self->first_path, why.text);
    if (identity->shards != shards->count)
        return dw_error_refuse(error, "%s is shard %d/%d, but %s is one of %d; leave one out", path,
                               identity->shard, identity->shards, self->first_path, shards->count);
    return true;
}

static bool add_shard(dw_shards *shards, const char *path, const dw_stored *stored,
                      dw_error *error) {
    const dw_identity *identity = &stored->identity;
    dw_shard *shard = &shards->shards[identity->shard];
    const bool finished = stored->state == DW_FINISHED;
    if (shard->finished && finished)
        return dw_error_refuse(error, "shard %d/%d is repeated, as %s and as %s; give it once",
                               identity->shard, identity->shards, shard->path, path);
    if (finished && identity->shard == 0)
        shards->disk_table = dw_disk_rows_copy(&stored->table.disk_table);
    if (!shard->finished)
        *shard = (dw_shard){.path = path,
                            .finished = finished,
                            .first = identity->first,
                            .rows = identity->rows,
                            .done = dw_stored_count(stored, DW_RESULT_ROWS),
                            .modes = dw_stored_count(stored, DW_MODE_ROWS)};
    return true;
}

static bool add_path(shard_search *self, const char *path, dw_error *error) {
    dw_error reason = {0};
    dw_stored stored = dw_stored_open(path, &reason);
    const bool identified = stored.state == DW_FINISHED || stored.state == DW_UNFINISHED;
    bool ok = !identified || check_identity(self, path, &stored.identity, error);
    if (ok && stored.state == DW_FINISHED)
        (void)dw_h5_table_verify(&stored.table, &reason);
    if (dw_error_is_set(&reason)) {
        note(self, reason.text);
        self->unreadable = true;
        self->foreign |= stored.table.fault == DW_FILE_FOREIGN;
    } else if (ok) {
        ok = add_shard(self->shards, path, &stored, error);
    }
    dw_stored_close(&stored);
    return ok;
}

static void note_unfinished(shard_search *self) {
    for (int i = 0; i < self->shards->count; i++) {
        const dw_shard *shard = &self->shards->shards[i];
        if (!shard->path || shard->finished)
            continue;
        char *text = dw_must_format("%s is unfinished: %" PRIu64 " of %" PRIu64 " points are done",
                                    shard->path, shard->done, shard->rows);
        note(self, text);
        free(text);
    }
    if (self->note_count > MOST_NOTES)
        (void)fprintf(self->notes, "... and %d more like these\n", self->note_count - MOST_NOTES);
}

/* Lists the shards that are not finished as SLURM's --array takes them, and counts them. */
static int list_lacking(dw_shards *shards) {
    const size_t size = 16 * (size_t)shards->count; /* DW_MAX_SHARDS has 7 digits */
    char *list = dw_must_alloc(size, 1);
    size_t length = 0;
    int lacking = 0;
    for (int i = 0; i < shards->count; i++) {
        if (shards->shards[i].finished)
            continue;
        const bool begins = i == 0 || shards->shards[i - 1].finished;
        const bool ends = i + 1 == shards->count || shards->shards[i + 1].finished;
        const char *separator = begins ? "," : "-";
        if (begins || ends)
            length +=
                (size_t)snprintf(list + length, size - length, "%s%d", lacking ? separator : "", i);
        lacking++;
    }
    if (lacking > 0)
        shards->resubmit = list;
    else
        free(list);
    return lacking;
}

static bool fit_together(const dw_shards *shards, dw_error *error) {
    uint64_t end = 0;
    for (int i = 0; i < shards->count; i++) {
        const dw_shard *shard = &shards->shards[i];
        const bool last = i + 1 == shards->count;
        if (shard->first != end || (last && end + shard->rows != shards->whole.points))
            return dw_error_refuse(error,
                                   "%s does not fit the shards beside it: it was edited, or cut "
                                   "by another version of diskwake. Run all with one version",
                                   shard->path);
        end += shard->rows;
    }
    return true;
}

bool dw_shards_find(dw_shards *shards, char *const *paths, int path_count,
                    const dw_wanted_survey *wanted, FILE *notes, dw_error *error) {
    *shards = (dw_shards){0};
    shard_search self = {.shards = shards, .wanted = wanted, .notes = notes};
    for (int i = 0; i < path_count; i++)
        if (!add_path(&self, paths[i], error))
            return false;
    note_unfinished(&self);
    if (!shards->shards)
        return dw_error_refuse(error,
                               "there is no shard to merge: check the names, or run all shards");
    const int lacking = list_lacking(shards);
    const char *advice =
        ". If a file that is not a diskwake result has a shard's name, move it away first";
    if (lacking > 0)
        return dw_error_refuse(error, "%d of %d shards %s missing, damaged or unfinished%s",
                               lacking, shards->count, lacking == 1 ? "is" : "are",
                               self.foreign ? advice : "");
    if (self.unreadable)
        return dw_error_refuse(error, "all shards are there, but other names were given too");
    return fit_together(shards, error);
}

void dw_shards_free(dw_shards *shards) {
    free(shards->shards);
    free(shards->resubmit);
    dw_disk_rows_free(&shards->disk_table);
}

typedef struct {
    dw_h5_table table;
    dw_summary *summary; /* which also counts the rows written so far */
    dw_error *error;
} copy;

static bool copy_rows(void *context, dw_row_kind kind, const void *rows, size_t count) {
    copy *self = context;
    return dw_h5_table_write(&self->table, kind, self->summary->counts[kind], rows, count,
                             self->error) &&
           dw_summary_count(self->summary, kind, rows, count);
}

static bool copy_shard(copy *self, const dw_shard *shard) {
    dw_h5_table from;
    if (!dw_h5_table_open(&from, shard->path, self->error))
        return false;
    dw_message why;
    bool ok = (dw_identity_same_survey(&from.identity, &self->table.identity, &why) &&
               from.identity.first == shard->first && from.identity.rows == shard->rows) ||
              dw_error_fail(self->error, "%s was replaced during the merge", shard->path);
    for (int kind = 0; ok && kind < DW_ROW_KINDS; kind++)
        ok = dw_h5_table_visit(&from, kind, copy_rows, self, self->error);
    return dw_h5_table_close(&from, self->error) && ok;
}

/* The spec, the axes and the provenance are those of shard 0. */
static bool create_table(copy *self, const dw_shards *shards, const char *path) {
    dw_h5_table first;
    if (!dw_h5_table_open(&first, shards->shards[0].path, self->error))
        return false;
    char *spec = dw_h5_get_document(first.file, "spec");
    dw_h5_metadata metadata = {
        .identity = shards->whole, .spec = spec, .disk_table = shards->disk_table, .shard = &first};
    for (int i = 0; i < shards->count; i++)
        metadata.modes += shards->shards[i].modes;
    const bool ok = spec
                        ? dw_h5_table_create(&self->table, path, &metadata, self->error)
                        : dw_error_refuse(self->error, "%s is damaged: it lacks /spec", first.path);
    free(spec);
    (void)dw_h5_table_close(&first, &(dw_error){0});
    return ok;
}

bool dw_shards_merge(const dw_shards *shards, const char *path, dw_summary *summary,
                     dw_error *error) {
    *summary = dw_summary_new();
    copy self = {.summary = summary, .error = error};
    if (!create_table(&self, shards, path))
        return false;
    bool ok = true;
    for (int i = 0; ok && i < shards->count; i++)
        ok = copy_shard(&self, &shards->shards[i]);
    return dw_h5_table_close(&self.table, error) && ok;
}
