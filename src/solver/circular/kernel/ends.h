/* The ends of the paths of a circular orbit's modes. */
#ifndef DW_CIRCULAR_KERNEL_ENDS_H
#define DW_CIRCULAR_KERNEL_ENDS_H

#include "solver/circular/kernel/context.h"
#include "solver/ode/kernel/conditions.h"

/* The end of each lane's path, which stands at `radius`. */
end end_at(const context *c, dw_side side, vr radius) DW_PER_TYPE(end_at);

#endif
