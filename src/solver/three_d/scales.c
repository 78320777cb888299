#include "solver/three_d/scales.h"

#include "physics/local_disk.h"
#include "physics/thickness.h"
#include "solver/tuning.h"

dw_scales dw_scales_of(const dw_pattern *pattern) {
    const dw_model *model = pattern->model;
    const double a = model->orbit.a;
    const dw_gas gas = dw_gas_at(model, a);
    const double f = gas.coriolis, z = gas.vorticity, H = dw_scale_height(model, &gas);
    dw_scales layer = {
        .pattern = pattern,
        .height = H,
        .m_scale = a * sqrt(model->orbit.azimuthal_metric) / H,
        .offset = fabs(pattern->r_corotation - a),
        .spread = fabs(dw_local_disk_at(model, a).q * gas.cs2 / (2 * a * f * (f - z))),
        .shear = fabs(gas.shear),
        .winding = sqrt(fabs(f * z)) / (gas.ut * fabs(gas.shear) * H),
    };
    layer.clearance = fmax(layer.spread, H * fmax(DW_LEAST_CLEARANCE, DW_CLEARANCE_PER_H0 * H / a));
    return layer;
}

/* The clearance is part of the model: it keeps the torque continuous where corotation crosses the
 * orbit. The rest is part of the method, and concerns the inertial waves of the components n > 0.
 * They steepen without limit towards corotation, so they keep a least distance from it. They also
 * grow along the V, and the last term holds that growth to level->growth. */
double dw_damping(const dw_scales *layer, const dw_level *level, double m, double root_n) {
    const double H = layer->height, flaring = H * H / layer->pattern->model->orbit.a;
    const double least = root_n > 0 ? DW_INERTIAL_CLEARANCE * level->finest * H / root_n : 0;
    const double growth_per_e_fold = level->slope * root_n * layer->winding / m;
    const double excess = 1 - level->growth / fmax(growth_per_e_fold, level->growth);
    return layer->shear * (fmax(fmax(layer->clearance, least) - layer->offset, 0) +
                           level->slope * (layer->offset + DW_DAMPED_FLARING * flaring) * excess);
}
