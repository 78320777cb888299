/* Fills a panel of the source's table. The lanes hold its radii. For each instant, a sum over
 * angles gives the harmonic m. One Fourier transform in time then gives every n. */
#ifndef DW_ECCENTRIC_TABULATE_H
#define DW_ECCENTRIC_TABULATE_H

#include "solver/eccentric/source_harmonics.h"

void fill_panel(const dw_model *model, const dw_source_harmonics *table, dw_harmonics_panel *panel)
    DW_PER_TYPE(fill_panel);

#endif
