/* The mean of friction over an orbit, by the trapezoid rule in its anomaly. */
#include "physics/friction.h"
#include "solver/asymptotic/asymptotic.h"
#include "solver/error_estimate.h"

/* The steps over half an orbit are halved until the means change by less than this share. */
enum { FEWEST_STEPS = 16, MOST_STEPS = 1 << 14 };
#define CONVERGED 1e-7

/* A table may have a feature anywhere, so its steps span at most this many softening lengths. */
#define TABLE_STEP 2

/* Sums over the instants. */
typedef struct {
    double time;
    dw_sums value;
    double weight, turn, mu4, gradient2; /* the last three are weighted by the work */
} tally;

static void add_instant(const dw_model *model, const dw_motion *motion, double xi, double share,
                        tally *sum) {
    const dw_geodesic_point at = dw_geodesic_at(&motion->geodesic, cos(xi), sin(xi));
    const dw_gas gas = dw_gas_at(model, at.r);
    const dw_passage passage = dw_passage_of(model, &at, &gas);
    const dw_friction gain =
        dw_friction_of(model, &at, &gas, motion->radial_frequency / motion->azimuthal_frequency);
    const double time = share * at.vt * at.dtau_dxi, weight = time * fabs(gain.work);
    const double radial = ((gas.omega - motion->azimuthal_frequency) * gain.torque + gain.work) /
                          motion->radial_frequency;
    const double gradient = model->field.softening *
                            hypot(gas.p * gas.inverse_r, 1 / (at.r - model->background.r_inner));
    sum->time += time;
    sum->value = dw_plus(sum->value, time, (dw_sums){gain.torque, radial});
    sum->weight += weight;
    sum->turn += weight * passage.turn;
    sum->mu4 += weight * pow(passage.mu, 4);
    sum->gradient2 += weight * gradient * gradient / at.g_rr;
}

/* If the gas at the apoapsis falls behind the secondary by half a turn in each radial period, they
 * meet there again. Its waves are met too, within the distance that they have run. */
static double error_of_resonance(const dw_model *model, const dw_motion *motion) {
    const dw_gas gas = dw_gas_at(model, motion->apsis[DW_OUTER]);
    const double mismatch = motion->azimuthal_frequency - gas.omega - motion->radial_frequency / 2;
    const double speed =
        hypot(1 / sqrt(gas.response.inverse_c2), model->field.softening * gas.omega);
    return DW_RESONANCE_ERROR / (1 + pow(mismatch * gas.r / (DW_RESONANCE_WIDTH * speed), 2));
}

static double error_of(const dw_model *model, const dw_motion *motion, const tally *sum) {
    const double e = model->disk.e;
    const double of_echoes =
        hypot(DW_ECHO_ERROR, DW_ECHO_ERROR_PER_E2 * e * e) * pow(sum->turn / sum->weight, 0.25);
    return hypot(hypot(of_echoes, error_of_resonance(model, motion)),
                 hypot(DW_TRANSONIC_ERROR * sum->mu4 / sum->weight,
                       DW_GRADIENT_ERROR * sqrt(sum->gradient2 / sum->weight)));
}

dw_limit dw_limit_of(const dw_model *model, const dw_motion *motion) {
    const double x = model->disk.a * model->disk.e / model->field.softening;
    const double least = fmax(model->background.table ? M_PI * x / TABLE_STEP : 0, FEWEST_STEPS);
    tally sum = {0};
    add_instant(model, motion, 0, 0.5, &sum);
    add_instant(model, motion, M_PI, 0.5, &sum);
    dw_sums mean = {0, 0};
    double change = INFINITY;
    for (int steps = 2; steps <= MOST_STEPS && (steps <= 2 * least || change > CONVERGED);
         steps *= 2) {
        for (int j = 1; j < steps; j += 2)
            add_instant(model, motion, M_PI * j / steps, 1, &sum);
        const dw_sums before = mean;
        mean = dw_plus((dw_sums){0, 0}, 1 / sum.time, sum.value);
        change =
            hypot(mean.torque - before.torque, mean.radial - before.radial) / fabs(mean.radial);
    }
    return (dw_limit){mean, change + error_of(model, motion, &sum)};
}

/* The errors of `torque` and `radial` largely cancel in the power, so they are judged apart. */
double dw_worst_error_of_limit(const dw_orbit_budget *budget, const dw_limit *limit,
                               dw_sums value) {
    const double of_radial = limit->error * fabs(limit->value.radial);
    const dw_rate e_rate = budget->rate[DW_E_RATE];
    return fmax(fabs(e_rate.per_radial) * of_radial / dw_scale_of(dw_rate_of(e_rate, value)),
                dw_worst_error(budget, value, (dw_sums){DW_LIMIT_TORQUE_ERROR * of_radial, 0}));
}
