/* Adds rows at both ends of a table, which continue it as a power law. So every fit has rows on
 * both sides, and the profile turns smoothly into that power law. */
#ifndef DW_SMOOTHING_CONTINUATION_H
#define DW_SMOOTHING_CONTINUATION_H

#include "solver/smoothing/rows.h"

/* Also sets each row's weight and narrowest width. False without memory. */
bool dw_continue_rows(dw_rows *rows, const dw_smoothing_row *given, size_t count);

#endif
