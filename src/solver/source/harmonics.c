#include "solver/source/harmonics.h"

#include "solver/simd/dispatch.h"
#include "solver/simd/elementary.h"
#include "solver/tuning.h"

/* Sums are formed this many at a time, to keep the CPU's multipliers busy. */
enum { SUMS = DW_MOST_LANES };

/* Turns factor[j], the function of angle that multiplies 1/s, from that of the moment before into
 * that of this one. */
static void next_angular_factor(const dw_source *source, vr m, int moment, vr *factor) {
    const int count = source->angles;
    if (moment == 0)
        for (int j = 0; j < count; j++)
            factor[j] = vcos(m * source->angle[j]);
    else if (moment == DW_EVEN_MOMENTS)
        for (int j = 0; j < count; j++)
            factor[j] = m * vsin(m * source->angle[j]) * vsin(splat(source->angle[j]));
    else
        for (int j = 0; j < count; j++)
            factor[j] *= source->haversine[j];
}

/* The harmonic at each radius of the table. */
static void integrate_over_angles(const dw_source *source, const vr *factor, vr *values) {
    const int stride = source->stride;
    for (int i = 0; i < stride; i += SUMS) {
        vr sum[SUMS] = {0};
        for (int j = 0; j < source->angles; j++)
            UNROLLED for (int k = 0; k < SUMS; k++) sum[k] +=
                source->weighted[j * stride + i + k] * factor[j];
        memcpy(values + i, sum, sizeof sum);
    }
}

/* Chebyshev coefficients from the n values at the Lobatto nodes, which are overwritten. Both arrays
 * are padded. Even coefficients need only the even part of the values, and odd ones the odd
 * part. */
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
        vr sum[SUMS] = {0};
        for (int i = 0, start = 0; 2 * i <= last; i++) {
            int index = start; /* i (k + j), modulo the period */
            UNROLLED for (int j = 0; j < SUMS; j++) {
                sum[j] += cosines[index] * values[j % 2 ? last - i : i];
                index += index + i < period ? i : i - period;
            }
            start += start + k < period ? k : k - period;
        }
        memcpy(coefficients + k, sum, sizeof sum);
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
            LANE(harmonics->taylor[j], i) = source->has_terms ? source->series.term[whole][j] : 0;
    }
    harmonics->odd = parity > 0;
}

FLATTENED bool dw_harmonics_init(dw_harmonics *harmonics, const dw_source *source,
                                 const dw_model *model, vr m, dw_buffer *memory) {
    const size_t stride = (size_t)source->stride, moments = (size_t)model->field.moments;
    vr *values = dw_reserve(memory, (1 + moments) * stride + source->angles, sizeof(vr));
    if (!values)
        return false;
    vr *factor = values + (1 + moments) * stride;
    harmonics->source = source;
    harmonics->model = model;
    for (int moment = 0; moment < model->field.moments; moment++) {
        vr *coefficients = values + (1 + moment) * stride;
        next_angular_factor(source, m, moment, factor);
        integrate_over_angles(source, factor, values);
        chebyshev_transform(source->cosines, source->radii, values, coefficients);
        harmonics->chebyshev[moment] = coefficients;
    }
    if (source->uses_series)
        take_taylor_series(harmonics, m);
    return true;
}

/* All moments have the same singularities, so the first stands for the others. */
vr dw_harmonics_error(const dw_harmonics *harmonics) {
    const vr *first = harmonics->chebyshev[0], *last = first + harmonics->source->radii - 1;
    return DW_SOURCE_ERROR * (vabs(last[0]) + vabs(last[-1])) /
           (vabs(first[0]) + vabs(first[1]) + vabs(first[2]));
}

/* Replaces *value in the lanes that lie inside DW_SERIES_RADIUS. */
INLINE void use_taylor_series(const dw_harmonics *harmonics, vr r, vr *value) {
    const vr x = r * (1 / harmonics->model->orbit.a);
    if (!any(x < DW_SERIES_RADIUS))
        return;
    vr sum = splat(0);
    for (int n = DW_SERIES_TERMS - 1; n >= 0; n--)
        sum = sum * (x * x) + harmonics->taylor[n];
    *value = pick(x < DW_SERIES_RADIUS, pick(harmonics->odd, x * sum, sum), *value);
}

FLATTENED void dw_harmonics_at(const dw_harmonics *harmonics, int moment, const vr r[DW_BATCH],
                               vr value[DW_BATCH]) {
    const dw_source *source = harmonics->source;
    const vr *coefficient = harmonics->chebyshev[moment];
    const double a = harmonics->model->orbit.a;
    const double inverse_height = 1 / harmonics->model->field.branch_height;
    vr twice[DW_BATCH], now[DW_BATCH] = {0}, before[DW_BATCH] = {0};

    /* Clenshaw's recurrence, two terms at a time. `twice` is twice the argument. */
    for (int j = 0; j < DW_BATCH; j++)
        twice[j] = (vasinh((r[j] - a) * inverse_height) - source->centre) * (2 * source->scale);
    int k = source->radii - 1;
    if (k % 2) {
        UNROLLED for (int j = 0; j < DW_BATCH; j++) now[j] = coefficient[k];
        k--;
    }
    for (; k > 0; k -= 2)
        UNROLLED for (int j = 0; j < DW_BATCH; j++) {
            before[j] = (coefficient[k] - before[j]) + twice[j] * now[j];
            now[j] = (coefficient[k - 1] - now[j]) + twice[j] * before[j];
        }
    UNROLLED for (int j = 0; j < DW_BATCH; j++) value[j] =
        coefficient[0] - before[j] + 0.5 * twice[j] * now[j];

    for (int j = 0; source->uses_series && j < DW_BATCH; j++)
        use_taylor_series(harmonics, r[j], &value[j]);
}

FLATTENED void dw_harmonics_off_axis(const dw_harmonics *harmonics, int moment,
                                     const double complex argument[DW_BATCH], vc value[DW_BATCH]) {
    /* Complex values take two registers each, so the batch is done in halves. */
    enum { HALF = DW_BATCH / 2 };
    const vr *coefficient = harmonics->chebyshev[moment];
    for (int first = 0; first < DW_BATCH; first += HALF) {
        vc twice[HALF], now[HALF] = {0}, before[HALF] = {0};
        UNROLLED for (int j = 0; j < HALF; j++) twice[j] = complex_splat(2 * argument[first + j]);
        for (int k = harmonics->source->radii - 1; k > 0; k--)
            UNROLLED for (int j = 0; j < HALF; j++) {
                const vc next =
                    ADD_TIMES(PLUS(NEGATIVE(before[j]), coefficient[k]), twice[j], now[j]);
                before[j] = now[j];
                now[j] = next;
            }
        UNROLLED for (int j = 0; j < HALF; j++) value[first + j] = ADD_TIMES(
            PLUS(NEGATIVE(before[j]), coefficient[0]), TIMES(splat(0.5), twice[j]), now[j]);
    }
}
