/* The vertical basis of some modes at one level. The gas decides which of the two kinds it is. */
#ifndef DW_THREE_D_VERTICAL_H
#define DW_THREE_D_VERTICAL_H

#include "physics/model.h"
#include "solver/three_d/hermite.h"
#include "solver/three_d/polytrope.h"

typedef struct {
    bool is_polytrope;
    union {
        dw_hermite_basis hermite;
        dw_polytrope_basis polytrope;
    };
    const double *n, *root_n; /* of that basis; NULL until it is made */
} dw_vertical_basis;

/* A level has up to this many bases. */
enum { DW_BASES = DW_POLYTROPE_BASES };

/* Which of them serves the mode with this m / m_scale. */
int dw_basis_for(const dw_model *model, double scaled_m);

/* `finest` is that of the level. False without memory. */
bool dw_vertical_init(dw_vertical_basis *basis, const dw_model *model, int level, int which,
                      double finest);

/* How many harmonics that mode has at each node, in whole groups. */
int dw_vertical_components(const dw_vertical_basis *basis, double scaled_m);

/* The sum over the column, given term[0..count). */
dw_component_sum dw_vertical_sum(const dw_vertical_basis *basis, const double *term, int count);

#endif
