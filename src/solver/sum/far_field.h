/* The flag far_field. The lowest modes feel the secondary's field far from it, where every field is
 * only a guess. A row is flagged if their torque differs too much between the model's field and its
 * far_reference. */
#ifndef DW_SUM_FAR_FIELD_H
#define DW_SUM_FAR_FIELD_H

#include "solver/sum/summation.h"

/* The check takes two steps, one on each side of the sum. The first poses the lowest band, which
 * the sum then uses, and gives a rough torque of the reference field. */
dw_code dw_far_field_begin(dw_summation *sum, double *reference_torque);

/* The second compares it with sum->solved, and adds the flag to *flags. */
dw_code dw_far_field_finish(dw_summation *sum, double reference_torque, int *flags);

#endif
