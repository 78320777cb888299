/* What a kind of problem must provide. kinds.def lists the kinds. Code outside a kind's folder
 * reads what it needs from here, and does not ask which kind it has.
 *
 * Modes are added in a fixed order, so that a result does not depend on who solved them, or when.
 */
#ifndef DW_SUM_KIND_H
#define DW_SUM_KIND_H

#include "physics/model.h"

typedef struct dw_summation dw_summation;

/* The default of a setting, in place of that in the table of settings. */
typedef struct {
    const char *setting;
    double value;
} dw_default;

/* What dw_cost gives. */
typedef struct {
    double seconds, modes;
} dw_cost_guess;

typedef struct {
    /* Whether the problem with these settings and this eccentricity is of this kind. The last kind
     * of the list needs none: it takes all other problems. */
    bool (*describes)(const dw_settings *settings, double e);
    const dw_default *defaults; /* ends with {0} */
    /* Optional. Why settings do not suit the kind, and the cure; NULL if they do. The message
     * begins with the name of the setting at fault. */
    const char *(*contradiction)(const dw_settings *settings);

    bool has_thickness;           /* as in dw_model: there is no softening b */
    bool has_parts;               /* it has the columns that are marked only_in_2d */
    bool has_radial_harmonics;    /* its modes are pairs (m, n), and m begins at 0 */
    bool serves_cooling;          /* it takes a gas with a cooling time */
    const char *without_profiles; /* NULL, or why it has no radial profiles, and the cure */
    double work_over_plan;        /* the time of a sampled sum, over that of its planned modes */

    /* Completes the disk at hand, whose model has passed dw_orbit_status. It sets sum->status and
     * sum->pattern, and makes the kind's own state on first use. False without memory. */
    bool (*take)(dw_summation *sum);
    /* Frees that state, if there is one. */
    void (*release)(dw_summation *sum);

    /* The rest serve the disk at hand, if its status is DW_OK.
     *
     * Solves m[0..count). If the disk has radii, samples[i * radii + j] receives mode i at radius
     * j. A kind whose cost_of_modes refuses all modes needs none. */
    dw_code (*solve)(dw_summation *sum, const double *m, size_t count, dw_mode *modes,
                     dw_sample *samples);
    /* Lists in sum->wanted the modes that the sum begins with. */
    dw_code (*plan)(dw_summation *sum, size_t *count);
    /* Sums the modes, and reports the status and the columns that the kind has. known[0..count)
     * were solved with the same settings. */
    dw_code (*sum)(dw_summation *sum, const dw_mode *known, size_t count, dw_result *result);
    /* After that, sets result->flags. It may change the disk at hand. */
    dw_code (*find_flags)(dw_summation *sum, dw_result *result);

    /* These guess the cost of `solve`, and that of `sum` for a model that has passed
     * dw_orbit_status. They refuse work that is too large; see cost.h. */
    dw_code (*cost_of_modes)(const dw_summation *sum, const int *m, size_t count, double *seconds,
                             dw_message *why);
    dw_code (*cost_of_sum)(const dw_settings *settings, const dw_model *model, dw_cost_guess *cost,
                           dw_message *why);
} dw_kind;

#define KIND(name) extern const dw_kind dw_kind_##name;
#include "solver/kinds.def"
#undef KIND

#endif
