/* The table of 1/s from which a range of modes take their harmonics. */
#include "solver/error_estimate.h"
#include "solver/simd/dispatch.h"
#include "solver/simd/elementary.h"
#include "solver/source/angles.h"
#include "solver/source/source.h"

enum { ANGLES_AT_ONCE = 32 };

static int padded(int count) {
    return (count + DW_MOST_LANES - 1) / DW_MOST_LANES * DW_MOST_LANES;
}

/* Each call may write up to a vector past a panel's part of the arrays, so go in order. */
static void lay_radii(const dw_model *model, const dw_source *source, int index, double *cosines,
                      double *radius) {
    const dw_source_panel *panel = &source->panel[index];
    cosines += DW_COSINES_PER_TERM * (size_t)panel->first;
    for (int i = 0; i < 2 * panel->terms; i += DW_LANES)
        store(cosines + i, vcos(M_PI / (panel->terms - 1) * counting_from(i)));
    const size_t period = 2 * (size_t)(panel->terms - 1);
    for (size_t i = 1; i < DW_COSINES_PER_TERM / 2; i++)
        memcpy(cosines + i * period, cosines, period * sizeof *cosines);
    for (int i = 0; i < panel->terms; i += DW_LANES) {
        const vr variable = panel->centre + load(cosines + i) / panel->scale;
        store(radius + panel->first + i,
              index == DW_DEEP_PANEL
                  ? model->field.r_singular + vexp(variable)
                  : model->orbit.a + model->field.branch_height * vsinh(variable));
    }
}

bool dw_source_tabulate(dw_source *source, const dw_model *model, const dw_source_range *range) {
    const dw_perturber_type *field = dw_perturber_type_of(model);
    const dw_source_request request = dw_source_request_for(model, range);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c) */
    if (memcmp(&request, &source->request, sizeof request) == 0)
        return true;
    source->request = request;
    source->edition++;
    const dw_angle_rule rule =
        dw_angle_rule_for(model->field.decay, model->field.angular_strip, range->group.first,
                          range->group.last, request.e_folds - DW_ANGLES_FEWER_E_FOLDS);
    dw_lay_source_panels(source, model);
    const dw_source_panel *last = &source->panel[source->panels - 1];
    source->stride = padded(last->first + last->terms);

    const size_t stride = (size_t)source->stride, room = (size_t)padded(rule.count);
    const size_t spare = stride + DW_MOST_LANES;
    double *angle = dw_reserve(&source->memory,
                               3 * room + (DW_COSINES_PER_TERM + 1) * spare + rule.count * stride,
                               sizeof *angle);
    if (!angle) {
        source->request.last = 0;
        return false;
    }
    double *weight = angle + room, *haversine = weight + room;
    double *cosines = haversine + room, *radius = cosines + DW_COSINES_PER_TERM * spare,
           *weighted = radius + spare;

    lay_angles(&rule, angle, weight, haversine);
    for (int i = 0; i < source->panels; i++)
        lay_radii(model, source, i, cosines, radius);
    for (int i = last->first + last->terms; i < source->stride; i++)
        radius[i] = model->orbit.a;
    for (size_t i = 0; i < stride; i += DW_LANES)
        /* A few angles at a time, so that the CPU overlaps the divisions with the next
         * distances. */
        for (int first = 0; first < rule.count; first += ANGLES_AT_ONCE) {
            const int count =
                rule.count - first < ANGLES_AT_ONCE ? rule.count - first : ANGLES_AT_ONCE;
            vr s2[ANGLES_AT_ONCE];
            field->distance2(model, load(radius + i), haversine + first, count, s2);
            for (int j = 0; j < count; j++)
                store(weighted + (first + j) * stride + i,
                      weight[first + j] * vinverse_sqrt(s2[j]));
        }

    source->rule = rule;
    source->cosines = cosines;
    source->angle = angle;
    source->haversine = haversine;
    source->weighted = weighted;
    if (source->has_terms)
        dw_perturber_series_of(model, &source->series);
    return true;
}
