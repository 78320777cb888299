/* A cell after collocation, and its step of the block solve; for the kind that node.h was given. */
#ifndef DW_ODE_KERNEL_CELL_H
#define DW_ODE_KERNEL_CELL_H

#include "solver/ode/kernel/line.h"
#include "solver/ode/kernel/node.h"
#include "solver/tuning.h"

/* Rows that act on (eta, U, 1) at the start of the cell. */
typedef struct {
    entry next[2][3]; /* y at its end */
    entry integral[INTEGRALS][3];

    /* For the error estimate, which needs more than one stage: */
    entry top[2][3]; /* the highest Legendre coefficient of y */
    vr balance;      /* the typical |U / eta|^2, which puts both in one norm */
    vr flux_size;
    vr variation; /* the relative change of C across the cell */
} cell;

/* row . (y, 1) for y on the line, as a function of tau. */
INLINE affine on_line(const entry row[3], const line *l) {
    return (affine){
        ADD_TIMES(ADD_TIMES(AS_COMPLEX(row[2]), row[0], l->y[0].base), row[1], l->y[1].base),
        ADD_TIMES(TIMES(row[0], l->y[0].slope), row[1], l->y[1].slope)};
}

/* The error of collocation goes as the square of the solution's highest coefficient, in units of
 * flux. Where C hardly varies it is only an error of phase, which an outgoing wave's torque does
 * not depend on. Rounding adds an error in proportion to the forced response. */
INLINE void add_error(const cell *step, affine torque, line *l) {
    const vr relevance = vmin(step->variation + l->phase_weight, splat(1));
    const vr scale = relevance * step->flux_size / vsqrt(step->balance);
    add_square(&l->error, scale * step->balance, on_line(step->top[0], l));
    l->error.constant +=
        DW_CELL_ROUNDING *
        (SIZE(torque.base) + scale * (step->balance * norm(l->y[0].base) + norm(l->y[1].base)));
    add_square(&l->error, scale, on_line(step->top[1], l));
}

/* Carries the line across a cell. */
INLINE void advance(bool has_exchange, const cell *step, line *l) {
    const affine torque = on_line(step->integral[TORQUE], l);
    l->integral[TORQUE] = affine_sum(l->integral[TORQUE], torque);
    if (has_exchange)
        l->integral[EXCHANGE] =
            affine_sum(l->integral[EXCHANGE], on_line(step->integral[EXCHANGE], l));
    if (CELL_STAGES > 1)
        add_error(step, torque, l);
    const affine eta = on_line(step->next[0], l), U = on_line(step->next[1], l);
    l->y[0] = eta;
    l->y[1] = U;
}

#endif
