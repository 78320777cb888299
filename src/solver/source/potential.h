/* The secondary's potential I_m: one quadrature for a band, one Chebyshev series for a mode.
 * docs/method.md explains the window and the grading. */
#ifndef DW_KERNEL_POTENTIAL_H
#define DW_KERNEL_POTENTIAL_H

#include "solver/radial/kernel/context.h"

static int padded(int count) {
    return (count + DW_MOST_LANES - 1) / DW_MOST_LANES * DW_MOST_LANES;
}

INLINE vr counting_from(int first) {
    vr x = {0};
    for (int i = 0; i < DW_LANES; i++)
        LANE(x, i) = first + i;
    return x;
}

/* A trapezoid rule in u, where Psi = (spacing / grading) asinh(knee sinh(grading u)), under the
 * window erfc((Psi - middle) / width) / 2. */
typedef struct {
    double spacing, grading, knee, middle, width;
    int count;
} angle_rule;

static angle_rule angle_rule_for(const dw_band *band, double digits) {
    /* Where A is far above B, as near an extremal horizon, 1/s has a second peak at r cos Psi = a.
     * Its branch points stand this far off the real axis, and no window may cut it. */
    const dw_model *model = &band->frame->model;
    const double strip = atanh(fmin(sqrt(model->azimuthal / model->radial), 0.99));
    angle_rule rule = {
        .middle = band->first * strip < digits ? M_PI : fmin(M_PI, 2 * digits / band->first)};
    rule.width = rule.middle / sqrt(digits);
    rule.spacing =
        2 * M_PI / (band->last + fmax(2 * digits / rule.middle + 0.5 * digits, digits / strip));
    rule.grading = M_PI_2 * (2 * M_PI - band->last * rule.spacing) / digits;
    rule.knee = fmin(band->frame->decay * rule.grading / rule.spacing, 1);
    rule.count = 1 + (int)(2 * rule.middle / rule.spacing - log(rule.knee) / rule.grading);
    return rule;
}

static void lay_angles(const angle_rule *rule, double *angle, double *weight, double *haversine) {
    for (int j = 0; j < rule->count; j += DW_LANES) {
        const vr sine = vsinh(rule->grading * counting_from(j)), lifted = rule->knee * sine;
        const vr psi = rule->spacing / rule->grading * vasinh(lifted);
        const vr half = vsin_turned(0.5 * psi, 0);
        store(angle + j, psi);
        store(haversine + j, half * half);
        store(weight + j, rule->spacing * rule->knee * M_1_PI *
                              vsqrt((1 + sine * sine) / (1 + lifted * lifted)));
    }
    weight[0] /= 2;
    for (int j = 0; j < rule->count; j++)
        weight[j] *= erfc((angle[j] - rule->middle) / rule->width) / 2;
}

/* The e-folds of accuracy that a band's potential needs. Its errors are absolute, so they count for
 * more where it is small, as in a high band, and where the gas is far denser than at the orbit. */
static double digits_for(const dw_band *band) {
    const dw_frame *frame = band->frame;
    const dw_disk *disk = &frame->model.disk;
    const dw_side side = disk->p > 0 ? DW_INNER : DW_OUTER;
    const double densest =
        fmax(dw_radius(frame, side, band->reach[side]) / disk->a, DW_SERIES_RADIUS);
    const double contrast = fmax(-0.5 * disk->p * log(densest) - 2, 0);
    return fmin(3 - log(band->accuracy) + fmin(band->first * frame->decay, 10) + contrast, 34);
}

/* Sets the span of the Chebyshev series, and its length for this many e-folds of accuracy. */
static void span_radii(dw_band *band, double digits) {
    const dw_frame *frame = band->frame;
    dw_potential *potential = &band->potential;
    const double a = frame->model.disk.a;
    const double inner = dw_radius(frame, DW_INNER, band->reach[DW_INNER]);
    const double outer = dw_radius(frame, DW_OUTER, band->reach[DW_OUTER]);
    const double low = asinh((fmax(inner, DW_SERIES_RADIUS * a) - a) / frame->core);
    const double high = asinh((fmax(outer, a) - a) / frame->core);

    potential->centre = (high + low) / 2;
    potential->scale = 2 / (high - low);
    potential->radii = 2 + (int)(1.05 * (digits - 2) / asinh(M_PI_2 * potential->scale));
    potential->stride = padded(potential->radii);
    potential->has_series = inner < DW_SERIES_RADIUS * a;
}

static bool tabulate(dw_band *band, dw_work *work) {
    const dw_frame *frame = band->frame;
    dw_potential *potential = &band->potential;
    work->stage = DW_STAGE_POTENTIAL;

    const double digits = digits_for(band);
    const angle_rule rule = angle_rule_for(band, digits);
    span_radii(band, digits);
    const int stride = potential->stride, room = padded(rule.count);
    double *cosines = dw_reserve(
        &potential->memory, (size_t)(3 + rule.count) * stride + 3 * (size_t)room, sizeof(double));
    if (!cosines)
        return false;
    double *radius = cosines + 2 * stride, *angle = radius + stride, *weight = angle + room;
    double *haversine = weight + room, *kernel = haversine + room;

    lay_angles(&rule, angle, weight, haversine);
    for (int i = 0; i < 2 * stride; i += DW_LANES)
        store(cosines + i, vsin_turned(M_PI / (potential->radii - 1) * counting_from(i), 1));
    for (int i = 0; i < stride; i += DW_LANES) {
        const vr graded = potential->centre + load(cosines + i) / potential->scale;
        store(radius + i, frame->model.disk.a + frame->core * vsinh(graded));
    }
    const dw_model model = frame->model;
    for (int j = 0; j < rule.count; j++) {
        const vr scale = splat(weight[j]), turned = splat(haversine[j]);
        for (int i = 0; i < stride; i += DW_LANES)
            store(kernel + j * stride + i,
                  scale / vsqrt(lane_distance2(&model, load(radius + i), turned)));
    }

    potential->cosines = cosines;
    potential->angles = rule.count;
    potential->angle = angle;
    potential->kernel = kernel;
    if (potential->has_series && band->first == 1)
        dw_potential_series(potential, &model);
    work->stage = DW_STAGE_OTHER;
    return true;
}

/* Chebyshev coefficients from the n values at the Lobatto nodes, which are overwritten. Both arrays
 * are padded. Even coefficients need only the even part of the values, and odd ones the odd. */
static void chebyshev_transform(const double *cosines, int n, vr *values, vr *coefficients) {
    const int last = n - 1, period = 2 * last;
    for (int i = 0; 2 * i < last; i++) {
        const vr sum = values[i] + values[last - i], difference = values[i] - values[last - i];
        values[i] = (i ? 2. : 1.) / last * sum;
        values[last - i] = (i ? 2. : 1.) / last * difference;
    }
    if (last % 2 == 0)
        values[last / 2] *= 2. / last;

    for (int k = 0; k < n; k += DW_MOST_LANES) {
        vr sum[DW_MOST_LANES] = {0};
        for (int i = 0, start = 0; 2 * i <= last; i++) {
            int turn = start;
            UNROLLED for (int j = 0; j < DW_MOST_LANES; j++) {
                sum[j] += cosines[turn] * values[j % 2 ? last - i : i];
                turn += turn + i < period ? i : i - period;
            }
            start += start + k < period ? k : k - period;
        }
        memcpy(coefficients + k, sum, sizeof sum);
    }
    coefficients[0] *= 0.5;
    coefficients[last] *= 0.5;
}

/* Gives each lane the series of its own mode. False without memory. */
STAGE bool expand_potential(context *c) {
    const dw_potential *potential = &c->band->potential;
    const int stride = potential->stride;
    c->work->stage = DW_STAGE_POTENTIAL;
    vr *values = dw_reserve(&c->work->table, 2 * (size_t)stride + potential->angles, sizeof(vr));
    if (!values)
        return false;
    vr *coefficients = values + stride, *harmonic = coefficients + stride;

    for (int j = 0; j < potential->angles; j++)
        harmonic[j] = vsin_turned(c->m * potential->angle[j], 1);
    for (int i = 0; i < stride; i += DW_MOST_LANES) {
        vr sum[DW_MOST_LANES] = {0};
        for (int j = 0; j < potential->angles; j++)
            UNROLLED for (int k = 0; k < DW_MOST_LANES; k++) sum[k] +=
                potential->kernel[j * stride + i + k] * harmonic[j];
        memcpy(values + i, sum, sizeof sum);
    }
    chebyshev_transform(potential->cosines, potential->radii, values, coefficients);
    c->chebyshev = coefficients;

    for (int j = 0; potential->has_series && j < DW_SERIES_TERMS; j++)
        for (int i = 0; i < DW_LANES; i++)
            LANE(c->series[j], i) =
                c->band->first == 1 ? potential->series[(int)c->job[i]->m][j] : 0;
    return true;
}

/* The error of the series relative to its size, from its last terms. Off the real axis, and in a
 * product of two potentials, they count for more. */
static vr potential_error(const context *c) {
    const vr *first = c->chebyshev, *last = first + c->band->potential.radii - 1;
    return 3 * (vabs(last[0]) + vabs(last[-1])) /
           (vabs(first[0]) + vabs(first[1]) + vabs(first[2]));
}

/* Radii are evaluated this many at a time, so that their chains of operations overlap. */
enum { BATCH = DW_STAGES };

STAGE void potential_at(const context *c, const vr r[BATCH], vr value[BATCH]) {
    const dw_potential *potential = &c->band->potential;
    const double a = c->model->disk.a, inverse_core = 1 / c->frame->core;
    vr twice[BATCH], now[BATCH] = {0}, before[BATCH] = {0};
    c->work->stage = DW_STAGE_POTENTIAL;

    for (int j = 0; j < BATCH; j++)
        twice[j] = (vasinh((r[j] - a) * inverse_core) - potential->centre) * (2 * potential->scale);
    /* Clenshaw's recurrence, two terms at a time. */
    int k = potential->radii - 1;
    if (k % 2) {
        UNROLLED for (int j = 0; j < BATCH; j++) now[j] = c->chebyshev[k];
        k--;
    }
    for (; k > 0; k -= 2)
        UNROLLED for (int j = 0; j < BATCH; j++) {
            before[j] = (c->chebyshev[k] - before[j]) + twice[j] * now[j];
            now[j] = (c->chebyshev[k - 1] - now[j]) + twice[j] * before[j];
        }
    UNROLLED for (int j = 0; j < BATCH; j++) value[j] =
        c->chebyshev[0] - before[j] + 0.5 * twice[j] * now[j];

    for (int j = 0; potential->has_series && j < BATCH; j++) {
        const vr x = r[j] * (1 / a);
        if (!any(x < DW_SERIES_RADIUS))
            continue;
        vr sum = splat(0);
        for (int n = DW_SERIES_TERMS - 1; n >= 0; n--)
            sum = sum * (x * x) + c->series[n];
        value[j] = pick(x < DW_SERIES_RADIUS, pick(c->odd, x * sum, sum), value[j]);
    }
}

/* The same at the nodes of a cell off the real axis, which all lanes share. */
STAGE void potential_on(const context *c, const dw_contour_cell *cell, vc value[DW_STAGES]) {
    enum { AT_ONCE = DW_STAGES / 2 };
    c->work->stage = DW_STAGE_POTENTIAL;
    for (int first = 0; first < DW_STAGES; first += AT_ONCE) {
        vc twice[AT_ONCE], now[AT_ONCE] = {0}, before[AT_ONCE] = {0};
        UNROLLED for (int j = 0; j < AT_ONCE; j++) twice[j] =
            complex_splat(2 * cell->node[first + j].argument);
        for (int k = c->band->potential.radii - 1; k > 0; k--)
            UNROLLED for (int j = 0; j < AT_ONCE; j++) {
                const vc next =
                    ADD_TIMES(PLUS(NEGATIVE(before[j]), c->chebyshev[k]), twice[j], now[j]);
                before[j] = now[j];
                now[j] = next;
            }
        UNROLLED for (int j = 0; j < AT_ONCE; j++) value[first + j] = ADD_TIMES(
            PLUS(NEGATIVE(before[j]), c->chebyshev[0]), TIMES(splat(0.5), twice[j]), now[j]);
    }
}

#endif
