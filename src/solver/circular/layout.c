#include "solver/circular/layout.h"

#include "solver/error_estimate.h"
#include "solver/ode/open_end.h"
#include "solver/ode/phase.h"
#include "solver/simd/dispatch.h"

#include <limits.h>

/* Where ranges and groups go in octaves: the nodes of a range, and the end of the first group. */
enum { OCTAVE_NODES = 8, FIRST_OCTAVE = 32 };

/* No mode is higher. */
enum { HIGHEST_MODE = 1 << 25 };

/* Below, E stands for -ln tolerance.
 *
 * The sum is expected to end at m = (BASE + PER_E_FOLD E) / decay. */
#define LAST_MODE_BASE 1.9
#define LAST_MODE_PER_E_FOLD 0.46

/* The first range is not sampled. It has PER_E_FOLD E modes, and at least LEAST. The first saves
 * 14% on the benchmarks at a tolerance of 1e-5. */
#define UNSAMPLED_PER_E_FOLD 0.35
#define LEAST_UNSAMPLED 3

/* The last range has NODES E nodes. It begins at m = START exp(PER_E_FOLD E) / decay, or later. */
#define PEAK_NODES 1.15
#define PEAK_RANGE_START 0.0015
#define PEAK_RANGE_PER_E_FOLD 0.3

/* Before it come ranges of up to E_FOLDS in m, each with NODES E nodes. Without them, many thin
 * disks do not converge. */
#define RISING_E_FOLDS 3.0
#define RISING_NODES 0.8

/* All modes share one source group if there are no more than this, and the tolerance is no finer
 * than the second value. That saves 6% on the benchmarks. */
#define WIDEST_GROUP 1200
#define WIDE_GROUP_TOLERANCE 3e-7

double dw_expected_last_mode(const dw_model *model, double tolerance) {
    const double e_folds = LAST_MODE_BASE - LAST_MODE_PER_E_FOLD * log(tolerance);
    return fmax(ceil(e_folds / model->field.decay), OCTAVE_NODES);
}

static bool is_radiative(const dw_pattern *pattern, int m, double weight) {
    return weight == 1 && dw_keeps_wave_zone(pattern, m);
}

/* Past the first, each mode has more room than the one before. */
static int find_first_radiative(dw_layout *layout) {
    const dw_pattern *pattern = layout->pattern;
    for (int m = 1; m <= DW_KEPT_WEIGHTS; m++) {
        layout->weight[m - 1] = dw_radiative_weight(pattern, m);
        if (m > 1 && is_radiative(pattern, m, layout->weight[m - 1]))
            return m;
    }
    int below = DW_KEPT_WEIGHTS, above = HIGHEST_MODE;
    while (above - below > 1) {
        const int m = (int)fmax(fmin(sqrt((double)below * above), 4. * below), below + 1);
        *(is_radiative(pattern, m, dw_radiative_weight(pattern, m)) ? &above : &below) = m;
    }
    return above;
}

double dw_radiative_share(const dw_layout *layout, int boundary, int m) {
    if (boundary == DW_PAPER || m >= layout->first_radiative)
        return boundary != DW_PAPER;
    const double weight =
        m <= DW_KEPT_WEIGHTS ? layout->weight[m - 1] : dw_radiative_weight(layout->pattern, m);
    return boundary == DW_OPEN ? is_radiative(layout->pattern, m, weight) : weight;
}

/* A blend of two inner conditions takes two lanes. Counting both saves 4%. */
static int lanes_of(const dw_layout *layout, int m) {
    const double share =
        m <= DW_KEPT_WEIGHTS ? dw_radiative_share(layout, layout->pattern->boundary, m) : 1;
    return share > 0 && share < 1 ? 2 : 1;
}

static void add_range(dw_layout *layout, double end, int nodes) {
    layout->range_end[layout->ranges] = (int)fmin(end, layout->expected);
    layout->nodes[layout->ranges++] = nodes;
}

static int laid_to(const dw_layout *layout) {
    return layout->range_end[layout->ranges - 1];
}

static int whole_nodes(double wanted) {
    return (int)fmin(fmax(wanted + 0.5, DW_FEWEST_RANGE_NODES), DW_MOST_RANGE_NODES);
}

/* The last range holds the peak of the torque and its fall. A thin disk has e-folds of m before it,
 * in which the torque is like a power of m. */
static void add_smooth_ranges(dw_layout *layout, double tolerance) {
    const double e_folds = -log(tolerance), decay = layout->pattern->model->field.decay;
    const double later = fmax(DW_LITTLE_SOFTENING / layout->pattern->model->disk.b, 1);
    const double start = later * PEAK_RANGE_START * exp(PEAK_RANGE_PER_E_FOLD * e_folds) / decay;
    const double before = log(start / laid_to(layout));
    const int count = (int)ceil(before / RISING_E_FOLDS);
    for (int i = count - 1; i >= 0; i--)
        add_range(layout, start * exp(-i * before / count), whole_nodes(RISING_NODES * e_folds));
    add_range(layout, INFINITY, whole_nodes(PEAK_NODES * e_folds));
}

/* Gives the idle lanes of the last vector of ranges[from..to) to the sampled ones, and then to the
 * first. That saves 10 to 35% on the benchmarks. */
static void fill_vectors(dw_layout *layout, int from, int to) {
    int lanes = 0;
    for (int m = 1; from == 0 && m <= layout->range_end[0]; m++)
        lanes += lanes_of(layout, m);
    for (int i = from; i < to; i++)
        lanes += layout->nodes[i];
    for (int i = to - 1; i >= from && i > 0; i--)
        for (; lanes % DW_MOST_LANES && layout->nodes[i] < DW_MOST_RANGE_NODES; lanes++)
            layout->nodes[i]++;
    for (; lanes % DW_MOST_LANES && from == 0 && to > 1; lanes++)
        layout->range_end[0] += layout->range_end[0] + 1 < layout->range_end[1];
}

static void lay_ranges(dw_layout *layout, double tolerance) {
    const int last_reflected =
        layout->pattern->boundary == DW_PAPER ? INT_MAX : layout->first_radiative - 1;
    const double least = fmax(-UNSAMPLED_PER_E_FOLD * log(tolerance), LEAST_UNSAMPLED);
    add_range(layout,
              last_reflected <= FIRST_OCTAVE ? fmax(last_reflected, least) : FIRST_OCTAVE / 2., 0);
    while (laid_to(layout) < last_reflected && laid_to(layout) < layout->expected)
        add_range(layout, 2. * laid_to(layout), OCTAVE_NODES);
    if (laid_to(layout) < layout->expected)
        add_smooth_ranges(layout, tolerance);
}

/* One group is cheapest, but its source cannot be made very accurate for a wide range of m. Then
 * each range is a group, and the first two share one. */
static void lay_groups(dw_layout *layout, double tolerance) {
    const bool one = layout->expected <= WIDEST_GROUP && tolerance >= WIDE_GROUP_TOLERANCE;
    const int shared = one || layout->ranges < 2 ? layout->ranges : 2;
    for (int to = shared; to <= layout->ranges; to++) {
        fill_vectors(layout, to == shared ? 0 : to - 1, to);
        layout->group_end[layout->groups++] = layout->range_end[to - 1];
    }
}

void dw_lay_out(dw_layout *layout, const dw_pattern *pattern, const dw_settings *settings,
                double tolerance) {
    layout->pattern = pattern;
    layout->expected = (int)dw_expected_last_mode(pattern->model, tolerance);
    layout->first_radiative = find_first_radiative(layout);
    layout->ranges = layout->groups = 0;
    lay_ranges(layout, tolerance);
    /* Where most modes are solved, narrow groups are cheaper. */
    if (dw_solves_most_modes(settings) || layout->first_radiative > FIRST_OCTAVE + 1)
        layout->group_end[layout->groups++] = FIRST_OCTAVE;
    else
        lay_groups(layout, tolerance);
}

/* The modes of the range or group that holds m: of those that end at ends[0..count), and of the
 * octaves after them. */
static dw_source_group interval_of(const int *ends, int count, int m, int *index) {
    dw_source_group interval = {.first = 1, .last = ends[0]};
    for (*index = 0; interval.last < m;
         interval.last = ++*index < count ? ends[*index] : 2 * interval.last)
        interval.first = interval.last + 1;
    return interval;
}

int dw_range_end(const dw_layout *layout, int m, int *nodes) {
    int index = 0;
    const dw_source_group interval = interval_of(layout->range_end, layout->ranges, m, &index);
    *nodes = index < layout->ranges ? layout->nodes[index] : OCTAVE_NODES;
    return interval.last;
}

dw_source_group dw_source_group_of(const dw_layout *layout, int m) {
    int index = 0;
    return interval_of(layout->group_end, layout->groups, m, &index);
}
