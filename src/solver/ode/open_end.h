/* The place of an open inner end, for a mode without the room that the radiative condition needs.
 *
 * The disk's profile is continued through the ISCO. The end stands where the wave has run 20
 * radians, if it gets that far. Otherwise it stands where the wave is first shortest against the
 * radius. That is before any turning point further in, so no wave is trapped. The place depends on
 * the disk and on m alone, and is continuous in both. */
#ifndef DW_ODE_OPEN_END_H
#define DW_ODE_OPEN_END_H

#include "solver/ode/path.h"
#include "solver/ode/pattern.h"

/* Whether mode m reaches the place of a radiative inner end in one wave zone, which does not fade
 * on the way. If it also has the full dw_radiative_weight, it needs no open end. */
bool dw_keeps_wave_zone(const dw_pattern *pattern, double m);

/* Mode m's radians of wave per e-fold at the inner edge, and the most that it has on the way there.
 * Those of an evanescent zone count as negative. */
typedef struct {
    double at_edge, most;
} dw_wave_zone;

dw_wave_zone dw_inner_wave_zone(const dw_pattern *pattern, double m);

/* Sets path->most and path->panel, within the path's `least` and `most` as given. The model's end
 * has no `shift`. That moves it outward by so many e-folds of r - r_singular. */
void dw_place_open_end(const dw_pattern *pattern, double m, double shift, dw_path *path);

#endif
