/* Vectors of real numbers. This folder holds all that knows about CPUs, and no physics.
 *
 * A vr ("vector, real") holds DW_LANES doubles, and takes + - * / like a double. The files that use
 * it are compiled once for each vector path, with DW_LANES set to its width, and dispatch.c picks a
 * path when the program runs. No arithmetic mixes lanes, so a lane's bits never depend on the
 * others.
 *
 *   elementary.h   exp, log, sin and their relatives
 *   arithmetic.h   complex vectors, and operations that suit real and complex ones alike
 *   number.h       lets the formulas of src/physics work on vectors */
#ifndef DW_SIMD_LANES_H
#define DW_SIMD_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if DW_LANES > 2 && defined __AVX__
#include <immintrin.h>
#elif defined __SSE2__
#include <emmintrin.h>
#endif

/* INLINE code is always copied into its caller. A FLATTENED function is never copied, and has all
 * that it calls copied into it. With sanitizers, that and unrolling would take minutes to
 * compile. */
#ifdef DW_SANITIZED
#define INLINE static inline
#define FLATTENED __attribute__((noinline))
#define UNROLLED
#define UNROLLED_TWICE
#else
#define INLINE static inline __attribute__((always_inline))
#define FLATTENED __attribute__((noinline, flatten))
#define UNROLLED _Pragma("GCC unroll 32")
#define UNROLLED_TWICE _Pragma("GCC unroll 2")
#endif

/* Makes a loop read through a pointer afresh. Without it, the compiler would load all the values
 * before the loop, and copy those that do not fit in registers to the stack. */
#define READ_AFRESH(pointer) __asm__ volatile("" : "+r"(pointer))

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

/* For the few operations for which the compiler does not find the right instruction itself. */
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

/* x in every lane. */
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

/* first, first + 1, and so on. */
INLINE vr counting_from(int first) {
    vr x = {0};
    for (int i = 0; i < DW_LANES; i++)
        LANE(x, i) = first + i;
    return x;
}

/* The vector of array[lane] followed by `access`, such as .member or ->member. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `access` is no expression. */
#define OF_EACH(array, access)                                                                     \
    __extension__({                                                                                \
        vr gathered = {0};                                                                         \
        for (int each = 0; each < DW_LANES; each++)                                                \
            LANE(gathered, each) = (double)(array)[each] access;                                   \
        gathered;                                                                                  \
    })
/* NOLINTEND(bugprone-macro-parentheses) */

/* Exchanges the index of the vectors with that of their lanes. */
INLINE void transpose(vr x[DW_LANES]) {
    UNROLLED for (int i = 0; i < DW_LANES; i++) UNROLLED for (int j = 0; j < i; j++) {
        const double swapped = LANE(x[i], j);
        LANE(x[i], j) = LANE(x[j], i);
        LANE(x[j], i) = swapped;
    }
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

/* which ? yes : no, in each lane. */
INLINE vr pick(mask which, vr yes, vr no) {
#if DW_LANES == 1
    return which ? yes : no;
#else
    return from_bits(((bits)which & bits_of(yes)) | (~(bits)which & bits_of(no)));
#endif
}

/* Bit i is set if lane i is. */
INLINE unsigned lane_bits(mask which) {
#ifdef INTRINSIC
    return (unsigned)SIGNS(which);
#else
    unsigned found = 0;
    for (int i = 0; i < DW_LANES; i++)
        found |= (unsigned)(LANE(which, i) != 0) << i;
    return found;
#endif
}

INLINE bool any(mask which) {
    return lane_bits(which) != 0;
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

/* sum + x y, with this product fused if the CPU can fuse. Where `sum` is a product too, the plain
 * expression leaves the choice to the compiler, and the last bit then depends on the code around
 * it. */
INLINE vr vfma(vr sum, vr x, vr y) {
#if defined __FMA__ && DW_LANES == 1
    return __builtin_fma(x, y, sum);
#elif defined __FMA__ && DW_LANES > 2
    return INTRINSIC(fmadd)(x, y, sum);
#else
    return sum + x * y;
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

/* These three are right to about a unit of rounding, for a normal x that is positive under a root.
 * With eight lanes, a series from the CPU's estimate is faster than a division or a root. */
#if DW_LANES == 8 && defined INTRINSIC
INLINE vr vinverse(vr x) {
    const vr guess = INTRINSIC(rcp14)(x), miss = vfma(splat(1), -x, guess);
    const vr better = vfma(guess, guess, miss);
    return vfma(better, better, miss * miss);
}

INLINE vr vinverse_sqrt(vr x) {
    const vr guess = INTRINSIC(rsqrt14)(x), miss = vfma(splat(1), -(x * guess), guess);
    const vr series = vfma(splat(0.5), miss, vfma(splat(0.375), miss, splat(0.3125)));
    return vfma(guess, guess * miss, series);
}

INLINE vr vpositive_sqrt(vr x) {
    return x * vinverse_sqrt(x);
}

/* Twice vinverse_sqrt, within DW_ROUGH_ROOT_E_FOLDS. */
INLINE vr vrough_twice_inverse_sqrt(vr x) {
    const vr guess = INTRINSIC(rsqrt14)(x);
    return guess * vfma(splat(3), -(x * guess), guess);
}
#else
INLINE vr vinverse(vr x) {
    return 1 / x;
}

INLINE vr vinverse_sqrt(vr x) {
    return 1 / vsqrt(x);
}

INLINE vr vpositive_sqrt(vr x) {
    return vsqrt(x);
}

INLINE vr vrough_twice_inverse_sqrt(vr x) {
    return 2 / vsqrt(x);
}
#endif

#define DW_ROUGH_ROOT_E_FOLDS 19

#endif
