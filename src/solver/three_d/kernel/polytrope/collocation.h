/* Gauss-Legendre collocation on one cell, for components that the matrix M couples.
 *
 * With D the rule's differentiation matrix and d the sums of its rows, y at the nodes obeys
 *
 *   (D - C00) eta - C01 U = S0 + d eta(0)        (D - C11) U - C10 eta = S1 + d U(0)
 *
 * Only C10 couples the components. So the first equation gives U, since C01 has no zero off the
 * real axis, and that leaves one matrix for eta. It has a square block for each pair of nodes, and
 * is solved by block elimination. The blocks off its diagonal are diagonal, which makes the first
 * step almost free.
 *
 * The solutions that meet the condition at the path's end have U = ratio eta + offset at each edge
 * of a cell. The matrix `ratio` is the same for every source. */
#ifndef DW_THREE_D_KERNEL_POLYTROPE_COLLOCATION_H
#define DW_THREE_D_KERNEL_POLYTROPE_COLLOCATION_H

#include "solver/three_d/kernel/equations.h"
#include "solver/three_d/kernel/polytrope/blocks.h"

/* What a cell keeps of one vector of components. */
typedef struct {
    vc diagonal[2][DW_STAGES]; /* of D - C00 and of D - C11 */
    vc inverse_C01[DW_STAGES];
    vc first_column[DW_STAGES]; /* the diagonals of the blocks below the first */
    vc to_end[DW_STAGES];       /* U at the cell's end gains this times eta at each node */
    weights weights;
    nodal S, y;
} cell_part;

/* A row of the matrix has a block for each node, and then one that ends up as eta at its own node
 * for eta(0) = 1. The rows are followed by the blocks BACK, which turns eta at the cell's end into
 * eta(0), and RATIO, which holds at that end. */
enum { FREE = DW_STAGES, ROW, BACK = DW_STAGES * ROW, RATIO, BLOCKS };

typedef struct {
    cell_part *part;
    vc *blocks;
    vc *forced_end; /* a column: eta at the cell's end, for eta(0) = 0 */
} dense_cell;

INLINE vc *block_at(ptrdiff_t size, const dense_cell *cell, int row, int column) {
    return cell->blocks + (row * ROW + column) * block_of(size);
}

/* The matrix for eta, of one vector of components, before the elimination. */
typedef struct {
    vc own[DW_STAGES][DW_STAGES]; /* the diagonals of its blocks, column by column */
    vc coupling[DW_STAGES];       /* block j, j also has this times the rest of M */
    vc of_start[DW_STAGES];       /* the right side for eta(0) = 1 and U(0) = 0 */
    vc start_to_end;              /* U at the end gains this times eta(0) */
} uneliminated;

/* Fills *out but for its coupling. eq's C10 holds the diagonal of M. */
static FLATTENED void eliminate_U(const dw_gauss *rule, const equations *eq,
                                  cell_part *restrict part, uneliminated *restrict out) {
    vc U[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++) {
        part->inverse_C01[j] = INVERSE(eq->C[0][1][j]);
        UNROLLED for (int i = 0; i < 2; i++) part->diagonal[i][j] =
            PLUS(NEGATIVE(eq->C[i][i][j]), splat(rule->derivative[j][j]));
    }
    UNROLLED for (int j = 0; j < DW_STAGES; j++) { /* for eta = 1 at node j */
        UNROLLED for (int i = 0; i < DW_STAGES; i++) U[i] =
            i == j ? TIMES(part->diagonal[0][j], part->inverse_C01[j])
                   : TIMES(splat(rule->derivative[i][j]), part->inverse_C01[i]);
        differentiate(rule, part->diagonal[1], U, out->own[j]);
        out->own[j][j] = MINUS(out->own[j][j], eq->C[1][0][j]);
        part->first_column[j] = out->own[0][j];
        part->to_end[j] = change_to_end(rule, U);
    }
    UNROLLED for (int i = 0; i < DW_STAGES; i++) U[i] =
        TIMES(splat(rule->row_sum[i]), part->inverse_C01[i]);
    differentiate(rule, part->diagonal[1], U, out->of_start);
    out->start_to_end = NEGATIVE(change_to_end(rule, U));
}

/* Vector v of column k of a block, before the elimination. `ratio` is that at the cell's start. */
INLINE vc first_entries(const three_d_context *c, ptrdiff_t size, const uneliminated *of,
                        const vc *ratio, int row, int column, ptrdiff_t v, ptrdiff_t k) {
    if (column == FREE)
        return ADD_TIMES(on_diagonal(of[v].of_start[row], v, k),
                         splat(c->problem->rule->row_sum[row]), ratio[k * vectors_in(size) + v]);
    const vc own = on_diagonal(of[v].own[column][row], v, k);
    const double *M = c->problem->basis->polytrope.matrix[DW_M][k];
    return row == column ? ADD_TIMES(own, load(M + v * DW_LANES), of[v].coupling[row]) : own;
}

/* Writes the blocks as they are after the first step. */
INLINE void start_elimination(const three_d_context *c, ptrdiff_t size, const uneliminated *of,
                              const vc *ratio, const dense_cell *cell) {
    const ptrdiff_t vectors = vectors_in(size);
    vc *inverse = block_at(size, cell, 0, 0), *free = block_at(size, cell, 0, FREE);
    for (ptrdiff_t k = 0; k < size; k++)
        for (ptrdiff_t v = 0; v < vectors; v++) {
            inverse[k * vectors + v] = first_entries(c, size, of, ratio, 0, 0, v, k);
            free[k * vectors + v] = first_entries(c, size, of, ratio, 0, FREE, v, k);
        }
    invert(size, inverse);
    multiply_by(size, inverse, 1, free);
    for (ptrdiff_t k = 0; k < size; k++)
        for (ptrdiff_t v = 0; v < vectors; v++)
            UNROLLED for (int j = 1; j < ROW; j++) {
                const ptrdiff_t at = k * vectors + v;
                const vc top = j == FREE ? free[at]
                                         : TIMES(inverse[at], entry_at(&of[k / DW_LANES].own[j][0],
                                                                       (size_t)k % DW_LANES));
                block_at(size, cell, 0, j)[at] = top;
                UNROLLED for (int i = 1; i < DW_STAGES; i++) block_at(size, cell, i, j)[at] =
                    ADD_TIMES(first_entries(c, size, of, ratio, i, j, v, k),
                              NEGATIVE(of[v].own[0][i]), top);
            }
}

/* Leaves the inverses of the pivots on the diagonal, and the solution in the blocks FREE. */
INLINE void finish_elimination(ptrdiff_t size, const dense_cell *cell) {
    for (int k = 1; k < DW_STAGES; k++) {
        vc *pivot = block_at(size, cell, k, k), *rest = block_at(size, cell, k, k + 1);
        invert(size, pivot);
        multiply_by(size, pivot, FREE - k, rest);
        for (int i = k + 1; i < DW_STAGES; i++)
            subtract_product(size, block_at(size, cell, i, k), rest, FREE - k,
                             block_at(size, cell, i, k + 1));
    }
    for (int k = DW_STAGES - 1; k > 0; k--)
        for (int i = 0; i < k; i++)
            subtract_product(size, block_at(size, cell, i, k), block_at(size, cell, k, FREE), 1,
                             block_at(size, cell, i, FREE));
}

/* Sets the blocks BACK and RATIO. */
INLINE void carry_ratio(const dw_gauss *rule, ptrdiff_t size, const uneliminated *of,
                        const vc *ratio, const dense_cell *cell) {
    const ptrdiff_t vectors = vectors_in(size);
    vc *back = block_at(size, cell, 0, BACK), *next = block_at(size, cell, 0, RATIO),
       U[LARGEST_BLOCK];
    for (ptrdiff_t k = 0; k < size; k++)
        for (ptrdiff_t v = 0; v < vectors; v++) {
            const ptrdiff_t at = k * vectors + v;
            vc eta = on_diagonal(complex_splat(1), v, k);
            U[at] = PLUS(ratio[at], on_diagonal(of[v].start_to_end, v, k));
            UNROLLED for (int j = 0; j < DW_STAGES; j++) {
                const vc free = block_at(size, cell, j, FREE)[at];
                eta = ADD_TIMES(eta, splat(rule->end[j]), free);
                U[at] = ADD_TIMES(U[at], cell->part[v].to_end[j], free);
            }
            back[at] = eta;
        }
    invert(size, back);
    for (ptrdiff_t at = 0; at < block_of(size); at++)
        next[at] = back[at];
    multiply_by(size, U, 1, next);
}

/* Solves for the source S, with eta(0) = 0 and U(0) = offset. It leaves eta at the nodes in y, and
 * carries the offset to the cell's end. */
INLINE void carry_offset(const dw_gauss *rule, ptrdiff_t size, const dense_cell *cell, vc *offset) {
    const ptrdiff_t vectors = vectors_in(size);
    vc eta[DW_STAGES][MOST_VECTORS];
    for (ptrdiff_t v = 0; v < vectors; v++) {
        const cell_part *part = &cell->part[v];
        vc U[DW_STAGES], right[DW_STAGES];
        UNROLLED for (int j = 0; j < DW_STAGES; j++) U[j] =
            TIMES(part->inverse_C01[j], part->S.at[0][j]);
        differentiate(rule, part->diagonal[1], U, right);
        UNROLLED for (int j = 0; j < DW_STAGES; j++) eta[j][v] =
            ADD_TIMES(PLUS(right[j], part->S.at[1][j]), splat(rule->row_sum[j]), offset[v]);
        offset[v] = MINUS(offset[v], change_to_end(rule, U));
    }
    apply_to(size, block_at(size, cell, 0, 0), eta[0]);
    for (int i = 1; i < DW_STAGES; i++)
        for (ptrdiff_t v = 0; v < vectors; v++)
            eta[i][v] = ADD_TIMES(eta[i][v], NEGATIVE(cell->part[v].first_column[i]), eta[0][v]);
    for (int k = 1; k < DW_STAGES; k++) {
        apply_to(size, block_at(size, cell, k, k), eta[k]);
        for (int i = k + 1; i < DW_STAGES; i++)
            add_applied(size, -1, block_at(size, cell, i, k), eta[k], eta[i]);
    }
    for (int k = DW_STAGES - 1; k > 0; k--)
        for (int i = k - 1; i >= 0; i--)
            add_applied(size, -1, block_at(size, cell, i, k), eta[k], eta[i]);
    for (ptrdiff_t v = 0; v < vectors; v++) {
        cell_part *part = &cell->part[v];
        UNROLLED for (int j = 0; j < DW_STAGES; j++) {
            part->y.at[0][j] = eta[j][v];
            offset[v] = ADD_TIMES(offset[v], part->to_end[j], eta[j][v]);
        }
        cell->forced_end[v] = change_to_end(rule, part->y.at[0]);
    }
    add_applied(size, -1, block_at(size, cell, 0, RATIO), cell->forced_end, offset);
}

/* After that, completes y, given the column eta at the cell's end. It carries that to the start. */
INLINE void substitute_back(const dw_gauss *rule, ptrdiff_t size, const dense_cell *cell, vc *eta) {
    const ptrdiff_t vectors = vectors_in(size);
    for (ptrdiff_t v = 0; v < vectors; v++)
        eta[v] = MINUS(eta[v], cell->forced_end[v]);
    apply_to(size, block_at(size, cell, 0, BACK), eta);
    for (int j = 0; j < DW_STAGES; j++) {
        vc whole[MOST_VECTORS];
        for (ptrdiff_t v = 0; v < vectors; v++)
            whole[v] = cell->part[v].y.at[0][j];
        add_applied(size, 1, block_at(size, cell, j, FREE), eta, whole);
        for (ptrdiff_t v = 0; v < vectors; v++)
            cell->part[v].y.at[0][j] = whole[v];
    }
    for (ptrdiff_t v = 0; v < vectors; v++) {
        cell_part *part = &cell->part[v];
        vc slope[DW_STAGES];
        differentiate(rule, part->diagonal[0], part->y.at[0], slope);
        UNROLLED for (int j = 0; j < DW_STAGES; j++) part->y.at[1][j] =
            TIMES(part->inverse_C01[j],
                  ADD_TIMES(MINUS(slope[j], part->S.at[0][j]), splat(-rule->row_sum[j]), eta[v]));
    }
}

#endif
