/* Complex vectors (vc), and arithmetic that reads the same for them and for real ones (vr). */
#ifndef DW_SIMD_ARITHMETIC_H
#define DW_SIMD_ARITHMETIC_H

#include "solver/simd/elementary.h"

#include <complex.h>

typedef struct {
    vr re, im;
} vc;

INLINE vc complex_of(vr x) {
    return (vc){x, splat(0)};
}

INLINE vc complex_splat(double complex x) {
    return (vc){splat(creal(x)), splat(cimag(x))};
}

INLINE void set_lane(vc *x, int lane, double complex value) {
    LANE(x->re, lane) = creal(value);
    LANE(x->im, lane) = cimag(value);
}

INLINE vc conjugate(vc x) {
    return (vc){x.re, -x.im};
}

/* |x|^2 */
INLINE vr norm(vc x) {
    return x.re * x.re + x.im * x.im;
}

INLINE vc pick_complex(mask which, vc yes, vc no) {
    return (vc){pick(which, yes.re, no.re), pick(which, yes.im, no.im)};
}

/* One function for each mix of types; the macros at the end choose among them. */
INLINE vr same_r(vr x) {
    return x;
}
INLINE vc same_c(vc x) {
    return x;
}
INLINE vr real_c(vc x) {
    return x.re;
}
INLINE vr negative_r(vr x) {
    return -x;
}
INLINE vc negative_c(vc x) {
    return (vc){-x.re, -x.im};
}
INLINE vr inverse_r(vr x) {
    return 1 / x;
}
INLINE vc inverse_c(vc x) {
    const vr scale = 1 / norm(x);
    return (vc){x.re * scale, -x.im * scale};
}
INLINE vr size_c(vc x) {
    return vabs(x.re) + vabs(x.im);
}
INLINE vr plus_rr(vr x, vr y) {
    return x + y;
}
INLINE vc plus_cr(vc x, vr y) {
    return (vc){x.re + y, x.im};
}
INLINE vc plus_cc(vc x, vc y) {
    return (vc){x.re + y.re, x.im + y.im};
}
INLINE vr times_rr(vr x, vr y) {
    return x * y;
}
INLINE vc times_rc(vr x, vc y) {
    return (vc){x * y.re, x * y.im};
}
INLINE vc times_cc(vc x, vc y) {
    return (vc){x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
}
INLINE vr add_times_rr(vr sum, vr x, vr y) {
    return sum + x * y;
}
INLINE vc add_times_rc(vc sum, vr x, vc y) {
    return (vc){sum.re + x * y.re, sum.im + x * y.im};
}
INLINE vc add_times_cc(vc sum, vc x, vc y) {
    return (vc){sum.re + x.re * y.re - x.im * y.im, sum.im + x.re * y.im + x.im * y.re};
}

/* clang-format off */
#define BY_TYPE(x, real, cplx) _Generic((x), vr: real, vc: cplx) /* NOLINT(bugprone-macro-parentheses) */
/* clang-format on */

#define AS_COMPLEX(x) BY_TYPE(x, complex_of, same_c)(x)
#define REAL(x) BY_TYPE(x, same_r, real_c)(x)
#define NEGATIVE(x) BY_TYPE(x, negative_r, negative_c)(x)
#define INVERSE(x) BY_TYPE(x, inverse_r, inverse_c)(x)
/* |x|, or for complex x within a factor of 1.5 of it. */
#define SIZE(x) BY_TYPE(x, vabs, size_c)(x)
#define PICK(which, yes, no) BY_TYPE(yes, pick, pick_complex)(which, yes, no)
/* x + y, where y is real if x is. */
#define PLUS(x, y) BY_TYPE(x, plus_rr, BY_TYPE(y, plus_cr, plus_cc))(x, y)
#define MINUS(x, y) PLUS(x, NEGATIVE(y))
/* x y and sum + x y, where x is real if y is. */
#define TIMES(x, y) BY_TYPE(y, times_rr, BY_TYPE(x, times_rc, times_cc))(x, y)
#define ADD_TIMES(sum, x, y)                                                                       \
    BY_TYPE(y, add_times_rr, BY_TYPE(x, add_times_rc, add_times_cc))(sum, x, y)
/* The same for real x, by vfma if y is real too. */
#define FUSED_ADD_TIMES(sum, x, y) BY_TYPE(y, vfma, add_times_rc)(sum, x, y)

/* For |Re x| < 700 and |Im x| < 1e5. */
INLINE vc complex_exp(vc x) {
    const vr size = vexp(x.re);
    return (vc){size * vcos(x.im), size * vsin(x.im)};
}

/* The root with Re >= 0, of an x other than 0. */
INLINE vc complex_sqrt(vc x) {
    const vr larger = vsqrt(0.5 * (vsqrt(norm(x)) + vabs(x.re))), smaller = 0.5 * x.im / larger;
    const vc in_left_half = {vabs(smaller), pick(x.im < 0, -larger, larger)};
    return pick_complex(x.re < 0, in_left_half, (vc){larger, smaller});
}

/* For a power of at least 1. */
INLINE vc complex_power(vc x, int power) {
    vc result = x;
    for (int bit = 30 - __builtin_clz((unsigned)power); bit >= 0; bit--) {
        result = TIMES(result, result);
        result = power >> bit & 1 ? TIMES(result, x) : result;
    }
    return result;
}

#endif
