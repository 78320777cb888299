#include "solver/eccentric/orbit_size.h"

#include "solver/eccentric/ladder.h"
#include "solver/eccentric/table.h"
#include "solver/tuning.h"

/* Each m that is looked at stands for this many times as many, or for one rung. */
#define SURVEY_RATIO 1.5

static dw_orbit_size size_of_rungs(const dw_orbit_budget *budget, double rungs, double middle,
                                   double highest) {
    const dw_motion *motion = budget->motion;
    const double crossed = motion->speed / motion->branch_height;
    const double accuracy = dw_source_accuracy(budget, middle);
    const double modes =
        rungs * DW_COST_TERMS_SOLVED * dw_table_harmonics(motion, middle, accuracy);
    return (dw_orbit_size){.modes = modes,
                           .m_count = rungs,
                           .bytes = dw_table_memory(motion, highest, DW_REFINEMENT * accuracy),
                           .seconds = modes *
                                      (DW_COST_TERM_SECONDS + DW_COST_CROSSING_SECONDS * crossed) *
                                      pow(DW_COST_TERM_ACCURACY / accuracy, DW_COST_TERM_POWER)};
}

dw_orbit_size dw_size_of_one_m(const dw_orbit_budget *budget, double m) {
    return size_of_rungs(budget, 1, m, m);
}

dw_orbit_size dw_orbit_size_of(const dw_orbit_budget *budget, const dw_settings *settings) {
    const dw_ladder ladder = dw_ladder_of(budget, settings);
    dw_orbit_size size = {.m_count =
                              (ladder.m_max ? ladder.m_max : ladder.expected) - ladder.first + 1};
    for (int m = ladder.first; m <= ladder.expected;) {
        const int next = (int)fmin(SURVEY_RATIO * m + 2, ladder.expected + 1),
                  middle = (m + next) / 2;
        const double rungs = (double)(next - m) / (dw_next_rung(&ladder, middle) - middle);
        const dw_orbit_size part = size_of_rungs(budget, rungs, middle, next);
        size.modes += part.modes;
        size.seconds += part.seconds;
        size.bytes = fmax(size.bytes, part.bytes);
        m = next;
    }
    return size;
}
