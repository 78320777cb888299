#include "solver/smoothing/steps.h"

#include <math.h>
#include <string.h>

/* The continuation is no steeper than this in either curve. */
#define STEEPEST_CONTINUATION 10.0

/* The added rows are this much further apart for each unit of x from the end. */
#define SPACING_GROWTH 0.1

/* The table's own rows have no effect past this many of the widest fits. */
#define INFLUENCE_WIDTHS 9.0

/* The tangent at an end, from a parabola over a scale height or a few rows. */
static dw_power_law tangent_at(const dw_rows *given, const dw_smoothing_row *end) {
    const double width = fmax(fmin(end->height, DW_WIDEST_TABLE_FIT), 2 * end->narrowest);
    const dw_local_fit fit = dw_fit_locally(given, end->x, width, given->count > 2 ? 3 : 2);
    dw_power_law law = {.x0 = end->x};
    for (int curve = 0; curve < DW_CURVES; curve++) {
        law.value[curve] = fit.power[0][curve];
        law.slope[curve] =
            fmin(fmax(fit.power[1][curve] / width, -STEEPEST_CONTINUATION), STEEPEST_CONTINUATION);
    }
    return law;
}

/* Adds rows from `end` outward for a length in x, or only counts them if `write` is false. */
static size_t add_rows(dw_smoothing_row *end, int direction, const dw_power_law *law, double length,
                       double widest, bool write) {
    size_t count = 0;
    for (double distance = 0; distance < length;) {
        distance += fmin(end->narrowest + SPACING_GROWTH * distance, widest);
        count++;
        if (!write)
            continue;
        dw_smoothing_row *row = end + direction * (ptrdiff_t)count;
        *row = (dw_smoothing_row){.x = end->x + direction * distance, .height = end->height};
        for (int curve = 0; curve < DW_CURVES; curve++)
            row->y[curve] = law->value[curve] + law->slope[curve] * direction * distance;
    }
    return count;
}

bool dw_continue_rows(dw_rows *rows, const dw_smoothing_row *given, size_t count) {
    dw_smoothing_row *row = dw_reserve(&rows->memory, count, sizeof *row);
    if (!row)
        return false;
    rows->row = memcpy(row, given, count * sizeof *row);
    rows->count = count;
    dw_set_spacing(rows);
    rows->below = tangent_at(rows, row);
    rows->above = tangent_at(rows, row + count - 1);

    const double widest = fmax(DW_WIDEST_TABLE_FIT, fmax(row->narrowest, row[count - 1].narrowest));
    const double length = 2 * INFLUENCE_WIDTHS * widest;
    rows->x_low = rows->below.x0 - length / 2;
    rows->x_high = rows->above.x0 + length / 2;
    const size_t before = add_rows(row, -1, &rows->below, length, widest, false);
    rows->count += before + add_rows(row + count - 1, 1, &rows->above, length, widest, false);
    rows->row = row = dw_reserve(&rows->memory, rows->count, sizeof *row);
    if (!row)
        return false;
    memmove(row + before, row, count * sizeof *row);
    add_rows(row + before, -1, &rows->below, length, widest, true);
    add_rows(row + before + count - 1, 1, &rows->above, length, widest, true);
    dw_set_spacing(rows);
    return true;
}
