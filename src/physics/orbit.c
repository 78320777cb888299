#include "physics/orbit.h"

#include "physics/spacetime.h"

#include <diskwake/diskwake.h>

/* Two radii in the closed forms of Bardeen, Press & Teukolsky (1972). */
double dw_isco(double chi) {
    const double z1 = fmin(1 + cbrt(1 - chi * chi) * (cbrt(1 + chi) + cbrt(1 - chi)), 3);
    const double z2 = sqrt(3 * chi * chi + z1 * z1);
    return 3 + z2 - copysign(sqrt((3 - z1) * (3 + z1 + 2 * z2)), chi);
}

double dw_photon_orbit(double chi) {
    return 2 * (1 + cos(2 * acos(-chi) / 3));
}

static double orbital_frequency(double a, double chi) {
    return 1 / (a * sqrt(a) + chi);
}

dw_orbit dw_kerr_orbit(double a, double chi) {
    const double frequency = orbital_frequency(a, chi);
    const dw_metric kerr = dw_metric_at(chi, a, 1 / a);
    const dw_vector lower = dw_contract(kerr.g, frequency);
    const double time_dilation2 = -1 / (lower.t + frequency * lower.phi);
    const double Q = kerr.g.phiphi + time_dilation2 * lower.phi * lower.phi;
    const double v_phi_slope = dw_contract(kerr.first_derivative, frequency).phi;
    const double Q_slope =
        kerr.first_derivative.phiphi + 2 * time_dilation2 * lower.phi * v_phi_slope;
    return (dw_orbit){
        .a = a,
        .frequency = frequency,
        .radial_metric = a * a / kerr.delta,
        .azimuthal_metric = Q / (a * a),
        .azimuthal_power = a * Q_slope / (2 * Q),
        .time_dilation2 = time_dilation2,
        .lower_t = lower.t,
        .lower_phi = lower.phi,
        .proper_length = dw_proper_length(a, sqrt(kerr.delta)),
    };
}

dw_orbit dw_newtonian_orbit(double a) {
    return (dw_orbit){.a = a,
                      .frequency = orbital_frequency(a, 0),
                      .radial_metric = 1,
                      .azimuthal_metric = 1,
                      .azimuthal_power = 1};
}

double dw_precession_frequency(double r, double chi) {
    const double kappa2 = 1 - (6 - (8 * chi * sqrt(r) - 3 * chi * chi) / r) / r; /* over Omega^2 */
    return orbital_frequency(r, chi) * (1 - sqrt(fmax(kappa2, 0)));
}
