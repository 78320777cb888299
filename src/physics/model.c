#include "physics/model.h"

#include "physics/local.h"

#include <math.h>

#define NEWTONIAN_INNER_EDGE 0.05

/* The closed form of Bardeen, Press and Teukolsky. */
double dw_isco(double chi) {
    const double z1 = fmin(1 + cbrt(1 - chi * chi) * (cbrt(1 + chi) + cbrt(1 - chi)), 3);
    const double z2 = sqrt(3 * chi * chi + z1 * z1);
    return 3 + z2 - copysign(sqrt((3 - z1) * (3 + z1 + 2 * z2)), chi);
}

/* The secondary's geodesic and the constants of its field, Eqs. (6), (8) and (9). */
static void add_kerr_orbit(dw_model *model) {
    const double a = model->disk.a, chi = model->disk.chi;
    const real_metric kerr = real_metric_at(chi, a, 1 / a);
    const real_pair v = real_lower(kerr.g, model->omega);
    const double vt2 = -1 / (v.t + model->omega * v.p);

    model->radial = a * a / kerr.delta;
    model->azimuthal = (kerr.g.pp + vt2 * v.p * v.p) / (a * a);
    model->H_tt = kerr.g.tt + 2 * vt2 * v.t * v.t;
    model->H_tp = kerr.g.tp + 2 * vt2 * v.t * v.p;
    model->H_pp = kerr.g.pp + 2 * vt2 * v.p * v.p;
    model->boost = real_boost(sqrt(kerr.delta), v.p);
    model->r_inner = dw_isco(chi);
    model->r_light = 2 * (1 + cos(2 * acos(-chi) / 3));
}

dw_model dw_model_of(const dw_disk *disk, const dw_settings *settings) {
    const double a = disk->a, height = disk->h0 * a;
    dw_model model = {
        .disk = *disk,
        .newtonian = settings->gravity == DW_NEWTONIAN,
        .tetrad = settings->field == DW_TETRAD,
        .isothermal = settings->thermodynamics == DW_LOCALLY_ISOTHERMAL && disk->q != 0,
        .gamma = settings->gamma,
        .softening = disk->b * height,
        .radial = 1,
        .azimuthal = 1,
        .r_inner = NEWTONIAN_INNER_EDGE * a,
    };
    model.omega = 1 / (a * sqrt(a) + (model.newtonian ? 0 : disk->chi));
    model.cs2 = height * model.omega * height * model.omega;
    model.unit = 4 * M_PI * pow(disk->h0 / (a * a * model.omega), 2);
    if (!model.newtonian)
        add_kerr_orbit(&model);
    return model;
}
