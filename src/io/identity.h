/* All that decides which rows a table or journal holds, and their bits. */
#ifndef DW_IO_IDENTITY_H
#define DW_IO_IDENTITY_H

#include <diskwake/diskwake.h>

#include <stdbool.h>
#include <stdint.h>

/* Journals store these bytes, so the members keep their places and only the settings grow. */
typedef struct {
    uint64_t points, points_hash; /* of the whole survey */
    uint64_t first, rows;         /* this shard's points */
    int32_t shard, shards;        /* 0 of 1 for a whole survey */
    int32_t revision;             /* dw_solver_revision */
    uint32_t disk_table;          /* dw_disk_rows_checksum; 0 without a disk table */
    dw_settings settings;
} dw_identity;

enum { DW_MAX_SHARDS = 1000000 };

/* Whether an identity read from a file makes sense. */
bool dw_identity_is_valid(const dw_identity *identity);

/* Whether both give one point the same row: they have the same settings, disk table and solver. If
 * not, *why says how `found` departs from `wanted`. */
bool dw_identity_same_model(const dw_identity *found, const dw_identity *wanted, dw_message *why);

/* Whether they also have the same points, and so belong to one survey. */
bool dw_identity_same_survey(const dw_identity *found, const dw_identity *wanted, dw_message *why);

/* Whether they are also the same shard of it. */
bool dw_identity_same_shard(const dw_identity *found, const dw_identity *wanted, dw_message *why);

#endif
