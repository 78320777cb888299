/* The boundary conditions of equations that are real on the real axis. */
#include "solver/ode/kernel/real_cell.h"

#include "solver/ode/kernel/conditions.h"
