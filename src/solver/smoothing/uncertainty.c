#include "physics/background/table.h"
#include "solver/smoothing/smoothing.h"

#include <math.h>

/* The torque in Gamma0 from a change of slope of 1, which begins at a distance in ln r from the
 * orbit and lasts for a length. The torque density falls as the fourth power of the distance, and
 * the change of density grows with the length. */
static double influence(double distance, double length, double h0) {
    const double heights = distance / h0, lengths = distance / length;
    return fmin(length / h0, 1) / ((1 + heights * heights) * (1 + lengths * lengths));
}

dw_table_uncertainty dw_table_uncertainty_of(const dw_model *model) {
    const dw_disk_table *table = model->background.table;
    if (!table)
        return (dw_table_uncertainty){0, 0};
    const double x = log(model->orbit.a), h0 = model->disk.h0;
    double squares = 0;
    for (const dw_disk_table_piece *piece = table->piece + 1;
         piece + 1 < table->piece + table->count; piece++) {
        const double distance = x < piece->start ? piece->start - x
                                : x > piece->end ? x - piece->end
                                                 : 0;
        const double error =
            piece->uncertainty * influence(distance, piece->end - piece->start, h0);
        squares += error * error;
    }

    /* The Lindblad resonances span about an e-fold in radius. */
    double continuation = influence(log(table->r_last) - x, 1, h0);
    if (table->r_first > model->background.r_inner)
        continuation += influence(x - log(table->r_first), 1, h0);
    return (dw_table_uncertainty){sqrt(squares), continuation};
}
