/* One kind of cell: its equations at a node, its collocation, and its step of the block solve.
 * Before including this, define
 *   NAMED(name)   name with the kind's prefix
 *   STAGES        the number of nodes
 *   NUMBER        the type of the terms, vr or vc
 *   NUMBER_OF(x)  the vr x as a NUMBER
 *   FACTOR        the type of the radius, and so of the potential */

#define NODE NAMED(node)
#define CELL NAMED(cell)

/* Each member carries the factor dr/dt of its cell. Columns multiply (eta, U, 1). */
typedef struct {
    NUMBER slope[2][3]; /* y' */
    NUMBER integrand[INTEGRALS][2];
    vr weight; /* the size of DW_FLUX, without dr/dt */
} NODE;

/* A cell reduced to what the block solve needs, as rows on (eta, U, 1) at its start. */
typedef struct {
    NUMBER next[2][3];
    NUMBER integral[INTEGRALS][3];

    /* Only in cells of high order: */
    NUMBER top[2][3]; /* the highest Legendre coefficient of y */
    vr balance;       /* the typical |U / eta| squared, which makes a norm on y */
    vr weight;
    vr drift; /* the relative change of C across the cell */
} CELL;

INLINE void NAMED(assemble)(const context *c, const NUMBER *term, FACTOR action, FACTOR potential,
                            FACTOR step, NODE *node) {
    const FACTOR source = TIMES(potential, step);
    node->slope[0][0] = TIMES(step, term[DW_C00]);
    node->slope[0][1] = TIMES(step, ADD_TIMES(term[DW_C01], c->m * c->m, term[DW_C01_WAVE]));
    node->slope[0][2] = TIMES(source, term[DW_S0]);
    node->slope[1][0] = TIMES(step, term[DW_C10]);
    node->slope[1][1] = TIMES(step, term[DW_C11]);
    node->slope[1][2] = TIMES(source, term[DW_S1]);
    node->integrand[TORQUE][0] = TIMES(source, term[DW_T0]);
    node->integrand[TORQUE][1] = TIMES(source, term[DW_T1]);
    if (STAGES > 1)
        node->weight = SIZE(term[DW_FLUX]);
    if (c->model->isothermal) {
        const FACTOR lost = PLUS(NEGATIVE(action), splat(1));
        node->integrand[EXCESS][0] = TIMES(lost, node->integrand[TORQUE][0]);
        node->integrand[EXCESS][1] = MINUS(TIMES(lost, node->integrand[TORQUE][1]),
                                           TIMES(TIMES(action, source), term[DW_BUOYANCY]));
    }
}

/* row . (y, 1) for y on the line, as a function of the line's parameter. */
INLINE affine NAMED(along)(const NUMBER row[3], const line *l) {
    return (affine){
        ADD_TIMES(ADD_TIMES(AS_COMPLEX(row[2]), row[0], l->y[0].base), row[1], l->y[1].base),
        ADD_TIMES(TIMES(row[0], l->y[0].slope), row[1], l->y[1].slope)};
}

/* Carries the line across a cell. Only a cell of high order can estimate its error. */
INLINE void NAMED(advance)(const context *c, const CELL *cell, line *l) {
    const affine torque = NAMED(along)(cell->integral[TORQUE], l);
    l->torque = affine_sum(l->torque, torque);
    if (c->model->isothermal)
        l->excess = affine_sum(l->excess, NAMED(along)(cell->integral[EXCESS], l));
    if (STAGES > 1) {
        /* Where C hardly changes, the error is one of phase, which no outgoing wave's torque feels.
         */
        const vr felt = vmin(cell->drift + l->echo, splat(1));
        const vr scale = felt * cell->weight / vsqrt(cell->balance);
        add_square(&l->error, scale * cell->balance, NAMED(along)(cell->top[0], l));
        /* A large forced response is real, but its rounding error is not. */
        l->error.constant +=
            ROUNDING *
            (SIZE(torque.base) + scale * (cell->balance * norm(l->y[0].base) + norm(l->y[1].base)));
        add_square(&l->error, scale, NAMED(along)(cell->top[1], l));
    }
    const affine eta = NAMED(along)(cell->next[0], l), U = NAMED(along)(cell->next[1], l);
    l->y[0] = eta;
    l->y[1] = U;
}

#include "solver/radial/kernel/collocate.inc"

#undef NODE
#undef CELL
#undef NAMED
#undef STAGES
#undef NUMBER
#undef NUMBER_OF
#undef FACTOR
