#include "solver/sum/budget.h"

#include <math.h>

/* The torque is spread over the modes up to about this number over the source's decay rate. */
#define TORQUE_SPREAD 4

/* A mode's one-sided torque goes roughly as min(1, RISE m h0) exp(-FALL decay m). */
#define TORQUE_RISE 3.7
#define TORQUE_FALL 1.75

/* Unless the budget is strict, a mode may use this multiple of it. That saves a third of the time
 * on the benchmarks. */
#define LENIENT_OVERRUN 3

/* Above this tolerance it may use more, which saves another 20 to 30% at 1e-3. */
#define LOOSE_TOLERANCE 3e-5
#define LOOSE_OVERRUN 10

dw_budget dw_budget_of(const dw_model *model, double decay, double tolerance) {
    return (dw_budget){model, tolerance, log(2 + TORQUE_SPREAD / decay), .strict = true};
}

/* Each e-fold in m gets the same share, because each costs about the same. */
double dw_error_share(const dw_budget *budget, double first, double last) {
    return (last - first + 1) / ((first + last) / 2 + 2) / budget->e_folds_in_m;
}

double dw_one_sided_torque(const dw_model *model, double decay, double m) {
    return fmin(1, TORQUE_RISE * m * model->disk.h0) * exp(-fmin(TORQUE_FALL * decay * m, 50)) *
           model->orbit.radial_metric;
}

static double budget_of_mode(const dw_budget *budget, double m) {
    return DW_MODE_BUDGET * budget->tolerance * dw_error_share(budget, m, m);
}

double dw_accuracy_for(const dw_budget *budget, double m, int failed) {
    const double one_sided_torque =
        dw_one_sided_torque(budget->model, budget->model->field.decay, m);
    const double error = DW_FIRST_TRY_MARGIN * budget_of_mode(budget, m);
    double accuracy = fmin(error / one_sided_torque, DW_ROUGHEST_ACCURACY);
    for (int i = 0; i < failed; i++)
        accuracy *= DW_REFINEMENT;
    return fmax(accuracy, DW_FINEST_ACCURACY);
}

double dw_overrun(const dw_budget *budget, double m, const dw_mode *mode) {
    const double lenient = budget->tolerance > LOOSE_TOLERANCE ? LOOSE_OVERRUN : LENIENT_OVERRUN;
    const double allowed = budget_of_mode(budget, m) * (budget->strict ? 1 : lenient);
    return isnan(mode->torque_error) ? INFINITY : mode->torque_error / allowed;
}
