#include "physics/friction.h"
#include "solver/asymptotic/asymptotic.h"
#include "solver/ode/phase.h"

/* The sum has the true softening up to this x. Its own x then tends to the second value. */
#define LAST_PLAIN_X 9.0
#define MOST_SUMMED_X 14.0

/* The same for the mode (1, -1). The limit was fitted with this mode at an x of 20. */
#define LAST_PLAIN_MODE_X 12.0
#define MOST_MODE_X 24.0

/* The sum fades out between these values of apsidal_x. */
#define FADE_START 9.0
#define FADE_END 14.0

/* In apsidal_x, the sound speed counts with this weight. */
#define SONIC_WEIGHT 4.0

#define ERROR_POWER 2.0

/* x up to `last`. Then it bends towards `most`, with two continuous derivatives. */
static double bounded(double x, double last, double most) {
    return x <= last ? x : last + (most - last) * tanh((x - last) / (most - last));
}

/* How good the limit is. The secondary is slowest against the gas at its apsides. This is x for a
 * small Newtonian orbit in cold gas. It is less near the ISCO, for a large e, and near the speed of
 * sound. */
static double apsidal_x(const dw_model *model) {
    const dw_disk *disk = &model->disk;
    const dw_geodesic orbit = dw_geodesic_of(model->newtonian, disk->chi, disk->a, disk->e);
    double squares = 0;
    for (int way = -1; way <= 1; way += 2) {
        const dw_geodesic_point at = dw_geodesic_at(&orbit, way, 0);
        const dw_gas gas = dw_gas_at(model, at.r);
        const dw_passage passage = dw_passage_of(model, &at, &gas);
        squares += pow(passage.turn / (1 - passage.turn) / 2 + SONIC_WEIGHT * pow(passage.mu, 4), 2);
    }
    return sqrt(2 / squares);
}

dw_shares dw_shares_of(const dw_model *model) {
    const double softening = model->field.softening, x = model->disk.a * model->disk.e / softening;
    /* Gas without an equilibrium gives NaN, and so the whole sum, which finds that status. */
    const double of_sum = 1 - dw_smooth_step((apsidal_x(model) - FADE_START) / (FADE_END - FADE_START));
    const double summed = bounded(x, LAST_PLAIN_X, MOST_SUMMED_X) / x;
    return (dw_shares){.of_sum = of_sum,
                       .softening_of_sum = softening / summed,
                       .softening_of_mode = softening * x / bounded(x, LAST_PLAIN_MODE_X, MOST_MODE_X),
                       .of_error = 1 - of_sum * pow(summed, ERROR_POWER)};
}
