#include "solver/ode/roots.h"

#include <float.h>
#include <math.h>

/* GSL would abort the process on a value that is not finite. A zero ends the search instead. */
static double finite_value(double x, void *function) {
    const double value = GSL_FN_EVAL((gsl_function *)function, x);
    return isfinite(value) ? value : 0;
}

double dw_root(gsl_root_fsolver *solver, double (*function)(double, void *), void *context,
               double x0, double x1) {
    const double f0 = function(x0, context), f1 = function(x1, context);
    if (!(f0 * f1 < 0) || !isfinite(f0 - f1))
        return fabs(f0) < fabs(f1) ? x0 : x1;

    gsl_function plain = {function, context}, wrapped = {finite_value, &plain};
    gsl_root_fsolver_set(solver, &wrapped, fmin(x0, x1), fmax(x0, x1));
    for (int i = 0; i < 100 && solver->x_upper - solver->x_lower > 2 * DBL_EPSILON * solver->root;
         i++) {
        const double before = solver->root;
        gsl_root_fsolver_iterate(solver);
        if (i > 0 && solver->root == before)
            break;
    }
    return solver->root;
}
