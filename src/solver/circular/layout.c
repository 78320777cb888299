#include "solver/circular/layout.h"

#include "solver/ode/open_end.h"
#include "solver/ode/phase.h"
#include "solver/simd/dispatch.h"
#include "solver/tuning.h"

#include <limits.h>

/* Spans and bands that go in octaves: the nodes of the first, and the end of the first band. */
enum { OCTAVE_NODES = 8, FIRST_OCTAVE = 32 };

/* No mode is higher. */
enum { HIGHEST_MODE = 1 << 25 };

double dw_expected_last_mode(const dw_model *model, double tolerance) {
    const double e_folds = DW_LAST_MODE_BASE - DW_LAST_MODE_PER_E_FOLD * log(tolerance);
    return fmax(ceil(e_folds / model->field.decay), OCTAVE_NODES);
}

static bool is_free(const dw_pattern *pattern, int m, double weight) {
    return weight == 1 && dw_keeps_wave_zone(pattern, m);
}

/* Past the first, each mode has more room than the one before. */
static int find_first_free(dw_layout *layout) {
    const dw_pattern *pattern = layout->pattern;
    for (int m = 1; m <= DW_KEPT_WEIGHTS; m++) {
        layout->weight[m - 1] = dw_radiative_weight(pattern, m);
        if (m > 1 && is_free(pattern, m, layout->weight[m - 1]))
            return m;
    }
    int bound = DW_KEPT_WEIGHTS, free = HIGHEST_MODE;
    while (free - bound > 1) {
        const int m = (int)fmax(fmin(sqrt((double)bound * free), 4. * bound), bound + 1);
        *(is_free(pattern, m, dw_radiative_weight(pattern, m)) ? &free : &bound) = m;
    }
    return free;
}

double dw_radiative_share(const dw_layout *layout, int boundary, int m) {
    if (boundary == DW_PAPER || m >= layout->first_free)
        return boundary != DW_PAPER;
    const double weight =
        m <= DW_KEPT_WEIGHTS ? layout->weight[m - 1] : dw_radiative_weight(layout->pattern, m);
    return boundary == DW_OPEN ? is_free(layout->pattern, m, weight) : weight;
}

/* A blend of two inner conditions takes two lanes. */
static int lanes_of(const dw_layout *layout, int m) {
    const double share =
        m <= DW_KEPT_WEIGHTS ? dw_radiative_share(layout, layout->pattern->boundary, m) : 1;
    return share > 0 && share < 1 ? 2 : 1;
}

static void add_span(dw_layout *layout, double end, int nodes) {
    layout->span_end[layout->spans] = (int)fmin(end, layout->expected);
    layout->nodes[layout->spans++] = nodes;
}

static int laid_to(const dw_layout *layout) {
    return layout->span_end[layout->spans - 1];
}

static int whole_nodes(double wanted) {
    return (int)fmin(fmax(wanted + 0.5, DW_FEWEST_SPAN_NODES), DW_MOST_SPAN_NODES);
}

/* The last span holds the peak of the torque and its fall. A thin disk has e-folds of m before it,
 * in which the torque is like a power of m. */
static void add_smooth_spans(dw_layout *layout, double tolerance) {
    const double e_folds = -log(tolerance), decay = layout->pattern->model->field.decay;
    const double later = fmax(DW_LITTLE_SOFTENING / layout->pattern->model->disk.b, 1);
    const double start =
        later * DW_PEAK_SPAN_START * exp(DW_PEAK_SPAN_PER_E_FOLD * e_folds) / decay;
    const double before = log(start / laid_to(layout));
    const int count = before > DW_LEAST_RISING_E_FOLDS ? (int)ceil(before / DW_RISING_E_FOLDS) : 0;
    for (int i = count - 1; i >= 0; i--)
        add_span(
            layout, start * exp(-i * before / count),
            whole_nodes(e_folds * (DW_RISING_NODES + DW_RISING_NODES_PER_E_FOLD * before / count)));
    add_span(layout, INFINITY, whole_nodes(DW_PEAK_NODES * e_folds));
}

/* Gives the idle lanes of the last vector of spans[from..to) to the sampled ones, and then to the
 * direct one. */
static void fill_vectors(dw_layout *layout, int from, int to) {
    int lanes = 0;
    for (int m = 1; from == 0 && m <= layout->span_end[0]; m++)
        lanes += lanes_of(layout, m);
    for (int i = from; i < to; i++)
        lanes += layout->nodes[i];
    for (int i = to - 1; i >= from && i > 0; i--)
        for (; lanes % DW_MOST_LANES && layout->nodes[i] < DW_MOST_SPAN_NODES; lanes++)
            layout->nodes[i]++;
    for (; lanes % DW_MOST_LANES && from == 0 && to > 1; lanes++)
        layout->span_end[0] += layout->span_end[0] + 1 < layout->span_end[1];
}

static void lay_spans(dw_layout *layout, double tolerance) {
    const int feeling = layout->pattern->boundary == DW_PAPER ? INT_MAX : layout->first_free - 1;
    const double least = fmax(-DW_DIRECT_PER_E_FOLD * log(tolerance), DW_LEAST_DIRECT);
    add_span(layout, feeling <= FIRST_OCTAVE ? fmax(feeling, least) : FIRST_OCTAVE / 2., 0);
    while (laid_to(layout) < feeling && laid_to(layout) < layout->expected)
        add_span(layout, 2. * laid_to(layout), OCTAVE_NODES);
    if (laid_to(layout) < layout->expected)
        add_smooth_spans(layout, tolerance);
}

/* One band is cheapest, but its source cannot be made very accurate for a wide range of m. Then
 * each span is a band, and the first two share one. */
static void lay_bands(dw_layout *layout, double tolerance) {
    const bool one = layout->expected <= DW_WIDEST_BAND && tolerance >= DW_WIDE_BAND_TOLERANCE;
    const int shared = one || layout->spans < 2 ? layout->spans : 2;
    for (int to = shared; to <= layout->spans; to++) {
        fill_vectors(layout, to == shared ? 0 : to - 1, to);
        layout->band_end[layout->bands++] = layout->span_end[to - 1];
    }
}

void dw_lay_out(dw_layout *layout, const dw_pattern *pattern, const dw_settings *settings,
                double tolerance) {
    layout->pattern = pattern;
    layout->expected = (int)dw_expected_last_mode(pattern->model, tolerance);
    layout->first_free = find_first_free(layout);
    layout->spans = layout->bands = 0;
    lay_spans(layout, tolerance);
    /* Where most modes are solved, narrow bands are cheaper. */
    if (dw_solves_most_modes(settings) || layout->first_free > FIRST_OCTAVE + 1)
        layout->band_end[layout->bands++] = FIRST_OCTAVE;
    else
        lay_bands(layout, tolerance);
}

/* The run that holds m, among those that end at ends[0..count) and the octaves after them. */
static dw_source_group run_of(const int *ends, int count, int m, int *index) {
    dw_source_group run = {.first = 1, .last = ends[0]};
    for (*index = 0; run.last < m; run.last = ++*index < count ? ends[*index] : 2 * run.last)
        run.first = run.last + 1;
    return run;
}

int dw_span_end(const dw_layout *layout, int m, int *nodes) {
    int index = 0;
    const dw_source_group run = run_of(layout->span_end, layout->spans, m, &index);
    *nodes = index < layout->spans ? layout->nodes[index] : OCTAVE_NODES;
    return run.last;
}

dw_source_group dw_band_of(const dw_layout *layout, int m) {
    int index = 0;
    return run_of(layout->band_end, layout->bands, m, &index);
}
