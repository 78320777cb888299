/* The phase of a mode's wave, and the choices of boundary that rest on it. */
#ifndef DW_ODE_PHASE_H
#define DW_ODE_PHASE_H

#include "solver/ode/pattern.h"

/* The radial wavenumber of mode m at radius r; 0 where it cannot travel. */
double dw_wavenumber(const dw_pattern *pattern, double m, double r);

/* The phase from one radius to another, of the wave whose squared wavenumber is given. */
double dw_phase_between(const dw_pattern *pattern, double (*wavenumber2)(double, void *),
                        void *context, double from, double to);

/* From this phase in radians to twice as much, the inner end goes over to the radiative condition.
 * It is part of the model. */
#define DW_BLEND_START 20.0

/* Rises from 0 to 1 as x does, with no kink. */
static inline double dw_smooth_step(double x) {
    return x >= 1 ? 1 : x > 0 ? x * x * (3 - 2 * x) : 0;
}

/* The share of the radiative condition in mode m's inner boundary. */
double dw_radiative_weight(const dw_pattern *pattern, double m);

/* A distance from corotation by which mode m, and every higher one, has run through `phase` radians
 * in one wave zone; the table's last distance if there is none. */
double dw_distance_past(const dw_pattern *pattern, dw_side side, double m, double phase);

/* An end stands BASE - PER_E_FOLD ln(accuracy) radians past the Lindblad resonance. */
#define DW_END_PHASE_BASE 3.0
#define DW_END_PHASE_PER_E_FOLD 0.75

/* Radians from the Lindblad resonance to a radiative end. The end's error falls exponentially with
 * them. */
static inline double dw_end_phase(const dw_settings *settings, double accuracy) {
    return settings->wave_zone * (DW_END_PHASE_BASE - DW_END_PHASE_PER_E_FOLD * log(accuracy));
}

/* The paper's WKB zone begins where k r reaches this. We take k to be the proper wavenumber. */
static inline double dw_wkb_threshold(const dw_pattern *pattern) {
    return 10 / pattern->model->disk.h0;
}

/* The distance at which mode m first reaches that threshold, or that of the edge. */
double dw_wkb_distance(const dw_pattern *pattern, dw_side side, double m);

/* The distance at which the paper ends the domain of mode m. */
double dw_paper_distance(const dw_pattern *pattern, dw_side side, double m);

#endif
