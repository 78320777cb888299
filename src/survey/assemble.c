/* The journal's extents are grouped into pieces, and each round writes one piece from each rank.
 * The pieces of a round are adjacent, so a collective write has no gaps, and memory stays bounded.
 */
#include "survey/assemble.h"

#include "io/files.h"
#include "io/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PIECE_BYTES ((uint64_t)1 << 20)

typedef struct {
    dw_extent extent;
    uint64_t piece;
    uint64_t before[DW_ROW_KINDS]; /* the table's rows before the extent */
} placement;

typedef struct {
    const dw_team *team;
    const char *folder;
    placement *placements; /* this rank's, in order */
    size_t count, next;
    dw_table_file table;
    dw_row_buffer buffer;
    dw_summary summary;
} assembly;

/* Rank 0 sorts the extents by the rank that is to write them. Returns the number of pieces. */
static uint64_t place(const dw_extents *extents, int ranks, placement *sorted, int *counts) {
    uint64_t total = 0;
    for (size_t i = 0; i < extents->count; i++)
        total += extents->items[i].end - extents->items[i].offset;
    const uint64_t piece_bytes = total / ranks < PIECE_BYTES ? total / ranks : PIECE_BYTES;

    placement *ordered = dw_must_alloc(extents->count, sizeof *ordered);
    placement next = {0};
    uint64_t filled = 0;
    for (size_t i = 0; i < extents->count; i++) {
        if (i > 0 && filled >= piece_bytes) {
            next.piece++;
            filled = 0;
        }
        next.extent = extents->items[i];
        ordered[i] = next;
        counts[next.piece % ranks]++;
        filled += next.extent.end - next.extent.offset;
        next.before[DW_RESULT_ROWS] += next.extent.count;
        next.before[DW_MODE_ROWS] += next.extent.modes;
    }
    size_t *slots = dw_must_alloc((size_t)ranks, sizeof *slots);
    for (int rank = 1; rank < ranks; rank++)
        slots[rank] = slots[rank - 1] + (size_t)counts[rank - 1];
    for (size_t i = 0; i < extents->count; i++)
        sorted[slots[ordered[i].piece % ranks]++] = ordered[i];
    free(slots);
    free(ordered);
    return extents->count ? next.piece + 1 : 0;
}

/* Gives each rank its placements, and returns the number of rounds. */
static uint64_t deal(assembly *self, const dw_extents *extents) {
    const dw_team *team = self->team;
    placement *sorted = dw_must_alloc(extents->count, sizeof *sorted);
    int *counts = dw_must_alloc((size_t)team->size, sizeof *counts);
    const uint64_t pieces = team->rank == 0 ? place(extents, team->size, sorted, counts) : 0;
    self->placements = dw_team_scatter(team, sorted, counts, sizeof *sorted, &self->count);
    free(counts);
    free(sorted);
    return (dw_team_max(team, pieces) + team->size - 1) / team->size;
}

/* A rank that fails, or has no piece, still joins the collective writes. */
static void write_round(assembly *self, uint64_t round, dw_error *error) {
    const uint64_t piece = round * self->team->size + self->team->rank;
    const size_t first = self->next;
    dw_row_buffer *buffer = &self->buffer;
    dw_row_buffer_clear(buffer);
    for (; self->next < self->count && self->placements[self->next].piece == piece; self->next++)
        (void)dw_journal_replay(self->folder, &self->placements[self->next].extent,
                                dw_row_buffer_collect, buffer, error);
    if (dw_error_is_set(error))
        dw_row_buffer_clear(buffer);
    dw_team_wait(self->team);
    for (int kind = 0; kind < DW_ROW_KINDS; kind++) {
        if (self->table.counts[kind] == 0)
            continue;
        const uint64_t before = first < self->next ? self->placements[first].before[kind] : 0;
        (void)dw_table_write(&self->table, kind, before, buffer->rows[kind], buffer->counts[kind],
                             error);
        dw_summary_count(&self->summary, kind, buffer->rows[kind], buffer->counts[kind]);
    }
}

static void gather_summary(const assembly *self, dw_summary *summary) {
    size_t count = 0;
    dw_summary *all = dw_team_gather(self->team, &self->summary, 1, sizeof *all, &count);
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
    const dw_team *team = self->team;
    const uint64_t rounds = deal(self, &journal->points);
    dw_stop stop = DW_GO_ON;
    for (uint64_t round = 0; round < rounds && stop == DW_GO_ON; round++) {
        write_round(self, round, error);
        const dw_stop wanted = round + 1 < rounds ? stop_wanted() : DW_GO_ON;
        stop = (dw_stop)dw_team_max(team, dw_error_is_set(error) ? DW_STOP_FOR_ERROR : wanted);
    }
    (void)dw_table_close(&self->table, error);
    gather_summary(self, summary);
    dw_row_buffer_free(&self->buffer);
    free(self->placements);
    return dw_team_agree(team, error) ? stop : DW_STOP_FOR_ERROR;
}

/* Rank 0 writes the table without MPI-IO, while any others wait. */
static dw_stop write_alone(const dw_team *team, const dw_journal *journal, const char *path,
                           const dw_table_heading *heading, dw_summary *summary, dw_error *error) {
    const dw_team alone = {.size = 1};
    assembly self = {.team = &alone, .folder = journal->folder, .summary = dw_summary_new()};
    dw_stop stop = DW_GO_ON;
    if (team->rank == 0 && dw_table_create(&self.table, path, heading, error))
        stop = write_rows(&self, journal, summary, error);
    return dw_team_agree(team, error) ? (dw_stop)dw_team_max(team, stop) : DW_STOP_FOR_ERROR;
}

static bool prepare(const dw_team *team, const char *path, const dw_table_heading *heading,
                    dw_error *error) {
    if (team->rank == 0)
        (void)dw_table_prepare(path, heading, error);
    dw_team_wait(team);
    if (access(path, W_OK) != 0) /* a collective open that only some ranks manage may hang */
        dw_file_unwritable(path, errno, error);
    return dw_team_agree(team, error);
}

dw_stop dw_assemble(const dw_team *team, const dw_journal *journal, const char *path,
                    const dw_table_heading *heading, dw_summary *summary, dw_error *error) {
    if (team->size == 1)
        return write_alone(team, journal, path, heading, summary, error);
    if (!prepare(team, path, heading, error))
        return DW_STOP_FOR_ERROR;
    assembly self = {.team = team, .folder = journal->folder, .summary = dw_summary_new()};
    const bool shared = dw_table_share(&self.table, path, MPI_COMM_WORLD);
    if (!dw_team_max(team, !shared))
        return write_rows(&self, journal, summary, error);

    /* ROMIO, the MPI-IO of most MPIs, takes what precedes a colon for the name of a file system. */
    if (team->rank == 0)
        (void)fprintf(stderr, "MPI-IO cannot open the table%s, so one rank writes it.\n",
                      strchr(path, ':') ? ", perhaps because of the colon in its path" : "");
    return write_alone(team, journal, path, heading, summary, error);
}
