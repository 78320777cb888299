#include "solver/eccentric/budget.h"

/* A smaller e counts as this one, so that e^2 does not underflow. */
#define SMALLEST_E 1e-100

/* `radial` grows as this times (e / h0)^2, or faster, while the motion is subsonic. */
#define LEAST_RADIAL 0.4

/* A lenient budget expects `radial` and a_rate to be this much larger than they must be, and allows
 * a source that is rougher by the second value. Most sums still meet the tolerance. With a size of
 * 1.7, so many are repeated that the mean time is a fifth longer. */
#define LENIENT_SIZE 1.4
#define LENIENT_SOURCE 2

dw_orbit_budget dw_orbit_budget_of(const dw_motion *motion, double tolerance, bool strict) {
    const dw_model *model = motion->model;
    const double e = fmax(model->disk.e, SMALLEST_E), solved_e = motion->geodesic.e;
    dw_orbit_budget budget = {.motion = motion,
                              .shares = dw_budget_of(model, motion->decay, tolerance),
                              .shrink = (e / solved_e) * (e / solved_e)};
    budget.shares.strict = strict;
    dw_rate *rate = budget.rate;
    rate[DW_TORQUE] = (dw_rate){1, 0};
    rate[DW_RADIAL] = (dw_rate){0, 1};
    rate[DW_POWER] = (dw_rate){motion->azimuthal_frequency / model->orbit.frequency,
                               motion->radial_frequency / model->orbit.frequency};
    dw_orbit_rates(model, solved_e, motion->terms, &rate[DW_A_RATE], &rate[DW_E_RATE]);
    rate[DW_E_RATE].per_radial /= e * e;

    /* Near the separatrix, a_rate magnifies the errors of the sums. */
    const double mach = e / model->disk.h0, size = strict ? 1 : LENIENT_SIZE;
    budget.allowed =
        (dw_sums){tolerance / fmax(fabs(rate[DW_A_RATE].per_torque) / size, 1),
                  tolerance * fmin(size * LEAST_RADIAL * mach * mach,
                                   1 / fmax(fabs(rate[DW_A_RATE].per_radial) / size, 1))};
    return budget;
}

double dw_worst_error(const dw_orbit_budget *budget, dw_sums value, dw_sums error) {
    double worst = 0;
    for (const dw_rate *rate = budget->rate; rate < budget->rate + DW_RESULTS; rate++) {
        const dw_rate size = {fabs(rate->per_torque), fabs(rate->per_radial)};
        const double relative = dw_rate_of(size, error) / dw_scale_of(dw_rate_of(*rate, value));
        worst = isnan(relative + value.torque + value.radial) ? INFINITY : fmax(worst, relative);
    }
    return worst;
}

double dw_worst_change(const dw_orbit_budget *budget, dw_sums total, dw_sums change) {
    double worst = 0;
    for (const dw_rate *rate = budget->rate; rate < budget->rate + DW_RESULTS; rate++)
        worst =
            fmax(worst, fabs(dw_rate_of(*rate, change)) / dw_scale_of(dw_rate_of(*rate, total)));
    return worst;
}

void dw_report_rates(const dw_orbit_budget *budget, dw_sums value, dw_result *result) {
    result->torque = value.torque;
    result->radial = value.radial;
    result->power = dw_rate_of(budget->rate[DW_POWER], value);
    result->a_rate = dw_rate_of(budget->rate[DW_A_RATE], value);
    result->e_rate = dw_rate_of(budget->rate[DW_E_RATE], value);
}

double dw_expected_size(const dw_orbit_budget *budget, double m) {
    const dw_model *model = budget->motion->model;
    return 2 * dw_one_sided_torque(model, budget->motion->decay, fmax(m, 1));
}

/* The torque is a small difference of the modes, so it needs more than `radial` does. */
double dw_source_accuracy(const dw_orbit_budget *budget, double m) {
    const double share = dw_error_share(&budget->shares, m, m);
    const double for_torque = budget->allowed.torque * share / dw_expected_size(budget, m);
    const double lenience = budget->shares.strict ? 1 : LENIENT_SOURCE;
    return fmax(fmin(lenience * for_torque, DW_ROUGHEST_ACCURACY), DW_FINEST_SOURCE);
}
