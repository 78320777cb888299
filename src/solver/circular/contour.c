/* Here `number` is complex. */
#include "solver/circular/contour.h"

#include "solver/ode/doppler.h"

_Static_assert((int)DW_STAGES == (int)DW_BATCH, "the nodes of a cell are one batch of radii");

/* The room for the arc is at most this many radians of the source group's last mode. With more, the
 * error estimate fails at loose tolerances. */
#define ARC_ROOM_RADIANS 3.0

/* Modes past this many e-folds of the source's decay are too small to count for that. With a
 * smaller arc, the error estimate fails more often. */
#define ARC_LAST_E_FOLDS 2.0

/* The arc's radius is this share of that room at DW_REFERENCE_ACCURACY, and goes as this power of
 * the accuracy. Below ARC_FINE_ACCURACY it shrinks by a further power, because there the error
 * falls only linearly with the radius. Without that, fine tolerances fail more often. */
#define ARC_SHARE 0.26
#define ARC_POWER 0.11
#define ARC_FINE_ACCURACY 1e-10
#define ARC_FINE_POWER 0.25

/* A sampled radius near corotation shrinks the arc, but not below this part. */
#define SMALLEST_ARC 1e-4

double dw_arc_radius(const dw_model *model, const dw_pattern *pattern, const dw_source_group *group,
                     double path_height, double widest) {
    const double a = model->orbit.a, r_c = pattern->r_corotation;
    const double anisotropy = sqrt(model->orbit.radial_metric / model->orbit.azimuthal_metric);
    /* The arc must keep away from other singular points, and be short against a wave. */
    const double clearance =
        fmin(hypot(r_c - a, model->field.branch_height), dw_singular_distance(pattern) / 2);
    const double last =
        fmin(group->last, fmax(ARC_LAST_E_FOLDS / model->field.decay, 2. * group->first));
    const double wave = ARC_ROOM_RADIANS / last * a / anisotropy;
    const double accuracy = fmin(group->accuracy, DW_COARSEST_CELL_ACCURACY);
    const double share = ARC_SHARE * pow(accuracy / DW_REFERENCE_ACCURACY, ARC_POWER) *
                         pow(fmin(accuracy / ARC_FINE_ACCURACY, 1), ARC_FINE_POWER);
    const double radius =
        path_height * fmin(share * fmin(clearance, wave), dw_edge_distance(pattern, DW_INNER) / 3);
    return fmin(radius, fmax(widest, SMALLEST_ARC * radius));
}

static number number_asinh(number z) {
    const double sign = copysign(1, creal(z));
    return sign * number_log(sign * z + number_sqrt(z * z + 1));
}

/* The argument of the source's series on its arc panel, at a complex radius. */
static number source_argument(const dw_source *source, const dw_model *model, number r) {
    const number graded = number_asinh((r - model->orbit.a) / model->field.branch_height);
    return (graded - source->panel[DW_ARC_PANEL].centre) * source->panel[DW_ARC_PANEL].scale;
}

static void set_cooling(const dw_model *model, const dw_gas *gas, const dw_local_mode *mode,
                        const dw_components *field, dw_contour_node *node) {
    dw_cooling_terms(model, gas, mode->doppler, mode->inverse_doppler, node->cooling_term);
    for (int k = 0; k < DW_EVEN_MOMENTS && k < model->field.moments; k++)
        node->potential[k] = -field->even[k].uu;
}

/* The cell with the nodes x = r - r_corotation, over which log x grows by `change`. In that
 * variable the equations have no pole. */
static void lay_cell(const dw_model *model, const dw_pattern *pattern, const dw_source *source,
                     const number x[DW_STAGES], number change, dw_contour_cell *cell) {
    number r[DW_STAGES];
    dw_gas gas[DW_STAGES];
    dw_components field[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        r[j] = pattern->r_corotation + x[j];
    dw_gas_along(model, r, DW_STAGES, gas);
    dw_perturber_type_of(model)->components(model, gas, DW_STAGES, field);

    for (int j = 0; j < DW_STAGES; j++) {
        const number doppler = dw_doppler_off_axis(pattern, &gas[j], x[j]);
        const dw_local_mode mode = dw_local_mode_of(&gas[j], 1, 1, doppler, 1 / doppler);
        dw_contour_node *node = &cell->node[j];
        node->step = x[j] * change;
        node->action_factor = gas[j].response.action_factor / pattern->at_corotation.action_factor;
        dw_gas_terms(&gas[j], &mode, node->gas_term);
        for (int k = 0; k < model->field.moments; k++)
            dw_moment_terms(model, &gas[j], &mode, &field[j], k, node->source_term[k]);
        if (model->fluid.cools)
            set_cooling(model, &gas[j], &mode, &field[j], node);
        cell->argument[j] = source_argument(source, model, r[j]);
    }
}

void dw_lay_arc(dw_contour *contour, const dw_model *model, const dw_pattern *pattern,
                const dw_source *source) {
    for (dw_side side = 0; side < DW_SIDES; side++) {
        number x[DW_STAGES];
        for (int j = 0; j < DW_STAGES; j++)
            x[j] = contour->radius * pattern->rules->quarter_circle[side].node[j];
        lay_cell(model, pattern, source, x, dw_sign(side) * M_PI_2 * I, &contour->arc[side]);
    }
}

void dw_lay_descent(dw_contour *contour, const dw_model *model, const dw_pattern *pattern,
                    const dw_source *source) {
    for (int i = 0; i < DW_DESCENT_CELLS; i++) {
        number x[DW_STAGES];
        for (int j = 0; j < DW_STAGES; j++)
            x[j] = I * contour->radius *
                   exp(-DW_DESCENT_STEP * (i + pattern->rules->spectral.node[j]));
        lay_cell(model, pattern, source, x, -DW_DESCENT_STEP, &contour->descent[i]);
    }
    contour->descent_end = contour->radius * exp(-DW_DESCENT_STEP * DW_DESCENT_CELLS);
}
