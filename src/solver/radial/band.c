#include "solver/radial/band.h"

#include <stdlib.h>

/* Each cell of the spur comes this many e-folds nearer to corotation. */
#define SPUR_STEP 2.0

void dw_band_of(double m, int *first, int *last) {
    *first = 1;
    for (*last = DW_FIRST_BAND; *last < m; *last *= 2)
        *first = *last + 1;
}

double dw_end_phase(const dw_settings *settings, double accuracy) {
    return settings->wave_zone * (0.5 - 0.85 * log(accuracy));
}

int dw_end_sweeps(double accuracy) {
    return (int)fmin(1 - 0.72 * log(accuracy), 17);
}

/* The cell over which log(r - r_corotation) runs from `start` by `change`. In that variable the
 * pole at corotation is gone. */
static void lay_cell(const dw_band *band, double complex start, double complex change,
                     dw_contour_cell *cell) {
    const dw_frame *frame = band->frame;
    const dw_model *model = &frame->model;
    for (int j = 0; j < DW_STAGES; j++) {
        dw_contour_node *node = &cell->node[j];
        const double complex x = cexp(start + change * band->rules->spectral.node[j]);
        node->r = frame->r_corotation + x;
        node->step = x * change;

        const complex_gas gas = complex_gas_at(model, node->r);
        const double complex s =
            complex_norm(x) < frame->near * frame->near
                ? complex_slip_near(&gas, x, frame->corotating.shear, frame->bend)
                : complex_slip(model, &gas);
        node->terms = complex_terms_of(model, &gas, 1, s, 1 / s);
        node->action = gas.action / frame->corotating.action;
    }
}

static double complex complex_asinh(double complex z) {
    const double sign = copysign(1, creal(z));
    return sign * complex_log(sign * z + complex_root(z * z + 1));
}

static void place_in_table(const dw_band *band, dw_contour_cell *cells, int count) {
    const dw_frame *frame = band->frame;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < DW_STAGES; j++) {
            dw_contour_node *node = &cells[i].node[j];
            const double complex graded =
                complex_asinh((node->r - frame->model.disk.a) / frame->core);
            node->argument = (graded - band->potential.centre) * band->potential.scale;
        }
}

static double arc_radius(const dw_band *band) {
    const dw_frame *frame = band->frame;
    const dw_model *model = &frame->model;
    const double a = model->disk.a, r_c = frame->r_corotation;
    const double stretch = sqrt(model->radial / model->azimuthal);
    /* Clear of the potential's branch points and the photon orbit, and short against a wave. */
    const double room = fmin(fmin(hypot(r_c - a, frame->core), (r_c - model->r_light) / 2),
                             fmin(2 * model->disk.h0, 3.0 / band->last) * a / stretch);
    /* At first the arc's error goes as a high power of its radius, and in the end only linearly. */
    const double share = 0.22 * pow(fmin(band->accuracy, 1e-4) / 1e-7, 0.11) *
                         pow(fmin(band->accuracy / 1e-10, 1), 0.25);
    return band->settings->path_height * fmin(share * room, dw_edge(frame, DW_INNER) / 3);
}

void dw_band_lay_contour(dw_band *band, double widest) {
    const double radius = arc_radius(band);
    band->arc_radius = fmin(radius, fmax(widest, 1e-4 * radius));
    const double top = log(band->arc_radius);

    for (dw_side side = 0; side < DW_SIDES; side++) {
        const double complex foot = top + (side == DW_INNER ? M_PI * I : 0);
        lay_cell(band, foot, dw_sign(side) * M_PI_2 * I, &band->arc[side]);
    }
    place_in_table(band, band->arc, DW_SIDES);
    if (!band->frame->model.isothermal)
        return;
    for (int i = 0; i < DW_SPUR_CELLS; i++)
        lay_cell(band, top - i * SPUR_STEP + M_PI_2 * I, -SPUR_STEP, &band->spur[i]);
    place_in_table(band, band->spur, DW_SPUR_CELLS);
    band->spur_end = band->arc_radius * exp(-SPUR_STEP * DW_SPUR_CELLS);
}

/* With x = r/a and c = cos(Psi), s^2 is s(0)^2 (1 - 2 u c x + (v + w c^2) x^2). The coefficient of
 * x^n in 1/s obeys Legendre's recurrence, and is kept as its harmonics in Psi. */
void dw_potential_series(dw_potential *potential, const dw_model *model) {
    enum { DEGREE = DW_FIRST_BAND };
    const double a = model->disk.a, centre = real_distance2(model, 0, 0);
    const double u = model->radial * a * a / centre, v = model->azimuthal * a * a / centre;
    const double w = u - v;
    double harmonics[DEGREE + 2][DEGREE + 3] = {{0}, {1 / sqrt(centre)}}; /* [n + 1][m] */

    for (int n = 1; n <= DEGREE; n++) {
        const double *last = harmonics[n], *before = harmonics[n - 1];
        const double rise = u * (2 * n - 1) / (2 * n), fall = (n - 1.0) / n;
        for (int m = n % 2; m <= n; m += 2)
            harmonics[n + 1][m] =
                rise * (last[abs(m - 1)] + last[m + 1]) -
                fall * ((v + w / 2) * before[m] + w / 4 * (before[abs(m - 2)] + before[m + 2]));
    }
    for (int m = 0; m <= DEGREE; m++)
        for (int j = 0; j < DW_SERIES_TERMS; j++) {
            const int n = 2 * j + m % 2;
            potential->series[m][j] = n <= DEGREE ? harmonics[n + 1][m] : 0;
        }
}
