/* The table of 1/s from which a range of modes take their harmonics.
 *
 * The angles form a trapezoid rule that is graded towards Psi = 0, where 1/s has its peak. An erfc
 * window ends the rule after a few dozen radians of m Psi: further out, 1/s is too smooth to add to
 * I_m. So about 60 angles serve any m. */
#include "solver/simd/dispatch.h"
#include "solver/simd/elementary.h"
#include "solver/source/source.h"
#include "solver/tuning.h"

enum { ANGLES_AT_ONCE = 8 };

static int padded(int count) {
    return (count + DW_MOST_LANES - 1) / DW_MOST_LANES * DW_MOST_LANES;
}

/* A trapezoid rule in u = 0, 1, 2, ..., where Psi = (spacing / grading) asinh(start sinh(grading
 * u)), under the window erfc((Psi - middle) / width) / 2. */
typedef struct {
    double spacing; /* of the angles far from the peak */
    double start;   /* their spacing at the peak, over that */
    double grading; /* the e-folds by which the spacing grows from one angle to the next */
    double middle, width;
    int count;
} angle_rule;

static angle_rule angle_rule_for(const dw_secondary_field *field, const dw_source_range *range,
                                 double e_folds) {
    /* If the field's other singularities still add to these modes, the rule must cover the whole
     * circle and resolve them. */
    const double strip = field->angular_strip;
    angle_rule rule = {
        .middle = range->first * strip < e_folds ? M_PI : fmin(M_PI, 2 * e_folds / range->first)};
    rule.width = rule.middle / sqrt(e_folds);
    rule.spacing =
        2 * M_PI / (range->last + fmax(2 * e_folds / rule.middle + 0.5 * e_folds, e_folds / strip));
    rule.grading = M_PI_2 * (2 * M_PI - range->last * rule.spacing) / e_folds;
    rule.start = fmin(field->decay * rule.grading / rule.spacing, 1);
    rule.count = 1 + (int)(2 * rule.middle / rule.spacing - log(rule.start) / rule.grading);
    return rule;
}

static void lay_angles(const angle_rule *rule, double *angle, double *weight, double *haversine) {
    for (int j = 0; j < rule->count; j += DW_LANES) {
        const vr inner = vsinh(rule->grading * counting_from(j)), outer = rule->start * inner;
        const vr psi = rule->spacing / rule->grading * vasinh(outer);
        const vr half_sine = vsin(0.5 * psi);
        store(angle + j, psi);
        store(haversine + j, half_sine * half_sine);
        store(weight + j, rule->spacing * rule->start * M_1_PI *
                              vsqrt((1 + inner * inner) / (1 + outer * outer)));
    }
    weight[0] /= 2;
    for (int j = 0; j < rule->count; j++)
        weight[j] *= erfc((angle[j] - rule->middle) / rule->width) / 2;
}

/* The e-folds of accuracy that the table needs. Its errors are absolute, so they count for more in
 * high modes, whose harmonics are small. */
static double e_folds_for(const dw_model *model, const dw_source_range *range) {
    /* They count for far more deep inside the orbit, if no Taylor series takes over there. */
    if (!model->field.has_series && range->r_min < DW_SERIES_RADIUS * model->orbit.a)
        return DW_SOURCE_MOST_E_FOLDS;
    const double smallness = fmin(range->first * model->field.decay, DW_SOURCE_DECAY_E_FOLDS);
    return fmin(DW_SOURCE_SPARE_E_FOLDS - log(range->accuracy) + smallness, DW_SOURCE_MOST_E_FOLDS);
}

/* Sets the interval and the length of the Chebyshev series. */
static void choose_radii(dw_source *source, const dw_model *model, const dw_source_range *range,
                         double e_folds) {
    const double a = model->orbit.a, height = model->field.branch_height;
    source->uses_series = model->field.has_series && range->r_min < DW_SERIES_RADIUS * a;
    source->has_terms = source->uses_series && range->last <= DW_SERIES_DEGREE;
    const double r_min = source->uses_series ? DW_SERIES_RADIUS * a : range->r_min;
    const double low = asinh((r_min - a) / height);
    const double high = asinh((fmax(range->r_max, a) - a) / height);

    source->centre = (high + low) / 2;
    source->scale = 2 / (high - low);

    /* The e-folds that each term gains are set by the nearer of two singularities: the branch
     * points, which are pi/2 from the real axis in this variable, and the field's own on the
     * axis. */
    const double singular = asinh((model->field.r_singular - a) / height);
    const double gain =
        fmin(asinh(M_PI_2 * source->scale), acosh((source->centre - singular) * source->scale));
    source->radii =
        2 + (int)fmin(DW_CHEBYSHEV_MARGIN * (e_folds - 2) / gain, DW_MOST_CHEBYSHEV_TERMS);
    source->stride = padded(source->radii);
}

bool dw_source_tabulate(dw_source *source, const dw_model *model, const dw_source_range *range) {
    const dw_field_type *field = dw_field_type_of(model);
    const double e_folds = e_folds_for(model, range);
    const angle_rule rule = angle_rule_for(&model->field, range, e_folds);
    choose_radii(source, model, range, e_folds);

    const size_t stride = (size_t)source->stride, room = (size_t)padded(rule.count);
    double *angle =
        dw_reserve(&source->memory, 3 * room + (2 + rule.count) * stride, sizeof *angle);
    if (!angle)
        return false;
    double *weight = angle + room, *haversine = weight + room;
    double *cosines = haversine + room, *weighted = cosines + 2 * stride;

    lay_angles(&rule, angle, weight, haversine);
    for (int i = 0; i < 2 * source->stride; i += DW_LANES)
        store(cosines + i, vcos(M_PI / (source->radii - 1) * counting_from(i)));
    for (size_t i = 0; i < stride; i += DW_LANES) {
        const vr graded = source->centre + load(cosines + i) / source->scale;
        const vr r = model->orbit.a + model->field.branch_height * vsinh(graded);
        /* A few angles at a time, so that the CPU overlaps the divisions with the next
         * distances. */
        for (int first = 0; first < rule.count; first += ANGLES_AT_ONCE) {
            const int count =
                rule.count - first < ANGLES_AT_ONCE ? rule.count - first : ANGLES_AT_ONCE;
            vr s2[ANGLES_AT_ONCE];
            field->distance2(model, r, haversine + first, count, s2);
            for (int j = 0; j < count; j++)
                store(weighted + (first + j) * stride + i, weight[first + j] / vsqrt(s2[j]));
        }
    }

    source->angles = rule.count;
    source->cosines = cosines;
    source->angle = angle;
    source->haversine = haversine;
    source->weighted = weighted;
    if (source->has_terms)
        dw_field_series_of(model, &source->series);
    return true;
}
