/* A fast Fourier transform, with independent sequences in the lanes of a vector. */
#ifndef DW_ECCENTRIC_FOURIER_H
#define DW_ECCENTRIC_FOURIER_H

#include "solver/simd/arithmetic.h"

/* Two sequences go through the transform together. */
typedef struct {
    vc part[2];
} pair;

INLINE unsigned reversed_bits(unsigned x, unsigned count) {
    unsigned result = 0;
    for (unsigned bit = 1; bit < count; bit *= 2, x /= 2)
        result = 2 * result + x % 2;
    return result;
}

/* The plain transform of a short sequence. */
INLINE void transform_short(const pair *in, size_t stride, size_t length,
                            const double complex *turn, size_t turn_stride, pair *restrict out) {
    for (size_t k = 0; k < length; k++) {
        pair sum = in[0];
        for (size_t j = 1, power = k; j < length; j++) { /* power is j k, modulo the length */
            const vc factor = complex_splat(turn[power * turn_stride]);
            power += power + k < length ? k : k - length;
            UNROLLED for (int i = 0; i < 2; i++) sum.part[i] =
                ADD_TIMES(sum.part[i], factor, in[j * stride].part[i]);
        }
        out[k] = sum;
    }
}

INLINE void butterfly(double complex factor, pair *low, pair *high) {
    UNROLLED for (int i = 0; i < 2; i++) {
        const vc even = low->part[i], odd = TIMES(complex_splat(factor), high->part[i]);
        low->part[i] = PLUS(even, odd);
        high->part[i] = MINUS(even, odd);
    }
}

/* out[k] is the sum over j of in[j] exp(2 pi i j k / length). `turn` holds those factors for k = 1.
 * The odd part of the length is small. */
INLINE void fourier_transform(const pair *in, size_t length, const double complex *turn,
                              pair *restrict out) {
    size_t run = length;
    while (run % 2 == 0)
        run /= 2;
    const size_t runs = length / run;
    for (size_t i = 0; i < runs; i++)
        transform_short(in + reversed_bits((unsigned)i, (unsigned)runs), runs, run, turn, runs,
                        out + i * run);

    /* Two steps at once halve the loads and stores. */
    for (; 4 * run <= length; run *= 4)
        for (pair *at = out; at < out + length; at += 4 * run)
            for (size_t k = 0, stride = length / (4 * run); k < run; k++) {
                pair x[4] = {at[k], at[k + run], at[k + 2 * run], at[k + 3 * run]};
                butterfly(turn[2 * k * stride], &x[0], &x[1]);
                butterfly(turn[2 * k * stride], &x[2], &x[3]);
                butterfly(turn[k * stride], &x[0], &x[2]);
                butterfly(turn[(k + run) * stride], &x[1], &x[3]);
                UNROLLED for (size_t j = 0; j < 4; j++) at[k + j * run] = x[j];
            }
    for (size_t k = 0; run < length && k < run; k++)
        butterfly(turn[k], &out[k], &out[k + run]);
}

#endif
