/* Both solves of a mode in a polytrope. Each carries the relation U = ratio eta + offset from each
 * end of the path to the orbit, where the two relations fix eta. It then goes back out, and finds y
 * in each cell. The second solve uses the matrices of the first. */
#include "solver/three_d/kernel/polytrope/coupling.h"
#include "solver/three_d/kernel/polytrope/outgoing.h"

/* One side of the path. */
typedef struct {
    int cells;
    char *memory; /* of its cells */
    /* At its end: */
    end_equations equations[MOST_VECTORS];
    vc ratio[LARGEST_BLOCK];
    vc slow_eta[MOST_VECTORS];
    bool closed; /* the torque past it counts */

    vc offset[MOST_VECTORS]; /* as far as it has been carried */
} path_side;

typedef struct {
    const three_d_context *c;
    path_side side[DW_SIDES];
    vc crossing[LARGEST_BLOCK]; /* eta at the orbit is this times the difference of the offsets */
    vr integral[MOST_VECTORS];
} mode_solution;

INLINE size_t cell_bytes(ptrdiff_t size) {
    return vectors_in(size) * (sizeof(cell_part) + sizeof(vc)) +
           BLOCKS * block_of(size) * sizeof(vc);
}

INLINE dense_cell cell_at(ptrdiff_t size, const path_side *side, int index) {
    cell_part *part = (cell_part *)(side->memory + index * cell_bytes(size));
    vc *column = (vc *)(part + vectors_in(size));
    return (dense_cell){part, column + vectors_in(size), column};
}

/* Makes a call that reads `size`. It is compiled once more for each of the two usual sizes. */
#define WITH_SIZE(value, call)                                                                     \
    {                                                                                              \
        const ptrdiff_t size = value;                                                              \
        call;                                                                                      \
    }
#define FOR_SIZE(c, call)                                                                          \
    switch ((c)->problem->basis->polytrope.size) {                                                 \
    case 4:                                                                                        \
        WITH_SIZE(4, call) break;                                                                  \
    case 8:                                                                                        \
        WITH_SIZE(8, call) break;                                                                  \
    default:                                                                                       \
        WITH_SIZE((c)->problem->basis->polytrope.size, call)                                       \
    }

static FLATTENED void factor(const three_d_context *c, const uneliminated *of, const vc *ratio,
                             const dense_cell *cell) {
    FOR_SIZE(c, (start_elimination(c, size, of, ratio, cell), finish_elimination(size, cell),
                 carry_ratio(c->problem->rule, size, of, ratio, cell)));
}

static FLATTENED void cross(const three_d_context *c, const dense_cell *cell, vc *offset) {
    FOR_SIZE(c, carry_offset(c->problem->rule, size, cell, offset));
}

static FLATTENED void go_back(const three_d_context *c, const dense_cell *cell, vc *eta) {
    FOR_SIZE(c, substitute_back(c->problem->rule, size, cell, eta));
}

static FLATTENED void set_first_source(const three_d_context *c, place where, equations *eq,
                                       weights *w, vc coupling[DW_STAGES]) {
    set_uncoupled(c, where, load(c->job->damping + where.component), eq, w);
    FOR_SIZE(c, add_coupling(c, size, where, eq, w, coupling));
}

INLINE void couple_cell(const three_d_context *c, ptrdiff_t size, place where,
                        const dense_cell *cell) {
    vc field[DW_STAGES][FIELDS][MOST_VECTORS];
    for (int j = 0; j < DW_STAGES; j++)
        find_fields(c, size, where, j, cell, field[j]);
    for (int j = 0; j < DW_STAGES; j++)
        for (int v = 0; v < vectors_in(size); v++)
            couple(c, size, (place){where.side, where.cell, v * DW_LANES}, j, field[j],
                   &cell->part[v]);
}

static FLATTENED void set_second_source(const three_d_context *c, place where,
                                        const dense_cell *cell) {
    FOR_SIZE(c, couple_cell(c, size, where, cell));
}

/* Adds a part of the torque, which was integrated from the end of one side towards the orbit. */
INLINE void add_torque(mode_solution *m, dw_side side, ptrdiff_t v, vc torque) {
    m->integral[v] -= dw_sign(side) * torque.im;
}

/* Sets the ratio and the first solve's offset at the end of a side. The slow solution is that of
 * each component alone. Far from the secondary only the first has one that matters. */
static FLATTENED void start_at_end(mode_solution *m, place outermost) {
    const dw_polytrope_basis *basis = &m->c->problem->basis->polytrope;
    path_side *side = &m->side[outermost.side];
    FOR_SIZE(m->c, set_outgoing_ratio(basis, size, side->equations, way_out(m->c, outermost),
                                      side->ratio));
    for (int v = 0; v < vectors_in(basis->size); v++) {
        outermost.component = v * DW_LANES;
        const slow_end slow = slow_at_end(m->c, outermost, set_uncoupled);
        side->slow_eta[v] = slow.y[0];
        side->offset[v] = slow.y[1];
        side->closed = v ? side->closed : LANE(slow.closed, 0);
        add_torque(m, outermost.side, v, slow.torque);
    }
    add_applied(basis->size, -1, side->ratio, side->slow_eta, side->offset);
}

/* Factors the cells of one side, and carries the first solve to the orbit. */
static void first_sweep(mode_solution *m, dw_side which) {
    const three_d_context *c = m->c;
    const ptrdiff_t size = c->problem->basis->polytrope.size;
    path_side *side = &m->side[which];
    const vc *ratio = side->ratio;
    for (int i = side->cells - 1; i >= 0; i--) {
        const dense_cell cell = cell_at(size, side, i);
        uneliminated of[MOST_VECTORS];
        for (int v = 0; v < vectors_in(size); v++) {
            const place where = {which, i, v * DW_LANES};
            cell_part *part = &cell.part[v];
            equations eq;
            set_first_source(c, where, &eq, &part->weights, of[v].coupling);
            if (i == side->cells - 1)
                side->equations[v] =
                    end_equations_of(c->problem->rule, &eq, &part->weights, of[v].coupling);
            eliminate_U(c->problem->rule, &eq, part, &of[v]);
            part->S = eq.S;
            add_torque(m, which, v, eq.self);
        }
        if (i == side->cells - 1)
            start_at_end(m, (place){which, i, 0});
        factor(c, of, ratio, &cell);
        cross(c, &cell, side->offset);
        ratio = block_at(size, &cell, 0, RATIO);
    }
}

/* The second solve has no slow solution at the end. */
static void second_sweep(mode_solution *m, dw_side which) {
    const ptrdiff_t size = m->c->problem->basis->polytrope.size;
    path_side *side = &m->side[which];
    for (int v = 0; v < vectors_in(size); v++)
        side->offset[v] = side->slow_eta[v] = complex_splat(0);
    for (int i = side->cells - 1; i >= 0; i--) {
        const dense_cell cell = cell_at(size, side, i);
        set_second_source(m->c, (place){which, i, 0}, &cell);
        cross(m->c, &cell, side->offset);
    }
}

static void set_crossing(mode_solution *m, ptrdiff_t size) {
    const dense_cell inner = cell_at(size, &m->side[DW_INNER], 0),
                     outer = cell_at(size, &m->side[DW_OUTER], 0);
    for (ptrdiff_t at = 0; at < block_of(size); at++)
        m->crossing[at] =
            MINUS(block_at(size, &inner, 0, RATIO)[at], block_at(size, &outer, 0, RATIO)[at]);
    invert(size, m->crossing);
}

/* After both sweeps of a solve: finds y in every cell, and adds its torque. */
static void finish_solve(mode_solution *m, ptrdiff_t size) {
    for (dw_side which = 0; which < DW_SIDES; which++) {
        const path_side *side = &m->side[which];
        vc eta[MOST_VECTORS] = {0};
        for (int v = 0; v < vectors_in(size); v++)
            eta[v] = MINUS(m->side[DW_OUTER].offset[v], m->side[DW_INNER].offset[v]);
        apply_to(size, m->crossing, eta);
        for (int i = 0; i < side->cells; i++) {
            const dense_cell cell = cell_at(size, side, i);
            go_back(m->c, &cell, eta);
            for (int v = 0; v < vectors_in(size); v++)
                add_torque(m, which, v, torque_of(&cell.part[v].weights, &cell.part[v].y));
        }
        if (!side->closed)
            continue;
        vc torque[MOST_VECTORS];
        for (int v = 0; v < vectors_in(size); v++)
            eta[v] = MINUS(eta[v], side->slow_eta[v]);
        torque_of_waves(size, side->equations, side->ratio, eta, torque);
        for (int v = 0; v < vectors_in(size); v++)
            add_torque(m, which, v, torque[v]);
    }
}

dw_code solve_polytrope_mode(const three_d_context *c, dw_work *work, double *integral) {
    const ptrdiff_t size = c->problem->basis->polytrope.size;
    const int inner = cells_to_cross(c, DW_INNER), outer = cells_to_cross(c, DW_OUTER);
    char *memory = dw_reserve(&work->records, (size_t)inner + outer, cell_bytes(size));
    if (!memory)
        return DW_NO_MEMORY;
    mode_solution m = {
        .c = c,
        .side = {{inner, .memory = memory}, {outer, .memory = memory + inner * cell_bytes(size)}}};
    first_sweep(&m, DW_INNER);
    first_sweep(&m, DW_OUTER);
    set_crossing(&m, size);
    finish_solve(&m, size);
    second_sweep(&m, DW_INNER);
    second_sweep(&m, DW_OUTER);
    finish_solve(&m, size);

    for (ptrdiff_t v = 0; v < vectors_in(size); v++)
        store(integral + v * DW_LANES, m.integral[v]);
    work->contour_cells += (size_t)(inner + outer) * vectors_in(size);
    return DW_SUCCESS;
}
