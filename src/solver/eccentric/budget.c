#include "solver/eccentric/budget.h"

#include "solver/tuning.h"

/* A smaller e counts as this one, so that e^2 does not underflow. */
#define SMALLEST_E 1e-100

dw_orbit_budget dw_orbit_budget_of(const dw_motion *motion, double tolerance) {
    const dw_model *model = motion->model;
    const double e = fmax(model->disk.e, SMALLEST_E), solved_e = motion->geodesic.e;
    dw_orbit_budget budget = {.motion = motion,
                              .shares = dw_budget_of(model, motion->decay, tolerance),
                              .shrink = (e / solved_e) * (e / solved_e)};
    dw_rate *rate = budget.rate;
    rate[DW_POWER] = (dw_rate){motion->azimuthal_frequency / model->orbit.frequency,
                               motion->radial_frequency / model->orbit.frequency};
    dw_orbit_rates(model, solved_e, motion->terms, &rate[DW_A_RATE], &rate[DW_E_RATE]);
    rate[DW_E_RATE].per_radial /= e * e;

    /* `radial` grows as e^2 while the motion is subsonic, and then falls as 1 / e. */
    const double mach = e / model->disk.h0;
    const double radial = DW_LEAST_RADIAL * mach * mach / (1 + pow(mach / DW_RADIAL_PEAK_MACH, 3));
    budget.allowed = (dw_sums){
        tolerance / fmin(fmax(fabs(rate[DW_A_RATE].per_torque), 1), DW_MOST_AMPLIFICATION),
        tolerance * fmin(radial, 1 / fmin(fmax(fabs(rate[DW_A_RATE].per_radial), 1),
                                          DW_MOST_AMPLIFICATION))};
    return budget;
}

static double relative_error(dw_rate rate, dw_sums value, dw_sums error) {
    const dw_rate size = {fabs(rate.per_torque), fabs(rate.per_radial)};
    const double relative = dw_rate_of(size, error) / fmax(1, fabs(dw_rate_of(rate, value)));
    return isnan(relative + value.torque + value.radial) ? INFINITY : relative;
}

double dw_worst_error(const dw_orbit_budget *budget, dw_sums value, dw_sums error) {
    double worst = fmax(relative_error((dw_rate){1, 0}, value, error),
                        relative_error((dw_rate){0, 1}, value, error));
    for (int i = 0; i < DW_RATES; i++)
        worst = fmax(worst, relative_error(budget->rate[i], value, error));
    return worst;
}

double dw_expected_size(const dw_orbit_budget *budget, double m) {
    const dw_model *model = budget->motion->model;
    return 2 * dw_one_sided_torque(model, budget->motion->decay, fmax(m, 1));
}

/* The torque is a small difference of the modes, and `radial` is not. */
double dw_source_accuracy(const dw_orbit_budget *budget, double m) {
    const double share = dw_error_share(&budget->shares, m, m);
    const double for_torque = budget->allowed.torque * share / dw_expected_size(budget, m);
    const double for_radial =
        DW_RADIAL_ACCURACY * budget->shares.tolerance * exp(fmin(m * budget->motion->decay, 50));
    return fmax(fmin(fmin(for_torque, for_radial), DW_ROUGHEST_ACCURACY), DW_FINEST_TABLE_ACCURACY);
}
