/* Omega'', which the formulas of the gas do not give. */
#ifndef DW_ODE_SHEAR_SLOPE_H
#define DW_ODE_SHEAR_SLOPE_H

#include "physics/model.h"

/* Takes an imaginary step, which may be tiny because nothing is subtracted. */
double dw_shear_slope(const dw_model *model, double r, double step);

#endif
