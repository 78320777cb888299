/* Real and complex numbers, DW_LANES at a time, and their elementary functions. */
#ifndef DW_KERNEL_LANES_H
#define DW_KERNEL_LANES_H

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

/* Instrumented and unrolled, the kernel would take minutes to compile. */
#ifdef DW_SANITIZED
#define INLINE static inline
#define STAGE static __attribute__((noinline))
#define UNROLLED
#define UNROLLED_TWICE
#else
#define INLINE static inline __attribute__((always_inline))
#define STAGE static __attribute__((noinline, flatten))
#define UNROLLED _Pragma("GCC unroll 32")
#define UNROLLED_TWICE _Pragma("GCC unroll 2")
#endif

/* A comparison of two vr gives a mask; masks take & and |, and `== 0` negates one. */
#if DW_LANES == 1
typedef double vr;
typedef int64_t mask;
typedef uint64_t bits;
#define LANE(v, i) (*((void)(i), &(v)))
#else
typedef double vr __attribute__((vector_size(8 * DW_LANES)));
typedef __typeof__((vr){0} < (vr){0}) mask;
typedef uint64_t bits __attribute__((vector_size(8 * DW_LANES)));
#define LANE(v, i) ((v)[i])
#endif

/* Where the compiler would not find the one instruction that does the job. */
#if DW_LANES == 8 && defined __AVX512DQ__
#define INTRINSIC(name) _mm512_##name##_pd
#define SIGNS(which) _mm512_movepi64_mask((__m512i)(which))
#elif DW_LANES == 4 && defined __AVX__
#define INTRINSIC(name) _mm256_##name##_pd
#define SIGNS(which) _mm256_movemask_pd((vr)(which))
#elif DW_LANES == 2 && defined __SSE2__
#define INTRINSIC(name) _mm_##name##_pd
#define SIGNS(which) _mm_movemask_pd((vr)(which))
#endif

INLINE vr splat(double x) {
    return x - (vr){0};
}

INLINE vr load(const double *from) {
    vr x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void store(double *to, vr x) {
    memcpy(to, &x, sizeof x);
}

INLINE bits bits_of(vr x) {
    bits b;
    memcpy(&b, &x, sizeof b);
    return b;
}

INLINE vr from_bits(bits b) {
    vr x;
    memcpy(&x, &b, sizeof x);
    return x;
}

INLINE vr pick(mask which, vr yes, vr no) {
#if DW_LANES == 1
    return which ? yes : no;
#else
    return from_bits(((bits)which & bits_of(yes)) | (~(bits)which & bits_of(no)));
#endif
}

INLINE bool any(mask which) {
#ifdef INTRINSIC
    return SIGNS(which) != 0;
#else
    int64_t found = 0;
    for (int i = 0; i < DW_LANES; i++)
        found |= LANE(which, i);
    return found != 0;
#endif
}

#define SIGN_BIT (UINT64_C(1) << 63)

INLINE vr vabs(vr x) {
    return from_bits(bits_of(x) & ~SIGN_BIT);
}

INLINE vr vmin(vr x, vr y) {
#ifdef INTRINSIC
    return INTRINSIC(min)(x, y);
#else
    return pick(x < y, x, y);
#endif
}

INLINE vr vmax(vr x, vr y) {
#ifdef INTRINSIC
    return INTRINSIC(max)(x, y);
#else
    return pick(x > y, x, y);
#endif
}

INLINE vr vsqrt(vr x) {
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(x);
#else
    for (int i = 0; i < DW_LANES; i++)
        LANE(x, i) = sqrt(LANE(x, i));
    return x;
#endif
}

/* The sum of c[i] x^i for an even count, as two chains that run at once. */
INLINE vr polynomial(const double *c, int count, vr x) {
    const vr x2 = x * x;
    vr even = splat(c[count - 2]), odd = splat(c[count - 1]);
    UNROLLED for (int i = count - 4; i >= 0; i -= 2) {
        even = even * x2 + c[i];
        odd = odd * x2 + c[i + 1];
    }
    return even + x * odd;
}

/* Adding this rounds to a whole number, which then stands in the lowest bits. */
#define ROUNDER 0x1.8p52
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

/* For |x| < 700. */
INLINE vr vexp(vr x) {
    static const double taylor[] = {1,
                                    1,
                                    1. / 2,
                                    1. / 6,
                                    1. / 24,
                                    1. / 120,
                                    1. / 720,
                                    1. / 5040,
                                    1. / 40320,
                                    1. / 362880,
                                    1. / 3628800,
                                    1. / 39916800,
                                    1. / 479001600,
                                    1. / 6227020800};
    const vr rounded = x * M_LOG2E + ROUNDER, n = rounded - ROUNDER;
    const vr rest = x - n * LN2_HIGH - n * LN2_LOW;
    return from_bits(bits_of(polynomial(taylor, 14, rest)) + (bits_of(rounded) << 52));
}

/* For positive, normal x. */
INLINE vr vlog(vr x) {
    static const double artanh[] = {2,       2. / 3,  2. / 5,  2. / 7,  2. / 9,
                                    2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19};
    const bits one = bits_of(splat(1));
    const bits exponent = (bits_of(x) + (one - bits_of(splat(M_SQRT1_2)))) >> 52;
    const vr mantissa = from_bits(bits_of(x) + one - (exponent << 52));
    const vr n = from_bits(bits_of(splat(ROUNDER)) + exponent) - (ROUNDER + 1023);
    const vr s = (mantissa - 1) / (mantissa + 1);
    return n * M_LN2 + s * polynomial(artanh, 10, s * s);
}

/* To an absolute accuracy, not a relative one. */
INLINE vr vasinh(vr x) {
    return from_bits(bits_of(vlog(vabs(x) + vsqrt(x * x + 1))) ^ (bits_of(x) & SIGN_BIT));
}

INLINE vr vsinh(vr x) {
    const vr rise = vexp(x);
    return 0.5 * (rise - 1 / rise);
}

/* sin(x + quarter_turns pi/2), for quarter_turns 0 or 1 and |x| < 1e5. */
INLINE vr vsin_turned(vr x, int quarter_turns) {
    static const double taylor[] = {1,
                                    -1. / 6,
                                    1. / 120,
                                    -1. / 5040,
                                    1. / 362880,
                                    -1. / 39916800,
                                    1. / 6227020800,
                                    -1. / 1307674368000,
                                    1. / 355687428096000,
                                    -1. / 121645100408832000.};
    const vr rounded = x * M_1_PI + 0.5 * quarter_turns + ROUNDER;
    const vr n = rounded - ROUNDER - 0.5 * quarter_turns;
    const vr rest = x - n * 0x1.921fb544p1 - n * 0x1.0b4611a626331p-33;
    return from_bits(bits_of(rest * polynomial(taylor, 10, rest * rest)) ^
                     (bits_of(rounded) << 63));
}

#endif
