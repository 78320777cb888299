#include "physics/orbit_damping.h"

#include "physics/damping_series.def"
#include "physics/fluid.h"

/* The shearing sheet that follows a circular geodesic. */
typedef struct {
    double X, Y;     /* of Eq. (22) */
    double vertical; /* Omega_theta / Omega */
    double s;        /* the ratio of the radial to the vertical epicyclic frequency */
    double height;   /* H / (h0 a), which is Omega over the proper vertical frequency */
} sheet;

static sheet sheet_at(const dw_model *model, double a) {
    const double u = model->newtonian ? 0 : 1 / a;
    const dw_geodesic_terms of = dw_geodesic_terms_at(model->disk.chi, u);
    const double X = of.X, Y = of.Y, vertical = sqrt(of.vertical);
    return (sheet){X, Y, vertical, .s = sqrt(fmax(1 - 6 * u + 8 * X - 3 * Y, 0)) / vertical,
                   .height = sqrt(of.orbit) / (vertical * (1 + X))};
}

/* The root in the series' variable follows C_i, which bends sharply at s = 1. Below the least s,
 * the series keep their last values. */
static double series_at(const double *series, double s) {
    const double depth = fmin(fmax((1 - s) / (1 - DW_DAMPING_LEAST_S), 0), 1);
    const double x = 2 * sqrt(depth) - 1;
    double now = 0, before = 0; /* Clenshaw's recurrence */
    for (size_t k = sizeof softening_series / sizeof *series - 1; k > 0; k--) {
        const double next = series[k] + 2 * x * now - before;
        before = now;
        now = next;
    }
    return series[0] + x * now - before;
}

/* The warp is a wave whose pattern nearly corotates with the nodes of every orbit. `H` is the scale
 * height in r, over a. */
static double warp_width(const sheet *at, double H, double wavenumber) {
    const double X = at->X, s2 = at->s * at->s, f = sqrt(2 + 2 * s2);
    const double nodal_slope = at->vertical - 2 * (X - at->Y) * (1 + X) / at->vertical;
    return H / cbrt(2 * (1 - s2) * (f - s2 / f) * wavenumber * fabs(1 - nodal_slope));
}

dw_orbit_damping dw_orbit_damping_of(const dw_model *model) {
    const double a = model->orbit.a, h0 = model->disk.h0,
                 root_g_rr = sqrt(model->orbit.radial_metric);
    const sheet at = sheet_at(model, a);
    const double unit = -at.vertical * pow(1 + at.X, 4) / (h0 * h0);
    const double H = h0 * at.height / root_g_rr;
    /* That of m = 1 along the orbit, times the scale height. */
    const double wavenumber = h0 * at.height * at.height * at.vertical * root_g_rr;
    return (dw_orbit_damping){
        .e_rate = unit * series_at(eccentricity_series, at.s),
        .i_rate = unit * series_at(inclination_series, at.s),
        .isco_nearness = model->newtonian ? 0 : H * a / (at.s * (a - dw_isco(model->disk.chi))),
        .warp_width = warp_width(&at, H, wavenumber),
    };
}

double dw_matched_softening(const dw_model *model) {
    const sheet at = sheet_at(model, fmax(model->disk.a, dw_isco(model->disk.chi)));
    return series_at(softening_series, at.s) * at.height;
}
