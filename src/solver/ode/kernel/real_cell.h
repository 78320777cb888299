/* The spectral method's kind of cell on the real axis, where every term is real. */
#ifndef DW_ODE_KERNEL_REAL_CELL_H
#define DW_ODE_KERNEL_REAL_CELL_H

#include "solver/ode/kernel/cell_places.h"
#include "solver/ode/work.h"
#include "solver/simd/arithmetic.h"

#define CELL_STAGES DW_STAGES
#define PER_ENTRY(name) DW_PER_TYPE(real_##name)
#define entry_of same_r
typedef vr entry;
typedef vr position;
#include "solver/ode/kernel/cell.h"

/* The node at a real radius, where dr/dt = step. */
INLINE void set_real_node(vr scale, bool has_exchange, const dw_gas *gas, const dw_local_mode *mode,
                          const dw_perturber_harmonics *field, vr action_factor, vr step,
                          node *at) {
    vr gas_term[DW_GAS_TERMS], term[DW_SOURCE_TERMS];
    dw_gas_terms(gas, mode, gas_term);
    set_gas_terms(scale, gas_term, step, at);
    dw_source_terms(gas, mode, field, term);
    set_source(has_exchange, term, action_factor, step, at);
}

void reduce_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes,
                      cell_map *restrict out, dw_work *work) DW_PER_TYPE(reduce_real_cell);

/* Carries a family across the cell with these nodes. The lanes `idle` keep their bits. */
void cross_real_cell(const dw_gauss *rule, bool has_exchange, const node *nodes, mask idle,
                     solution_family *restrict family, dw_work *work) DW_PER_TYPE(cross_real_cell);

#endif
