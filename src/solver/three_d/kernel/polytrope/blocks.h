/* Dense complex matrices whose order is the size of the vertical basis.
 *
 * A column has one entry for each component, side by side in the lanes of a few vectors. A matrix
 * is a row of such columns. Lanes past the size are carried along, and never read. */
#ifndef DW_THREE_D_KERNEL_POLYTROPE_BLOCKS_H
#define DW_THREE_D_KERNEL_POLYTROPE_BLOCKS_H

#include "solver/simd/arithmetic.h"
#include "solver/three_d/polytrope.h"

#include <stddef.h>

enum {
    MOST_VECTORS = DW_LARGEST_BASIS / DW_LANES,
    LARGEST_BLOCK = DW_LARGEST_BASIS * MOST_VECTORS
};

INLINE ptrdiff_t vectors_in(ptrdiff_t size) {
    return (size + DW_LANES - 1) / DW_LANES;
}

/* The vectors of a square matrix. */
INLINE ptrdiff_t block_of(ptrdiff_t size) {
    return size * vectors_in(size);
}

/* Entry k of a column, in every lane. */
INLINE vc entry_at(const vc *column, size_t k) {
    const double *real = (const double *)(column + k / DW_LANES) + k % DW_LANES;
    return (vc){splat(real[0]), splat(real[DW_LANES])};
}

/* Products are formed for a group of columns at once, whose sums fill half of the CPU's registers.
 */
enum { WIDEST_GROUP = DW_LANES == 8 ? 8 : DW_BASIS_STEP };

INLINE int group_width(ptrdiff_t size) {
    return __builtin_constant_p(size) && size % WIDEST_GROUP == 0 ? WIDEST_GROUP : DW_BASIS_STEP;
}

/* to += sign A B, for `width` columns. */
INLINE void add_columns(ptrdiff_t size, int width, double sign, const vc *A, const vc *B,
                        vc *restrict to) {
    const ptrdiff_t vectors = vectors_in(size);
    for (ptrdiff_t v = 0; v < vectors; v++) {
        vc sum[WIDEST_GROUP];
        UNROLLED for (int j = 0; j < width; j++) sum[j] = to[j * vectors + v];
        for (ptrdiff_t first = 0; first < size; first += DW_BASIS_STEP)
            UNROLLED for (ptrdiff_t k = first; k < first + DW_BASIS_STEP; k++) {
                const vc a = sign > 0 ? A[k * vectors + v] : NEGATIVE(A[k * vectors + v]);
                UNROLLED for (int j = 0; j < width; j++) sum[j] =
                    ADD_TIMES(sum[j], a, entry_at(B + j * vectors, (size_t)k));
            }
        UNROLLED for (int j = 0; j < width; j++) to[j * vectors + v] = sum[j];
    }
}

/* to -= A B, where B is a row of `blocks` square matrices. */
INLINE void subtract_product(ptrdiff_t size, const vc *A, const vc *B, int blocks,
                             vc *restrict to) {
    const ptrdiff_t step = group_width(size) * vectors_in(size);
    for (ptrdiff_t j = 0; j < blocks * block_of(size); j += step)
        add_columns(size, group_width(size), -1, A, B + j, to + j);
}

/* B = A B, for the same B. */
INLINE void multiply_by(ptrdiff_t size, const vc *A, int blocks, vc *restrict B) {
    const ptrdiff_t step = group_width(size) * vectors_in(size);
    for (ptrdiff_t j = 0; j < blocks * block_of(size); j += step) {
        vc product[WIDEST_GROUP * MOST_VECTORS];
        for (ptrdiff_t i = 0; i < step; i++)
            product[i] = complex_splat(0);
        add_columns(size, group_width(size), 1, A, B + j, product);
        for (ptrdiff_t i = 0; i < step; i++)
            B[j + i] = product[i];
    }
}

/* to += sign A x, for one column x. The terms are summed in several chains, which overlap. */
INLINE void add_applied(ptrdiff_t size, double sign, const vc *A, const vc *x, vc *restrict to) {
    const ptrdiff_t vectors = vectors_in(size);
    for (ptrdiff_t v = 0; v < vectors; v++) {
        vc sum[DW_BASIS_STEP] = {0};
        for (ptrdiff_t first = 0; first < size; first += DW_BASIS_STEP)
            UNROLLED for (ptrdiff_t k = 0; k < DW_BASIS_STEP; k++) sum[k] =
                ADD_TIMES(sum[k], A[(first + k) * vectors + v], entry_at(x, (size_t)(first + k)));
        to[v] = ADD_TIMES(to[v], splat(sign), PLUS(PLUS(sum[0], sum[1]), PLUS(sum[2], sum[3])));
    }
}

/* x = A x */
INLINE void apply_to(ptrdiff_t size, const vc *A, vc *x) {
    vc product[MOST_VECTORS];
    for (ptrdiff_t v = 0; v < vectors_in(size); v++)
        product[v] = complex_splat(0);
    add_applied(size, 1, A, x, product);
    for (ptrdiff_t v = 0; v < vectors_in(size); v++)
        x[v] = product[v];
}

/* The lanes from `component` on of a basis matrix times the column x. */
INLINE vc basis_times(const dw_polytrope_basis *basis, ptrdiff_t size, int matrix, const vc *x,
                      ptrdiff_t component) {
    vc sum = complex_splat(0);
    for (ptrdiff_t first = 0; first < size; first += DW_BASIS_STEP)
        UNROLLED for (ptrdiff_t k = first; k < first + DW_BASIS_STEP; k++) sum =
            ADD_TIMES(sum, load(basis->matrix[matrix][k] + component), entry_at(x, (size_t)k));
    return sum;
}

/* The lane of vector v that holds component k. */
INLINE mask is_component(ptrdiff_t v, ptrdiff_t k) {
    return counting_from(0) == (double)(k - v * DW_LANES);
}

/* Vector v of column k of a diagonal matrix, whose diagonal has the vector `diagonal` there. */
INLINE vc on_diagonal(vc diagonal, ptrdiff_t v, ptrdiff_t k) {
    return pick_complex(is_component(v, k), diagonal, complex_splat(0));
}

/* Gauss-Jordan elimination in place, without pivoting. Off the real axis a small pivot is a rare
 * chance, and then costs only digits that are spare. */
INLINE void invert(ptrdiff_t size, vc *A) {
    const ptrdiff_t vectors = vectors_in(size);
    for (ptrdiff_t k = 0; k < size; k++) {
        vc *own = A + k * vectors, factor[MOST_VECTORS];
        const vc pivot = INVERSE(entry_at(own, (size_t)k));
        for (ptrdiff_t v = 0; v < vectors; v++)
            factor[v] = pick_complex(is_component(v, k), pivot, TIMES(NEGATIVE(pivot), own[v]));
        /* The next pivot's column first, so that its division starts early. */
        for (ptrdiff_t n = 1; n < size; n++) {
            vc *column = A + (k + n < size ? k + n : k + n - size) * vectors;
            const vc entry = entry_at(column, (size_t)k);
            for (ptrdiff_t v = 0; v < vectors; v++)
                column[v] = ADD_TIMES(pick_complex(is_component(v, k), complex_splat(0), column[v]),
                                      factor[v], entry);
        }
        for (ptrdiff_t v = 0; v < vectors; v++)
            own[v] = factor[v];
    }
}

#endif
