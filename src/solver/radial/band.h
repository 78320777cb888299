/* A band is a range of modes that share a table of the source and a contour. The first band holds
 * modes 1 to 32, and each later one an octave. A mode's band depends on m alone, so its torque does
 * not depend on which other modes are solved with it. */
#ifndef DW_RADIAL_BAND_H
#define DW_RADIAL_BAND_H

#include "physics/field/field.h"
#include "solver/radial/pattern.h"

typedef struct {
    int first, last;
    double accuracy; /* the finest that any of its modes aims at; see tuning.h */
} dw_band;

/* The band that holds m, without an accuracy. The first band is the one that has Taylor series. */
static inline dw_band dw_band_of(double m) {
    dw_band band = {.first = 1, .last = DW_SERIES_DEGREE};
    for (; band.last < m; band.last *= 2)
        band.first = band.last + 1;
    return band;
}

/* m need not be whole. */
static inline bool dw_band_holds(const dw_band *band, double m) {
    return m > band->first - 1 && m <= band->last;
}

#endif
