/* Finds the rows of old tables that a run can copy. It keeps some 55 bytes for each old row. */
#include "survey/reuse.h"

#include "io/memory.h"
#include "survey/stop.h"
#include "survey/stored.h"
#include "text/message.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { POINTS_BETWEEN_STOP_CHECKS = 1 << 16 };

typedef struct {
    uint64_t key, first_mode;
    uint32_t checksum, table;
} old_row;

typedef struct {
    size_t first; /* of its rows among those of all tables */
    uint64_t matched;
    dw_message unusable; /* why none of its rows can match, or "" */
} old_table;

typedef struct {
    const dw_spec *spec;
    dw_disk first_point; /* a parameter that is NaN here is no input */
    old_table *tables;
    old_row *rows;
    size_t count, capacity;
    uint32_t *slots; /* a hash table of 1 + the place in `rows`, with 0 for a free slot */
    size_t slot_count;
    /* While a table is read: its number, its modes so far, and the row that has the next mode. */
    uint32_t table;
    uint64_t modes;
    size_t owner;
} matcher;

uint32_t dw_rows_checksum(uint32_t before, dw_row_kind kind, const void *rows, size_t count) {
    const size_t bytes = count * dw_row_layout_of(kind)->row_size;
    return count ? (uint32_t)crc32_z(before, rows, bytes) : before;
}

/* The hash of the inputs. The other parameters follow from those, and a worker compares them all.
 */
static uint64_t key_of(const matcher *self, const dw_disk *disk) {
    double values[DW_PARAMETERS], given[DW_PARAMETERS];
    memcpy(values, disk, sizeof values);
    memcpy(given, &self->first_point, sizeof given);
    uint64_t key = 0;
    for (size_t i = 0; i < DW_PARAMETERS; i++)
        key = dw_hash_real(key, isnan(given[i]) || isnan(values[i]) ? NAN : values[i]);
    return key;
}

static bool take_rows(void *context, dw_row_kind kind, const void *rows, size_t count) {
    matcher *self = context;
    const dw_result_row *row = rows;
    self->rows = dw_must_grow(self->rows, &self->capacity, self->count + count, sizeof(old_row));
    for (size_t i = 0; i < count; i++) {
        self->rows[self->count++] = (old_row){key_of(self, &row[i].disk), self->modes,
                                              dw_rows_checksum(0, kind, &row[i], 1), self->table};
        self->modes += self->spec->settings.modes ? (uint64_t)row[i].result.modes : 0;
    }
    return dw_stop_wanted() == DW_GO_ON;
}

static bool take_modes(void *context, dw_row_kind kind, const void *rows, size_t count) {
    matcher *self = context;
    const dw_mode_row *mode = rows;
    for (size_t i = 0; i < count; i++, self->modes++) {
        while (self->owner + 1 < self->count &&
               self->rows[self->owner + 1].first_mode <= self->modes)
            self->owner++;
        old_row *owner = &self->rows[self->owner];
        owner->checksum = dw_rows_checksum(owner->checksum, kind, &mode[i], 1);
    }
    return dw_stop_wanted() == DW_GO_ON;
}

/* Whether a row of this table is what the run would compute for the same point. */
static bool can_match(const matcher *self, const dw_h5_table *table, const dw_identity *wanted,
                      dw_message *why) {
    if (!dw_identity_same_model(&table->identity, wanted, why))
        return false;
    if (*table->unknown.text || table->lacks_columns)
        return dw_explain(why, "it has other columns or settings than this diskwake");
    const dw_field *field = NULL;
    for (size_t i = 0; (field = dw_fields(DW_DISK_FIELDS, i)); i++)
        if (isnan(dw_field_get(field, &self->first_point)) &&
            dw_h5_table_has_input(table, field->name))
            return dw_explain(why, "its spec gives %s, and this one does not", field->name);
    return true;
}

static void read_rows(matcher *self, const dw_h5_table *table, dw_error *error) {
    self->modes = 0;
    self->owner = self->count;
    if (dw_h5_table_visit(table, DW_RESULT_ROWS, take_rows, self, error) &&
        self->count > self->owner) {
        self->modes = 0;
        (void)dw_h5_table_visit(table, DW_MODE_ROWS, take_modes, self, error);
    }
    if (self->count >= UINT32_MAX)
        dw_error_refuse(error, "the tables to reuse have over 4e9 rows: give fewer");
}

static bool read_table(matcher *self, const char *path, const dw_identity *wanted,
                       dw_error *error) {
    old_table *own = &self->tables[self->table];
    own->first = self->count;
    dw_stored stored = dw_stored_open(path, error);
    if (stored.state == DW_UNFINISHED)
        dw_error_refuse(error, "%s is unfinished: resume its run first, or do not reuse it", path);
    if (stored.state == DW_FINISHED && can_match(self, &stored.table, wanted, &own->unusable))
        read_rows(self, &stored.table, error);
    dw_stored_close(&stored);
    if (dw_error_is_set(error))
        self->count = own->first;
    return !dw_error_is_set(error);
}

/* The slot that has this key, or else the free one for it. */
static uint32_t *slot_of(const matcher *self, uint64_t key) {
    size_t at = key % self->slot_count;
    while (self->slots[at] && self->rows[self->slots[at] - 1].key != key)
        at = at + 1 < self->slot_count ? at + 1 : 0;
    return &self->slots[at];
}

/* Of several rows with one point, the first serves. */
static void index_rows(matcher *self) {
    self->slot_count = 2 * self->count;
    self->slots = dw_must_alloc(self->slot_count, sizeof *self->slots);
    for (size_t i = self->count; i > 0; i--)
        *slot_of(self, self->rows[i - 1].key) = (uint32_t)i;
}

static void match_points(matcher *self, const dw_solver *solver, const dw_identity *wanted,
                         dw_matches *matches) {
    dw_points points = dw_points_listed(&self->spec->points);
    size_t capacity = 0;
    for (uint64_t index = wanted->first; index < wanted->first + wanted->rows; index++) {
        if (index % POINTS_BETWEEN_STOP_CHECKS == 0 && dw_stop_wanted() != DW_GO_ON)
            break;
        dw_disk disk = dw_points_at(&points, index);
        if (disk.b == DW_MATCHED_SOFTENING)
            disk = dw_with_local_values(solver, &disk);
        const size_t found = *slot_of(self, key_of(self, &disk));
        if (!found)
            continue;
        const old_row *row = &self->rows[found - 1];
        old_table *table = &self->tables[row->table];
        table->matched++;
        matches->items =
            dw_must_grow(matches->items, &capacity, matches->count + 1, sizeof(dw_match));
        matches->items[matches->count++] =
            (dw_match){(uint32_t)index, row->table, (uint32_t)(found - 1 - table->first),
                       row->checksum, row->first_mode};
    }
    free(points.values);
}

static void report(const matcher *self, const dw_old_tables *old, const dw_identity *wanted,
                   FILE *notes) {
    for (size_t i = 0; i < old->named; i++) {
        const old_table *table = &self->tables[i];
        if (table->matched)
            (void)fprintf(notes, "Reusing %" PRIu64 " row%s of %s.\n", table->matched,
                          table->matched == 1 ? "" : "s", old->paths[i]);
        else if (*table->unusable.text)
            (void)fprintf(notes, "No row of %s is reused: %s.\n", old->paths[i],
                          table->unusable.text);
        else
            (void)fprintf(notes,
                          "No row of %s is reused: it has no point of this %s%s. Each parameter "
                          "must be the same to the last digit.\n",
                          old->paths[i], wanted->shards > 1 ? "shard" : "survey",
                          i > 0 ? " that the tables before it lack" : "");
    }
}

bool dw_reuse_match(dw_matches *matches, const dw_old_tables *old, const dw_spec *spec,
                    const dw_solver *solver, const dw_identity *identity, FILE *notes,
                    dw_error *error) {
    *matches = (dw_matches){0};
    matcher self = {.spec = spec,
                    .first_point = dw_points_at(&spec->points, 0),
                    .tables = dw_must_alloc(old->count, sizeof(old_table))};
    for (; self.table < old->count && !dw_error_is_set(error); self.table++)
        (void)read_table(&self, old->paths[self.table], identity,
                         self.table < old->named ? error : &(dw_error){0});
    const bool ok = !dw_error_is_set(error);
    if (ok && self.count > 0 && dw_stop_wanted() == DW_GO_ON) {
        index_rows(&self);
        match_points(&self, solver, identity, matches);
    }
    if (ok && dw_stop_wanted() == DW_GO_ON)
        report(&self, old, identity, notes);
    free(self.slots);
    free(self.rows);
    free(self.tables);
    return ok;
}

/* The number of matches before a point. */
static size_t count_before(const dw_matches *matches, uint64_t index) {
    size_t low = 0, high = matches->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (matches->items[middle].index < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

dw_matches dw_matches_between(const dw_matches *matches, uint64_t from, uint64_t to) {
    const size_t first = count_before(matches, from), count = count_before(matches, to) - first;
    return (dw_matches){count ? matches->items + first : NULL, count};
}
