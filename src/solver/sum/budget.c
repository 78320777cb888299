#include "solver/sum/budget.h"

/* Each new try aims at an error this much smaller, down to what rounding allows. */
#define REFINEMENT 0.02
#define FINEST 1e-14

/* The same for each octave, as each costs about the same. */
double dw_error_share(const dw_frame *frame, double first, double last) {
    return (last - first + 1) / ((first + last) / 2 + 2) / frame->octaves;
}

/* The one-sided torque rises with m up to the cut-off, and then falls. The constants are fitted so
 * that few modes need a second try. */
double dw_accuracy_for(const dw_solver *solver, double m, int level) {
    const dw_frame *frame = &solver->frame;
    const double h0 = frame->model.disk.h0, fall = 1.25 * frame->decay + 0.35 * h0;
    const double torque = fmin(1, 3.7 * m * h0) * exp(-fmin(fall * m, 50)) * frame->model.radial;
    double accuracy = fmin(0.45 * DW_MODE_BUDGET * solver->settings.tolerance *
                               dw_error_share(frame, m, m) / torque,
                           DW_ROUGHEST);
    for (int i = 0; i < level; i++)
        accuracy *= REFINEMENT;
    return fmax(accuracy, FINEST);
}

/* A mode that swamps the sum need only be accurate relative to itself. */
double dw_overrun(const dw_solver *solver, double m, const dw_mode *mode) {
    const double share = fmax(dw_error_share(&solver->frame, m, m), 0.1 * fabs(mode->torque));
    return isnan(mode->torque_error)
               ? INFINITY
               : mode->torque_error / (DW_MODE_BUDGET * solver->settings.tolerance * share);
}
