/* field: coordinate
 *
 * The field of Dittmann, Hegade & Fairbairn (arXiv:2608.17003), Eq. (8). The lower components of H
 * = g + 2 v v keep their values at the orbit. Far inside the orbit this form grows as a^2 / r^3, so
 * the flag far_field compares it with the tetrad field. */
#include "physics/field/frozen_distance.h"

enum { H_TT, H_TPHI, H_PHIPHI };

static void prepare(const dw_model *model, dw_secondary_field *field) {
    const dw_orbit *v = &model->orbit;
    const dw_tensor g = dw_metric_at(model->disk.chi, number_of(v->a), number_of(1 / v->a)).g;
    field->constant[H_TT] = real_part(g.tt) + 2 * v->time_dilation2 * v->lower_t * v->lower_t;
    field->constant[H_TPHI] = real_part(g.tphi) + 2 * v->time_dilation2 * v->lower_t * v->lower_phi;
    field->constant[H_PHIPHI] =
        real_part(g.phiphi) + 2 * v->time_dilation2 * v->lower_phi * v->lower_phi;
    field->angular_strip = dw_frozen_angular_strip(v);
    field->far_reference = DW_TETRAD;
}

static void components(const dw_model *model, const dw_gas *gas, int count,
                       dw_components *restrict out) {
    const double *constant = model->field.constant;
    const dw_tensor H = {number_of(constant[H_TT]), number_of(constant[H_TPHI]),
                         number_of(constant[H_PHIPHI])};
    for (int j = 0; j < count; j++, gas++) {
        const dw_vector Hu = dw_contract(H, gas->omega), n = gas->n;
        const number delta = dw_delta(model->disk.chi, gas->r);
        out[j].even[0] = (dw_even_components){
            .uu = gas->ut * gas->ut * (Hu.t + gas->omega * Hu.phi),
            .nu = gas->ut * (n.t * Hu.t + n.phi * Hu.phi),
            .perp = n.t * (n.t * H.tt + 2 * n.phi * H.tphi) + n.phi * n.phi * H.phiphi +
                    model->orbit.radial_metric * delta * (gas->inverse_r * gas->inverse_r) + 1,
        };
    }
}

const dw_perturber_type dw_perturber_coordinate = {prepare, components, dw_frozen_distance2,
                                                   dw_frozen_series};
