/* The vertical components that are solved, and the sum over all of them.
 *
 * Mode m needs components up to about n = (m / m_scale)^2, which may be millions. But the torque is
 * smooth in n. So each component is solved only up to some n_d, the "direct" ones. Above it a
 * "ladder" samples n = n_d + 2 j at j = 1, R, R^2 and so on, for the trapezoid rule in ln j.
 *
 * Each component has a slot, and slots lie side by side in vector lanes. The torque of the second
 * solve has terms that link n to n + 2. So a rung of the ladder is a pair of slots, n and n + 2.
 * Each counts its link to the other twice, in place of the neighbour that it lacks, and their mean
 * is the term of the sum. The last direct slot does the same, and counts half. */
#ifndef DW_THREE_D_HERMITE_H
#define DW_THREE_D_HERMITE_H

#include "solver/simd/dispatch.h"
#include "solver/three_d/level.h"

/* Slots are taken in groups of the widest vector, so every CPU solves the same components. */
enum { DW_COMPONENT_GROUP = DW_MOST_LANES, DW_MOST_COMPONENTS = 10 * DW_COMPONENT_GROUP };

/* The operators of Eq. (27). Each acts on a slot and its two neighbours. */
enum { DW_O, DW_E, DW_EO, DW_OE, DW_E_ROOT_N, DW_OPERATORS };
enum { DW_BELOW, DW_SAME, DW_ABOVE, DW_STENCIL };

typedef struct {
    const dw_level *level;
    int direct, sample_ratio;
    int most; /* slots that count: cells at the orbit are too long for higher n */
    double n[DW_MOST_COMPONENTS], root_n[DW_MOST_COMPONENTS];
    double at_midplane[DW_MOST_COMPONENTS]; /* He_n(0) / sqrt(n!) */
    double stencil[DW_OPERATORS][DW_STENCIL][DW_MOST_COMPONENTS];
} dw_hermite_basis;

/* *level must outlive the list. */
void dw_hermite_init(dw_hermite_basis *list, const dw_level *level);

/* For the mode with this m / m_scale. */
int dw_components_needed(const dw_hermite_basis *list, double scaled_m);

typedef struct {
    double value;
    double error; /* from the ladder's foot, and the components above its top */
} dw_component_sum;

/* The sum over all n, given term[0..slots). */
dw_component_sum dw_sum_components(const dw_hermite_basis *list, const double *term, int slots);

#endif
