/* How much work and memory an eccentric orbit's sum takes, from closed formulas; see sum/cost.h. */
#ifndef DW_ECCENTRIC_COST_H
#define DW_ECCENTRIC_COST_H

#include "solver/eccentric/budget.h"
#include "solver/sum/kind.h"

/* An orbit that needs more has the status too_many_modes. */
#define DW_MOST_ORBIT_MODES 4e6
#define DW_MOST_ORBIT_GIGABYTES 1

typedef struct {
    double modes;   /* the (m, n) that are solved */
    double m_count; /* the m that are summed */
    double bytes;   /* of the source harmonics of one m, at most */
    double seconds;
} dw_orbit_size;

dw_orbit_size dw_orbit_size_of(const dw_orbit_budget *budget, const dw_settings *settings);

static inline bool dw_is_too_large(dw_orbit_size size) {
    return !(size.modes <= DW_MOST_ORBIT_MODES && size.bytes <= DW_MOST_ORBIT_GIGABYTES * 1e9);
}

/* As in dw_kind. */
dw_code dw_eccentric_cost_of_modes(const dw_summation *sum, const int *m, size_t count,
                                   double *seconds, dw_message *why);
dw_code dw_eccentric_cost_of_sum(const dw_settings *settings, const dw_model *model,
                                 dw_cost_guess *cost, dw_message *why);

#endif
