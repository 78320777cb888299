#include "solver/source/harmonics.h"

#include "solver/error_estimate.h"
#include "solver/simd/dispatch.h"
#include "solver/source/angles.h"

/* Sums are formed this many at a time, to keep the CPU's multipliers busy. */
enum { SUMS = DW_MOST_LANES };

/* Sets window[j] to each mode's window at angle j. Returns how many angles are inside any. */
static int open_windows(const dw_source *source, vr m, vr *window) {
    const dw_angle_rule *rule = &source->rule;
    vr inverse_middle = {0};
    for (int i = 0; i < DW_LANES; i++)
        LANE(inverse_middle, i) = 1 / dw_window_middle(rule, LANE(m, i));
    int j = 0;
    for (; j < rule->count && (rule->shared_window || any(source->angle[j] * inverse_middle < 2));
         j++)
        window[j] = rule->shared_window || !any(source->angle[j] * inverse_middle > DW_OPEN_WINDOW)
                        ? splat(1)
                        : angle_window(rule, inverse_middle, splat(source->angle[j]));
    return j;
}

/* Turns factor[j], the function of angle that multiplies 1/s, from that of the moment before into
 * that of this one. */
static void next_angular_factor(const dw_source *source, vr m, int moment, const vr *window,
                                int count, vr *factor) {
    if (moment == 0)
        for (int j = 0; j < count; j++)
            factor[j] = window[j] * vcos(m * source->angle[j]);
    else if (moment == DW_EVEN_MOMENTS)
        for (int j = 0; j < count; j++)
            factor[j] = window[j] * m * vsin(m * source->angle[j]) * vsin(splat(source->angle[j]));
    else
        for (int j = 0; j < count; j++)
            factor[j] *= source->haversine[j];
}

/* The harmonic at each radius of the table. */
static void integrate_over_angles(const dw_source *source, const vr *restrict factor, int count,
                                  vr *restrict values) {
    const int stride = source->stride;
    for (int i = 0; i < stride; i += SUMS) {
        const double *weighted = source->weighted + i;
        vr sum[SUMS];
        UNROLLED for (int k = 0; k < SUMS; k++) sum[k] = splat(0);
        for (int j = 0; j < count; j++, weighted += stride)
            UNROLLED for (int k = 0; k < SUMS; k++) sum[k] += weighted[k] * factor[j];
        UNROLLED for (int k = 0; k < SUMS; k++) values[i + k] = sum[k];
    }
}

/* Chebyshev coefficients from the n values at the Lobatto nodes, which are overwritten. It may
 * write up to SUMS more. Even coefficients need only the even part of the values, and odd ones the
 * odd part. */
static void chebyshev_transform(const double *cosines, int n, vr *values, vr *coefficients) {
    const int last = n - 1, period = 2 * last;
    for (int i = 0; 2 * i < last; i++) {
        const vr sum = values[i] + values[last - i], difference = values[i] - values[last - i];
        values[i] = (i ? 2. : 1.) / last * sum;
        values[last - i] = (i ? 2. : 1.) / last * difference;
    }
    if (last % 2 == 0)
        values[last / 2] *= 2. / last;

    for (int k = 0; k < n; k += SUMS) {
        vr sum[SUMS];
        UNROLLED for (int j = 0; j < SUMS; j++) sum[j] = splat(0);
        for (ptrdiff_t i = 0, start = 0; 2 * i <= last; i++) { /* start is i k, modulo the period */
            UNROLLED for (int j = 0; j < SUMS; j++) sum[j] +=
                cosines[start + j * i] * values[j % 2 ? last - i : i];
            start += start + k < period ? k : k - period;
        }
        UNROLLED for (int j = 0; j < SUMS; j++) coefficients[k + j] = sum[j];
    }
    coefficients[0] *= 0.5;
    coefficients[last] *= 0.5;
}

static void take_taylor_series(dw_harmonics *harmonics, vr m) {
    const dw_source *source = harmonics->source;
    vr parity = {0};
    for (int i = 0; i < DW_LANES; i++) {
        const int whole = (int)LANE(m, i);
        LANE(parity, i) = whole % 2;
        for (int j = 0; j < DW_SERIES_TERMS; j++)
            LANE(harmonics->taylor[j], i) =
                whole <= DW_SERIES_DEGREE ? source->series.term[whole][j] : 0;
    }
    harmonics->odd = parity > 0;
}

FLATTENED bool dw_harmonics_init(dw_harmonics *harmonics, const dw_source *source,
                                 const dw_model *model, vr m, dw_buffer *memory, bool made) {
    const size_t spare = (size_t)source->stride + SUMS, moments = (size_t)model->field.moments;
    vr *values =
        dw_reserve(memory, (1 + moments) * spare + 2 * (size_t)source->rule.count, sizeof(vr));
    if (!values)
        return false;
    vr *factor = values + (1 + moments) * spare, *window = factor + source->rule.count;
    const int angles = made ? 0 : open_windows(source, m, window);
    harmonics->source = source;
    harmonics->model = model;
    for (int moment = 0; moment < model->field.moments; moment++) {
        vr *coefficients = values + (1 + moment) * spare;
        harmonics->chebyshev[moment] = coefficients;
        if (made)
            continue;
        next_angular_factor(source, m, moment, window, angles, factor);
        integrate_over_angles(source, factor, angles, values);
        for (const dw_source_panel *it = source->panel; it < source->panel + source->panels; it++)
            chebyshev_transform(source->cosines + DW_COSINES_PER_TERM * (size_t)it->first,
                                it->terms, values + it->first, coefficients + it->first);
    }
    if (source->uses_series)
        take_taylor_series(harmonics, m);
    return true;
}

/* All moments have the same singularities, so the first stands for the others. The terms of a long
 * series pass slowly through zero, so several are judged, each scaled down to the last. The omitted
 * terms add up as a geometric series. */
vr dw_harmonics_error(const dw_harmonics *harmonics) {
    const dw_source *source = harmonics->source;
    vr tail = splat(0);
    for (const dw_source_panel *it = source->panel; it < source->panel + source->panels; it++) {
        const vr *last = harmonics->chebyshev[0] + it->first + it->terms - 1;
        vr omitted = splat(0);
        for (int k = 1 + it->terms / DW_SOURCE_TERMS_PER_JUDGED; k >= 0; k--)
            omitted = it->fall * omitted + vabs(last[-k]);
        tail = vmax(tail, omitted / (1 - it->fall));
    }
    return DW_SOURCE_ERROR * tail /
           vabs(harmonics->chebyshev[0][source->panel[DW_ARC_PANEL].first]);
}

/* Clenshaw's recurrence, two terms at a time. `twice` is twice the argument. */
INLINE void sum_one_moment(const vr *coefficient, int terms, const vr twice[DW_BATCH],
                           vr value[DW_BATCH][DW_MOMENTS]) {
    vr now[DW_BATCH] = {0}, before[DW_BATCH] = {0};
    int k = terms - 1;
    if (k % 2) {
        UNROLLED for (int j = 0; j < DW_BATCH; j++) now[j] = coefficient[k];
        k--;
    }
    for (; k > 0; k -= 2)
        UNROLLED for (int j = 0; j < DW_BATCH; j++) {
            before[j] = (coefficient[k] - before[j]) + twice[j] * now[j];
            now[j] = (coefficient[k - 1] - now[j]) + twice[j] * before[j];
        }
    UNROLLED for (int j = 0; j < DW_BATCH; j++) value[j][0] =
        coefficient[0] - before[j] + 0.5 * twice[j] * now[j];
}

/* The moments share the Chebyshev polynomials, which halves their cost. The sums of a few radii at
 * a time fit in the registers. */
INLINE void sum_all_moments(const dw_harmonics *harmonics, const dw_source_panel *panel,
                            const vr twice[DW_BATCH], vr value[DW_BATCH][DW_MOMENTS]) {
    enum { GROUP = DW_LANES == 8 ? 3 : 2 };
    for (int first = 0; first < DW_BATCH; first += GROUP) {
        vr sum[GROUP][DW_MOMENTS] = {0}, now[GROUP], before[GROUP];
        UNROLLED for (int j = 0; j < GROUP; j++) {
            now[j] = splat(1);
            before[j] = 0.5 * twice[first + j];
        }
        UNROLLED_TWICE for (int k = panel->first; k < panel->first + panel->terms; k++) {
            UNROLLED for (int moment = 0; moment < DW_MOMENTS; moment++)
                UNROLLED for (int j = 0; j < GROUP; j++) sum[j][moment] +=
                harmonics->chebyshev[moment][k] * now[j];
            UNROLLED for (int j = 0; j < GROUP; j++) {
                const vr next = twice[first + j] * now[j] - before[j];
                before[j] = now[j];
                now[j] = next;
            }
        }
        UNROLLED for (int j = 0; j < GROUP; j++)
            UNROLLED for (int moment = 0; moment < DW_MOMENTS; moment++) value[first + j][moment] =
                sum[j][moment];
    }
}

/* Radii outside the panel give meaningless values. */
static FLATTENED void sum_panel(const dw_harmonics *harmonics, int index, const vr r[DW_BATCH],
                                vr value[DW_BATCH][DW_MOMENTS]) {
    const dw_model *model = harmonics->model;
    const dw_source_panel *panel = &harmonics->source->panel[index];
    const double inverse_height = 1 / model->field.branch_height;
    vr twice[DW_BATCH];
    for (int j = 0; j < DW_BATCH; j++) {
        const vr variable = index == DW_DEEP_PANEL
                                ? vlog(r[j] - model->field.r_singular)
                                : vasinh((r[j] - model->orbit.a) * inverse_height);
        twice[j] = (variable - panel->centre) * (2 * panel->scale);
    }
    if (model->field.moments == 1)
        sum_one_moment(harmonics->chebyshev[0] + panel->first, panel->terms, twice, value);
    else
        sum_all_moments(harmonics, panel, twice, value);
}

static void sum_taylor_series(const dw_harmonics *harmonics, const vr r[DW_BATCH],
                              vr value[DW_BATCH][DW_MOMENTS]) {
    for (int j = 0; j < DW_BATCH; j++) {
        const vr x = r[j] * (1 / harmonics->model->orbit.a);
        vr sum = splat(0);
        for (int n = DW_SERIES_TERMS - 1; n >= 0; n--)
            sum = sum * (x * x) + harmonics->taylor[n];
        value[j][0] = pick(harmonics->odd, x * sum, sum);
    }
}

FLATTENED void dw_harmonics_at(const dw_harmonics *harmonics, const vr r[DW_BATCH],
                               vr value[DW_BATCH][DW_MOMENTS]) {
    const dw_source *source = harmonics->source;
    const double start[] = {[DW_OUTER_PANEL] = source->r_corotation,
                            [DW_INNER_PANEL] = source->r_deep,
                            [DW_DEEP_PANEL] = 0};
    vr least = r[0], most = r[0];
    for (int j = 1; j < DW_BATCH; j++) {
        least = vmin(least, r[j]);
        most = vmax(most, r[j]);
    }

    /* Usually all the radii lie in one panel. */
    int index = DW_OUTER_PANEL;
    while (index < DW_INNER_PANEL && !any(most >= start[index]))
        index++;
    sum_panel(harmonics, index, r, value);
    while (index < DW_DEEP_PANEL && start[index] > 0 && any(least < start[index])) {
        const double end = start[index++];
        vr further_in[DW_BATCH][DW_MOMENTS];
        if (index == DW_DEEP_PANEL && source->uses_series)
            sum_taylor_series(harmonics, r, further_in);
        else
            sum_panel(harmonics, index, r, further_in);
        for (int j = 0; j < DW_BATCH; j++)
            for (int k = 0; k < harmonics->model->field.moments; k++)
                value[j][k] = pick(r[j] < end, further_in[j][k], value[j][k]);
    }
}

FLATTENED void dw_harmonics_off_axis(const dw_harmonics *harmonics,
                                     const double complex argument[DW_BATCH],
                                     vc value[DW_BATCH][DW_MOMENTS]) {
    /* The lanes share the Chebyshev polynomials too. */
    const dw_source_panel *panel = &harmonics->source->panel[DW_ARC_PANEL];
    double complex polynomial[DW_MOST_ARC_TERMS][DW_BATCH];
    for (int k = 0; k < panel->terms; k++)
        for (int j = 0; j < DW_BATCH; j++)
            polynomial[k][j] = k == 0 ? 1
                               : k == 1
                                   ? argument[j]
                                   : 2 * argument[j] * polynomial[k - 1][j] - polynomial[k - 2][j];

    for (int moment = 0; moment < harmonics->model->field.moments; moment++) {
        const vr *coefficient = harmonics->chebyshev[moment] + panel->first;
        vc sum[DW_BATCH] = {0};
        for (int k = 0; k < panel->terms; k++)
            UNROLLED for (int j = 0; j < DW_BATCH; j++) sum[j] =
                ADD_TIMES(sum[j], coefficient[k], complex_splat(polynomial[k][j]));
        UNROLLED for (int j = 0; j < DW_BATCH; j++) value[j][moment] = sum[j];
    }
}
