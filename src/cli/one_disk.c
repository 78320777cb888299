#include "cli/one_disk.h"

#include "io/axes.h"
#include "io/clock.h"
#include "survey/cost.h"
#include "survey/spec/disk_file.h"
#include "survey/spec/words.h"

#include <stdlib.h>

/* Work whose guessed cost is lower starts without a word. */
#define LONG_SECONDS 10.0

/* Says how long the torque will take, if that is long. */
static void announce_torque(const char *command, dw_solver *solver, const dw_settings *settings,
                            const dw_disk *disk) {
    const double guess = dw_cost(solver, disk, NULL);
    int status = DW_OK;
    if (guess < LONG_SECONDS || dw_disk_status(solver, disk, &status, NULL) != DW_SUCCESS ||
        status != DW_OK)
        return;
    (void)fprintf(stderr,
                  "diskwake %s: this torque takes about %s on one core. A higher --tolerance is "
                  "quicker, as is --method asymptotic for an eccentric orbit, and diskwake run can "
                  "share one disk among ranks.\n",
                  command,
                  dw_clock_duration(dw_calibrate_disk(solver, settings, disk).factor * guess).text);
}

void dw_announce_wake(double seconds) {
    if (seconds >= LONG_SECONDS)
        (void)fprintf(stderr,
                      "diskwake wake: this wake takes roughly %s of core time, which the ranks "
                      "share. A narrower range from --r-min to --r-max is quicker.\n",
                      dw_clock_duration(seconds).text);
}

static void print_cure(const char *command, const dw_field *field, unsigned index) {
    (void)fprintf(stderr, "diskwake %s: warning: %s: %s\n", command, field->names[index],
                  field->cures[index]);
}

void dw_print_notes(const char *command, dw_solver *solver, const dw_disk *disk,
                    const dw_result *result) {
    const dw_field *field = NULL;
    dw_message why;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (dw_is_suspicious(field, dw_field_get(field, disk), &why))
            (void)fprintf(stderr, "diskwake %s: warning: %s\n", command, why.text);
    int status = DW_OK;
    if (result->status == DW_NOT_CONVERGED)
        print_cure(command, dw_field_named(DW_RESULT_FIELDS, "status"), DW_NOT_CONVERGED);
    else if (result->status != DW_OK && dw_disk_status(solver, disk, &status, &why) == DW_SUCCESS)
        (void)fprintf(stderr, "diskwake %s: warning: %s\n", command, why.text);
    field = dw_field_named(DW_RESULT_FIELDS, "flags");
    for (unsigned i = 0; field->names[i]; i++)
        if ((unsigned)result->flags >> i & 1U)
            print_cure(command, field, i);
}

static bool succeeded(dw_code code, const char *reason, dw_error *error) {
    return code == DW_SUCCESS || dw_error_set(error, code == DW_BAD_INPUT, "%s", reason);
}

static void read_table(dw_one_disk *self, const char *path, dw_error *error) {
    dw_text_file file = {.path = path, .messages = stderr};
    const int cause = dw_text_file_load(&file, DW_MOST_CSV_BYTES);
    if (cause)
        dw_error_refuse(error, "%s", dw_disk_file_unloadable(path, cause).text);
    else if (!dw_disk_file_read(&file, &self->rows, &self->smoothed))
        dw_error_reported(error);
    free(file.text);
}

static void share_table(dw_one_disk *self, const dw_comm *comm, dw_error *error) {
    dw_disk_rows *rows = &self->rows;
    dw_comm_broadcast(comm, &rows->thickness, sizeof rows->thickness);
    rows->rows = dw_comm_broadcast_array(comm, rows->rows, &rows->count, sizeof *rows->rows);
    dw_message why;
    if (comm->rank != 0)
        (void)succeeded(dw_disk_rows_smooth(rows, &self->smoothed, NULL, &why), why.text, error);
}

bool dw_one_disk_start(dw_one_disk *self, const dw_settings *settings, const char *table_path,
                       const dw_comm *comm, dw_error *error) {
    *self = (dw_one_disk){.settings = settings};
    dw_message why;
    if (succeeded(dw_solver_new(&self->solver, settings, &why), why.text, error) && table_path &&
        comm->rank == 0)
        read_table(self, table_path, error);
    if (!dw_comm_all_ok(comm, error))
        return false;
    share_table(self, comm, error);
    dw_solver_set_table(self->solver, self->smoothed);
    return dw_comm_all_ok(comm, error);
}

void dw_one_disk_free(dw_one_disk *self) {
    dw_solver_free(self->solver);
    dw_disk_table_free(self->smoothed);
    dw_disk_rows_free(&self->rows);
}

bool dw_one_disk_solve(const dw_one_disk *self, const char *command, dw_disk *disk,
                       dw_result *result, dw_error *error) {
    announce_torque(command, self->solver, self->settings, disk);
    const dw_code code = dw_torque(self->solver, disk, result);
    *disk = dw_with_local_values(self->solver, disk);
    return succeeded(code, dw_solver_message(self->solver), error);
}
