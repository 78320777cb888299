/* Here `number` is complex. A tiny imaginary step in a or e gives derivatives with no loss of
 * digits. */
#include "solver/sum/rates.h"

#include "physics/geodesic.h"

#define STEP 1e-20

static dw_geodesic stepped(const dw_model *model, double e, double in_a, double in_e) {
    return dw_geodesic_of(model->newtonian, model->disk.chi, model->orbit.a * (1 + in_a * STEP * I),
                          e * (1 + in_e * STEP * I));
}

static double angular_momentum_unit(const dw_model *model) {
    return model->orbit.a * model->orbit.a * model->orbit.frequency;
}

double dw_circular_a_rate(const dw_model *model) {
    return -angular_momentum_unit(model) * STEP / cimag(stepped(model, 0, 1, 0).L);
}

static number radial_action(const dw_geodesic *orbit, int samples) {
    number sum = 0;
    for (int j = 0; j < samples; j++) {
        const double xi = M_PI * (j + 0.5) / samples;
        const dw_geodesic_point at = dw_geodesic_at(orbit, cos(xi), sin(xi));
        sum += at.g_rr * at.vr * at.vr * at.dtau_dxi;
    }
    return sum / samples;
}

void dw_orbit_rates(const dw_model *model, double e, int samples, dw_rate *a_rate,
                    dw_rate *e_rate) {
    /* The derivatives of L and of J_r / e^2, with respect to ln a and ln e. */
    double L[2], J[2];
    for (int i = 0; i < 2; i++) {
        const dw_geodesic orbit = stepped(model, e, 1 - i, i);
        L[i] = cimag(orbit.L) / STEP;
        J[i] = cimag(radial_action(&orbit, samples)) / STEP / (e * e);
    }
    const double factor = -angular_momentum_unit(model) / (L[0] * J[1] - L[1] * J[0]);
    *a_rate = (dw_rate){factor * J[1], -factor * L[1] / (e * e)};
    *e_rate = (dw_rate){-factor * J[0], factor * L[0]};
}
