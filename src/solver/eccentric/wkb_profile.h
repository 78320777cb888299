/* A wave's wkb on one side: its wavenumber and phase at the grid's nodes, from the path's origin
 * outward. The "span" is the part of it beyond the apsis, up to the edge. */
#ifndef DW_ECCENTRIC_WKB_PROFILE_H
#define DW_ECCENTRIC_WKB_PROFILE_H

#include "solver/eccentric/wave.h"

typedef struct {
    dw_local_wave at;
    double k;    /* 0 where the wave cannot travel */
    double run;  /* a low estimate of the phase since the start of the span */
    double room; /* the radians that a radiative end would have about it */
} dw_wkb_point;

typedef struct {
    const dw_wave *wave;
    dw_side side;
    bool usual;          /* sigma at the edge has the sign that it has for a circular orbit */
    dw_wkb_point *point; /* the first is the origin */
    int count;
    int span_start, span_end; /* both belong to it */
    int last_coupled;         /* before the span, the last point where the source drives waves */
    double second_corotation; /* the distance at which the wkb meets one, or infinity */
} dw_wkb_profile;

/* `points` has room for one more than the grid's nodes. A usual wkb stops once it has both
 * `enough_phase` and `enough_room`. */
dw_wkb_profile dw_wkb_profile_of(const dw_wave *wave, dw_side side, double enough_phase,
                                 double enough_room, dw_wkb_point *points);

static inline double dw_trace_distance(const dw_wkb_profile *wkb, int i) {
    return fabs(wkb->point[i].at.r - wkb->wave->mode.origin);
}

/* The phase over the span, to the accuracy of dw_phase_rule. */
double dw_span_phase(const dw_wkb_profile *wkb);

/* The least `clear` on the span. If that of its nodes is between `low` and `high`, the radii
 * between the nodes are searched too. */
double dw_least_clear(const dw_wkb_profile *wkb, double low, double high);

#endif
