/* How a journal stores an identity, a point or a mode.
 *
 * First come the bytes that its structs had in the first release. Then comes a double for each
 * field that was added later, struct by struct. So a record of any earlier build can be read, and
 * the fields that it lacks get their defaults. */
#ifndef DW_SURVEY_JOURNAL_PAYLOAD_H
#define DW_SURVEY_JOURNAL_PAYLOAD_H

#include "solver/api/first_release.h"

#include <diskwake/fields.h>

#include <stdbool.h>

/* In memory these are a dw_identity, a dw_result_row and a dw_mode_row. */
typedef enum { DW_IDENTITY_PAYLOAD, DW_POINT_PAYLOAD, DW_MODE_PAYLOAD } dw_payload_kind;

enum { DW_FIRST_IDENTITY_BYTES = 136, DW_PAYLOAD_STRUCTS = 2 };

/* The stored form of one item, as some build writes it. */
typedef struct {
    dw_payload_kind kind;
    size_t size;
    size_t later[DW_PAYLOAD_STRUCTS]; /* the later fields of each struct; only a point has two */
} dw_payload;

/* How many fields this build has added to a table since the first release. */
size_t dw_later_fields(dw_table table);

dw_payload dw_payload_ours(dw_payload_kind kind);

/* The form of items of `size` bytes. For points it takes their number of later parameters, and
 * otherwise 0. False unless it is the form of this build or an earlier one. */
bool dw_payload_theirs(dw_payload *form, dw_payload_kind kind, size_t size,
                       size_t later_parameters);

void dw_payload_store(const dw_payload *form, const void *items, size_t count, char *stored);

/* False if a stored value does not fit its field. */
bool dw_payload_load(const dw_payload *form, const char *stored, size_t count, void *items);

#endif
