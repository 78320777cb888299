#include "survey/output.h"

#include "io/files.h"
#include "io/memory.h"
#include "io/table.h"
#include "survey/clock.h"
#include "survey/journal/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The ranks of a killed job take a moment to die. */
#define LOCK_PATIENCE_SECONDS 5.0

typedef enum { LOCKED, BUSY, UNWRITABLE } lock_state;

static void remove_files(const char *folder, const char *suffix) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        const char *ending = strrchr(entry->d_name, '.');
        if (ending && strcmp(ending, suffix) == 0)
            (void)unlinkat(dirfd(listing), entry->d_name, 0);
    }
    (void)closedir(listing);
}

/* The system drops the lock of a process that dies, so none is ever stale. Where there are no
 * locks we go without: each log and temporary table has one writer, and renaming is atomic. */
static lock_state try_lock(dw_output *output) {
    if (mkdir(output->folder, 0777) != 0 && errno != EEXIST)
        return UNWRITABLE;
    const int file = open(output->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return errno == ENOENT && !dw_file_exists(output->folder) ? BUSY : UNWRITABLE;
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const bool taken = fcntl(file, F_SETLK, &whole) != 0 && (errno == EACCES || errno == EAGAIN);
    struct stat status;
    /* A run that has just ended may have removed the file that we locked. */
    if (taken || fstat(file, &status) != 0 || status.st_nlink == 0) {
        (void)close(file);
        return BUSY;
    }
    output->lock = file;
    return LOCKED;
}

static bool lock(dw_output *output, dw_error *error) {
    const double since = dw_clock_now();
    lock_state state = BUSY;
    while ((state = try_lock(output)) == BUSY && dw_clock_now() < since + LOCK_PATIENCE_SECONDS)
        dw_clock_nap(since, 0.1);
    if (state == UNWRITABLE)
        return dw_file_unwritable(output->folder, errno, error);
    return state == LOCKED ||
           dw_error_fail(error,
                         "another run is writing %s; wait for it, stop it, or choose another "
                         "output. Each shard needs its own",
                         output->path);
}

/* Accepts an existing output only if it is the table that we were asked for. */
static bool recognise(dw_output *output, dw_error *error) {
    dw_table_file table;
    dw_error reason = {0};
    if (dw_table_open(&table, output->path, &reason)) {
        dw_message why;
        output->finished = dw_identity_same_shard(&table.identity, output->identity, &why);
        if (!output->finished)
            dw_error_refuse(&reason, "%s holds another survey: %s", output->path, why.text);
        dw_table_close(&table, &reason);
    }
    return output->finished ||
           dw_error_refuse(error, "%s. Choose another output, or replace it with --overwrite",
                           reason.text);
}

/* A run may have been killed between publishing its table and clearing its journal. */
static void clear_own_journal(const dw_output *output) {
    dw_journal journal = dw_journal_new(output->folder, output->identity);
    if (dw_journal_read(&journal, &(dw_error){0}))
        dw_output_clear_journal(output);
    dw_journal_free(&journal);
}

/* The old table stays until the new one is whole, so the permit must outlive this run. */
static bool start_again(const dw_output *output, dw_error *error) {
    remove_files(output->folder, ".permit");
    dw_output_clear_journal(output);
    if (!dw_file_exists(output->path))
        return true;
    const int file = open(output->permit, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    return (file >= 0 && close(file) == 0) || dw_file_unwritable(output->permit, errno, error);
}

bool dw_output_claim(dw_output *output, const char *path, const dw_identity *identity,
                     bool overwrite, dw_error *error) {
    char *folder = dw_journal_folder(path);
    *output = (dw_output){
        .path = path,
        .identity = identity,
        .folder = folder,
        .lock_path = dw_must_format("%s/lock", folder),
        .permit = dw_must_format("%s/%016" PRIx64 ".permit", folder, dw_record_key(identity)),
        .temporary =
            dw_must_format("%s/%ld-%.0f.part", folder, (long)getpid(), 1e6 * dw_clock_now()),
        .lock = -1,
        .restarted = overwrite,
    };
    struct stat status;
    if (path[0] == '\0' || path[strlen(path) - 1] == '/' ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return dw_error_refuse(error, "the output '%s' is not a file: give a name such as out.h5",
                               path);
    if (!overwrite && dw_file_exists(path) && !dw_file_exists(folder))
        return recognise(output, error); /* which needs no right to write */

    if (!lock(output, error))
        return false;
    remove_files(folder, ".part");
    if (overwrite)
        return start_again(output, error);
    if (!dw_file_exists(path) || dw_file_exists(output->permit))
        return true;
    if (!recognise(output, error))
        return false;
    clear_own_journal(output);
    return true;
}

bool dw_output_publish(dw_output *output, dw_error *error) {
    if (!dw_file_publish(output->temporary, output->path, dw_file_exists(output->permit), error))
        return false;
    (void)unlink(output->permit);
    return true;
}

void dw_output_clear_journal(const dw_output *output) {
    remove_files(output->folder, ".log");
}

void dw_output_release(dw_output *output) {
    if (output->lock >= 0) {
        (void)unlink(output->temporary);
        (void)unlink(output->lock_path);
        (void)close(output->lock);
        (void)rmdir(output->folder);
    }
    free(output->folder);
    free(output->lock_path);
    free(output->permit);
    free(output->temporary);
}
