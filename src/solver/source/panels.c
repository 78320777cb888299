/* Chooses the panels of a source, and the lengths of their series. */
#include "physics/local_disk.h"
#include "solver/source/source.h"

/* The inner panel reaches in to this part of a. Further in, the field's Taylor series or the deep
 * panel takes over. */
#define SERIES_RADIUS 0.25

/* Where the inner panel ends, if a path goes that far. */
static double deep_radius(const dw_model *model, double r_corotation) {
    const double centre = model->field.has_series ? 0 : model->field.r_singular;
    return centre + SERIES_RADIUS * (fmin(model->orbit.a, 2 * r_corotation - centre) - centre);
}

/* E-folds of accuracy beyond the source group's own. */
#define SOURCE_SPARE_E_FOLDS 7.2

/* The series of a wide panel converges later than predicted, so it may ask for this many. */
#define WIDE_PANEL_E_FOLDS 38

/* The table's errors are absolute, so they count for more in high modes, whose harmonics are small.
 */
static double e_folds_at_orbit(const dw_model *model, const dw_source_range *range) {
    const double smallness = range->group.first * model->field.decay;
    return fmin(SOURCE_SPARE_E_FOLDS - log(range->group.accuracy) + smallness, WIDE_PANEL_E_FOLDS);
}

/* They also count for more in gas that is denser than at the orbit, and deep inside it, where the
 * harmonics fall at least as r. A Taylor series has no such error. The density saves 7% or more in
 * further tries. */
static double e_folds_needed(const dw_model *model, const dw_source_range *range) {
    const double r_deep = fmax(deep_radius(model, range->r_corotation), range->r_min);
    const double r_min = model->field.has_series ? r_deep : range->r_min;
    const double log_density = fmax(dw_local_disk_at(model, r_min).log_density,
                                    dw_local_disk_at(model, range->r_max).log_density);
    return fmin(e_folds_at_orbit(model, range) + log(r_deep / r_min) + fmax(log_density, 0) / 2,
                WIDE_PANEL_E_FOLDS);
}

static double rounded_up(double x, double step) {
    return step * ceil(x / step);
}

/* Disks can share a table if corotation is within OFFSET branch heights of the orbit. The table is
 * then centred on the orbit. The arc's radius is rounded up in steps of ARC_STEP branch heights,
 * the outer reach in steps of REACH_STEP in ln r, and the inner one in steps of DEPTH_STEP. The
 * e-folds for dense gas always go in steps. Sharing saves 5% on a grid of disks. */
#define SHARED_OFFSET 0.3
#define SHARED_ARC_STEP 0.15
#define SHARED_REACH_STEP 2.0
#define SHARED_DEPTH_STEP 0.15
#define SHARED_E_FOLDS_STEP 1.0

/* Only a table that begins at m = 1 can be the last one made, when the next disk asks for it. */
static bool may_be_shared(const dw_model *model, const dw_source_range *range) {
    const double a = model->orbit.a, height = model->field.branch_height;
    return range->group.first == 1 && fabs(range->r_corotation - a) <= SHARED_OFFSET * height &&
           range->r_min <= a - 2 * height;
}

static dw_source_range rounded_range(const dw_model *model, dw_source_range range) {
    const double a = model->orbit.a, height = model->field.branch_height;
    const double centre = fmax(model->field.r_singular, 0), offset = fabs(range.r_corotation - a);
    range.r_corotation = a;
    range.arc_radius = rounded_up(range.arc_radius + offset, SHARED_ARC_STEP * height);
    range.r_max = a * exp(rounded_up(log(range.r_max / a), SHARED_REACH_STEP));
    const double depth = log((a - centre) / (range.r_min - centre));
    range.r_min = centre + (a - centre) * exp(-rounded_up(depth, SHARED_DEPTH_STEP));
    return range;
}

dw_source_request dw_source_request_for(const dw_model *model, const dw_source_range *range) {
    const dw_source_range rounded =
        may_be_shared(model, range) ? rounded_range(model, *range) : *range;
    const double at_orbit = e_folds_at_orbit(model, range);
    const double further = rounded_up(e_folds_needed(model, range) - at_orbit, SHARED_E_FOLDS_STEP);
    const bool by_series =
        model->field.has_series && range->r_min < deep_radius(model, rounded.r_corotation);
    return (dw_source_request){.first = range->group.first,
                               .last = range->group.last,
                               .r_min = by_series ? 0 : rounded.r_min,
                               .r_max = rounded.r_max,
                               .r_corotation = rounded.r_corotation,
                               .arc_radius = rounded.arc_radius,
                               .e_folds = fmin(at_orbit + further, WIDE_PANEL_E_FOLDS),
                               .arc_e_folds = at_orbit,
                               .field = dw_perturber_key_of(model)};
}

static dw_source_panel panel_between(double low, double high) {
    return (dw_source_panel){.centre = (low + high) / 2, .scale = 2 / (high - low)};
}

/* The e-folds by which each term of a panel's series falls, for a singularity at x + i y in its
 * variable. It is also how fast the terms grow when the series is summed at that point. */
static double gain_from(const dw_source_panel *panel, double x, double y) {
    const double along = (x - panel->centre) * panel->scale, across = y * panel->scale;
    const double to_ends = sqrt((along - 1) * (along - 1) + across * across) +
                           sqrt((along + 1) * (along + 1) + across * across);
    return acosh(fmax(to_ends / 2, 1));
}

static double graded(const dw_model *model, double r) {
    return asinh((r - model->orbit.a) / model->field.branch_height);
}

/* The branch points at the orbit lie at +-i pi/2 in the graded variable. The harmonics are also
 * singular at r = -a, and perhaps at the field's r_singular. The nearer of those two has a mirror
 * image on the outer side, because sinh(i pi - u) = sinh u. */
static double graded_gain(const dw_model *model, const dw_source_panel *panel) {
    const double singular = graded(model, fmax(model->field.r_singular, -model->orbit.a));
    return fmin(gain_from(panel, 0, M_PI_2),
                fmin(gain_from(panel, singular, 0), gain_from(panel, -singular, M_PI)));
}

/* The length of the Chebyshev series, over what its nearest singularity predicts. The margin saves
 * 7% or more in further tries. */
#define CHEBYSHEV_MARGIN 1.05

static int terms_for(double e_folds, double gain, int most) {
    return 2 + (int)fmin(ceil(CHEBYSHEV_MARGIN * (e_folds - 2) / fmax(gain, 1e-3)), most - 2);
}

static dw_source_panel graded_panel(const dw_model *model, double r_min, double r_max,
                                    double e_folds) {
    dw_source_panel panel = panel_between(graded(model, r_min), graded(model, r_max));
    const double gain = graded_gain(model, &panel);
    panel.terms = terms_for(e_folds, gain, DW_MOST_CHEBYSHEV_TERMS);
    panel.fall = exp(-gain);
    return panel;
}

/* Its terms grow off the real axis, and so does their rounding error. So it takes no more terms
 * than it needs, and none that are only rounding. */
static dw_source_panel arc_panel(const dw_model *model, const dw_source_request *request) {
    const double r_c = request->r_corotation, radius = request->arc_radius;
    dw_source_panel panel = panel_between(graded(model, r_c - radius), graded(model, r_c + radius));
    const double gain = graded_gain(model, &panel);
    const double loss =
        gain_from(&panel, panel.centre, 1 / panel.scale); /* at the top of the arc */
    const int above_rounding = terms_for(DW_SOURCE_MOST_E_FOLDS, gain, DW_MOST_ARC_TERMS);
    panel.terms = terms_for(request->arc_e_folds, gain - loss, above_rounding);
    panel.fall = exp(-gain);
    return panel;
}

/* In its variable, the nearest singularities are the orbit, and radii on the far side of
 * r_singular. */
static dw_source_panel deep_panel(const dw_model *model, double r_min, double r_max,
                                  double e_folds) {
    const double centre = model->field.r_singular;
    dw_source_panel panel = panel_between(log(r_min - centre), log(r_max - centre));
    const double gain = fmin(gain_from(&panel, log(model->orbit.a - centre), 0),
                             gain_from(&panel, panel.centre, M_PI));
    panel.terms = terms_for(e_folds, gain, DW_MOST_CHEBYSHEV_TERMS);
    panel.fall = exp(-gain);
    return panel;
}

void dw_lay_source_panels(dw_source *source, const dw_model *model) {
    const dw_source_request *request = &source->request;
    const double e_folds = request->e_folds, r_c = request->r_corotation,
                 r_deep = deep_radius(model, request->r_corotation);
    const bool goes_deep = request->r_min < r_deep;
    source->r_corotation = r_c;
    source->r_deep = goes_deep ? r_deep : 0;
    source->uses_series = goes_deep && model->field.has_series;
    source->has_terms = source->uses_series && request->first <= DW_SERIES_DEGREE;
    source->panels = goes_deep && !source->uses_series ? DW_SOURCE_PANELS : DW_DEEP_PANEL;

    dw_source_panel *panel = source->panel;
    panel[DW_ARC_PANEL] = arc_panel(model, request);
    panel[DW_OUTER_PANEL] = graded_panel(model, r_c, request->r_max, e_folds);
    panel[DW_INNER_PANEL] = graded_panel(model, fmax(request->r_min, r_deep), r_c, e_folds);
    if (source->panels > DW_DEEP_PANEL)
        panel[DW_DEEP_PANEL] = deep_panel(model, request->r_min, r_deep, e_folds);
    for (int i = 1; i < source->panels; i++)
        panel[i].first = panel[i - 1].first + panel[i - 1].terms;
}
