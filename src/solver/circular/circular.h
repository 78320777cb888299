/* A circular orbit in two dimensions. From the top down:
 *
 *   kind      its dw_kind: the two methods, and the report
 *   flags     the flags that need some modes solved again
 *   cost      the guess of a call's time
 *   over_m    the sum over m: refines its ranges, and finds where it ends
 *   modes     solves modes, and tries again until each is within its budget
 *   layout    how the modes are cut into ranges, and into groups that share a source
 *   m_range   a range of modes, summed one by one or interpolated from a few
 *   radial    one try at a mode; its header lists the rest */
#ifndef DW_CIRCULAR_CIRCULAR_H
#define DW_CIRCULAR_CIRCULAR_H

#include "solver/circular/layout.h"
#include "solver/circular/radial.h"

/* The kind's own part of a dw_summation. */
typedef struct dw_circular {
    dw_radial radial;
    dw_layout layout; /* of the disk at hand */
    dw_buffer ranges; /* of dw_m_range */

    /* Of the modes that are summed, and of those that check an error or decide a flag. Each keeps
     * its table of the source, which the next disk often shares. */
    dw_circular_problem problem, check;
} dw_circular;

/* As in dw_kind. */
dw_code dw_circular_flags(dw_summation *sum, dw_result *result);
dw_code dw_circular_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                  double *seconds, dw_message *why);
dw_code dw_circular_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                dw_cost_guess *cost, dw_message *why);

/* ---- modes.c ---- */

/* The torque of a mode falls as exp(-2 decay m). Past this many e-folds of the
 * decay it is 0, unless a profile is wanted: a solution would hold nothing but rounding errors. */
#define DW_VANISHING_E_FOLDS 100.0

static inline double dw_last_nonzero_mode(const dw_model *model) {
    return floor(DW_VANISHING_E_FOLDS / model->field.decay);
}

/* Solves m[0..count) by DW_SPECTRAL or DW_MIDPOINT. If the disk has radii, samples[i * radii + j]
 * receives mode i at radius j. */
dw_code dw_solve_modes(dw_summation *sum, int method, const double *m, size_t count, dw_mode *modes,
                       dw_sample *samples);

/* A try at mode m under any boundary, without a profile. */
dw_try dw_try_at(const dw_summation *sum, int m, int boundary, double accuracy);

/* For checks: solves such tries by the spectral method, with a source of their own. They ascend in
 * m, and have one boundary and one accuracy. `model` is as for dw_set_up_problem. */
dw_code dw_solve_apart(dw_summation *sum, const dw_model *model, dw_try *tries, size_t count);

/* ---- over_m.c ---- */

/* What to sum, from m_min on. */
typedef struct {
    int method;      /* DW_SPECTRAL also estimates the tail: what the modes past the last add */
    int last;        /* 0 to go on until that tail is within the tolerance */
    bool every_mode; /* up to the last, no range is sampled */
} dw_m_selection;

typedef struct {
    double sum[DW_PARTS];
    double error;   /* of sum[DW_NET], over the modes summed */
    double dropped; /* what the modes past the last may add to it */
    int m95, m45;
    int last;
} dw_circular_total;

/* Lists in sum->wanted the modes that the sum of the disk at hand begins with. */
dw_code dw_plan_circular(dw_summation *sum, dw_m_selection what, size_t *count);

/* Makes that sum. known[0..count) are modes that need not be solved again. Afterwards sum->solved
 * has them, and all other modes that were solved. */
dw_code dw_sum_circular(dw_summation *sum, dw_m_selection what, const dw_mode *known, size_t count,
                        dw_circular_total *total);

#endif
