#include "solver/radial/pattern.h"

#include <float.h>

/* Chart nodes are this far apart in the ratio of distance from corotation to room left. */
#define CHART_RATIO 1.4

/* The radiative condition does not depend on where it stands, so it may stand past an edge if
 * the equilibrium goes on: out to this many a, and in to this share of the way to r_light. */
#define FARTHEST 40.0
#define NEAREST 0.1

/* GSL would abort the process on a value that is not finite. A zero ends the search instead. */
static double finite_value(double x, void *function) {
    const double value = GSL_FN_EVAL((gsl_function *)function, x);
    return isfinite(value) ? value : 0;
}

double dw_root(const dw_tools *tools, double (*function)(double, void *), void *context, double x0,
               double x1) {
    const double f0 = function(x0, context), f1 = function(x1, context);
    if (!(f0 * f1 < 0) || !isfinite(f0 - f1))
        return fabs(f0) < fabs(f1) ? x0 : x1;

    gsl_function plain = {function, context}, wrapped = {finite_value, &plain};
    gsl_root_fsolver *solver = tools->roots;
    gsl_root_fsolver_set(solver, &wrapped, fmin(x0, x1), fmax(x0, x1));
    for (int i = 0; i < 100 && solver->x_upper - solver->x_lower > 2 * DBL_EPSILON * solver->root;
         i++) {
        const double before = solver->root;
        gsl_root_fsolver_iterate(solver);
        if (i > 0 && solver->root == before)
            break;
    }
    return solver->root;
}

double dw_decay_of(const dw_model *model) {
    return 2 * asinh(model->softening / (2 * model->disk.a * sqrt(model->azimuthal)));
}

static bool in_equilibrium(const real_gas *gas) {
    return gas->cs2 < 1 && gas->omega > 0 && isfinite(gas->ut) && isfinite(gas->shear);
}

static bool in_equilibrium_at(const dw_model *model, double r) {
    const real_gas gas = real_gas_at(model, r);
    return in_equilibrium(&gas);
}

/* Positive outside corotation. Gas without an equilibrium counts as at rest. */
static double lag(double r, void *context) {
    const dw_model *model = context;
    const real_gas gas = real_gas_at(model, r);
    return model->omega - (gas.omega > 0 ? gas.omega : 0);
}

/* The corotation nearest the orbit, or NaN if there is none between the edges. */
static double find_corotation(dw_frame *frame) {
    dw_model *model = &frame->model;
    const double a = model->disk.a, at_orbit = lag(a, model);
    const double edge = at_orbit > 0 ? model->r_inner : DW_OUTER_EDGE * a;
    double near = a, step = model->disk.h0 * model->disk.h0;

    while (near != edge) {
        const double far =
            at_orbit > 0 ? fmax(near / (1 + step), edge) : fmin(near * (1 + step), edge);
        if (lag(far, model) * at_orbit <= 0)
            return dw_root(frame->tools, lag, model, near, far);
        near = far;
        step = fmin(4 * step, 0.1);
    }
    return NAN;
}

static double next_distance(const dw_frame *frame, dw_side side, double distance) {
    if (side == DW_OUTER)
        return CHART_RATIO * distance;
    const double room = frame->r_corotation - frame->model.r_light;
    return room * CHART_RATIO * distance / (room + (CHART_RATIO - 1) * distance);
}

/* False if the equilibrium fails before the edge. */
static bool draw_chart(dw_frame *frame, dw_side side) {
    const dw_model *model = &frame->model;
    const double a = model->disk.a, r_c = frame->r_corotation, sign = dw_sign(side);
    const double edge = side == DW_OUTER ? DW_OUTER_EDGE * a - r_c : r_c - model->r_inner;
    const double last =
        side == DW_OUTER ? FARTHEST * a : edge + (1 - NEAREST) * (model->r_inner - model->r_light);
    dw_chart *chart = &frame->chart[side];
    double x = fmin(0.1 * model->disk.h0 * a / model->radial, edge / 2);

    chart->edge = -1;
    for (chart->count = 0; chart->count < DW_CHART_NODES && x < last; chart->count++) {
        const real_gas gas = real_gas_at(model, r_c + sign * x);
        const bool paces = sign * real_slip(model, &gas) <= 0 && x > 1e-9 * a;
        if (chart->edge >= 0 && (paces || !in_equilibrium(&gas))) {
            /* Keep one node away from the failure. */
            chart->count -= chart->count - 1 > chart->edge;
            break;
        }
        if (!in_equilibrium(&gas))
            return false;
        frame->second_corotation |= paces;
        chart->distance[chart->count] = x;
        chart->dispersion[chart->count] = real_dispersion_of(model, &gas);
        if (x == edge)
            chart->edge = chart->count;
        x = next_distance(frame, side, x);
        if (chart->edge < 0 && (x > edge || chart->count == DW_CHART_NODES - 2))
            x = edge;
    }
    return true;
}

/* The relative rounding error of the vorticity at corotation, from radii a few bits apart. */
static double vorticity_noise(const dw_frame *frame) {
    const real_gas *centre = &frame->corotating;
    double noise = 0;
    for (int i = 1; i <= 2; i++) {
        const double step = i * DBL_EPSILON * centre->r;
        const double sum = real_gas_at(&frame->model, centre->r + step).z +
                           real_gas_at(&frame->model, centre->r - step).z;
        noise = fmax(noise, fabs(sum - 2 * centre->z));
    }
    return noise / fabs(centre->z);
}

static int survey(dw_frame *frame) {
    const dw_model *model = &frame->model;
    const double a = model->disk.a;
    if (a <= model->r_inner)
        return DW_INSIDE_ISCO;
    if (!in_equilibrium_at(model, a) || !in_equilibrium_at(model, model->r_inner) ||
        !in_equilibrium_at(model, DW_OUTER_EDGE * a))
        return DW_NO_EQUILIBRIUM;

    frame->r_corotation = find_corotation(frame);
    if (!(frame->r_corotation > model->r_inner))
        return lag(a, &frame->model) >= 0 ? DW_INSIDE_ISCO : DW_NO_EQUILIBRIUM;
    if (!draw_chart(frame, DW_INNER) || !draw_chart(frame, DW_OUTER))
        return DW_NO_EQUILIBRIUM;

    frame->corotating = real_gas_at(model, frame->r_corotation);
    frame->noise = vorticity_noise(frame);
    frame->near = 1e-4 * (frame->r_corotation - model->r_light);
    const double step = 1e-6 * frame->near;
    frame->bend = cimag(complex_gas_at(model, frame->r_corotation + step * I).shear) / step;
    frame->core = model->softening / sqrt(model->radial);
    frame->decay = dw_decay_of(model);
    frame->octaves = log(2 + 4 / frame->decay);
    return DW_OK;
}

void dw_frame_init(dw_frame *frame, const dw_model *model, const dw_tools *tools) {
    frame->model = *model;
    frame->tools = tools;
    frame->r_corotation = NAN;
    frame->second_corotation = false;
    frame->status = survey(frame);
}
