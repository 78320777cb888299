#include "solver/radial/phase.h"

/* The inner boundary turns from the eigenvector to the radiative condition between these. */
#define BLEND_START 20.0
#define BLEND_END 40.0

/* The paper's domain ends this many radians past the start of the WKB zone. */
#define PAPER_PHASE 30.0

/* One mode on one side, as a function of the distance from corotation. */
typedef struct {
    const dw_frame *frame;
    dw_side side;
    double m;
} wave;

static double squared(real_dispersion dispersion, double m) {
    return m * m * dispersion.wave - dispersion.epicycle;
}

static real_dispersion dispersion_at(const dw_frame *frame, double r) {
    const real_gas gas = real_gas_at(&frame->model, r);
    return real_dispersion_of(&frame->model, &gas);
}

static double root_or_zero(double k2) {
    return k2 > 0 ? sqrt(k2) : 0;
}

double dw_wavenumber(const dw_frame *frame, double m, double r) {
    return root_or_zero(squared(dispersion_at(frame, r), m));
}

static double turning(double distance, void *context) {
    const wave *w = context;
    return squared(dispersion_at(w->frame, dw_radius(w->frame, w->side, distance)), w->m);
}

/* The phase from one distance to another. The nodes are graded by log r, for zones that span
 * decades. */
static double phase_between(const wave *w, double from, double to) {
    const dw_tools *rule = w->frame->tools;
    const double r_light = w->frame->model.r_light, sign = dw_sign(w->side);
    const double r0 = dw_radius(w->frame, w->side, from) - r_light;
    const double span = log1p(sign * (to - from) / r0);
    double sum = 0;
    for (int i = 0; i < rule->points; i++) {
        const double r = r0 * exp(span * rule->node[i]);
        sum += rule->weight[i] * r * dw_wavenumber(w->frame, w->m, r + r_light);
    }
    return sum * sign * span;
}

/* The phase between corotation and the inner edge, over every wave zone. */
static double inner_phase(const dw_frame *frame, double m) {
    const dw_chart *chart = &frame->chart[DW_INNER];
    wave w = {.frame = frame, .side = DW_INNER, .m = m};
    bool travels = turning(0, &w) > 0;
    double phase = 0, start = 0;

    for (int i = 0; i <= chart->edge; i++) {
        if ((squared(chart->dispersion[i], m) > 0) == travels)
            continue;
        const double x =
            dw_root(frame->tools, turning, &w, i ? chart->distance[i - 1] : 0, chart->distance[i]);
        if (travels)
            phase += phase_between(&w, start, x);
        start = x;
        travels = !travels;
    }
    return travels ? phase + phase_between(&w, start, dw_edge(frame, DW_INNER)) : phase;
}

double dw_radiative_weight(const dw_frame *frame, double m) {
    /* Most modes are far from the blend, as the chart alone shows. */
    const dw_chart *chart = &frame->chart[DW_INNER];
    double least = 0, most = 0, outer_k = 0;
    for (int i = chart->edge; i >= 0; i--) {
        const double k = root_or_zero(squared(chart->dispersion[i], m));
        const double width = i < chart->edge ? chart->distance[i + 1] - chart->distance[i] : 0;
        least += width * (k < outer_k ? k : outer_k);
        most += width * (k < outer_k ? outer_k : k);
        if (least > 1.1 * BLEND_END)
            return 1;
        outer_k = k;
    }
    if (most < 0.9 * BLEND_START)
        return 0;

    const double x = (inner_phase(frame, m) - BLEND_START) / (BLEND_END - BLEND_START);
    return x >= 1 ? 1 : fmax(x, 0) * x * (3 - 2 * x);
}

double dw_distance_past(const dw_frame *frame, dw_side side, double m, double phase) {
    const dw_chart *chart = &frame->chart[side];
    double run = 0, inner_k = 0;
    int i = 0;
    for (; i < chart->count - 1; i++) {
        const double k = root_or_zero(squared(chart->dispersion[i], m));
        if (inner_k > 0 && k > 0)
            run += (chart->distance[i] - chart->distance[i - 1]) * (k + inner_k) / 2;
        else
            run = 0;
        if (run >= phase)
            break;
        inner_k = k;
    }
    return chart->distance[i];
}

/* Positive in the WKB zone. */
static double wkb_excess(const dw_frame *frame, real_dispersion dispersion, double m, double r) {
    return squared(dispersion, m) / dispersion.g_rr * r * r - pow(dw_wkb_threshold(frame), 2);
}

static double wkb_excess_at(double distance, void *context) {
    const wave *w = context;
    const double r = dw_radius(w->frame, w->side, distance);
    return wkb_excess(w->frame, dispersion_at(w->frame, r), w->m, r);
}

double dw_wkb_distance(const dw_frame *frame, dw_side side, double m) {
    const dw_chart *chart = &frame->chart[side];
    wave w = {.frame = frame, .side = side, .m = m};
    for (int i = 0; i <= chart->edge; i++)
        if (wkb_excess(frame, chart->dispersion[i], m, dw_radius(frame, side, chart->distance[i])) >
            0)
            return dw_root(frame->tools, wkb_excess_at, &w, i ? chart->distance[i - 1] : 0,
                           chart->distance[i]);
    return dw_edge(frame, side);
}

double dw_paper_distance(const dw_frame *frame, dw_side side, double m) {
    const double edge = dw_edge(frame, side), start = dw_wkb_distance(frame, side, m);
    const wave w = {frame, side, m};
    /* Newton's method, from the start of the zone. Simpson's rule is exact enough for a short step.
     */
    double x = start, left = PAPER_PHASE, k = dw_wavenumber(frame, m, dw_radius(frame, side, x));
    for (int i = 0; i < 30 && fabs(left) > 1e-10; i++) {
        if (left > 0 && (x >= edge || k == 0))
            return edge;
        const double next = fmin(fmax(x + left / k, start), edge);
        const double next_k = dw_wavenumber(frame, m, dw_radius(frame, side, next));
        if (fabs(next - x) < 0.01 * (x - start))
            left -=
                (next - x) / 6 *
                (k + next_k + 4 * dw_wavenumber(frame, m, dw_radius(frame, side, (x + next) / 2)));
        else
            left = PAPER_PHASE - phase_between(&w, start, next);
        x = next;
        k = next_k;
    }
    return x;
}
