/* The midpoint method's equations along one leg.
 *
 * On a fine grid a whole leg is far shorter than any scale on which the equations change. Then they
 * are evaluated at DW_BATCH radii, and a polynomial through those serves all its cells. The
 * equations have a pole near corotation, so what is fitted is their ratio form: doppler, and
 * doppler times the node. */
#ifndef DW_CIRCULAR_KERNEL_MIDPOINT_FIT_H
#define DW_CIRCULAR_KERNEL_MIDPOINT_FIT_H

#include "solver/circular/kernel/damped.h"

/* The parts of a ratio: doppler, the rows of node.slope, and the rows of node.integrand. */
enum {
    DOPPLER_PART,
    SLOPE_PARTS,
    INTEGRAND_PARTS = SLOPE_PARTS + 2 * 3,
    PARTS = INTEGRAND_PARTS + INTEGRALS * 2
};

typedef struct {
    vc part[PARTS];
} ratio;

INLINE bool has_part(const context *c, int i) {
    return i < INTEGRAND_PARTS || carries(c, (i - INTEGRAND_PARTS) / 2);
}

/* In powers of (r - start) scale. They are all 0 in the lanes where the fit does not hold. */
typedef struct {
    vr start, scale;
    mask holds;
    ratio power[DW_BATCH];
} fit;

void fit_between(const context *c, vr from, vr to, fit *restrict f) DW_PER_TYPE(fit_between);

/* A constant term for each of DW_BATCH radii. Where the fit does not hold, it is the exact value.
 * So all lanes can go through `fitted`, and no lane's arithmetic depends on its neighbours. */
void fit_constants(const context *c, const fit *f, const vr r[DW_BATCH], ratio *restrict constant)
    DW_PER_TYPE(fit_constants);

INLINE vc fitted_part(const fit *f, const ratio *constant, int i, vr t) {
    vc sum = f->power[DW_BATCH - 1].part[i];
    UNROLLED for (int k = DW_BATCH - 2; k >= 0; k--) sum =
        ADD_TIMES((k ? &f->power[k] : constant)->part[i], t, sum);
    return sum;
}

/* The node at r, with dr/dt = step. `constant` is f->power if the fit holds in every lane. */
INLINE node fitted_node(const context *c, const fit *f, const ratio *constant, vr r, vr step) {
    const vr t = (r - f->start) * f->scale;
    const vc factor = TIMES(step, INVERSE(fitted_part(f, constant, DOPPLER_PART, t)));
    node out;
    UNROLLED for (int i = 0; i < 2 * 3; i++) out.slope[i / 3][i % 3] =
        TIMES(factor, fitted_part(f, constant, SLOPE_PARTS + i, t));
    UNROLLED for (int i = 0; i < INTEGRALS * 2; i++) out.integrand[i / 2][i % 2] =
        carries(c, i / 2) ? TIMES(factor, fitted_part(f, constant, INTEGRAND_PARTS + i, t))
                          : complex_splat(0);
    return out;
}

#endif
