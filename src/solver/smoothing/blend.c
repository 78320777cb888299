#include "solver/smoothing/steps.h"

#include <math.h>

/* A fit counts for nothing where its weight has fallen by this many e-folds. */
#define LEAST_WEIGHT 60.0

/* Its weight has fallen that far within this many neighbours. */
enum { NEIGHBOURS = 40 };

static double width_at(const dw_rows *rows, double x) {
    const size_t i = dw_row_at(rows, x);
    const dw_smoothing_row *row = &rows->row[i];
    return i + 1 < rows->count
               ? row->width + (row[1].width - row->width) * (x - row->x) / (row[1].x - row->x)
               : row->width;
}

/* Fits are blended over this part of their width, and stand the second part apart. */
#define BLEND_WIDTH 0.7
#define BLEND_SPACING 0.6

bool dw_blend_fits(dw_blend *blend, const dw_rows *rows) {
    for (double x = rows->x_low;
         blend->count == 0 || blend->part[blend->count - 1].fit.centre < rows->x_high;) {
        dw_blend_part *part = dw_reserve(&blend->memory, blend->count + 1, sizeof *part);
        if (!part)
            return false;
        blend->part = part;
        part += blend->count++;
        part->fit = dw_fit_locally(rows, x, width_at(rows, x), DW_FIT_TERMS);
        part->uncertainty =
            dw_change_on_widening(rows, &part->fit, rows->row[dw_row_at(rows, x)].height);
        x += BLEND_SPACING * part->fit.width;
    }
    return true;
}

size_t dw_blend_part_at(const dw_blend *blend, double x) {
    return dw_last_at_or_below(blend->part, blend->count, sizeof *blend->part,
                               offsetof(dw_blend_part, fit.centre), x);
}

void dw_blend_at(const dw_blend *blend, double x, double y[DW_CURVES]) {
    const size_t nearest = dw_blend_part_at(blend, x);
    double total = 0, sum[DW_CURVES] = {0};
    for (size_t i = nearest > NEIGHBOURS ? nearest - NEIGHBOURS : 0;
         i < blend->count && i <= nearest + NEIGHBOURS; i++) {
        const dw_local_fit *fit = &blend->part[i].fit;
        const double t = (x - fit->centre) / fit->width;
        /* The fourth power keeps a wide fit out of the region of narrow ones. */
        const double fall = t * t * (1 + t * t / 50) / (2 * BLEND_WIDTH * BLEND_WIDTH);
        if (fall > LEAST_WEIGHT)
            continue;
        const double weight = exp(-fall);
        total += weight;
        for (int curve = 0; curve < DW_CURVES; curve++) {
            double value = 0;
            for (int k = DW_FIT_TERMS - 1; k >= 0; k--)
                value = value * t + fit->power[k][curve];
            sum[curve] += weight * value;
        }
    }
    for (int curve = 0; curve < DW_CURVES; curve++)
        y[curve] = sum[curve] / total;
}
