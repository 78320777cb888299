/* The block-tridiagonal solve, as orthogonal elimination from each end towards corotation.
 *
 * The solutions that meet one boundary condition form a family y = base + tau slope, with a complex
 * parameter tau. Each cell maps the family to its next edge. There tau is chosen afresh, so that
 * `slope` is a unit vector and `base` is orthogonal to it. That keeps the numbers from growing
 * across an evanescent zone. The integrals over the cells already crossed are carried along as
 * functions of tau, so no cell has to be stored. Where the two families cross, both values of tau
 * are known. */
#ifndef DW_ODE_KERNEL_FAMILY_H
#define DW_ODE_KERNEL_FAMILY_H

#include "solver/ode/pattern.h"
#include "solver/simd/arithmetic.h"

/* The integrals that a sweep carries along, without their factor 4 pi m. TORQUE is that of dT/dr.
 * EXCHANGE is that of D in Eq. (16): the angular momentum that waves exchange with the gas as they
 * travel, which is zero in adiabatic gas. */
enum { TORQUE, EXCHANGE, INTEGRALS };

/* Gas with a cooling time has no such integral. That place then carries the tau that the family had
 * at the edge of the window of Eq. (38). */
enum { WINDOW_TAU = EXCHANGE };

/* The perturbation y = (eta, U). */
typedef struct {
    vc eta, U;
} state;

/* Eq. (13) without 4 pi m, where `weight` is DW_FLUX. */
INLINE vr flux_of(vr weight, state y) {
    return -weight * TIMES(y.U, conjugate(y.eta)).im;
}

/* row . (eta, U, 1) */
INLINE vc apply(const vc row[3], state y) {
    return ADD_TIMES(ADD_TIMES(row[2], row[0], y.eta), row[1], y.U);
}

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
    affine integral[INTEGRALS]; /* from the end to here */
    affine earlier_tau;         /* at the end, or at the last wanted radius */
    quadratic error;            /* of the torque, from the cells crossed */
    vr phase_weight;            /* 1 in the lanes in which phase_matters; otherwise 0 */
} solution_family;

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

/* Chooses tau afresh, in the norm balance |eta|^2 + |U|^2. */
INLINE void orthonormalise(solution_family *family, vr balance) {
    const vr inverse_norm = 1 / (balance * norm(family->y[0].slope) + norm(family->y[1].slope));
    const vc overlap = ADD_TIMES(TIMES(conjugate(family->y[1].slope), family->y[1].base), balance,
                                 TIMES(conjugate(family->y[0].slope), family->y[0].base));
    const vc shift = TIMES(-inverse_norm, overlap);
    const vr scale = vsqrt(inverse_norm);

    family->y[0] = substitute(family->y[0], shift, scale);
    family->y[1] = substitute(family->y[1], shift, scale);
    family->integral[TORQUE] = substitute(family->integral[TORQUE], shift, scale);
    family->integral[EXCHANGE] = substitute(family->integral[EXCHANGE], shift, scale);
    family->earlier_tau = substitute(family->earlier_tau, shift, scale);
    family->error = (quadratic){
        quadratic_at(family->error, shift), family->error.square * inverse_norm,
        TIMES(scale, ADD_TIMES(family->error.linear, family->error.square, conjugate(shift)))};
}

INLINE affine pick_affine(mask which, affine yes, affine no) {
    return (affine){pick_complex(which, yes.base, no.base),
                    pick_complex(which, yes.slope, no.slope)};
}

/* Copies the lanes `which` of *from into *to. */
INLINE void take_lanes(mask which, const solution_family *from, solution_family *to) {
    UNROLLED for (int i = 0; i < 2; i++) to->y[i] = pick_affine(which, from->y[i], to->y[i]);
    UNROLLED for (int i = 0; i < INTEGRALS; i++) to->integral[i] =
        pick_affine(which, from->integral[i], to->integral[i]);
    to->earlier_tau = pick_affine(which, from->earlier_tau, to->earlier_tau);
    to->error = (quadratic){pick(which, from->error.constant, to->error.constant),
                            pick(which, from->error.square, to->error.square),
                            pick_complex(which, from->error.linear, to->error.linear)};
    to->phase_weight = pick(which, from->phase_weight, to->phase_weight);
}

INLINE vc wedge(vc x0, vc x1, const affine y[2]) {
    return MINUS(TIMES(x0, y[1].slope), TIMES(x1, y[0].slope));
}

/* The parameters at which the families from the two ends cross. */
INLINE void intersect(const solution_family families[DW_SIDES], vc tau[DW_SIDES]) {
    const affine *inner = families[DW_INNER].y, *outer = families[DW_OUTER].y;
    const vc apart[2] = {MINUS(outer[0].base, inner[0].base), MINUS(outer[1].base, inner[1].base)};
    const vc scale = INVERSE(wedge(inner[0].slope, inner[1].slope, outer));
    tau[DW_INNER] = TIMES(scale, wedge(apart[0], apart[1], outer));
    tau[DW_OUTER] = TIMES(scale, wedge(apart[0], apart[1], inner));
}

/* One of the integrals on one side, over ascending r. The outer sweep has run the other way. */
INLINE vr integral_at(const solution_family *family, int which, dw_side side, vc tau) {
    return -dw_sign(side) * affine_at(family->integral[which], tau).im;
}

#endif
