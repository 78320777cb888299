/* A journal is a folder of numbered, append-only logs: one for each rank of each run. Reading it
 * yields an index of where the finished work lies, never the work itself. */
#ifndef DW_SURVEY_JOURNAL_JOURNAL_H
#define DW_SURVEY_JOURNAL_JOURNAL_H

#include "io/error.h"
#include "survey/journal/record.h"

#define DW_JOURNAL_SUFFIX ".journal"

/* Adjacent records of one log: consecutive points, or one block of modes. */
typedef struct {
    uint64_t first, count;   /* the points; a block has a count of 0 */
    uint64_t start, m_count; /* a block holds m_count of the planned m, from number `start` on */
    uint64_t modes;          /* rows; an eccentric orbit may have many for each m */
    uint64_t offset, end;
    uint64_t log, key;
} dw_log_range;

/* The range of one record, which lies in `log` from `offset` to `end`. */
dw_log_range dw_log_range_of(const dw_record_header *header, const dw_mode_row *modes, uint64_t log,
                             uint64_t offset, uint64_t end);

typedef struct {
    dw_log_range *items;
    size_t count, capacity;
} dw_log_ranges;

void dw_log_ranges_add(dw_log_ranges *ranges, const dw_log_range *range);

typedef struct {
    const char *folder; /* borrowed */
    bool identified;
    dw_identity identity;
    uint64_t key;
    dw_disk_rows disk_table; /* empty unless a log that was scanned holds it */
    dw_log_ranges points, blocks;
    uint64_t dropped;              /* bytes that were torn or damaged */
    uint64_t counts[DW_ROW_KINDS]; /* finished rows, once sorted */
} dw_journal;

/* An empty index. It refuses logs of any survey but `identity`, or, if that is NULL, of any but the
 * first that it meets. */
dw_journal dw_journal_new(const char *folder, const dw_identity *identity);
void dw_journal_free(dw_journal *journal);

/* New strings: the folder that belongs to an output, and the path of a log. */
char *dw_journal_folder(const char *output);
char *dw_journal_log_path(const char *folder, uint64_t log);

/* A new array of the logs' numbers, ascending. NULL on failure. */
uint64_t *dw_journal_list(const char *folder, size_t *count, dw_error *error);

/* Adds one log to the index. */
bool dw_journal_scan(dw_journal *journal, uint64_t log, dw_error *error);

/* Sorts the index, and drops ranges that overlap others. */
void dw_journal_sort(dw_journal *journal);

/* How many modes a sorted journal holds of points that are not finished. */
uint64_t dw_journal_unfinished_modes(const dw_journal *journal);

/* Lists, scans and sorts. */
bool dw_journal_read(dw_journal *journal, dw_error *error);

/* Shows `visit` the rows of a range, checking them again. */
bool dw_journal_visit(const char *folder, const dw_log_range *range, dw_row_visitor visit,
                      void *context, dw_error *error);

#endif
