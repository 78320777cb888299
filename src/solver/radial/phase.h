/* The phase of a mode's wave, and the choices of boundary that rest on it. */
#ifndef DW_RADIAL_PHASE_H
#define DW_RADIAL_PHASE_H

#include "solver/radial/pattern.h"

/* The radial wavenumber of mode m at radius r; 0 where it cannot travel. */
double dw_wavenumber(const dw_pattern *pattern, double m, double r);

/* The share of the radiative condition in mode m's inner boundary. */
double dw_radiative_weight(const dw_pattern *pattern, double m);

/* A distance from corotation by which mode m, and every higher one, has run through `phase` radians
 * in one wave zone; the table's last distance if there is none. */
double dw_distance_past(const dw_pattern *pattern, dw_side side, double m, double phase);

/* The paper's WKB zone begins where k r reaches this. We take k to be the proper wavenumber. */
static inline double dw_wkb_threshold(const dw_pattern *pattern) {
    return 10 / pattern->model->disk.h0;
}

/* The distance at which mode m first reaches that threshold, or that of the edge. */
double dw_wkb_distance(const dw_pattern *pattern, dw_side side, double m);

/* The distance at which the paper ends the domain of mode m. */
double dw_paper_distance(const dw_pattern *pattern, dw_side side, double m);

#endif
