/* The scales near the secondary, where corotation and the kink of its field lie close together. */
#ifndef DW_THREE_D_SCALES_H
#define DW_THREE_D_SCALES_H

#include "solver/ode/pattern.h"
#include "solver/three_d/level.h"

typedef struct {
    const dw_pattern *pattern; /* of the midplane */
    double height;             /* H at the orbit */
    double m_scale;            /* the mode whose wavelength along the orbit is 2 pi H */
    double offset;             /* x_c: the distance from the secondary to corotation */
    double clearance;          /* d_c: the least distance of corotation from the path */
    double tip;     /* the cells within this distance of the orbit are short; usually 0 */
    double shear;   /* |Omega'| */
    double winding; /* an inertial wave turns by sqrt(n) / m times this per e-fold in x */
} dw_scales;

dw_scales dw_scales_of(const dw_pattern *pattern);

/* Eq. (28): delta_n / (i m u^t). */
double dw_damping(const dw_scales *scales, const dw_level *level, double m, double root_n);

#endif
