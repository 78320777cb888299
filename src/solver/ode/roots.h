/* Brent's method, from GSL. */
#ifndef DW_ODE_ROOTS_H
#define DW_ODE_ROOTS_H

#include <gsl/gsl_roots.h>

/* The root of function(x, context) between two points, to rounding. If the function has the same
 * sign at both, it returns the one with the smaller value. `solver` is only work space. */
double dw_root(gsl_root_fsolver *solver, double (*function)(double, void *), void *context,
               double x0, double x1);

#endif
