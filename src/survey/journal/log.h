/* Appends one rank's finished work to its own log in a journal. */
#ifndef DW_SURVEY_JOURNAL_LOG_H
#define DW_SURVEY_JOURNAL_LOG_H

#include "survey/journal/journal.h"

typedef struct {
    const char *folder;          /* borrowed */
    const dw_identity *identity; /* borrowed */
    uint64_t number;
    int file; /* negative until there is something to write */
    uint64_t size, synced_size;
    double written_at, synced_at;
    double seconds;        /* spent writing and syncing */
    dw_row_buffer pending; /* consecutive points, with their modes if those are kept */
} dw_log;

dw_log dw_log_new(const char *folder, uint64_t number, const dw_identity *identity);

/* Creates the file now instead of at the first write. */
bool dw_log_begin(dw_log *log, dw_error *error);

/* Writes the survey's disk table, if it has one, so that the journal needs no other file. */
bool dw_log_disk_table(dw_log *log, const dw_disk_rows *disk, dw_error *error);

/* Writes the pending points. */
bool dw_log_flush(dw_log *log, dw_error *error);

/* To be called often. It writes what has been pending for a second, which then survives a kill, and
 * syncs every few seconds, which guards against the loss of a node. */
bool dw_log_flush_if_due(dw_log *log, double now, dw_error *error);

/* Writes the modes of a point's planned m from number `start` on, for other ranks to read. */
bool dw_log_block(dw_log *log, uint32_t start, const dw_mode_row *modes, uint32_t count,
                  dw_log_range *range, dw_error *error);

/* Pending points are dropped: flush first. */
bool dw_log_close(dw_log *log, bool sync, dw_error *error);

#endif
