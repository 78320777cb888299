#include "solver/eccentric/cost.h"

#include "solver/eccentric/eccentric.h"
#include "solver/eccentric/sampled_m.h"
#include "solver/message.h"
#include "solver/sum/cost.h"

/* An orbit solves this part of the n that its source harmonics hold. Each mode takes a time, and
 * the second time for each branch height that the orbit crosses. Both hold at this accuracy, and
 * grow as this power of a finer one. The last value is the factor for a disk table. */
#define TERMS_SOLVED 0.7
#define TERM_SECONDS 4.7e-5
#define CROSSING_SECONDS 2.3e-6
#define TERM_ACCURACY 1e-6
#define TERM_POWER 0.1
#define TABLE_COST 1.5

/* Each m that is looked at stands for this many times as many, or for one sampled m. */
#define M_RATIO 1.5

typedef struct {
    double modes;   /* the (m, n) that are solved */
    double m_count; /* the m that are summed */
    double bytes;   /* of the source harmonics of one m, at most */
    double seconds;
} orbit_size;

static orbit_size size_of_m(const dw_orbit_budget *budget, double count, double middle,
                            double highest) {
    const dw_motion *motion = budget->motion;
    const double crossed = motion->radial_speed / motion->branch_height;
    const double accuracy = dw_source_accuracy(budget, middle);
    const double modes = count * TERMS_SOLVED * dw_harmonics_count(motion, middle, accuracy);
    return (orbit_size){.modes = modes,
                        .bytes = dw_harmonics_bytes(motion, highest, DW_REFINEMENT * accuracy),
                        .seconds = (motion->model->background.table ? TABLE_COST : 1) * modes *
                                   (TERM_SECONDS + CROSSING_SECONDS * crossed) *
                                   pow(TERM_ACCURACY / accuracy, TERM_POWER)};
}

static orbit_size size_of_sum(const dw_orbit_budget *budget, const dw_settings *settings) {
    const dw_sampled_m sampled = dw_sampled_m_of(budget, settings);
    orbit_size size = {.m_count =
                           (sampled.m_max ? sampled.m_max : sampled.expected) - sampled.first + 1};
    for (int m = sampled.first; m <= sampled.expected;) {
        const int next = (int)fmin(M_RATIO * m + 2, sampled.expected + 1), middle = (m + next) / 2;
        const double count = (double)(next - m) / (dw_next_sampled_m(&sampled, middle) - middle);
        const orbit_size part = size_of_m(budget, count, middle, next);
        size.modes += part.modes;
        size.seconds += part.seconds;
        size.bytes = fmax(size.bytes, part.bytes);
        m = next;
    }
    return size;
}

static bool is_too_large(orbit_size size) {
    return !(size.modes <= DW_MOST_ORBIT_MODES && size.bytes <= DW_MOST_ORBIT_GIGABYTES * 1e9);
}

void dw_check_orbit_size(dw_summation *sum) {
    const orbit_size size = size_of_sum(&sum->eccentric->budget, sum->settings);
    if (!is_too_large(size))
        return;
    sum->status = DW_TOO_MANY_MODES;
    dw_bad_input(&sum->cure,
                 "the orbit needs about %.2g modes and %.2g GB, and the limits are %g and %d GB: "
                 "%s",
                 size.modes, size.bytes / 1e9, DW_MOST_ORBIT_MODES, DW_MOST_ORBIT_GIGABYTES,
                 sum->settings->modes ? "do not ask for every mode, and choose method asymptotic"
                 : dw_limits_modes(sum->settings)
                     ? "lower m_min or m_max, or leave them out and choose method asymptotic"
                     : "choose method asymptotic, or raise tolerance");
}

typedef struct {
    const dw_orbit_budget *budget;
    dw_sampled_m sampled;
} orbit;

static double seconds_of_m(const void *disk, double m) {
    const orbit *it = disk;
    return dw_slowdown_of_mode(it->budget->motion->decay, m) *
           size_of_m(it->budget, 1, m, m).seconds;
}

static int next_m(const void *disk, int m) {
    return dw_next_sampled_m(&((const orbit *)disk)->sampled, m);
}

static dw_mode_cost mode_cost_of(const orbit *it) {
    return (dw_mode_cost){it, seconds_of_m, next_m, dw_last_useful_mode(it->budget->motion->decay)};
}

dw_code dw_eccentric_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                   double *seconds, dw_message *why) {
    const orbit it = {&sum->eccentric->budget,
                      dw_sampled_m_of(&sum->eccentric->budget, sum->settings)};
    const dw_mode_cost cost = mode_cost_of(&it);
    const dw_code code = dw_check_waste_of_modes(&cost, m, count, seconds, why);
    const double highest = dw_highest_mode(m, count);
    const double gigabytes = size_of_m(it.budget, 1, highest, highest).bytes / 1e9;
    if (code == DW_SUCCESS && gigabytes > DW_MOST_ORBIT_GIGABYTES && highest > it.sampled.expected)
        return dw_bad_input(
            why,
            "m = %.0f of this orbit needs about %.3g GB, past the limit of %d GB: lower "
            "m or e",
            highest, gigabytes, DW_MOST_ORBIT_GIGABYTES);
    return code;
}

dw_code dw_eccentric_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                 dw_cost_guess *cost, dw_message *why) {
    dw_motion motion;
    dw_motion_init(&motion, model);
    const dw_orbit_budget budget =
        dw_orbit_budget_of(&motion, settings->tolerance, settings->modes);
    const orbit_size size = size_of_sum(&budget, settings);
    if (is_too_large(size)) { /* that is a status, and no refusal */
        *cost = (dw_cost_guess){DW_SETUP_SECONDS, 0};
        return DW_SUCCESS;
    }
    *cost = (dw_cost_guess){size.seconds, settings->modes ? size.modes : size.m_count};
    const orbit it = {&budget, dw_sampled_m_of(&budget, settings)};
    const dw_mode_cost of_modes = mode_cost_of(&it);
    const double last = settings->m_max ? settings->m_max : it.sampled.expected;
    return dw_check_waste_of_sum(&of_modes, settings, last, last, why);
}
