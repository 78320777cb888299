#include "solver/eccentric/sampled_m.h"

#include "solver/tuning.h"

#include <limits.h>

/* The sum over n is irregular in m for two reasons. Waves return from their resonances. And in
 * supersonic motion, the resonances of successive n must lie closer than the softening length
 * before they act as a continuum. */
static double last_irregular(const dw_motion *motion, double tolerance) {
    const dw_disk *disk = &motion->model->disk;
    const double mach = disk->e / disk->h0, e_folds = -log(tolerance);
    const double echoes = DW_LADDER_DIRECT * (1 + disk->e) *
                          pow(mach / (1 + mach), DW_LADDER_MACH_POWER) /
                          (disk->b * pow(disk->h0, DW_LADDER_H0_POWER));
    const double continuum = DW_LADDER_CONTINUUM * (e_folds - DW_LADDER_CONTINUUM_BASE) * mach *
                             mach / (mach * mach + DW_LADDER_CONTINUUM_MACH2) *
                             motion->radial_frequency /
                             (motion->azimuthal_frequency * motion->decay);
    return fmax(fmax(echoes, DW_LADDER_LEAST_DIRECT) * e_folds / -log(DW_LADDER_TOLERANCE),
                continuum);
}

dw_ladder dw_ladder_of(const dw_orbit_budget *budget, const dw_settings *settings) {
    const dw_motion *motion = budget->motion;
    const double tolerance = budget->shares.tolerance, fineness = DW_LADDER_TOLERANCE / tolerance;
    const int first = settings->m_min > 1 ? settings->m_min : 0;
    const double expected =
        fmax((DW_LADDER_END_BASE - DW_LADDER_END_PER_E_FOLD * log(tolerance)) / motion->decay,
             fmax(first + DW_GAP_POINTS, settings->m_max));
    dw_ladder ladder = {.first = first,
                        .last_direct = (int)fmax(last_irregular(motion, tolerance), first),
                        .m_max = settings->m_max,
                        .expected = (int)expected,
                        .growth = DW_LADDER_GROWTH / pow(fineness, 1. / DW_GAP_POINTS)};
    if (settings->modes && settings->m_max > ladder.last_direct)
        ladder.last_direct = settings->m_max;
    if (settings->modes && !settings->m_max)
        ladder.last_direct = INT_MAX;
    return ladder;
}

int dw_next_rung(const dw_ladder *ladder, int m) {
    const double ramp = 2 + DW_LADDER_RAMP * ((double)m - ladder->last_direct);
    const int next =
        m + (m < ladder->last_direct ? 1 : (int)fmax(fmin(ladder->growth * m, ramp), 1));
    return m < ladder->m_max && next > ladder->m_max ? ladder->m_max : next;
}

/* The nodes are the rungs nearest the gap, on alternate sides. */
dw_gap dw_gap_after(const dw_mode *rungs, size_t count, size_t i, double decay) {
    dw_gap gap = {.points = count < DW_GAP_POINTS ? (int)count : DW_GAP_POINTS, .decay = decay};
    size_t low = i + 1, high = i + 1;
    for (int j = 0; j < gap.points; j++) {
        const bool from_below = high == count || (low > 0 && j % 2 == 0);
        const dw_mode *rung = &rungs[from_below ? --low : high++];
        const double factor = exp(fmin(decay * (rung->m - rungs[i].m), 100));
        gap.node[j] = rung->m;
        gap.newton[j] = (dw_sums){factor * rung->torque, factor * rung->radial};
    }
    for (int k = 1; k < gap.points; k++)
        for (int j = gap.points - 1; j >= k; j--) {
            const double step = gap.node[j] - gap.node[j - k];
            gap.newton[j] = (dw_sums){(gap.newton[j].torque - gap.newton[j - 1].torque) / step,
                                      (gap.newton[j].radial - gap.newton[j - 1].radial) / step};
        }
    return gap;
}

dw_sums dw_gap_value(const dw_gap *gap, int m, dw_sums last_terms[2]) {
    dw_sums value = {0, 0};
    double product = exp(-gap->decay * (m - gap->node[0]));
    for (int j = 0; j < gap->points; j++) {
        const dw_sums term = {product * gap->newton[j].torque, product * gap->newton[j].radial};
        value = dw_plus(value, 1, term);
        if (j >= gap->points - 2)
            last_terms[j % 2] = dw_plus(last_terms[j % 2], 1, term);
        product *= m - gap->node[j];
    }
    return value;
}
