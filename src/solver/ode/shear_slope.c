/* Here `number` is complex. */
#include "solver/ode/shear_slope.h"

#include "physics/fluid.h"

double dw_shear_slope(const dw_model *model, double r, double step) {
    return cimag(dw_gas_at(model, r + step * I).shear) / step;
}
