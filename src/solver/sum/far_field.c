#include "solver/sum/far_field.h"

#include "solver/sum/modes.h"

/* The flag's definition: modes up to this one, and a difference of this much in Gamma0. */
enum { FAR_MODES = 3 };
#define FAR_TORQUE 0.1

/* How many modes are compared, from m_min. It is 0 if the flag does not apply. */
static int compared_modes(const dw_summation *sum) {
    const dw_settings *settings = sum->settings;
    if (sum->model.field.far_reference == DW_NO_FIELD || settings->m_min > FAR_MODES)
        return 0;
    const int last = settings->m_max && settings->m_max < FAR_MODES ? settings->m_max : FAR_MODES;
    return last - settings->m_min + 1;
}

static dw_code solve_reference(dw_summation *sum, bool rough, double *torque) {
    const int first = sum->settings->m_min, count = compared_modes(sum);
    sum->reference_model = dw_model_with_field(&sum->model, sum->model.field.far_reference);
    if (!dw_pose_band(sum, first, 0) || !dw_pose_with_model(&sum->radial, &sum->reference_problem,
                                                            &sum->problem, &sum->reference_model))
        return DW_NO_MEMORY;

    dw_try tries[FAR_MODES];
    for (int i = 0; i < count; i++)
        tries[i] = (dw_try){.m = first + i,
                            .accuracy = rough ? DW_ROUGHEST_ACCURACY
                                              : dw_accuracy_for(&sum->budget, first + i, 0)};
    const dw_code code =
        dw_try_modes(&sum->radial, &sum->reference_problem, DW_SPECTRAL, tries, (size_t)count);
    *torque = 0;
    for (int i = 0; code == DW_SUCCESS && i < count; i++)
        *torque += tries[i].mode.torque;
    return code;
}

dw_code dw_far_field_begin(dw_summation *sum, double *reference_torque) {
    *reference_torque = 0;
    return compared_modes(sum) ? solve_reference(sum, true, reference_torque) : DW_SUCCESS;
}

dw_code dw_far_field_finish(dw_summation *sum, double reference_torque, int *flags) {
    double torque = 0;
    for (int i = 0; i < compared_modes(sum); i++)
        torque += dw_solved_mode(&sum->solved, sum->settings->m_min + i)->torque;

    /* Only a difference close to the threshold needs an accurate reference. */
    const double margin = DW_FAR_FIELD_MARGIN * fmax(FAR_TORQUE, fabs(reference_torque));
    dw_code code = DW_SUCCESS;
    if (compared_modes(sum) && fabs(fabs(torque - reference_torque) - FAR_TORQUE) < margin)
        code = solve_reference(sum, false, &reference_torque);
    if (fabs(torque - reference_torque) > FAR_TORQUE)
        *flags |= DW_FAR_FIELD;
    return code;
}
