#include "survey/output.h"

#include "io/clock.h"
#include "io/files.h"
#include "io/memory.h"
#include "survey/stored.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The ranks of a killed job take a moment to die. */
#define LOCK_TIMEOUT_SECONDS 5.0

typedef enum { LOCKED, BUSY, UNWRITABLE } lock_state;

/* What an existing output is: the table that was asked for, a damaged table, or anything else. */
typedef enum { FINISHED, DAMAGED, OTHER } finding;

static bool is_broken_link(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode) && stat(path, &status) != 0;
}

/* The system drops the lock of a process that dies, so none is ever stale. Where there are no
 * locks we go without: each log and temporary table has one writer, and renaming is atomic. */
static lock_state try_lock(dw_output *output) {
    if (mkdir(output->folder, 0777) != 0 && errno != EEXIST)
        return UNWRITABLE;
    const int file = open(output->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    /* Unless the folder is a broken link, ENOENT means that a run has just ended and removed it. */
    if (file < 0)
        return errno == ENOENT && !is_broken_link(output->folder) ? BUSY : UNWRITABLE;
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
    while ((state = try_lock(output)) == BUSY && dw_clock_now() < since + LOCK_TIMEOUT_SECONDS)
        dw_clock_sleep(since, 0.1);
    if (state == UNWRITABLE)
        return dw_file_unwritable(output->folder, errno, error);
    return state == LOCKED ||
           dw_error_fail(error,
                         "another run is writing %s; wait for it, stop it, or choose another "
                         "output. Each shard needs its own",
                         output->path);
}

/* Unless the table is finished, *reason explains. */
static finding examine(const dw_output *output, dw_error *reason) {
    dw_h5_table table;
    if (dw_h5_table_open(&table, output->path, reason)) {
        dw_message why;
        if (dw_identity_same_shard(&table.identity, output->identity, &why))
            (void)dw_h5_table_verify(&table, reason);
        else
            dw_error_refuse(reason, "%s holds another survey: %s", output->path, why.text);
        (void)dw_h5_table_close(&table, &(dw_error){0});
    }
    if (!dw_error_is_set(reason))
        return FINISHED;
    return table.fault == DW_FILE_DAMAGED ? DAMAGED : OTHER;
}

/* Renames a damaged table to the first free name of PATH.damaged, PATH.damaged-2 and so on. */
static bool set_aside(const char *path, dw_error *error) {
    char *aside = dw_must_format("%s.damaged", path);
    for (int number = 2; dw_file_exists(aside); number++) {
        free(aside);
        aside = dw_must_format("%s.damaged-%d", path, number);
    }
    const bool moved = rename(path, aside) == 0 || dw_file_unwritable(aside, errno, error);
    if (moved)
        (void)fprintf(stderr, "The damaged file is kept as %s, and %s is made again.\n", aside,
                      path);
    free(aside);
    return moved;
}

/* Sets `finished` if the existing output is the table that was asked for. It refuses any other
 * file, except a damaged table, which it reports. */
static bool recognise(dw_output *output, dw_error *error) {
    dw_error reason = {0};
    const finding found = examine(output, &reason);
    output->finished = found == FINISHED;
    if (found == OTHER)
        return dw_error_refuse(error, "%s. Choose another output, or replace it with --overwrite",
                               reason.text);
    if (found == DAMAGED)
        (void)fprintf(stderr, "%s\n", reason.text);
    return true;
}

/* Whether `path` is still the file that had the status *before. */
static bool is_unchanged(const char *path, const struct stat *before) {
    struct stat now;
    return stat(path, &now) == 0 && now.st_dev == before->st_dev && now.st_ino == before->st_ino &&
           now.st_size == before->st_size && now.st_mtime == before->st_mtime;
}

/* A run may have been killed between publishing its table and clearing its journal. */
static void clear_own_journal(const dw_output *output) {
    dw_journal journal = dw_journal_new(output->folder, output->identity);
    if (dw_journal_read(&journal, &(dw_error){0}))
        dw_output_clear_journal(output);
    dw_journal_free(&journal);
}

/* The old table stays until the new one is complete. The overwrite marker lets a later run,
 * which resumes without --overwrite, replace it. */
static bool start_again(const dw_output *output, dw_error *error) {
    dw_remove_files(output->folder, "*.permit");
    dw_output_clear_journal(output);
    if (!dw_file_exists(output->path))
        return true;
    const int file = open(output->overwrite_marker, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    return (file >= 0 && close(file) == 0) ||
           dw_file_unwritable(output->overwrite_marker, errno, error);
}

/* The overwrite marker is an empty file in the journal, named after the survey. */
static char *marker_path(const char *folder, const dw_identity *identity) {
    return dw_must_format("%s/%016" PRIx64 ".permit", folder, dw_record_key(identity));
}

bool dw_output_check_name(const char *path, dw_error *error) {
    struct stat status;
    if (path[0] == '\0' || path[strlen(path) - 1] == '/' ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return dw_error_refuse(error, "the output '%s' is not a file: give a name such as out.h5",
                               path);
    return true;
}

/* `same` compares identities. A damaged table passes, since the job will set it aside. */
static bool check_stored(const char *path, const dw_identity *identity,
                         bool (*same)(const dw_identity *, const dw_identity *, dw_message *),
                         dw_error *error) {
    dw_error reason = {0};
    dw_stored stored = dw_stored_open(path, &reason);
    dw_message why;
    if (stored.state == DW_FINISHED || stored.state == DW_UNFINISHED) {
        if (!same(&stored.identity, identity, &why))
            dw_error_refuse(error,
                            "%s holds another survey: %s. Choose another output, or move the old "
                            "work away",
                            stored.state == DW_FINISHED ? path : stored.folder, why.text);
    } else if (stored.state == DW_UNREADABLE && stored.table.fault != DW_FILE_DAMAGED) {
        dw_error_refuse(error, "%s. Move it away, or choose another output", reason.text);
    }
    dw_stored_close(&stored);
    return !dw_error_is_set(error);
}

bool dw_output_check(const char *path, const dw_identity *identity, dw_error *error) {
    char *folder = dw_journal_folder(path);
    char *overwrite_marker = marker_path(folder, identity);
    const bool ok = dw_output_check_name(path, error) &&
                    check_stored(dw_file_exists(overwrite_marker) ? folder : path, identity,
                                 dw_identity_same_shard, error);
    free(overwrite_marker);
    free(folder);
    return ok;
}

bool dw_output_check_shards(char *const *paths, int count, const dw_identity *whole,
                            dw_error *error) {
    for (int i = 0; i < count; i++)
        if (!check_stored(paths[i], whole, dw_identity_same_survey, error))
            return false;
    return true;
}

bool dw_output_lock(dw_output *output, const char *path, const dw_identity *identity,
                    bool overwrite, dw_error *error) {
    char *folder = dw_journal_folder(path);
    *output = (dw_output){
        .path = path,
        .identity = identity,
        .folder = folder,
        .lock_path = dw_must_format("%s/lock", folder),
        .overwrite_marker = marker_path(folder, identity),
        .temporary =
            dw_must_format("%s/%ld-%.0f.part", folder, (long)getpid(), 1e6 * dw_clock_now()),
        .lock = -1,
        .restarted = overwrite,
    };
    if (!dw_output_check_name(path, error))
        return false;
    /* A finished table may lie in a folder where we cannot write a lock. */
    struct stat status;
    const bool examined = !overwrite && stat(path, &status) == 0 && !dw_file_exists(folder);
    if (examined && (!recognise(output, error) || output->finished))
        return output->finished;

    if (!lock(output, error))
        return false;
    /* While Open MPI opens a file, it makes others beside it, such as *.part.data.0. */
    dw_remove_files(folder, "*.part*");
    if (overwrite)
        return start_again(output, error);
    if (!dw_file_exists(path) || dw_file_exists(output->overwrite_marker))
        return true;
    /* Another run may have replaced a damaged table while we waited for the lock. */
    if (!(examined && is_unchanged(path, &status)) && !recognise(output, error))
        return false;
    if (!output->finished)
        return set_aside(path, error);
    clear_own_journal(output);
    return true;
}

bool dw_output_publish(dw_output *output, dw_error *error) {
    if (!dw_file_publish(output->temporary, output->path, dw_file_exists(output->overwrite_marker),
                         error))
        return false;
    (void)unlink(output->overwrite_marker);
    return true;
}

void dw_output_clear_journal(const dw_output *output) {
    dw_remove_files(output->folder, "*.log");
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
    free(output->overwrite_marker);
    free(output->temporary);
}
