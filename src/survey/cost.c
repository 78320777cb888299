#include "survey/cost.h"

#include "io/memory.h"
#include "text/message.h"

#include <inttypes.h>
#include <stdlib.h>

#define MOST_BINS ((size_t)1 << 17)

static uint64_t bin_start(const dw_cost_curve *curve, size_t bin) {
    return (bin * curve->count + curve->bins - 1) / curve->bins;
}

/* A fixed, irregular choice, so that the samples do not follow the period of a grid's axis. */
static uint64_t scatter(uint64_t bin) {
    const uint64_t golden = 0x9E3779B97F4A7C15U;
    const uint64_t mixed = bin * golden;
    return (mixed ^ mixed >> 32) * golden >> 32;
}

dw_cost_curve dw_cost_curve_new(const dw_spec *spec, dw_solver *solver, uint64_t first,
                                uint64_t count) {
    dw_cost_curve curve = {first, count, .bins = count < MOST_BINS ? count : MOST_BINS};
    curve.before = dw_must_alloc(curve.bins + 1, sizeof *curve.before);
    for (size_t bin = 0; bin < curve.bins; bin++) {
        const uint64_t start = bin_start(&curve, bin);
        const uint64_t width = bin_start(&curve, bin + 1) - start;
        const uint64_t index = first + start + scatter(bin) % width;
        const dw_disk disk = dw_points_at(&spec->points, index);
        double modes = 0;
        /* Rounding to float hides the last bits, in which two nodes' maths libraries may differ.
         * All shards must cut the survey at the same points. */
        const double seconds = (float)(DW_ROW_SECONDS + dw_cost(solver, &disk, &modes));
        curve.before[bin + 1] = curve.before[bin] + seconds * (double)width;
        curve.modes += modes * (double)width;
        if (modes > 0)
            continue;
        dw_result result;
        if (dw_torque(solver, &disk, &result) == DW_SUCCESS)
            curve.refused[result.status] += width;
        else if (!*curve.fault.text)
            curve.fault = dw_format("point %" PRIu64 ": %.220s", index, dw_solver_message(solver));
    }
    return curve;
}

dw_cost_curve dw_cost_curve_reusing(const dw_cost_curve *curve, const dw_matches *matches) {
    dw_cost_curve left = *curve;
    left.before = dw_must_copy(curve->before, curve->bins + 1, sizeof *curve->before);
    for (size_t bin = 0; matches->count > 0 && bin < curve->bins; bin++) {
        const uint64_t start = curve->first + bin_start(curve, bin);
        const uint64_t end = curve->first + bin_start(curve, bin + 1);
        const double copied = (double)dw_matches_between(matches, start, end).count;
        const double whole = curve->before[bin + 1] - curve->before[bin];
        left.before[bin + 1] = left.before[bin] + whole * (1 - copied / (double)(end - start)) +
                               copied * DW_ROW_SECONDS;
    }
    return left;
}

void dw_cost_curve_free(dw_cost_curve *curve) {
    free(curve->before);
    *curve = (dw_cost_curve){0};
}

bool dw_cost_is_sampled(const dw_cost_curve *curve) {
    return curve->bins < curve->count;
}

double dw_cost_total(const dw_cost_curve *curve) {
    return curve->before[curve->bins];
}

static double cost_before(const dw_cost_curve *curve, uint64_t index) {
    const uint64_t within = index - curve->first;
    if (within >= curve->count)
        return dw_cost_total(curve);
    const size_t bin = within * curve->bins / curve->count;
    const uint64_t start = bin_start(curve, bin);
    const double part = (double)(within - start) / (double)(bin_start(curve, bin + 1) - start);
    return curve->before[bin] + part * (curve->before[bin + 1] - curve->before[bin]);
}

double dw_cost_between(const dw_cost_curve *curve, uint64_t from, uint64_t to) {
    return cost_before(curve, to) - cost_before(curve, from);
}

uint64_t dw_cost_reach(const dw_cost_curve *curve, uint64_t from, double seconds) {
    const double most = cost_before(curve, from) + seconds;
    uint64_t low = from;
    uint64_t high = curve->first + curve->count;
    while (low < high) {
        const uint64_t middle = high - (high - low) / 2;
        if (cost_before(curve, middle) <= most)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

uint64_t dw_cost_cut(const dw_cost_curve *curve, int part, int parts) {
    const uint64_t end = curve->first + curve->count;
    if (part == parts)
        return end;
    const double target = dw_cost_total(curve) * part / parts;
    const uint64_t cut = dw_cost_reach(curve, curve->first, target);
    const bool next_is_nearer =
        cut < end && cost_before(curve, cut + 1) - target < target - cost_before(curve, cut);
    return next_is_nearer ? cut + 1 : cut;
}
