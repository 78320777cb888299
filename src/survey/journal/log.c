#include "survey/journal/log.h"

#include "io/clock.h"
#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define WRITE_SECONDS 1.0
#define SYNC_SECONDS 5.0
#define RECORD_BYTES ((size_t)256 * 1024)

dw_log dw_log_new(const char *folder, uint64_t number, const dw_identity *identity) {
    const double now = dw_clock_now();
    return (dw_log){.folder = folder,
                    .identity = identity,
                    .number = number,
                    .file = -1,
                    .written_at = now,
                    .synced_at = now};
}

static bool fail(const dw_log *log, dw_error *error) {
    const int cause = errno;
    char *path = dw_journal_log_path(log->folder, log->number);
    if (cause == EEXIST)
        dw_error_fail(error, "another run is writing to %s; wait for it, or stop it", log->folder);
    else
        dw_file_unwritable(path, cause, error);
    free(path);
    return false;
}

static bool append(dw_log *log, dw_record_header header, const void *items, const void *modes,
                   dw_error *error) {
    const double started = dw_clock_now();
    size_t size = 0;
    char *record = dw_record_make(header, log->identity, items, modes, &size);
    errno = dw_file_write(log->file, record, size);
    const bool ok = errno == 0 || fail(log, error);
    free(record);
    log->size += size;
    log->written_at = dw_clock_now();
    log->seconds += log->written_at - started;
    return ok;
}

bool dw_log_begin(dw_log *log, dw_error *error) {
    if (log->file >= 0)
        return true;
    char *path = dw_journal_log_path(log->folder, log->number);
    log->file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
    const bool opened = log->file >= 0 || fail(log, error);
    free(path);
    return opened && append(log, (dw_record_header){.kind = DW_IDENTITY_RECORD, .count = 1},
                            log->identity, NULL, error);
}

bool dw_log_disk_table(dw_log *log, const dw_disk_rows *disk, dw_error *error) {
    const dw_record_header header = {.kind = DW_DISK_TABLE_RECORD,
                                     .start = (uint32_t)disk->thickness,
                                     .count = (uint32_t)disk->count};
    return disk->count == 0 ||
           (dw_log_begin(log, error) && append(log, header, disk->rows, NULL, error));
}

bool dw_log_flush(dw_log *log, dw_error *error) {
    if (log->pending.counts[DW_RESULT_ROWS] == 0)
        return true;
    const dw_result_row *rows = log->pending.rows[DW_RESULT_ROWS];
    const dw_record_header header = {.kind = DW_POINTS_RECORD,
                                     .first = rows[0].index,
                                     .count = (uint32_t)log->pending.counts[DW_RESULT_ROWS],
                                     .modes = (uint32_t)log->pending.counts[DW_MODE_ROWS]};
    const bool ok = dw_log_begin(log, error) &&
                    append(log, header, rows, log->pending.rows[DW_MODE_ROWS], error);
    dw_row_buffer_clear(&log->pending);
    return ok;
}

static bool sync_log(dw_log *log, dw_error *error) {
    if (log->size == log->synced_size)
        return true;
    const double started = dw_clock_now();
    errno = dw_file_flush(log->file);
    const bool ok = errno == 0 || fail(log, error);
    if (log->synced_size == 0)
        (void)dw_file_sync(log->folder); /* the file's name must last too */
    log->synced_size = log->size;
    log->synced_at = dw_clock_now();
    log->seconds += log->synced_at - started;
    return ok;
}

bool dw_log_flush_if_due(dw_log *log, double now, dw_error *error) {
    const bool due = now >= log->written_at + WRITE_SECONDS ||
                     dw_row_buffer_bytes(&log->pending) >= RECORD_BYTES;
    return (!due || dw_log_flush(log, error)) &&
           (now < log->synced_at + SYNC_SECONDS || sync_log(log, error));
}

bool dw_log_block(dw_log *log, uint32_t start, const dw_mode_row *modes, uint32_t count,
                  dw_log_range *range, dw_error *error) {
    if (!dw_log_begin(log, error))
        return false;
    const dw_record_header header = {.kind = DW_BLOCK_RECORD,
                                     .key = dw_record_key(log->identity),
                                     .first = modes[0].index,
                                     .start = start,
                                     .modes = count};
    const uint64_t offset = log->size;
    if (!append(log, header, NULL, modes, error))
        return false;
    *range = dw_log_range_of(&header, modes, log->number, offset, log->size);
    /* NFS shows other nodes what was written once a descriptor of the file is closed. */
    const int twin = dup(log->file);
    return (twin >= 0 && close(twin) == 0) || fail(log, error);
}

bool dw_log_close(dw_log *log, bool sync, dw_error *error) {
    dw_row_buffer_free(&log->pending);
    if (log->file < 0)
        return true;
    const bool synced = !sync || sync_log(log, error);
    const bool closed = close(log->file) == 0 || fail(log, error);
    log->file = -1;
    return synced && closed;
}
