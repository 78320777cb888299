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
#ifndef DW_SMOOTHING_WIDTHS_H
#define DW_SMOOTHING_WIDTHS_H

#include "solver/smoothing/rows.h"

/* No fit is wider than this in x, unless the spacing of the rows asks for it. */
#define DW_WIDEST_TABLE_FIT 0.6

/* Sets each row's weight and narrowest width. */
void dw_set_spacing(dw_rows *rows);

/* After that, sets each row's width. False without memory. */
bool dw_choose_widths(dw_rows *rows);

#endif
