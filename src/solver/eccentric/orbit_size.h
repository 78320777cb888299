/* How much work and memory an eccentric orbit's sum takes, from closed formulas. */
#ifndef DW_ECCENTRIC_ORBIT_SIZE_H
#define DW_ECCENTRIC_ORBIT_SIZE_H

#include "solver/eccentric/orbit_budget.h"

/* An orbit that needs more has the status too_many_modes. */
#define DW_MOST_ORBIT_MODES 4e6
#define DW_MOST_ORBIT_GIGABYTES 1

typedef struct {
    double modes;   /* the (m, n) that are solved */
    double m_count; /* the m that are summed */
    double bytes;   /* of the largest table of the source */
    double seconds;
} dw_orbit_size;

/* Of the whole sum, and of the sum over n of one m. */
dw_orbit_size dw_orbit_size_of(const dw_orbit_budget *budget, const dw_settings *settings);
dw_orbit_size dw_size_of_one_m(const dw_orbit_budget *budget, double m);

static inline bool dw_is_too_large(dw_orbit_size size) {
    return !(size.modes <= DW_MOST_ORBIT_MODES && size.bytes <= DW_MOST_ORBIT_GIGABYTES * 1e9);
}

#endif
