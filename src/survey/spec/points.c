/* Expands any one point of a survey. */
#include "survey/spec/points.h"

#include "io/memory.h"
#include "solver/api/first_release.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SOBOL_BITS = 32,
    SHORT_DIGITS = 13,            /* a decimal of this many digits counts as one that was meant */
    EXACT_POWERS_OF_TEN = 22,     /* in a double */
    LONGEST_WALKED_RANGE = 100000 /* hashes in files depend on it */
};

/* Coordinate `dimension` of Sobol point `index`, in Gray-code order, with the primitive
 * polynomials and initial numbers of Joe and Kuo. GSL's generator cannot jump to an index. */
static double sobol(int dimension, uint64_t index) {
    static const struct {
        unsigned degree, inner; /* `inner` holds the coefficients between the first and last */
        uint32_t initial[5];
    } table[] = {
        {0, 0, {0}},
        {1, 0, {1}},
        {2, 1, {1, 3}},
        {3, 1, {1, 3, 1}},
        {3, 2, {1, 1, 1}},
        {4, 1, {1, 1, 3, 3}},
        {4, 4, {1, 3, 5, 13}},
        {5, 2, {1, 1, 5, 5, 17}},
        {5, 4, {1, 1, 5, 5, 5}},
        {5, 7, {1, 1, 7, 11, 19}},
        {5, 11, {1, 1, 5, 1, 1}},
        {5, 13, {1, 1, 1, 3, 11}},
    };
    _Static_assert(
        sizeof table / sizeof *table >= DW_PARAMETERS,
        "a dimension per parameter: extend the table from Joe and Kuo's new-joe-kuo-6.21201");
    const unsigned degree = table[dimension].degree;
    uint32_t direction[SOBOL_BITS];
    uint32_t sum = 0;
    uint32_t gray = (uint32_t)(index ^ index >> 1U);
    for (unsigned bit = 0; gray; bit++, gray >>= 1U) {
        if (bit < degree || degree == 0) {
            direction[bit] = (degree ? table[dimension].initial[bit] : 1U)
                             << (SOBOL_BITS - 1 - bit);
        } else {
            direction[bit] = direction[bit - degree] ^ direction[bit - degree] >> degree;
            for (unsigned back = 1; back < degree; back++)
                if (table[dimension].inner >> (degree - 1 - back) & 1U)
                    direction[bit] ^= direction[bit - back];
        }
        if (gray & 1U)
            sum ^= direction[bit];
    }
    return ldexp(sum, -SOBOL_BITS);
}

/* The short decimal within rounding error of x, if there is one, so that a range holds 0.075 and 0
 * where a typed list would. `size` is that of the terms which made x. */
static double tidy(double x, double size) {
    const double places = SHORT_DIGITS - ceil(log10(size));
    if (!(places <= EXACT_POWERS_OF_TEN))
        return x;
    double scale = 1;
    for (int i = 0; i < places; i++)
        scale *= 10;
    const double decimal = round(x * scale) / scale + 0.0; /* never -0 */
    return fabs(decimal - x) <= DBL_EPSILON * size ? decimal : x;
}

/* The value a fraction t along a range. The extra precision keeps the result independent of which
 * variant of the maths library a node picks. */
static double along(const dw_axis *axis, long double t) {
    const long double from = axis->from;
    const long double to = axis->to;
    if (t == 0 || t == 1)
        return t == 0 ? axis->from : axis->to;
    double x = 0;
    if (axis->kind == DW_AXIS_GEOMSPACE || axis->kind == DW_AXIS_LOG) {
        x = (double)copysignl(expl((1 - t) * logl(fabsl(from)) + t * logl(fabsl(to))), from);
        x = tidy(x, fabs(x));
    } else {
        x = tidy((double)((1 - t) * from + t * to),
                 (double)((1 - t) * fabsl(from) + t * fabsl(to)));
    }
    return fmin(fmax(x, fmin(axis->from, axis->to)), fmax(axis->from, axis->to));
}

static bool is_sampled(const dw_axis *axis) {
    return axis->kind == DW_AXIS_UNIFORM || axis->kind == DW_AXIS_LOG;
}

static bool is_range(const dw_axis *axis) {
    return axis->kind == DW_AXIS_LINSPACE || axis->kind == DW_AXIS_GEOMSPACE;
}

static bool is_listed_by_case(const dw_axis *axis) {
    return axis->kind == DW_AXIS_CASES && axis->from != axis->to;
}

/* Value `step` of a grid axis, or the value in case `step`. */
static double axis_value(const dw_points *points, const dw_axis *axis, uint64_t step) {
    switch (axis->kind) {
    case DW_AXIS_LIST:
    case DW_AXIS_CASES:
        return points->values[axis->start + step * axis->stride];
    case DW_AXIS_LINSPACE:
    case DW_AXIS_GEOMSPACE:
        return along(axis, step ? (long double)step / (long double)(axis->count - 1) : 0);
    default:
        return axis->from;
    }
}

double dw_points_value(const dw_points *points, size_t parameter, uint64_t step) {
    return axis_value(points, &points->axes[parameter], step);
}

dw_points dw_points_listed(const dw_points *points) {
    dw_points listed = *points;
    size_t capacity = points->value_count;
    listed.values = dw_must_copy(points->values, capacity, sizeof(double));
    for (size_t i = 0; i < DW_PARAMETERS; i++) {
        dw_axis *axis = &listed.axes[i];
        if (!is_range(axis) || axis->count > LONGEST_WALKED_RANGE)
            continue;
        axis->kind = DW_AXIS_LIST;
        axis->start = listed.value_count;
        axis->stride = 1;
        listed.value_count += axis->count;
        listed.values = dw_must_grow(listed.values, &capacity, listed.value_count, sizeof(double));
        for (uint64_t step = 0; step < axis->count; step++)
            listed.values[axis->start + step] = dw_points_value(points, i, step);
    }
    return listed;
}

uint64_t dw_points_count(const dw_points *points) {
    uint64_t count = points->cases;
    for (int i = 0; i < DW_PARAMETERS; i++)
        count *= points->axes[i].count;
    return count;
}

dw_disk dw_points_at(const dw_points *points, uint64_t index) {
    uint64_t steps[DW_PARAMETERS];
    for (int i = DW_PARAMETERS - 1; i >= 0; i--) {
        steps[i] = index % points->axes[i].count;
        index /= points->axes[i].count;
    }
    const uint64_t row = index;
    dw_disk disk = {0};
    int dimension = 0;
    for (int i = 0; i < DW_PARAMETERS; i++) {
        const dw_axis *axis = &points->axes[i];
        const uint64_t step = axis->kind == DW_AXIS_CASES ? row : steps[i];
        dw_field_set(dw_fields(DW_DISK_FIELDS, (size_t)i), &disk,
                     is_sampled(axis) ? along(axis, sobol(dimension++, row))
                                      : axis_value(points, axis, step));
    }
    if (points->over_isco)
        disk.a *= dw_isco(disk.chi);
    return disk;
}

static bool is_input(const dw_points *points, size_t parameter) {
    const dw_axis *axis = &points->axes[parameter];
    return axis->kind != DW_AXIS_UNSET &&
           (is_sampled(axis) || axis->count > 1 || dw_counts_as_input(parameter, axis->from) ||
            dw_counts_as_input(parameter, axis->to));
}

dw_axes dw_points_axes(const dw_points *points) {
    dw_axes axes = {.cases = points->cases};
    for (size_t i = 0; i < DW_PARAMETERS; i++) {
        const dw_axis *axis = &points->axes[i];
        if (is_input(points, i))
            axes.inputs[i] =
                (dw_input){dw_fields(DW_DISK_FIELDS, i)->name,
                           is_sampled(axis) || is_listed_by_case(axis) ? 0 : axis->count};
    }
    if (points->over_isco)
        axes.inputs[DW_RADIUS].name = "a_over_isco";
    return axes;
}

/* Mixes a word into a hash with the finaliser of SplitMix64. Files hold the result: never change
 * it. */
static uint64_t mix(uint64_t hash, uint64_t word) {
    uint64_t x = (hash ^ word) + 0x9E3779B97F4A7C15U;
    x = (x ^ x >> 30U) * 0xBF58476D1CE4E5B9U;
    x = (x ^ x >> 27U) * 0x94D049BB133111EBU;
    return x ^ x >> 31U;
}

uint64_t dw_hash_real(uint64_t hash, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return mix(hash, bits);
}

/* An axis counts by its values, however they were written, unless they are too many to walk. */
static uint64_t mix_axis(uint64_t hash, const dw_points *points, const dw_axis *axis) {
    hash = mix(hash, axis->count);
    if (is_sampled(axis) || (is_range(axis) && axis->count > LONGEST_WALKED_RANGE))
        return dw_hash_real(dw_hash_real(mix(hash, axis->kind), axis->from), axis->to);
    const bool by_case = is_listed_by_case(axis);
    const uint64_t count = by_case ? points->cases : axis->count;
    hash = mix(hash, by_case);
    for (uint64_t step = 0; step < count; step++)
        hash = dw_hash_real(hash, axis_value(points, axis, step));
    return hash;
}

uint64_t dw_points_hash(const dw_points *points) {
    uint64_t hash = mix(mix(0, points->cases), points->over_isco);
    for (size_t i = 0; i < DW_PARAMETERS; i++) {
        if (i < DW_FIRST_PARAMETERS)
            hash = mix_axis(hash, points, &points->axes[i]);
        else if (is_input(points, i))
            hash = mix_axis(mix(hash, i), points, &points->axes[i]);
    }
    return hash;
}
