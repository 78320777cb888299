/* The vertical basis of adiabatic gas, Eq. (40): polynomials in ln(1 + |zeta| / knee), which crowd
 * their zeros near the midplane, where the secondary is. They are orthonormal over the column, and
 * so are their derivatives, up to the factors lambda_n. Polynomials in zeta^2 would converge only
 * as one over their number. */
#ifndef DW_THREE_D_POLYTROPE_H
#define DW_THREE_D_POLYTROPE_H

#include "solver/simd/dispatch.h"

/* The size of a basis is a multiple of the first number. */
enum { DW_BASIS_STEP = 4, DW_LARGEST_BASIS = 3 * DW_MOST_LANES, DW_MOST_HEIGHTS = 64 };

/* The matrices of Eq. (40). That of M has no diagonal. */
enum { DW_M, DW_M2, DW_B, DW_J, DW_J_TRANSPOSED, DW_J2, DW_MATRICES };

/* The height of the softened field, Phi tilde. It is part of the model. */
#define DW_SOFTENED_HEIGHT 0.6

/* Past `size`, the arrays are filled up with components that nothing drives. */
typedef struct {
    int size;
    int softened; /* the size in whole groups; the harmonics have Phi tilde in this place */
    double n[DW_LARGEST_BASIS + DW_MOST_LANES]; /* lambda_n, which takes the place of n */
    double root_n[DW_LARGEST_BASIS + DW_MOST_LANES];
    double excess[DW_LARGEST_BASIS];                                /* M_nn - 1 */
    double matrix[DW_MATRICES][DW_LARGEST_BASIS][DW_LARGEST_BASIS]; /* column by column */

    /* Component n of a field is the sum of projection[k][n] times its value at zeta2[k]. */
    int heights;
    double zeta2[DW_MOST_HEIGHTS];
    double projection[DW_MOST_HEIGHTS][DW_LARGEST_BASIS];
} dw_polytrope_basis;

/* Each level has one basis for the low modes, whose field is smooth in height, and one for the
 * others. The first gives the place of the one for this m / m_scale. The second is false without
 * memory. */
enum { DW_POLYTROPE_BASES = 2 };
int dw_polytrope_basis_for(double scaled_m);
bool dw_polytrope_init(dw_polytrope_basis *basis, int level, int which, double gamma);

#endif
