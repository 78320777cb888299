/* The stored form of a journal. A log file is a run of records, each a header and a payload, in the
 * byte order of the machine. The payload is `count` items and then `modes` mode rows.
 * payload.h says how each of those is stored. */
#ifndef DW_SURVEY_JOURNAL_RECORD_H
#define DW_SURVEY_JOURNAL_RECORD_H

#include "io/columns.h"
#include "io/disk_rows.h"
#include "io/identity.h"

enum { DW_RECORD_MAGIC = 0x4A5744AB, DW_RECORD_ALIGNMENT = 8 };

typedef enum {
    DW_IDENTITY_RECORD, /* one dw_identity; every log begins with it */
    DW_POINTS_RECORD, /* dw_result_rows from point `first` on, and their modes if those are kept */
    DW_BLOCK_RECORD,  /* no items: the modes of the planned m of point `first`, from number `start`
                         on */
    DW_DISK_TABLE_RECORD /* dw_disk_rows, whose thickness is `start`; rank 0 writes one per run */
} dw_record_kind;

/* Every version keeps the size of this header and the places of magic, version and header_crc. */
typedef struct {
    uint32_t magic;
    uint16_t version, kind;
    uint64_t key; /* dw_record_key of the survey */
    uint64_t first;
    uint32_t start; /* for points: how many later parameters each of them has */
    uint32_t count, modes;
    uint16_t item_size, mode_size;
    uint32_t payload_crc, header_crc;
} dw_record_header;

/* The version that this build writes, and the newest that it reads: 1, plus the number of fields
 * added since the first release. So no build resumes work that has a field which it would lose. */
int dw_record_version(void);

/* Tells the records of one survey and shard from those of any other. */
uint64_t dw_record_key(const dw_identity *identity);
uint64_t dw_record_payload_bytes(const dw_record_header *header);

/* A new array of *size bytes: the whole record. `header` gives its kind, first, start and counts.
 */
char *dw_record_make(dw_record_header header, const dw_identity *identity, const void *items,
                     const dw_mode_row *modes, size_t *size);

/* Sets both checksums. */
void dw_record_set_checksums(dw_record_header *header, const void *items, const void *modes);

/* Reads the intact records between two offsets of a file. Set the first three members. */
typedef struct {
    FILE *file;
    uint64_t offset, end;
    uint64_t record_offset; /* where the last record began; `offset` is where it ended */
    dw_record_header header;
    dw_identity identity;    /* of an identity record */
    dw_disk_rows disk_table; /* of a disk table's record; its rows lie in `payload` */
    dw_row_buffer rows;      /* of the other kinds */
    char *payload;
    size_t capacity;
} dw_record_reader;

typedef enum { DW_RECORD_FOUND, DW_RECORD_NONE, DW_RECORD_NEWER } dw_record_search;

/* Passes over anything torn, damaged or senseless to the next record. */
dw_record_search dw_record_next(dw_record_reader *reader);

/* Closes the file too. */
void dw_record_reader_close(dw_record_reader *reader);

#endif
