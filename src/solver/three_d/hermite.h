/* The vertical basis of the isothermal gas: the Hermite components that are solved, and the sum
 * over all of them.
 *
 * Mode m needs components up to about n = (m / m_scale)^2, which may be millions. But the torque is
 * smooth in n. So each component is solved only up to some n_d, the "direct" ones. Above it they
 * are sampled at n = n_d + 2 j with j = 1, R, R^2 and so on, for the trapezoid rule in ln j.
 *
 * The components lie side by side in vector lanes. The torque of the second solve has terms that
 * link n to n + 2. So a sample is a pair of components, n and n + 2. Each counts its link to the
 * other twice, in place of the neighbour that it lacks, and their mean is the term of the sum. The
 * last direct component does the same, and counts half. */
#ifndef DW_THREE_D_HERMITE_H
#define DW_THREE_D_HERMITE_H

#include "solver/simd/dispatch.h"
#include "solver/three_d/level.h"

/* Components are taken in groups of the widest vector, so every CPU solves the same ones. */
enum { DW_COMPONENT_GROUP = DW_MOST_LANES, DW_MOST_COMPONENTS = 10 * DW_COMPONENT_GROUP };

/* The operators of Eq. (27). Each acts on a component and its two neighbours. */
enum { DW_O, DW_E, DW_EO, DW_OE, DW_E_ROOT_N, DW_OPERATORS };
enum { DW_BELOW, DW_SAME, DW_ABOVE, DW_STENCIL };

typedef struct {
    int direct, sample_ratio; /* how many are direct, and R */
    double sampled_from;      /* modes below this m / m_scale need only the direct components */
    double sampled_top;       /* the samples rise to this times (m / m_scale)^2 */
    int most;                 /* those that count: cells at the orbit are too long for higher n */
    double n[DW_MOST_COMPONENTS], root_n[DW_MOST_COMPONENTS];
    double at_midplane[DW_MOST_COMPONENTS]; /* He_n(0) / sqrt(n!) */
    double stencil[DW_OPERATORS][DW_STENCIL][DW_MOST_COMPONENTS];
} dw_hermite_basis;

/* `finest` is that of the level. */
void dw_hermite_init(dw_hermite_basis *basis, int level, double finest);

/* For the mode with this m / m_scale. */
int dw_components_needed(const dw_hermite_basis *basis, double scaled_m);

typedef struct {
    double value;
    double error; /* from where the sampling begins, and the components above the last sample */
} dw_component_sum;

/* The sum over all n, given term[0..count). */
dw_component_sum dw_sum_components(const dw_hermite_basis *basis, const double *term, int count);

#endif
