/* The condition at an end of the path: y is the slow, forced solution plus an outgoing wave. */
#ifndef DW_THREE_D_KERNEL_ENDS_H
#define DW_THREE_D_KERNEL_ENDS_H

#include "solver/three_d/kernel/equations.h"

/* The line of the first solve at the start of a mode's outermost cell, whose equations are given.
 * If the closing leg follows that cell, the line's torque includes all that lies past it. */
line line_at_end(const context *c, place outermost, const equations *eq, const weights *w)
    DW_PER_TYPE(vertical_line_at_end);

#endif
