/* Both solves of a mode. Each carries a solution family from each end of the path to the orbit,
 * where the two cross; see ode/kernel/family.h. The two solves have the same slopes, and the second
 * uses the factors of the first. */
#include "solver/three_d/kernel/ends.h"
#include "solver/three_d/kernel/hermite/collocation.h"
#include "solver/three_d/kernel/hermite/coupling.h"

/* What the first solve leaves of one cell, for one vector of components. */
typedef struct {
    factors factors;
    weights weights;
    nodal forced, free; /* y at the nodes is forced + tau free */
    vc free_torque;
    vc slope[2]; /* at the cell's end */
    vr balance;  /* it is a unit vector in the norm balance |eta|^2 + |U|^2 */
    vr scale;    /* tau in this cell is scale (shift + tau in the next) */
    vc shift, tau;
    vc wave_torque; /* in the outermost cell: the slope of the family's torque at its start */
} solved_cell;

enum { MOST_VECTORS = DW_MOST_COMPONENTS / DW_LANES };

typedef struct {
    three_d_context c;
    int vectors;
    int cells[DW_SIDES]; /* without a closing cell */
    solved_cell *side[DW_SIDES];
    fields fields;
} mode_solution;

static solved_cell *cell_at(const mode_solution *m, place where) {
    return m->side[where.side] + (size_t)where.cell * m->vectors + where.component / DW_LANES;
}

/* The typical |U / eta|^2 of a wave. */
INLINE vr balance_of(const equations *eq) {
    enum { LAST = DW_STAGES - 1 };
    return (SIZE(eq->C[1][0][0]) + SIZE(eq->C[1][0][LAST])) /
           (SIZE(eq->C[0][1][0]) + SIZE(eq->C[0][1][LAST]));
}

static FLATTENED void cross_freely(const dw_gauss *rule, const equations *eq,
                                   const solution_family *family, solved_cell *here) {
    static const nodal no_source;
    vc slope[2] = {family->y[0].slope, family->y[1].slope};
    cross_cell(rule, &here->factors, &no_source, slope, &here->free);
    here->free_torque = torque_of(&here->weights, &here->free);
    here->balance = balance_of(eq);
    here->scale = 1 / vsqrt(here->balance * norm(slope[0]) + norm(slope[1]));
    for (int i = 0; i < 2; i++)
        here->slope[i] = TIMES(here->scale, slope[i]);
}

/* Carries a family across a cell whose free solution is known. Returns the shift of tau. */
static FLATTENED vc advance(const dw_gauss *rule, const solved_cell *here, const nodal *S,
                            solution_family *family, nodal *forced) {
    vc base[2] = {family->y[0].base, family->y[1].base};
    cross_cell(rule, &here->factors, S, base, forced);
    const vc shift = NEGATIVE(ADD_TIMES(TIMES(conjugate(here->slope[1]), base[1]), here->balance,
                                        TIMES(conjugate(here->slope[0]), base[0])));
    for (int i = 0; i < 2; i++)
        family->y[i] = (affine){ADD_TIMES(base[i], shift, here->slope[i]), here->slope[i]};
    affine *torque = &family->integral[TORQUE];
    torque->slope = TIMES(here->scale, PLUS(torque->slope, here->free_torque));
    torque->base =
        ADD_TIMES(PLUS(torque->base, torque_of(&here->weights, forced)), shift, torque->slope);
    return shift;
}

static FLATTENED void set_uncoupled(const three_d_context *c, place where, vr damping,
                                    equations *eq, weights *w) {
    set_equations(c, where, damping, eq, w);
}

/* The family of the first solve at the start of the outermost cell, whose equations are given. Its
 * wave comes from far away as exp(eigenvalue t), which gives its torque there. */
static solution_family family_at_end(const three_d_context *c, place outermost, const equations *eq,
                                     const weights *w) {
    const dw_gauss *rule = c->problem->rule;
    const vc C00 = at_start(rule, eq->C[0][0]), C01 = at_start(rule, eq->C[0][1]);
    const vc half_gap = TIMES(splat(0.5), MINUS(at_start(rule, eq->C[1][1]), C00));
    const vc root =
        complex_sqrt(ADD_TIMES(TIMES(half_gap, half_gap), C01, at_start(rule, eq->C[1][0])));
    const mask incoming = scaled(way_out(c, outermost), root).re > 0;
    const vc U = PLUS(half_gap, pick_complex(incoming, NEGATIVE(root), root));
    const vc density =
        ADD_TIMES(TIMES(torque_at_start(rule, w, 0), C01), torque_at_start(rule, w, 1), U);
    const slow_end slow = slow_at_end(c, outermost, set_uncoupled);
    return (solution_family){
        .y = {{slow.y[0], C01}, {slow.y[1], U}},
        .integral[TORQUE] = {
            slow.torque,
            pick_complex(slow.closed, TIMES(density, INVERSE(PLUS(C00, U))), complex_splat(0))}};
}

static solution_family first_sweep(const mode_solution *m, dw_side side, int component) {
    const dw_gauss *rule = m->c.problem->rule;
    solution_family family = {0};
    for (place where = {side, m->cells[side] - 1, component}; where.cell >= 0; where.cell--) {
        solved_cell *here = cell_at(m, where);
        equations eq;
        set_uncoupled(&m->c, where, load(m->c.job->damping + component), &eq, &here->weights);
        if (where.cell == m->cells[side] - 1) {
            family = family_at_end(&m->c, where, &eq, &here->weights);
            here->wave_torque = family.integral[TORQUE].slope;
        }
        factor(rule, &eq, &here->factors);
        cross_freely(rule, &eq, &family, here);
        here->shift = advance(rule, here, &eq.S, &family, &here->forced);
        family.integral[TORQUE].base = PLUS(family.integral[TORQUE].base, eq.self);
    }
    return family;
}

/* Finds tau on each family where they cross, and returns the integral from inner to outer end. */
static vr join(const solution_family families[DW_SIDES], vc tau[DW_SIDES]) {
    intersect(families, tau);
    return integral_at(&families[DW_INNER], TORQUE, DW_INNER, tau[DW_INNER]) +
           integral_at(&families[DW_OUTER], TORQUE, DW_OUTER, tau[DW_OUTER]);
}

static vr first_solve(const mode_solution *m, int component) {
    const solution_family families[DW_SIDES] = {first_sweep(m, DW_INNER, component),
                                                first_sweep(m, DW_OUTER, component)};
    vc tau[DW_SIDES];
    const vr integral = join(families, tau);
    for (dw_side side = 0; side < DW_SIDES; side++)
        for (place where = {side, 0, component}; where.cell < m->cells[side]; where.cell++) {
            solved_cell *here = cell_at(m, where);
            here->tau = tau[side] = TIMES(here->scale, PLUS(tau[side], here->shift));
        }
    return integral;
}

static void second_sweep(const mode_solution *m, dw_side side,
                         solution_family families[MOST_VECTORS][DW_SIDES]) {
    for (int v = 0; v < m->vectors; v++)
        families[v][side] = (solution_family){
            .integral[TORQUE].slope =
                cell_at(m, (place){side, m->cells[side] - 1, v * DW_LANES})->wave_torque};
    for (int i = m->cells[side] - 1; i >= 0; i--) {
        for (int v = 0; v < m->vectors; v++) {
            const place where = {side, i, v * DW_LANES};
            const solved_cell *here = cell_at(m, where);
            put_fields(&m->c, where, &here->weights, &here->forced, here->tau, &here->free,
                       m->fields);
        }
        for (int v = 0; v < m->vectors; v++) {
            const place where = {side, i, v * DW_LANES};
            const solved_cell *here = cell_at(m, where);
            nodal S, forced;
            couple(&m->c, where, &here->weights, m->fields, &S);
            advance(m->c.problem->rule, here, &S, &families[v][side], &forced);
        }
    }
}

/* False without memory. */
static bool allocate(mode_solution *m, dw_buffer *memory) {
    const dw_three_d_job *job = m->c.job;
    m->vectors = job->components / DW_LANES;
    for (dw_side side = 0; side < DW_SIDES; side++)
        m->cells[side] = cells_to_cross(&m->c, side);
    const size_t inner = (size_t)m->cells[DW_INNER] * m->vectors;
    const size_t cells = inner + (size_t)m->cells[DW_OUTER] * m->vectors;
    const size_t doubles = field_doubles(job->components);
    const size_t bytes = cells * sizeof(solved_cell) + (DW_LANES + doubles + 1) * sizeof(double);
    solved_cell *all = dw_reserve(memory, bytes, 1);
    if (!all)
        return false;
    m->side[DW_INNER] = all;
    m->side[DW_OUTER] = all + inner;
    m->fields = (fields){(double *)(all + cells) + DW_LANES, job->components};
    m->fields.value[-1] = m->fields.value[doubles] = 0;
    return true;
}

dw_code solve_hermite_mode(const three_d_context *c, dw_work *work, double *integral) {
    mode_solution m = {.c = *c};
    if (!allocate(&m, &work->records))
        return DW_NO_MEMORY;
    for (int v = 0; v < m.vectors; v++)
        store(integral + (size_t)v * DW_LANES, first_solve(&m, v * DW_LANES));
    solution_family families[MOST_VECTORS][DW_SIDES];
    for (dw_side side = 0; side < DW_SIDES; side++)
        second_sweep(&m, side, families);
    for (int v = 0; v < m.vectors; v++) {
        vc tau[DW_SIDES];
        double *sum = integral + (size_t)v * DW_LANES;
        store(sum, load(sum) + join(families[v], tau));
    }
    work->contour_cells += (size_t)(m.cells[DW_INNER] + m.cells[DW_OUTER]) * m.vectors;
    return DW_SUCCESS;
}
