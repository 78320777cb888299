#include "solver/three_d/scales.h"

#include "physics/thickness.h"

/* Corotation stays this many scale heights from the path, or this many times H / a, even where it
 * meets the orbit. With less, rounding spoils the second solve. */
#define LEAST_CLEARANCE 1e-5
#define CLEARANCE_PER_H0 4e-3

/* Inertial waves keep this times finest H / sqrt(n) from corotation. With more, the torque of thin
 * disks is too low. Without it they need finer levels, and a survey takes 16% longer. */
#define INERTIAL_CLEARANCE 0.6

/* Flaring makes inertial waves grow as if corotation were this times H^2 / a further. */
#define DAMPED_FLARING 0.3

/* The low modes of a thin polytrope have inertial waves that no cell resolves. Errors of the cells
 * near corotation then travel to where M couples the components, and the second solve magnifies
 * them. Above this m_scale, short cells within so many scale heights cut that error a hundredfold.
 */
#define THIN_POLYTROPE 110
#define TIP_HEIGHTS 0.01

dw_scales dw_scales_of(const dw_pattern *pattern) {
    const dw_model *model = pattern->model;
    const double a = model->orbit.a;
    const dw_gas gas = dw_gas_at(model, a);
    const double f = gas.coriolis, z = gas.vorticity, H = dw_scale_height(model, &gas);
    dw_scales scales = {
        .pattern = pattern,
        .height = H,
        .m_scale = a * sqrt(model->orbit.azimuthal_metric) / H,
        .offset = fabs(pattern->r_corotation - a),
        .shear = fabs(gas.shear),
        .winding = sqrt(fabs(f * z)) / (gas.ut * fabs(gas.shear) * H),
    };
    /* How far corotation moves over a scale height. The torque of a polytrope is continuous
     * without this. */
    const double spread = dw_vertical_structure_of(model) == DW_GAUSSIAN
                              ? fabs(gas.q * gas.cs2 / (2 * a * f * (f - z)))
                              : 0;
    scales.clearance = fmax(spread, H * fmax(LEAST_CLEARANCE, CLEARANCE_PER_H0 * H / a));
    if (dw_vertical_structure_of(model) == DW_POLYTROPE && scales.m_scale > THIN_POLYTROPE)
        scales.tip = TIP_HEIGHTS * H;
    return scales;
}

/* The clearance is part of the model: it keeps the torque continuous where corotation crosses the
 * orbit. The rest is part of the method, and concerns the inertial waves of the components n > 0.
 * They steepen without limit towards corotation, so they keep a least distance from it. They also
 * grow along the V, and the last term holds that growth to level->growth. */
double dw_damping(const dw_scales *scales, const dw_level *level, double m, double root_n) {
    const double H = scales->height, flaring = H * H / scales->pattern->model->orbit.a;
    const double least = root_n > 0 ? INERTIAL_CLEARANCE * level->finest * H / root_n : 0;
    const double growth_per_e_fold = level->slope * root_n * scales->winding / m;
    const double excess = 1 - level->growth / fmax(growth_per_e_fold, level->growth);
    return scales->shear * (fmax(fmax(scales->clearance, least) - scales->offset, 0) +
                            level->slope * (scales->offset + DAMPED_FLARING * flaring) * excess);
}
