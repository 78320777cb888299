/* The width of the fit at each row.
 *
 * A fit that is too narrow follows the noise, and one that is too wide loses the shape. In both
 * cases it changes quickly with its width. So each row takes the width at which the fit changes
 * least, the "quasi-optimal" choice of Tikhonov and Glasko. That needs no estimate of the noise:
 *
 *   a smooth, exact table     the widest fit that changes nothing
 *   rounded or noisy rows     as wide as the shape allows
 *   a kink or a jump          about a scale height
 *   a coarse table            about the spacing of its rows */
#include "solver/error_estimate.h"
#include "solver/smoothing/steps.h"

#include <math.h>
#include <stdlib.h>

/* The width changes by at most this much per unit of ln r, so that no wide fit reaches into the
 * region of a narrow one. */
#define WIDTH_SLOPE 0.2

/* Raises one member of the rows as little as possible, so that it changes by at most WIDTH_SLOPE
 * per unit of x. With `sign` -1, it lowers it instead. */
static void limit_slope(dw_rows *rows, size_t member_offset, double sign) {
    for (int direction = 1; direction >= -1; direction -= 2) {
        dw_smoothing_row *row = direction > 0 ? rows->row : rows->row + rows->count - 1;
        for (size_t i = 1; i < rows->count; i++, row += direction) {
            const double here = *(const double *)((const char *)row + member_offset);
            const double bound = sign * here - WIDTH_SLOPE * fabs(row[direction].x - row->x);
            double *next = (double *)((char *)(row + direction) + member_offset);
            *next = sign * fmax(sign * *next, bound);
        }
    }
}

/* No fit is narrower than the spacing of the rows, or than this multiple of the aspect ratio. */
#define FIT_OVER_THICKNESS 0.04

void dw_set_spacing(dw_rows *rows) {
    for (size_t i = 0; i < rows->count; i++) {
        dw_smoothing_row *row = &rows->row[i];
        const double before = i ? row->x - row[-1].x : 0;
        const double after = i + 1 < rows->count ? row[1].x - row->x : 0;
        row->weight = (before + after) / 2;
        row->narrowest =
            fmax(fmax(before, after), fmin(FIT_OVER_THICKNESS * row->height, DW_WIDEST_TABLE_FIT));
    }
    limit_slope(rows, offsetof(dw_smoothing_row, narrowest), 1);
}

/* One row's search, which tries ever wider fits. */
typedef struct {
    double least; /* weighted change so far */
    bool ended;
    double change; /* of the width at hand, near this row; 0 if it was not measured here */
    double chosen; /* width */
} search;

static bool wants(const dw_smoothing_row *row, const search *s, double width) {
    return !s->ended && width >= row->narrowest;
}

/* Measures the change about once per width, and spreads it to the rows in reach. */
static void measure(const dw_rows *rows, search *searches, double width) {
    double next = rows->x_low;
    for (size_t i = 0; i < rows->count; i++) {
        const dw_smoothing_row *row = &rows->row[i];
        if (row->x < next || row->x > rows->x_high || width < row->narrowest)
            continue;
        next = row->x + 0.7 * width;
        const double reach =
            fmax(DW_CHANGE_REACH_WIDTHS * width,
                 DW_CHANGE_REACH_HEIGHTS * fmin(row->height, DW_WIDEST_TABLE_FIT / 4));
        const size_t first = dw_row_at(rows, row->x - reach),
                     last = dw_row_at(rows, row->x + reach);
        bool wanted = false;
        for (size_t j = first; j <= last && !wanted; j++)
            wanted = wants(&rows->row[j], &searches[j], width);
        if (!wanted)
            continue;
        const dw_local_fit fit = dw_fit_locally(rows, row->x, width, DW_FIT_TERMS);
        const double change = dw_change_on_widening(rows, &fit, row->height);
        for (size_t j = first; j <= last; j++)
            searches[j].change = change > searches[j].change ? change : searches[j].change;
    }
}

/* A wider fit is taken if its weighted change is within the first factor of the least so far, or
 * if its change is negligible. The search ends once it is past the last factor. */
#define WIDER_FIT_MARGIN 1.1
#define NEGLIGIBLE_CHANGE 1e-7
#define HOPELESS_FIT_MARGIN 3

static void judge(const dw_smoothing_row *row, double width, search *s) {
    const double weighted = s->change * pow(1 + width / row->height, DW_WIDTH_PENALTY);
    s->least = fmin(s->least, weighted);
    if (s->change <= NEGLIGIBLE_CHANGE || weighted <= WIDER_FIT_MARGIN * s->least)
        s->chosen = width;
    else
        s->ended = width > row->height && weighted > HOPELESS_FIT_MARGIN * s->least;
}

bool dw_choose_widths(dw_rows *rows) {
    search *searches = calloc(rows->count, sizeof *searches);
    if (!searches)
        return false;
    double narrowest = INFINITY;
    for (size_t i = 0; i < rows->count; i++) {
        searches[i] = (search){.least = INFINITY, .chosen = rows->row[i].narrowest};
        narrowest = fmin(narrowest, rows->row[i].narrowest);
    }
    for (int step = (int)floor(log(narrowest / DW_WIDEST_TABLE_FIT) / log(DW_WIDTH_RATIO));
         step <= 0; step++) {
        const double width = DW_WIDEST_TABLE_FIT * pow(DW_WIDTH_RATIO, step);
        measure(rows, searches, width);
        for (size_t i = 0; i < rows->count; i++) {
            if (wants(&rows->row[i], &searches[i], width))
                judge(&rows->row[i], width, &searches[i]);
            searches[i].change = 0;
        }
    }

    /* Where neighbours disagree, the narrower fit wins, but only down to a scale height. */
    for (size_t i = 0; i < rows->count; i++) {
        dw_smoothing_row *row = &rows->row[i];
        row->width = searches[i].chosen;
        row->narrowest = fmax(row->narrowest, fmin(row->width, row->height));
    }
    free(searches);
    limit_slope(rows, offsetof(dw_smoothing_row, width), -1);
    limit_slope(rows, offsetof(dw_smoothing_row, narrowest), 1);
    for (size_t i = 0; i < rows->count; i++)
        rows->row[i].width = fmax(rows->row[i].width, rows->row[i].narrowest);
    return true;
}
