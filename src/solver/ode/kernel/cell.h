/* A cell after collocation, and its step of the block solve; for the kind that node.h was given. */
#ifndef DW_ODE_KERNEL_CELL_H
#define DW_ODE_KERNEL_CELL_H

#include "solver/error_estimate.h"
#include "solver/ode/kernel/family.h"
#include "solver/ode/kernel/node.h"

/* Rows that act on (eta, U, 1) at the start of the cell. */
typedef struct {
    entry next[2][3]; /* y at its end */
    entry integral[INTEGRALS][3];

    /* For the error estimate, which needs more than one stage: */
    entry top[2][3]; /* the highest Legendre coefficient of y */
    vr balance;      /* the typical |U / eta|^2, which puts both in one norm */
    vr flux_size;
    vr variation; /* the relative change of C across the cell */
} cell_map;

/* row . (y, 1) for y on the family, as a function of tau. */
INLINE affine on_family(const entry row[3], const solution_family *family) {
    return (affine){ADD_TIMES(ADD_TIMES(AS_COMPLEX(row[2]), row[0], family->y[0].base), row[1],
                              family->y[1].base),
                    ADD_TIMES(TIMES(row[0], family->y[0].slope), row[1], family->y[1].slope)};
}

/* The error of collocation goes as the square of the solution's highest coefficient, in units of
 * flux. Where C hardly varies it is only an error of phase, which an outgoing wave's torque does
 * not depend on. Rounding adds an error in proportion to the forced response. */
INLINE void add_error(const cell_map *step, affine torque, solution_family *family) {
    const vr relevance = vmin(step->variation + family->phase_weight, splat(1));
    const vr scale = relevance * step->flux_size / vsqrt(step->balance);
    add_square(&family->error, scale * step->balance, on_family(step->top[0], family));
    family->error.constant +=
        DW_CELL_ROUNDING * (SIZE(torque.base) + scale * (step->balance * norm(family->y[0].base) +
                                                         norm(family->y[1].base)));
    add_square(&family->error, scale, on_family(step->top[1], family));
}

/* Carries the family across a cell. */
INLINE void advance(bool has_exchange, const cell_map *step, solution_family *family) {
    const affine torque = on_family(step->integral[TORQUE], family);
    family->integral[TORQUE] = affine_sum(family->integral[TORQUE], torque);
    if (has_exchange)
        family->integral[EXCHANGE] =
            affine_sum(family->integral[EXCHANGE], on_family(step->integral[EXCHANGE], family));
    if (CELL_STAGES > 1)
        add_error(step, torque, family);
    const affine eta = on_family(step->next[0], family), U = on_family(step->next[1], family);
    family->y[0] = eta;
    family->y[1] = U;
}

/* The same, and then it chooses tau afresh. The lanes `idle` keep their bits. */
INLINE void advance_unless_idle(bool has_exchange, const cell_map *step, mask idle,
                                solution_family *family) {
    const solution_family before = *family;
    advance(has_exchange, step, family);
    orthonormalise(family, step->balance);
    if (any(idle))
        take_lanes(idle, &before, family);
}

#endif
