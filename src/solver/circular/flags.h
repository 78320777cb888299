/* The flags that need a comparison, besides those of sum/report.h:
 *
 *   far_field         the lowest modes differ between the model's field and its far_reference
 *   inner_boundary    the modes that feel the inner edge differ between `radiative` and `open`, or
 *                     with the place of an open end */
#ifndef DW_CIRCULAR_FLAGS_H
#define DW_CIRCULAR_FLAGS_H

#include "solver/sum/summation.h"

/* Sets the flags of the disk at hand, after it has been summed. */
dw_code dw_find_flags(dw_summation *sum, dw_result *result);

#endif
