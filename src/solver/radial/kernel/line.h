/* The block-tridiagonal solve, as orthogonal elimination from each end towards corotation.
 *
 * The solutions that meet one boundary condition form a line y = base + tau slope. Each cell maps
 * the line to the next edge, where tau is chosen afresh so that slope is a unit vector and base is
 * orthogonal to it; so nothing grows across an evanescent zone. Whatever is wanted of the cells
 * behind is carried along as a function of tau, and no cell need be stored. */
#ifndef DW_KERNEL_LINE_H
#define DW_KERNEL_LINE_H

#include "solver/radial/kernel/context.h"

/* base + tau slope */
typedef struct {
    vc base, slope;
} affine;

/* constant + 2 Re(linear tau) + square |tau|^2 */
typedef struct {
    vr constant, square;
    vc linear;
} quadratic;

typedef struct {
    affine y[2];
    affine torque, excess; /* integrals from the end to here */
    affine earlier;        /* tau at the end, or at the last sampled radius */
    quadratic error;
    vr echo; /* 1 where errors of phase reach the torque; otherwise 0 */
} line;

INLINE vc affine_at(affine f, vc tau) {
    return ADD_TIMES(f.base, f.slope, tau);
}

INLINE affine affine_sum(affine f, affine g) {
    return (affine){PLUS(f.base, g.base), PLUS(f.slope, g.slope)};
}

INLINE affine identity(void) {
    return (affine){complex_splat(0), complex_splat(1)};
}

INLINE state state_at(const affine y[2], vc tau) {
    return (state){affine_at(y[0], tau), affine_at(y[1], tau)};
}

INLINE vr quadratic_at(quadratic f, vc tau) {
    return f.constant + 2 * TIMES(f.linear, tau).re + f.square * norm(tau);
}

/* Adds weight |f|^2. */
INLINE void add_square(quadratic *sum, vr weight, affine f) {
    sum->constant += weight * norm(f.base);
    sum->square += weight * norm(f.slope);
    sum->linear = ADD_TIMES(sum->linear, weight, TIMES(conjugate(f.base), f.slope));
}

/* f(shift + scale tau), as a function of tau. */
INLINE affine substitute(affine f, vc shift, vr scale) {
    return (affine){affine_at(f, shift), TIMES(scale, f.slope)};
}

/* In the norm balance |eta|^2 + |U|^2. */
INLINE void orthonormalise(line *l, vr balance) {
    const vr inverse_norm = 1 / (balance * norm(l->y[0].slope) + norm(l->y[1].slope));
    const vc overlap = ADD_TIMES(TIMES(conjugate(l->y[1].slope), l->y[1].base), balance,
                                 TIMES(conjugate(l->y[0].slope), l->y[0].base));
    const vc shift = TIMES(-inverse_norm, overlap);
    const vr scale = vsqrt(inverse_norm);

    l->y[0] = substitute(l->y[0], shift, scale);
    l->y[1] = substitute(l->y[1], shift, scale);
    l->torque = substitute(l->torque, shift, scale);
    l->excess = substitute(l->excess, shift, scale);
    l->earlier = substitute(l->earlier, shift, scale);
    l->error =
        (quadratic){quadratic_at(l->error, shift), l->error.square * inverse_norm,
                    TIMES(scale, ADD_TIMES(l->error.linear, l->error.square, conjugate(shift)))};
}

/* Takes the lanes `which` of *from into *to. */
INLINE void take_lanes(mask which, const line *from, line *to) {
    const vr *source = (const vr *)from;
    vr *target = (vr *)to;
    UNROLLED for (size_t i = 0; i < sizeof(line) / sizeof(vr); i++) target[i] =
        pick(which, source[i], target[i]);
}

/* The parameters at which the two lines cross. */
static void cross(const line lines[DW_SIDES], vc tau[DW_SIDES]) {
    const affine *left = lines[DW_INNER].y, *right = lines[DW_OUTER].y;
    const vc gap[2] = {MINUS(right[0].base, left[0].base), MINUS(right[1].base, left[1].base)};
    const vc scale =
        INVERSE(MINUS(TIMES(left[0].slope, right[1].slope), TIMES(left[1].slope, right[0].slope)));
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const affine *other = side == DW_INNER ? right : left;
        tau[side] =
            TIMES(scale, MINUS(TIMES(gap[0], other[1].slope), TIMES(gap[1], other[0].slope)));
    }
}

#endif
