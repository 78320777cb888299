/* The sum over m in three dimensions, with the settings m_min, m_max and modes. */
#ifndef DW_THREE_D_OVER_M_H
#define DW_THREE_D_OVER_M_H

#include "solver/sum/summation.h"

/* The `plan` and the `sum` of dw_kind. */
dw_code dw_plan_3d(dw_summation *sum, size_t *count);
dw_code dw_sum_3d(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result);

#endif
