/* The equations on the real axis: at the ends of the paths, and in the cells of sweep.h. */
#ifndef DW_CIRCULAR_KERNEL_AXIS_H
#define DW_CIRCULAR_KERNEL_AXIS_H

#include "solver/circular/kernel/context.h"
#include "solver/ode/kernel/conditions.h"

/* The end of each lane's path, which stands at `radius`. */
end end_at(const circular_context *c, dw_side side, vr radius) DW_PER_TYPE(end_at);

#endif
