/* All ranks together copy a complete journal into a table. */
/* The journal's ranges are grouped into pieces, and each round writes one piece from each rank.
 * The pieces of a round are adjacent, so a collective write has no gaps, and memory stays bounded.
 */
#include "io/files.h"
#include "io/memory.h"
#include "survey/steps.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PIECE_BYTES ((uint64_t)1 << 20)

typedef struct {
    dw_log_range range;
    uint64_t piece;
    uint64_t before[DW_ROW_KINDS]; /* the table's rows before the range */
} placement;

typedef struct {
    const dw_comm *comm;
    const char *folder;
    placement *placements; /* this rank's, in order */
    size_t count, next;
    dw_h5_table table;
    dw_row_buffer buffer;
    dw_summary summary;
} assembly;

/* Rank 0 sorts the ranges by the rank that is to write them. Returns the number of pieces. */
static uint64_t place(const dw_log_ranges *ranges, int ranks, placement *sorted, int *counts) {
    uint64_t total = 0;
    for (size_t i = 0; i < ranges->count; i++)
        total += ranges->items[i].end - ranges->items[i].offset;
    const uint64_t piece_bytes = total / ranks < PIECE_BYTES ? total / ranks : PIECE_BYTES;

    placement *ordered = dw_must_alloc(ranges->count, sizeof *ordered);
    placement next = {0};
    uint64_t filled = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        if (i > 0 && filled >= piece_bytes) {
            next.piece++;
            filled = 0;
        }
        next.range = ranges->items[i];
        ordered[i] = next;
        counts[next.piece % ranks]++;
        filled += next.range.end - next.range.offset;
        next.before[DW_RESULT_ROWS] += next.range.count;
        next.before[DW_MODE_ROWS] += next.range.modes;
    }
    size_t *slots = dw_must_alloc((size_t)ranks, sizeof *slots);
    for (int rank = 1; rank < ranks; rank++)
        slots[rank] = slots[rank - 1] + (size_t)counts[rank - 1];
    for (size_t i = 0; i < ranges->count; i++)
        sorted[slots[ordered[i].piece % ranks]++] = ordered[i];
    free(slots);
    free(ordered);
    return ranges->count ? next.piece + 1 : 0;
}

/* Gives each rank its placements, and returns the number of rounds. */
static uint64_t scatter_placements(assembly *self, const dw_log_ranges *ranges) {
    const dw_comm *comm = self->comm;
    placement *sorted = dw_must_alloc(ranges->count, sizeof *sorted);
    int *counts = dw_must_alloc((size_t)comm->size, sizeof *counts);
    const uint64_t pieces = comm->rank == 0 ? place(ranges, comm->size, sorted, counts) : 0;
    self->placements = dw_comm_scatter(comm, sorted, counts, sizeof *sorted, &self->count);
    free(counts);
    free(sorted);
    return (dw_comm_max(comm, pieces) + comm->size - 1) / comm->size;
}

/* A rank that fails, or has no piece, still joins the collective writes. */
static void write_round(assembly *self, uint64_t round, dw_error *error) {
    const uint64_t piece = round * self->comm->size + self->comm->rank;
    const size_t first = self->next;
    dw_row_buffer *buffer = &self->buffer;
    dw_row_buffer_clear(buffer);
    for (; self->next < self->count && self->placements[self->next].piece == piece; self->next++)
        (void)dw_journal_visit(self->folder, &self->placements[self->next].range,
                               dw_row_buffer_collect, buffer, error);
    if (dw_error_is_set(error))
        dw_row_buffer_clear(buffer);
    dw_comm_barrier(self->comm);
    for (int kind = 0; kind < DW_ROW_KINDS; kind++) {
        if (self->table.counts[kind] == 0)
            continue;
        const uint64_t before = first < self->next ? self->placements[first].before[kind] : 0;
        (void)dw_h5_table_write(&self->table, kind, before, buffer->rows[kind],
                                buffer->counts[kind], error);
        dw_summary_count(&self->summary, kind, buffer->rows[kind], buffer->counts[kind]);
    }
}

static void gather_summary(const assembly *self, dw_summary *summary) {
    size_t count = 0;
    dw_summary *all = dw_comm_gather(self->comm, &self->summary, 1, sizeof *all, &count);
    *summary = dw_summary_new();
    for (size_t i = 0; i < count; i++)
        dw_summary_join(summary, &all[i]);
    free(all);
}

/* USR1 warns that the job's time runs out, and the best use of the rest is to finish the table.
 * If the job is killed before that, the journal is still whole. */
static dw_stop stop_wanted(void) {
    const dw_stop stop = dw_stop_wanted();
    return stop == DW_STOP_FOR_USR1 ? DW_GO_ON : stop;
}

/* Fills the open table, and closes it. */
static dw_stop write_rows(assembly *self, const dw_journal *journal, dw_summary *summary,
                          dw_error *error) {
    const dw_comm *comm = self->comm;
    const uint64_t rounds = scatter_placements(self, &journal->points);
    dw_stop stop = DW_GO_ON;
    for (uint64_t round = 0; round < rounds && stop == DW_GO_ON; round++) {
        write_round(self, round, error);
        const dw_stop wanted = round + 1 < rounds ? stop_wanted() : DW_GO_ON;
        stop = (dw_stop)dw_comm_max(comm, dw_error_is_set(error) ? DW_STOP_FOR_ERROR : wanted);
    }
    (void)dw_h5_table_close(&self->table, error);
    gather_summary(self, summary);
    dw_row_buffer_free(&self->buffer);
    free(self->placements);
    return dw_comm_all_ok(comm, error) ? stop : DW_STOP_FOR_ERROR;
}

/* Rank 0 writes the table without MPI-IO, while any others wait. */
static dw_stop write_alone(const dw_comm *comm, const dw_journal *journal, const char *path,
                           const dw_h5_metadata *metadata, dw_summary *summary, dw_error *error) {

    assembly self = {.comm = &DW_ALONE, .folder = journal->folder, .summary = dw_summary_new()};
    dw_stop stop = DW_GO_ON;
    if (comm->rank == 0 && dw_h5_table_create(&self.table, path, metadata, error))
        stop = write_rows(&self, journal, summary, error);
    return dw_comm_all_ok(comm, error) ? (dw_stop)dw_comm_max(comm, stop) : DW_STOP_FOR_ERROR;
}

static bool prepare(const dw_comm *comm, const char *path, const dw_h5_metadata *metadata,
                    dw_error *error) {
    if (comm->rank == 0)
        (void)dw_h5_table_prepare(path, metadata, error);
    dw_comm_barrier(comm);
    if (access(path, W_OK) != 0) /* a collective open that only some ranks manage may hang */
        dw_file_unwritable(path, errno, error);
    return dw_comm_all_ok(comm, error);
}

dw_stop dw_assemble(const dw_comm *comm, const dw_journal *journal, const char *path,
                    const dw_h5_metadata *metadata, dw_summary *summary, dw_error *error) {
    if (comm->size == 1)
        return write_alone(comm, journal, path, metadata, summary, error);
    if (!prepare(comm, path, metadata, error))
        return DW_STOP_FOR_ERROR;
    assembly self = {.comm = comm, .folder = journal->folder, .summary = dw_summary_new()};
    const bool shared = dw_h5_table_open_shared(&self.table, path, MPI_COMM_WORLD);
    if (!dw_comm_max(comm, !shared))
        return write_rows(&self, journal, summary, error);

    /* ROMIO, the MPI-IO of most MPIs, takes what precedes a colon for the name of a file system. */
    if (comm->rank == 0)
        (void)fprintf(stderr, "MPI-IO cannot open the table%s, so one rank writes it.\n",
                      strchr(path, ':') ? ", perhaps because of the colon in its path" : "");
    return write_alone(comm, journal, path, metadata, summary, error);
}
