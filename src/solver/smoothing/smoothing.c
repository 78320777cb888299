/* Takes the steps of smoothing, and cuts the blend into polynomial pieces, each as long as one
 * polynomial can follow it. */
#include "solver/smoothing/smoothing.h"

#include "solver/smoothing/steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = DW_PIECE_TERMS };

/* A piece that fails is shortened by this factor, and the next one tries to be longer by it. */
#define LENGTH_RATIO 1.3

/* No piece is shorter than this part of the fits' width. Only rounding could ask for that. */
#define SHORTEST_PIECE 0.3

/* Interpolates the blend at Chebyshev points that include both ends, so that pieces meet. */
static dw_disk_table_piece piece_between(const dw_blend *blend, double start, double end) {
    dw_disk_table_piece piece = {.start = start, .end = end, .centre = (start + end) / 2};
    double(*power)[DW_CURVES] = piece.power, node[N];
    for (int j = 0; j < N; j++) {
        const double x = piece.centre + (end - start) / 2 * cos(M_PI * j / (N - 1));
        node[j] = x - piece.centre;
        dw_blend_at(blend, x, power[j]);
    }
    /* Divided differences, and then Newton's form multiplied out. */
    for (int curve = 0; curve < DW_CURVES; curve++) {
        for (int k = 1; k < N; k++)
            for (int j = N - 1; j >= k; j--)
                power[j][curve] = (power[j][curve] - power[j - 1][curve]) / (node[j] - node[j - k]);
        for (int k = N - 2; k >= 0; k--)
            for (int j = k; j < N - 1; j++)
                power[j][curve] -= node[k] * power[j + 1][curve];
    }
    return piece;
}

/* A piece's polynomial is within this of the blend. */
#define PIECE_ERROR 1e-11

static bool agrees_at(const dw_blend *blend, const dw_disk_table_piece *piece, double x) {
    double y[DW_CURVES];
    dw_blend_at(blend, x, y);
    for (int curve = 0; curve < DW_CURVES; curve++) {
        double value = 0;
        for (int k = N - 1; k >= 0; k--)
            value = value * (x - piece->centre) + piece->power[k][curve];
        if (!(fabs(value - y[curve]) <= PIECE_ERROR))
            return false;
    }
    return true;
}

/* It is tried between its nodes, and at the centres of the fits, so that it misses no narrow
 * feature. */
static bool follows(const dw_blend *blend, const dw_disk_table_piece *piece) {
    const double half = (piece->end - piece->start) / 2;
    for (int j = 1; j < N - 1; j += 2)
        if (!agrees_at(blend, piece, piece->centre + half * cos(M_PI * (j + 0.5) / (N - 1))))
            return false;
    for (size_t i = dw_blend_part_at(blend, piece->start) + 1;
         i < blend->count && blend->part[i].fit.centre < piece->end; i++)
        if (!agrees_at(blend, piece, blend->part[i].fit.centre))
            return false;
    return true;
}

static double slopes_of(const dw_disk_table_piece *piece) {
    return fabs(piece->power[1][DW_DENSITY_CURVE]) + fabs(piece->power[1][DW_THICKNESS_CURVE]);
}

/* A table's steepness is this number over the width of its pieces. */
#define PIECE_STEEPNESS 0.3

/* The longest piece from `start`, of at most this length. */
static dw_disk_table_piece next_piece(const dw_blend *blend, double start, double length) {
    const size_t first = dw_blend_part_at(blend, start);
    dw_disk_table_piece piece = piece_between(blend, start, start + length);
    while (length > SHORTEST_PIECE * blend->part[first].fit.width && !follows(blend, &piece)) {
        length /= LENGTH_RATIO;
        piece = piece_between(blend, start, start + length);
    }
    piece.steepness = PIECE_STEEPNESS / length;
    for (size_t i = first; i < blend->count && i <= dw_blend_part_at(blend, piece.end) + 1; i++)
        piece.uncertainty = fmax(piece.uncertainty, blend->part[i].uncertainty);
    return piece;
}

static dw_disk_table_piece power_law_piece(const dw_power_law *law, double start, double end) {
    dw_disk_table_piece piece = {.start = start, .end = end, .centre = law->x0};
    memcpy(piece.power[0], law->value, sizeof law->value);
    memcpy(piece.power[1], law->slope, sizeof law->slope);
    return piece;
}

/* Makes cells short before a steep piece too, so that none jumps over it. Then adds the slopes, as
 * for a power law. */
static void spread_steepness(dw_disk_table_piece *piece, size_t count) {
    for (size_t i = 1; i + 1 < count; i++)
        piece[i + 1].steepness = fmax(piece[i + 1].steepness, piece[i].steepness / LENGTH_RATIO);
    for (size_t i = count - 2; i > 0; i--)
        piece[i - 1].steepness = fmax(piece[i - 1].steepness, piece[i].steepness / LENGTH_RATIO);
    for (size_t i = 0; i < count; i++)
        piece[i].steepness += slopes_of(&piece[i]);
}

static bool append(dw_buffer *pieces, size_t *count, dw_disk_table_piece piece) {
    dw_disk_table_piece *all = dw_reserve(pieces, *count + 1, sizeof *all);
    if (all)
        all[(*count)++] = piece;
    return all;
}

static dw_disk_table *cut_into_pieces(const dw_blend *blend, const dw_rows *rows) {
    dw_buffer pieces = {0};
    size_t count = 0;
    double x = rows->x_low, length = rows->x_high - x;
    bool stored = append(&pieces, &count, power_law_piece(&rows->below, -INFINITY, x));
    while (stored && x < rows->x_high) {
        const double room = rows->x_high + blend->part[blend->count - 1].fit.width - x;
        const dw_disk_table_piece piece = next_piece(blend, x, fmin(length, room));
        stored = append(&pieces, &count, piece);
        length = LENGTH_RATIO * (piece.end - x);
        x = piece.end;
    }
    stored = stored && append(&pieces, &count, power_law_piece(&rows->above, x, INFINITY));

    dw_disk_table *table = stored ? calloc(1, sizeof *table + count * sizeof *table->piece) : NULL;
    if (table) {
        table->count = count;
        memcpy(table->piece, pieces.data, count * sizeof *table->piece);
        spread_steepness(table->piece, count);
    }
    dw_release(&pieces);
    return table;
}

dw_disk_table *dw_smooth_table(const dw_smoothing_row *given, size_t count) {
    dw_rows rows = {0};
    dw_blend blend = {0};
    dw_disk_table *table = NULL;
    if (dw_continue_rows(&rows, given, count) && dw_choose_widths(&rows) &&
        dw_blend_fits(&blend, &rows))
        table = cut_into_pieces(&blend, &rows);
    dw_release(&rows.memory);
    dw_release(&blend.memory);
    return table;
}
