#include "solver/eccentric/motion.h"

#include "solver/error_estimate.h"

#include <complex.h>

/* An orbit is solved with an excursion a e of at least this many softening lengths, and its modes
 * are then scaled as e^(2 |n|). The error of that and the rounding error are both near 1e-8. */
#define LEAST_EXCURSION 1e-4

/* The series are right to rounding. */
#define SERIES_E_FOLDS 37

/* Samples half an orbit, and integrates the cosine series of dt/dxi and dphi/dxi term by term. */
static void find_series(dw_motion *motion) {
    const int count = motion->terms;
    double time = 0, angle = 0;
    for (int k = 0; k < count; k++)
        motion->delay[k] = motion->lead[k] = 0;
    for (int j = 0; j < count; j++) {
        const double complex turn = cexp(I * M_PI * (j + 0.5) / count);
        const dw_geodesic_point at = dw_geodesic_at(&motion->geodesic, creal(turn), cimag(turn));
        const double dt = at.vt * at.dtau_dxi, dphi = at.vphi * at.dtau_dxi;
        double complex power = turn;
        time += dt;
        angle += dphi;
        for (int k = 0; k < count - 1; k++, power *= turn) {
            motion->delay[k] += dt * creal(power);
            motion->lead[k] += dphi * creal(power);
        }
    }
    motion->radial_frequency = count / time;
    motion->azimuthal_frequency = angle / time;
    for (int k = 0; k < count; k++) {
        motion->lead[k] = (motion->lead[k] - angle / time * motion->delay[k]) * 2 / count / (k + 1);
        motion->delay[k] *= 2 / time / (k + 1);
    }
}

static void find_extremes(dw_motion *motion) {
    enum { STEPS = 16 };
    motion->angular_spread[0] = motion->angular_spread[1] = motion->radial_speed = 0;
    for (int j = 0; j <= STEPS; j++) {
        const double xi = M_PI * j / STEPS;
        const dw_geodesic_point at = dw_geodesic_at(&motion->geodesic, cos(xi), sin(xi));
        const double excess =
            (at.vphi / at.vt - motion->azimuthal_frequency) / motion->radial_frequency;
        motion->angular_spread[0] = fmax(motion->angular_spread[0], -excess);
        motion->angular_spread[1] = fmax(motion->angular_spread[1], excess);
        motion->radial_speed = fmax(motion->radial_speed, at.vr / at.vt / motion->radial_frequency);
    }
}

static void find_scales(dw_motion *motion) {
    const dw_model *model = motion->model;
    const dw_geodesic *orbit = &motion->geodesic;
    const dw_geodesic_point periapsis = dw_geodesic_at(orbit, 1, 0);
    const dw_secondary near = dw_secondary_at(model, periapsis.r, 0, orbit->L),
                       far = dw_secondary_at(model, motion->apsis[DW_OUTER], 0, orbit->L);
    const double of_motion = DW_ANOMALY_STRIP * dw_geodesic_strip(orbit) *
                             motion->radial_frequency * periapsis.vt * periapsis.dtau_dxi;
    motion->branch_height = model->field.softening / sqrt(periapsis.g_rr);
    motion->strip = fmin(asinh(motion->branch_height / motion->radial_speed), of_motion);
    motion->decay = 2 * asinh(model->field.softening / (2 * far.R * far.U0));
    motion->angular_strip = dw_angular_strip(&near);
    double inverse_c2 = INFINITY;
    for (int way = -1; way <= 1; way++)
        inverse_c2 =
            fmin(inverse_c2, dw_gas_at(model, orbit->a * (1 + way * orbit->e)).response.inverse_c2);
    motion->sound_reach =
        1 / (sqrt(inverse_c2) * model->field.softening * motion->radial_frequency);
    motion->stretch = near.R * near.U0 / near.r;
}

void dw_motion_init(dw_motion *motion, const dw_model *model) {
    const double a = model->orbit.a;
    const double e = fmax(model->disk.e, LEAST_EXCURSION * model->field.softening / a);
    motion->model = model;
    motion->geodesic = dw_geodesic_of(model->newtonian, model->disk.chi, a, e);
    motion->apsis[DW_INNER] = a * (1 - e);
    motion->apsis[DW_OUTER] = a * (1 + e);
    motion->terms =
        (int)fmin(3 + SERIES_E_FOLDS / dw_geodesic_strip(&motion->geodesic), DW_MOST_MOTION_TERMS);
    find_series(motion);
    find_extremes(motion);
    find_scales(motion);
}

static double sine_series(const double *coefficient, int terms, double complex turn) {
    double complex sum = 0;
    for (int k = terms - 1; k >= 0; k--)
        sum = (sum + coefficient[k]) * turn;
    return cimag(sum);
}

/* Kepler's equation is convex from 0 to pi, so Newton's method is safe if it stays in that range.
 */
dw_secondary dw_motion_at(const dw_motion *motion, double mean_anomaly, double *anomaly,
                          double *lead) {
    double xi = fmin(*anomaly, M_PI);
    double complex turn = 1;
    dw_geodesic_point at = {0};
    for (int i = 0, small = 0; i < 50 && small < 2; i++) {
        turn = cexp(I * xi);
        at = dw_geodesic_at(&motion->geodesic, creal(turn), cimag(turn));
        const double change =
            (xi + sine_series(motion->delay, motion->terms, turn) - mean_anomaly) /
            (motion->radial_frequency * at.vt * at.dtau_dxi);
        xi = fmin(fmax(xi - change, 0), M_PI);
        small += fabs(change) < 1e-8;
    }
    *anomaly = xi;
    *lead = sine_series(motion->lead, motion->terms, turn);
    return dw_secondary_at(motion->model, at.r, at.vr, motion->geodesic.L);
}
