/* The outgoing waves at an end of the path. They are the eigenvectors of the whole C. Those of each
 * component alone would reflect a part of each wave, which matters where the path is too low or
 * too short for the wave to die. */
#ifndef DW_THREE_D_KERNEL_POLYTROPE_OUTGOING_H
#define DW_THREE_D_KERNEL_POLYTROPE_OUTGOING_H

#include "solver/three_d/kernel/ends.h"
#include "solver/three_d/kernel/polytrope/blocks.h"

/* The equations at the end, of one vector of components. */
typedef struct {
    vc C[2][2];  /* with the diagonal of M */
    vc coupling; /* C10 also has minus this times the rest of M */
    vc T[2];
} end_equations;

static end_equations end_equations_of(const dw_gauss *rule, const equations *eq, const weights *w,
                                      const vc coupling[DW_STAGES]) {
    end_equations at = {.coupling = at_start(rule, coupling)};
    for (int i = 0; i < 2; i++) {
        at.T[i] = torque_at_start(rule, w, i);
        for (int j = 0; j < 2; j++)
            at.C[i][j] = at_start(rule, eq->C[i][j]);
    }
    return at;
}

/* The iteration for a root ends once it changes by less than this share. It converges
 * quadratically, and needs many steps only where an eigenvalue is almost negative. */
#define ROOT_CHANGE 1e-3
enum { MOST_ROOT_STEPS = 40 };

/* The squared norm of a column, or of the difference of two. `other` may be NULL. */
INLINE double distance2(ptrdiff_t size, const vc *column, const vc *other) {
    double sum = 0;
    for (ptrdiff_t k = 0; k < size; k++) {
        const vc entry = entry_at(column, (size_t)k);
        sum += real_part(norm(other ? MINUS(entry, entry_at(other, (size_t)k)) : entry));
    }
    return sum;
}

/* Replaces A by its principal square root, by the iteration of Denman and Beavers. Convergence is
 * judged by the first column, which holds the sound wave. */
INLINE void take_root(ptrdiff_t size, vc *A) {
    const ptrdiff_t vectors = vectors_in(size), block = block_of(size);
    const vr scale = vsqrt(
        vsqrt(vsqrt(norm(entry_at(A, 0)) * norm(entry_at(A + block - vectors, (size_t)size - 1)))));
    vc *root = A, inverse_root[LARGEST_BLOCK], next[2][LARGEST_BLOCK];
    for (ptrdiff_t at = 0; at < block; at++) {
        root[at] = TIMES(1 / scale, root[at]);
        inverse_root[at] = on_diagonal(complex_of(1 / scale), at % vectors, at / vectors);
    }
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
        for (ptrdiff_t at = 0; at < block; at++) {
            next[0][at] = inverse_root[at];
            next[1][at] = root[at];
        }
        invert(size, next[0]);
        invert(size, next[1]);
        const bool done = distance2(size, root, next[0]) <
                          ROOT_CHANGE * ROOT_CHANGE * distance2(size, root, NULL);
        for (ptrdiff_t at = 0; at < block; at++) {
            root[at] = TIMES(splat(0.5), PLUS(root[at], next[0][at]));
            inverse_root[at] = TIMES(splat(0.5), PLUS(inverse_root[at], next[1][at]));
        }
        if (done)
            return;
    }
}

INLINE vc half_gap_of(const end_equations *at) {
    return TIMES(splat(0.5), MINUS(at->C[1][1], at->C[0][0]));
}

/* The waves have U = ratio eta. This takes C00, C01 and C11 as the same for all components, which
 * they are but for the small damping. `way` is way_out. */
INLINE void set_outgoing_ratio(const dw_polytrope_basis *basis, ptrdiff_t size,
                               const end_equations *at, double complex way, vc *ratio) {
    const ptrdiff_t vectors = vectors_in(size);
    for (ptrdiff_t k = 0; k < size; k++)
        for (ptrdiff_t v = 0; v < vectors; v++) {
            const vc half_gap = half_gap_of(&at[v]);
            const vc C10 = ADD_TIMES(on_diagonal(at[v].C[1][0], v, k),
                                     -load(basis->matrix[DW_M][k] + v * DW_LANES), at[v].coupling);
            ratio[k * vectors + v] =
                scaled(way * way,
                       ADD_TIMES(on_diagonal(TIMES(half_gap, half_gap), v, k), at[v].C[0][1], C10));
        }
    take_root(size, ratio);
    for (ptrdiff_t k = 0; k < size; k++)
        for (ptrdiff_t v = 0; v < vectors; v++) {
            vc *entry = &ratio[k * vectors + v];
            *entry = TIMES(INVERSE(at[v].C[0][1]),
                           PLUS(scaled(-1 / way, *entry), on_diagonal(half_gap_of(&at[v]), v, k)));
        }
}

/* The torque of waves that come from far away, and have the column eta at the end. There
 * eta' = (C00 + C01 ratio) eta, and the inverse of that matrix integrates them. */
static void torque_of_waves(ptrdiff_t size, const end_equations *at, const vc *ratio, const vc *eta,
                            vc *torque) {
    const ptrdiff_t vectors = vectors_in(size);
    vc rate[LARGEST_BLOCK], integral[2][MOST_VECTORS] = {0};
    for (ptrdiff_t k = 0; k < size; k++)
        for (ptrdiff_t v = 0; v < vectors; v++)
            rate[k * vectors + v] =
                ADD_TIMES(on_diagonal(at[v].C[0][0], v, k), at[v].C[0][1], ratio[k * vectors + v]);
    invert(size, rate);
    add_applied(size, 1, rate, eta, integral[0]);
    add_applied(size, 1, ratio, integral[0], integral[1]);
    for (ptrdiff_t v = 0; v < vectors; v++)
        torque[v] = ADD_TIMES(TIMES(at[v].T[0], integral[0][v]), at[v].T[1], integral[1][v]);
}

#endif
