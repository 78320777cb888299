/* The sum over m in three dimensions, with the settings m_min, m_max and modes. */
#ifndef DW_THREE_D_OVER_M_H
#define DW_THREE_D_OVER_M_H

#include "solver/circular/series.h"

/* As dw_series_plan and dw_series_sum. Only the net torque has a meaning; the other parts are
 * NaN. */
dw_code dw_plan_3d(dw_summation *sum, size_t *count);
dw_code dw_sum_3d(dw_summation *sum, const dw_mode *known, size_t count, dw_total *total);

#endif
