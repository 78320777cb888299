#include "solver/three_d/kernel/ends.h"

#include "solver/error_estimate.h"

/* The polynomial through the nodes, at the end of the cell. */
static vc at_end(const dw_gauss *rule, const vc value[DW_STAGES]) {
    vc mirrored[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        mirrored[j] = value[DW_STAGES - 1 - j];
    return at_start(rule, mirrored);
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

/* The lanes in which one more iteration changes U^2 by less than a share of its size. The series is
 * asymptotic. It fails next to a Lindblad resonance or a sharp feature of a table, however short
 * the waves. */
static mask has_settled(const dw_gauss *rule, const equations *eq, const vc inverse_det[DW_STAGES],
                        const nodal *slow, double share) {
    nodal next = *slow;
    iterate(rule, eq, inverse_det, &next);
    vr size = splat(0), change = splat(0);
    for (int j = 0; j < DW_STAGES; j++) {
        size += norm(slow->at[1][j]);
        change += norm(MINUS(next.at[1][j], slow->at[1][j]));
    }
    return change < share * size;
}

/* That share is 1 for isothermal gas. The buoyancy of a polytrope makes a rough table rougher, and
 * with 1, four times as many of its disks do not converge. */
#define POLYTROPE_SETTLED 0.1

/* The closing cell gives the slow solution at the end, and the torque down to
 * the real axis. On that axis it has no torque. */
static void use_closing_cell(const three_d_context *c, place closing,
                             uncoupled_equations *set_closing, slow_end *end) {
    const dw_gauss *rule = c->problem->rule;
    equations eq;
    weights w;
    set_closing(c, closing, splat(0), &eq, &w);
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

    const double share = c->problem->basis->is_polytrope ? POLYTROPE_SETTLED : 1;
    end->closed =
        (smallest > least_det * least_det) & has_settled(rule, &eq, inverse_det, &slow, share);
    for (int i = 0; i < 2; i++)
        end->y[i] = pick_complex(end->closed, at_end(rule, slow.at[i]), end->y[i]);
    end->torque = pick_complex(end->closed, PLUS(eq.self, torque_of(&w, &slow)), end->torque);
}

slow_end slow_at_end(const three_d_context *c, place outermost, uncoupled_equations *set_closing) {
    const dw_side side = outermost.side;
    const dw_three_d_node *nodes = dw_nodes_of(c->problem, side, outermost.cell);
    vc potential[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        potential[j] = scaled(nodes[j].potential, harmonic_of(c, outermost, j));
    slow_end end = {.y[0] = at_start(c->problem->rule, potential)};
    if (outermost.cell + 1 < c->job->cells[side])
        use_closing_cell(c, (place){side, outermost.cell + 1, outermost.component}, set_closing,
                         &end);
    return end;
}
