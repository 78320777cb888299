#include "physics/orbit.h"

#include "physics/spacetime.h"

static double orbital_frequency(double a, double chi) {
    return 1 / (a * sqrt(a) + chi);
}

dw_orbit dw_kerr_orbit(double a, double chi) {
    const double frequency = orbital_frequency(a, chi);
    const dw_metric kerr = dw_metric_at(chi, a, 1 / a);
    const dw_vector lower = dw_contract(kerr.g, frequency);
    const double time_dilation2 = -1 / (lower.t + frequency * lower.phi);
    return (dw_orbit){
        .a = a,
        .frequency = frequency,
        .radial_metric = a * a / kerr.delta,
        .azimuthal_metric = (kerr.g.phiphi + time_dilation2 * lower.phi * lower.phi) / (a * a),
        .time_dilation2 = time_dilation2,
        .lower_t = lower.t,
        .lower_phi = lower.phi,
    };
}

dw_orbit dw_newtonian_orbit(double a) {
    return (dw_orbit){
        .a = a, .frequency = orbital_frequency(a, 0), .radial_metric = 1, .azimuthal_metric = 1};
}
