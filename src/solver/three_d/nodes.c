/* Here `number` is complex. */
#include "solver/three_d/nodes.h"

#include "physics/field/unsoftened.h"
#include "physics/thickness.h"
#include "solver/ode/doppler.h"

_Static_assert((int)DW_STAGES == (int)DW_BATCH, "the nodes of a cell are one batch of radii");

static void set_master_terms(const dw_gas *gas, const dw_perturber_harmonics *h,
                             dw_three_d_node *node) {
    const dw_local_mode unit[] = {dw_local_mode_of(gas, 1, 1, 0, 0),
                                  dw_local_mode_of(gas, 1, 0, 1, 0),
                                  dw_local_mode_of(gas, 1, 0, 0, 1)};
    number of_gas[3][DW_GAS_TERMS], of_source[3][DW_SOURCE_TERMS];
    for (int k = 0; k < 3; k++) {
        dw_gas_terms(gas, &unit[k], of_gas[k]);
        dw_source_terms(gas, &unit[k], h, of_source[k]);
    }
    const number step = node->step;
    for (int i = 0; i < DW_GAS_TERMS; i++)
        node->gas_term[i] =
            (dw_linear){step * of_gas[0][i], step * of_gas[1][i], step * of_gas[2][i]};
    for (int i = 0; i < DW_SOURCE_TERMS; i++)
        node->source_term[i] =
            (dw_linear){step * of_source[0][i], step * of_source[1][i], step * of_source[2][i]};
    node->k = (dw_linear){unit[0].k, unit[1].k, 0};
    node->self_torque = step * gas->rw * dw_compression(&gas->response, h) * h->uu;
    node->potential = -h->uu;
}

static void set_vertical_terms(const dw_model *model, const dw_gas *gas, dw_three_d_node *node) {
    const dw_thickness thickness = dw_thickness_of(model, gas);
    const dw_ring_distance distance = dw_ring_distance_of(model, gas, thickness.height);
    node->gap = distance.gap;
    node->thickness = distance.thickness;
    node->inverse_root_Q = distance.inverse_root_Q;
    node->inverse_height = 1 / thickness.height;
    node->stiffness = node->step * node->inverse_height * node->inverse_height;
    node->flaring = thickness.flaring;
    node->vertical_shear = thickness.vertical_shear;
    node->vertical_coriolis = thickness.coriolis;
    node->vertical_vorticity = thickness.vorticity;
    node->polytropic_shear = thickness.polytropic_shear;
    node->entropy_gradient = gas->response.entropy_gradient;
    node->rw = gas->rw;
}

__attribute__((flatten)) static void fill_cell(const dw_pattern *pattern, number start, number step,
                                               dw_three_d_node nodes[DW_STAGES]) {
    const dw_model *model = pattern->model;
    number x[DW_STAGES], r[DW_STAGES];
    dw_gas gas[DW_STAGES];
    dw_components field[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++) {
        x[j] = (start - pattern->r_corotation) + step * pattern->rules->spectral.node[j];
        r[j] = pattern->r_corotation + x[j];
    }
    dw_gas_along(model, r, DW_STAGES, gas);
    dw_perturber_type_of(model)->components(model, gas, DW_STAGES, field);

    for (int j = 0; j < DW_STAGES; j++) {
        dw_three_d_node *node = &nodes[j];
        const dw_perturber_harmonics h =
            dw_perturber_harmonics_of(model, &field[j], (const number[DW_MOMENTS]){1});
        node->step = step;
        node->doppler = dw_doppler_off_axis(pattern, &gas[j], x[j]);
        node->i_ut = I * gas[j].ut;
        node->coriolis = gas[j].coriolis;
        node->vorticity = gas[j].vorticity;
        node->g_rr = gas[j].g_rr;
        node->inverse_c2 = gas[j].response.inverse_c2;
        set_master_terms(&gas[j], &h, node);
        set_vertical_terms(model, &gas[j], node);
    }
}

void dw_fill_nodes(const dw_pattern *pattern, const dw_three_d_path *path, dw_three_d_node *nodes) {
    for (int i = 0; i < path->cells; i++)
        fill_cell(pattern, path->vertex[i + 1].r, path->vertex[i].r - path->vertex[i + 1].r,
                  nodes + (size_t)i * DW_STAGES);
}
