/* A band is a range of modes that share a table of the source and a contour. circular/layout.h
 * chooses the bands. */
#ifndef DW_CIRCULAR_BAND_H
#define DW_CIRCULAR_BAND_H

#include "physics/field/field.h"
#include "solver/ode/pattern.h"

typedef struct {
    int first, last;
    double accuracy; /* the finest that any of its modes aims at; see tuning.h */
} dw_band;

static inline bool dw_band_holds(const dw_band *band, double m) {
    return m >= band->first && m <= band->last;
}

#endif
