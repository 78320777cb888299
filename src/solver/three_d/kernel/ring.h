/* exp(-z) I_m(z), where I_m is the modified Bessel function, for any real m >= 1.
 *
 * It is the harmonic m of exp(-z (1 - cos Psi)). GSL's function takes a time in proportion to z,
 * and here z reaches 1e20. */
#ifndef DW_THREE_D_KERNEL_RING_H
#define DW_THREE_D_KERNEL_RING_H

#include "solver/simd/elementary.h"

/* From this order on, the expansion is right to 1e-6. */
#define LEAST_DEBYE_ORDER 16

/* Debye's uniform expansion (DLMF 10.41.3). */
INLINE vr debye_ring(double order, vr z) {
    const vr root = vsqrt(order * order + z * z), t = 1 / root, p2 = order * order * t * t;
    const vr u1 = (3 - 5 * p2) / 24, u2 = (81 + p2 * (385 * p2 - 462)) / 1152;
    const vr u3 = (30375 + p2 * (p2 * (765765 - 425425 * p2) - 369603)) / 414720;
    const vr exponent = order * (order / (root + z) - vasinh(order / z));
    return vexp(vmax(exponent, splat(-600))) * vsqrt(t / (2 * M_PI)) *
           (1 + t * (u1 + t * (u2 + t * u3)));
}

/* Lower orders follow by the recurrence, which is stable downwards. */
INLINE vr ring_harmonic(double m, vr z) {
    if (m >= LEAST_DEBYE_ORDER)
        return debye_ring(m, z);
    const int steps = (int)ceil(LEAST_DEBYE_ORDER - m);
    const vr two_over_z = 2 / z;
    vr above = debye_ring(m + steps + 1, z), here = debye_ring(m + steps, z);
    for (int k = steps; k > 0; k--) {
        const vr below = above + (m + k) * two_over_z * here;
        above = here;
        here = below;
    }
    return here;
}

#endif
