/* The ends of a path in gas with a cooling time, whose equations are complex on the real axis. */
#ifndef DW_ODE_KERNEL_COMPLEX_END_H
#define DW_ODE_KERNEL_COMPLEX_END_H

#include "solver/ode/kernel/complex_cell.h"

#include "solver/ode/kernel/end_panel.h"

typedef struct {
    vr value, error;
    vr size; /* the integral of the integrand's size */
    vr last; /* the integrand's size at the last node, over its mean */
} slow_integral;

/* The torque of the slow solution, from a panel's first node to its last. The nodes' source is that
 * of (eta - Phi, U), less its term -Phi'. Phi at node j is potential[j]. An error below `enough`
 * needs no more terms of the series. */
slow_integral slow_torque_on(const end_panel *p, const vr *potential, vr enough)
    DW_PER_TYPE(slow_torque_on);

#endif
