/* Both solves of a mode. Each carries a family of solutions from each end of the path to the orbit,
 * where the two families cross. After each cell, tau is chosen afresh, so that the family's slope
 * is a unit vector and its base is orthogonal to that. This keeps the numbers from growing.
 *
 * The two solves have the same slopes, and the second uses the factors of the first. */
#include "solver/three_d/kernel/collocation.h"
#include "solver/three_d/kernel/coupling.h"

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
    vc wave_torque; /* in the outermost cell: the family's torque_slope at its start */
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
    vc slope[2] = {family->slope[0], family->slope[1]};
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
    cross_cell(rule, &here->factors, S, family->base, forced);
    const vc shift =
        NEGATIVE(ADD_TIMES(TIMES(conjugate(here->slope[1]), family->base[1]), here->balance,
                           TIMES(conjugate(here->slope[0]), family->base[0])));
    for (int i = 0; i < 2; i++) {
        family->slope[i] = here->slope[i];
        family->base[i] = ADD_TIMES(family->base[i], shift, here->slope[i]);
    }
    family->torque_slope = TIMES(here->scale, PLUS(family->torque_slope, here->free_torque));
    family->torque = ADD_TIMES(PLUS(family->torque, torque_of(&here->weights, forced)), shift,
                               family->torque_slope);
    return shift;
}

static FLATTENED void set_cell_equations(const three_d_context *c, place where, equations *eq,
                                         weights *w) {
    set_equations(c, where, load(c->job->damping + where.component), eq, w);
}

static solution_family first_sweep(const mode_solution *m, dw_side side, int component) {
    const dw_gauss *rule = m->c.problem->rule;
    solution_family family = {0};
    for (place where = {side, m->cells[side] - 1, component}; where.cell >= 0; where.cell--) {
        solved_cell *here = cell_at(m, where);
        equations eq;
        set_cell_equations(&m->c, where, &eq, &here->weights);
        if (where.cell == m->cells[side] - 1) {
            family = family_at_end(&m->c, where, &eq, &here->weights);
            here->wave_torque = family.torque_slope;
        }
        factor(rule, &eq, &here->factors);
        cross_freely(rule, &eq, &family, here);
        here->shift = advance(rule, here, &eq.S, &family, &here->forced);
        family.torque = PLUS(family.torque, eq.self);
    }
    return family;
}

INLINE vc wedge(const vc x[2], const vc y[2]) {
    return MINUS(TIMES(x[0], y[1]), TIMES(x[1], y[0]));
}

/* Finds tau on each family where they cross, and returns the integral from inner to outer end. */
static vr join(const solution_family *inner, const solution_family *outer, vc tau[DW_SIDES]) {
    const vc gap[2] = {MINUS(outer->base[0], inner->base[0]),
                       MINUS(outer->base[1], inner->base[1])};
    const vc inverse = INVERSE(wedge(inner->slope, outer->slope));
    tau[DW_INNER] = TIMES(inverse, wedge(gap, outer->slope));
    tau[DW_OUTER] = TIMES(inverse, wedge(gap, inner->slope));
    return ADD_TIMES(inner->torque, tau[DW_INNER], inner->torque_slope).im -
           ADD_TIMES(outer->torque, tau[DW_OUTER], outer->torque_slope).im;
}

static vr first_solve(const mode_solution *m, int component) {
    const solution_family inner = first_sweep(m, DW_INNER, component),
                          outer = first_sweep(m, DW_OUTER, component);
    vc tau[DW_SIDES];
    const vr integral = join(&inner, &outer, tau);
    for (dw_side side = 0; side < DW_SIDES; side++)
        for (place where = {side, 0, component}; where.cell < m->cells[side]; where.cell++) {
            solved_cell *here = cell_at(m, where);
            here->tau = tau[side] = TIMES(here->scale, PLUS(tau[side], here->shift));
        }
    return integral;
}

static void second_sweep(const mode_solution *m, dw_side side,
                         solution_family families[MOST_VECTORS]) {
    for (int v = 0; v < m->vectors; v++)
        families[v] = (solution_family){
            .torque_slope =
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
            advance(m->c.problem->rule, here, &S, &families[v], &forced);
        }
    }
}

/* False without memory. */
static bool allocate(mode_solution *m, dw_buffer *memory) {
    const dw_three_d_job *job = m->c.job;
    m->vectors = job->components / DW_LANES;
    for (dw_side side = 0; side < DW_SIDES; side++)
        m->cells[side] = job->cells[side] - (job->cells[side] == m->c.problem->path[side].cells);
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

static void solve_mode(const mode_solution *m, double *integral) {
    for (int v = 0; v < m->vectors; v++)
        store(integral + (size_t)v * DW_LANES, first_solve(m, v * DW_LANES));
    solution_family families[DW_SIDES][MOST_VECTORS];
    for (dw_side side = 0; side < DW_SIDES; side++)
        second_sweep(m, side, families[side]);
    for (int v = 0; v < m->vectors; v++) {
        vc tau[DW_SIDES];
        double *sum = integral + (size_t)v * DW_LANES;
        store(sum, load(sum) + join(&families[DW_INNER][v], &families[DW_OUTER][v], tau));
    }
}

static dw_code solve_modes(const dw_three_d_problem *problem, dw_three_d_job *jobs, int count,
                           dw_work *work) {
    harmonics found[DW_MODES_AT_ONCE];
    work->activity = DW_IN_SOURCE;
    if (!find_harmonics(problem, jobs, count, &work->harmonics, found))
        return DW_NO_MEMORY;
    work->activity = DW_IN_CELLS;
    for (int i = 0; i < count; i++) {
        mode_solution m = {.c = {problem, &jobs[i], &found[i]}};
        if (dw_asked_to_stop(work))
            return DW_INTERRUPTED;
        if (!allocate(&m, &work->records))
            return DW_NO_MEMORY;
        solve_mode(&m, jobs[i].integral);
        work->contour_cells += (size_t)(m.cells[DW_INNER] + m.cells[DW_OUTER]) * m.vectors;
    }
    work->activity = DW_IN_SETUP;
    return DW_SUCCESS;
}

extern const dw_three_d_kernel three_d_kernel DW_PER_TYPE(three_d_kernel);
const dw_three_d_kernel three_d_kernel = {solve_modes};
