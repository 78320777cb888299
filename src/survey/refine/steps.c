/* Runs one grid after another. Each is an ordinary survey, whose table OUT.h5.steps/KEY.h5 is named
 * after its identity, and reuses the other tables there. So a run resumes by taking the same steps
 * again, and loses nothing even if it then takes others. The last table becomes OUT.h5.
 *
 * If OUT.h5 or its journal exists already, it is the first step, and the last one replaces it with
 * a table that has all its rows. Any other OUT.h5 is replaced only after --overwrite, which leaves
 * a marker among the steps for the runs that resume. */
#include "io/files.h"
#include "io/memory.h"
#include "survey/output.h"
#include "survey/refine/refine.h"
#include "survey/stored.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const dw_comm *comm;
    const dw_survey_options *options;
    dw_error *error;
    char *folder, *marker;
    bool begins_at_output; /* on rank 0 */
    char *table;           /* of the present step */
} refinement;

/* The names of what a refinement puts in its folder. */
#define HEX4 "[0-9a-f][0-9a-f][0-9a-f][0-9a-f]"
#define STEP HEX4 HEX4 HEX4 HEX4 ".h5"

/* Paths one after the other, each ending with a zero. */
typedef struct {
    char *bytes;
    size_t size, capacity;
} path_list;

#define FOR_EACH_PATH(path, list)                                                                  \
    for (const char *(path) = (list).bytes; (path) && (path) < (list).bytes + (list).size;         \
         (path) += strlen(path) + 1)

static void add_path(path_list *list, const char *path) {
    list->bytes = dw_must_grow(list->bytes, &list->capacity, list->size + strlen(path) + 1, 1);
    memcpy(list->bytes + list->size, path, strlen(path) + 1);
    list->size += strlen(path) + 1;
}

static path_list find_files(const char *folder, const char *pattern) {
    path_list found = {0};
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        char *path = dw_must_format("%s/%s", folder, entry->d_name);
        if (fnmatch(pattern, entry->d_name, FNM_PERIOD) == 0)
            add_path(&found, path);
        free(path);
    }
    if (listing)
        (void)closedir(listing);
    return found;
}

/* Removes the steps with their journals, and then the folder unless it holds anything else. */
static void remove_steps(const refinement *self) {
    dw_remove_files(self->folder, STEP "*");
    const path_list journals = find_files(self->folder, STEP "*"); /* only folders are left */
    FOR_EACH_PATH(journal, journals) {
        dw_remove_files(journal, "*");
        (void)rmdir(journal);
    }
    free(journals.bytes);
    (void)unlink(self->marker);
    (void)rmdir(self->folder);
}

/* The work of another model cannot be reused, and would be removed in the end. */
static void check_steps(const refinement *self, const dw_spec *spec) {
    const dw_identity wanted = dw_plan_identity(spec);
    const path_list steps = find_files(self->folder, STEP "*");
    FOR_EACH_PATH(step, steps) {
        dw_stored stored = dw_stored_open(step, &(dw_error){0});
        dw_message why;
        if ((stored.state == DW_FINISHED || stored.state == DW_UNFINISHED) &&
            !dw_identity_same_model(&stored.identity, &wanted, &why))
            dw_error_refuse(self->error,
                            "%s holds another survey: %s. Choose another output, or start again "
                            "with --overwrite",
                            self->folder, why.text);
        dw_stored_close(&stored);
    }
    free(steps.bytes);
}

static bool make_folder(const refinement *self) {
    return mkdir(self->folder, 0777) == 0 || errno == EEXIST ||
           dw_file_unwritable(self->folder, errno, self->error);
}

/* On rank 0. Returns the spec of the first step. */
static dw_spec *begin(refinement *self, dw_spec *spec) {
    const char *output = self->options->output;
    if (self->options->overwrite) {
        remove_steps(self);
        FILE *marker = make_folder(self) ? fopen(self->marker, "w") : NULL;
        if (!marker || fclose(marker) != 0)
            dw_file_unwritable(self->marker, errno, self->error);
    }
    check_steps(self, spec);
    char *journal = dw_journal_folder(output);
    self->begins_at_output =
        !dw_file_exists(self->marker) && (dw_file_exists(output) || dw_file_exists(journal));
    free(journal);
    dw_spec *refined = self->begins_at_output ? dw_refined_spec(output, spec) : NULL;
    if (!refined)
        return spec;
    dw_spec_free(spec);
    return refined;
}

static dw_stop run_step(const refinement *self, const dw_plan *plan) {
    path_list steps = self->comm->rank == 0 ? find_files(self->folder, STEP) : (path_list){0};
    if (self->begins_at_output)
        add_path(&steps, self->options->output);
    steps.bytes = dw_comm_broadcast_array(self->comm, steps.bytes, &steps.size, 1);
    const dw_old_tables *named = &self->options->old;
    const char **paths = dw_must_alloc(named->count + steps.size, sizeof *paths);
    size_t count = 0;
    for (; count < named->count; count++)
        paths[count] = named->paths[count];
    FOR_EACH_PATH(path, steps) {
        if (strcmp(path, self->table) != 0)
            paths[count++] = path;
    }
    const dw_survey_options step = {
        .output = self->table, .old = {paths, count, named->count}, .is_step = true};
    const dw_stop stop = dw_survey_run(plan, self->comm, &step, self->error);
    free((void *)paths);
    free(steps.bytes);
    return stop;
}

/* Takes over `spec`, and sets self->table. */
static dw_stop take_step(refinement *self, dw_spec *spec, bool is_output) {
    dw_plan plan;
    dw_stop stop = DW_STOP_FOR_ERROR;
    if (dw_plan_make(&plan, self->comm, spec, 0, 1, self->error)) {
        free(self->table);
        self->table = is_output ? dw_must_format("%s", self->options->output)
                                : dw_must_format("%s/%016" PRIx64 ".h5", self->folder,
                                                 dw_record_key(&plan.identity));
        if (self->comm->rank == 0 && !is_output)
            (void)make_folder(self);
        if (dw_comm_all_ok(self->comm, self->error))
            stop = run_step(self, &plan);
    }
    dw_plan_free(&plan);
    return stop;
}

/* On rank 0. Whenever this is killed, the next run finds the last table, as a step or as OUT.h5. */
static void finish(const refinement *self) {
    const char *output = self->options->output;
    const bool is_new = strcmp(self->table, output) != 0;
    if (dw_file_exists(self->marker)) {
        (void)unlink(output);
        (void)unlink(self->marker);
    }
    if (is_new && !dw_file_publish(self->table, output, self->begins_at_output, self->error))
        return;
    remove_steps(self);
    dw_stored stored = dw_stored_open(output, self->error);
    if (!dw_error_is_set(self->error))
        (void)dw_stored_summarise(&stored, output, self->error);
    dw_stored_close(&stored);
}

dw_stop dw_refine_run(dw_spec *spec, const dw_comm *comm, const dw_survey_options *options,
                      const dw_goal *goal, dw_error *error) {
    refinement self = {.comm = comm, .options = options, .error = error};
    self.folder = dw_must_format("%s" DW_STEPS_SUFFIX, options->output);
    self.marker = dw_must_format("%s/overwrite", self.folder);
    if (comm->rank == 0 && spec && dw_output_check_name(options->output, error))
        spec = begin(&self, spec);
    bool is_output = dw_comm_max(comm, self.begins_at_output), has_more = true;
    dw_stop stop = DW_GO_ON;
    while (stop == DW_GO_ON && has_more) {
        stop = take_step(&self, spec, is_output);
        spec = NULL;
        is_output = has_more = false;
        if (comm->rank == 0 && stop == DW_GO_ON)
            spec = dw_next_spec(self.table, goal, &has_more, stderr, error);
        has_more = dw_comm_max(comm, spec && has_more);
    }
    if (spec)
        finish(&self);
    else if (comm->rank == 0 && options->overwrite && !dw_error_is_set(error))
        (void)fputs("Leave out --overwrite then, or it starts again.\n", stderr);
    dw_spec_free(spec);
    free(self.table);
    free(self.marker);
    free(self.folder);
    return dw_comm_all_ok(comm, error) ? stop : DW_STOP_FOR_ERROR;
}
