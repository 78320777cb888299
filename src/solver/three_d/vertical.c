#include "solver/three_d/vertical.h"

#include "physics/thickness.h"

int dw_basis_for(const dw_model *model, double scaled_m) {
    return dw_vertical_structure_of(model) == DW_POLYTROPE ? dw_polytrope_basis_for(scaled_m) : 0;
}

bool dw_vertical_init(dw_vertical_basis *basis, const dw_model *model, int level, int which,
                      double finest) {
    basis->is_polytrope = dw_vertical_structure_of(model) == DW_POLYTROPE;
    if (!basis->is_polytrope)
        dw_hermite_init(&basis->hermite, level, finest);
    else if (!dw_polytrope_init(&basis->polytrope, level, which, model->fluid.gamma))
        return false;
    basis->n = basis->is_polytrope ? basis->polytrope.n : basis->hermite.n;
    basis->root_n = basis->is_polytrope ? basis->polytrope.root_n : basis->hermite.root_n;
    return true;
}

int dw_vertical_components(const dw_vertical_basis *basis, double scaled_m) {
    return basis->is_polytrope ? basis->polytrope.softened + DW_COMPONENT_GROUP
                               : dw_components_needed(&basis->hermite, scaled_m);
}

/* A polytrope's basis leaves no remainder to estimate. Its error shows between the levels. */
dw_component_sum dw_vertical_sum(const dw_vertical_basis *basis, const double *term, int count) {
    if (!basis->is_polytrope)
        return dw_sum_components(&basis->hermite, term, count);
    dw_component_sum sum = {0};
    for (int n = 0; n < basis->polytrope.size; n++)
        sum.value += term[n];
    return sum;
}
