/* The condition at an end of the path: y is the slow, forced solution plus an outgoing wave. */
#include "solver/three_d/kernel/equations.h"

#include "solver/error_estimate.h"

/* The polynomial through the nodes, at the start of the cell. */
static vc at_start(const dw_gauss *rule, const vc value[DW_STAGES]) {
    vc sum = complex_splat(0);
    for (int j = 0; j < DW_STAGES; j++)
        sum = ADD_TIMES(sum, splat(rule->start[j]), value[j]);
    return sum;
}

/* And at its end. */
static vc at_end(const dw_gauss *rule, const vc value[DW_STAGES]) {
    vc mirrored[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        mirrored[j] = value[DW_STAGES - 1 - j];
    return at_start(rule, mirrored);
}

/* r - r_e at the start of a cell, over dr/dt. */
static double complex radius_in_steps(const three_d_context *c, place where) {
    const dw_three_d_path *path = &c->problem->path[where.side];
    const double complex start = path->vertex[where.cell + 1].r;
    return (start - path->centre) / (path->vertex[where.cell].r - start);
}

/* Sets the slopes of family->y to the outgoing wave, and returns its eigenvalue. That wave decays
 * outward and upward. Decay along the flat top alone would pick the incoming one where q > 1. */
static vc set_outgoing(const three_d_context *c, place where, const equations *eq,
                       solution_family *family) {
    const dw_gauss *rule = c->problem->rule;
    const vc C00 = at_start(rule, eq->C[0][0]), C01 = at_start(rule, eq->C[0][1]);
    const vc half_gap = TIMES(splat(0.5), MINUS(at_start(rule, eq->C[1][1]), C00));
    const vc root =
        complex_sqrt(ADD_TIMES(TIMES(half_gap, half_gap), C01, at_start(rule, eq->C[1][0])));
    const double complex away = radius_in_steps(c, where) * (dw_sign(where.side) + 0.5 * I);
    family->y[0].slope = C01;
    family->y[1].slope =
        PLUS(half_gap, pick_complex(scaled(away, root).re > 0, NEGATIVE(root), root));
    return PLUS(C00, family->y[1].slope);
}

/* One iteration of y <- C^-1 (y' - S). */
static void iterate(const dw_gauss *rule, const equations *eq, const vc inverse_det[DW_STAGES],
                    nodal *y) {
    nodal rest;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < DW_STAGES; j++) {
            vc sum = NEGATIVE(eq->S.at[i][j]);
            for (int k = 0; k < DW_STAGES; k++)
                sum = ADD_TIMES(sum, splat(rule->among_nodes[j][k]), y->at[i][k]);
            rest.at[i][j] = sum;
        }
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < DW_STAGES; j++)
            y->at[i][j] =
                TIMES(inverse_det[j], MINUS(TIMES(eq->C[1 - i][1 - i][j], rest.at[i][j]),
                                            TIMES(eq->C[i][1 - i][j], rest.at[1 - i][j])));
}

/* The lanes in which one more iteration changes U by less than its own size. The series is
 * asymptotic. It fails next to a Lindblad resonance or a sharp feature of a table, however short
 * the waves. */
static mask has_settled(const dw_gauss *rule, const equations *eq, const vc inverse_det[DW_STAGES],
                        const nodal *slow) {
    nodal next = *slow;
    iterate(rule, eq, inverse_det, &next);
    vr size = splat(0), change = splat(0);
    for (int j = 0; j < DW_STAGES; j++) {
        size += norm(slow->at[1][j]);
        change += norm(MINUS(next.at[1][j], slow->at[1][j]));
    }
    return change < size;
}

/* The slow solution on the closing cell gives the family's base, and the torque down to the real
 * axis. On that axis it has no torque. Returns the lanes in which this holds. */
static mask use_closing_cell(const three_d_context *c, place closing, solution_family *family) {
    const dw_gauss *rule = c->problem->rule;
    equations eq;
    weights w;
    set_equations(c, closing, splat(0), &eq, &w);
    const double length = cabs(radius_in_steps(c, closing));
    const double least_det =
        DW_LEAST_CLOSING_RADIANS * DW_LEAST_CLOSING_RADIANS / (length * length);
    vc inverse_det[DW_STAGES];
    vr smallest = splat(INFINITY);
    for (int j = 0; j < DW_STAGES; j++) {
        const vc det =
            MINUS(TIMES(eq.C[0][0][j], eq.C[1][1][j]), TIMES(eq.C[0][1][j], eq.C[1][0][j]));
        smallest = vmin(smallest, norm(det));
        inverse_det[j] = INVERSE(det);
    }
    nodal slow = {0};
    for (int i = 0; i < DW_CLOSING_ITERATIONS; i++)
        iterate(rule, &eq, inverse_det, &slow);

    const mask holds =
        (smallest > least_det * least_det) & has_settled(rule, &eq, inverse_det, &slow);
    for (int i = 0; i < 2; i++)
        family->y[i].base = pick_complex(holds, at_end(rule, slow.at[i]), family->y[i].base);
    family->integral[TORQUE].base =
        pick_complex(holds, PLUS(eq.self, torque_of(&w, &slow)), family->integral[TORQUE].base);
    return holds;
}

/* The integral of T . y.slope over a wave that comes from far away as exp(eigenvalue t). */
static vc torque_of_wave(const dw_gauss *rule, const weights *w, const affine y[2], vc eigenvalue) {
    vc density[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        density[j] = TIMES(splat(1 / rule->weight[j]),
                           ADD_TIMES(TIMES(w->T.at[0][j], y[0].slope), w->T.at[1][j], y[1].slope));
    return TIMES(at_start(rule, density), INVERSE(eigenvalue));
}

solution_family family_at_end(const three_d_context *c, place outermost, const equations *eq,
                              const weights *w) {
    const dw_gauss *rule = c->problem->rule;
    const dw_side side = outermost.side;
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, side, outermost.cell);
    vc potential[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        potential[j] = scaled(nodes[j].potential, harmonic_of(c, outermost, j));

    solution_family family = {.y[0].base = at_start(rule, potential)};
    const vc eigenvalue = set_outgoing(c, outermost, eq, &family);
    if (outermost.cell + 1 < c->job->cells[side]) {
        const mask closed =
            use_closing_cell(c, (place){side, outermost.cell + 1, outermost.component}, &family);
        family.integral[TORQUE].slope = pick_complex(
            closed, torque_of_wave(rule, w, family.y, eigenvalue), family.integral[TORQUE].slope);
    }
    return family;
}
