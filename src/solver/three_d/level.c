#include "solver/three_d/level.h"

#include <math.h>

/* From the coarsest to the finest. The first serves only to judge the second, which meets the
 * default tolerance. The error estimate rests on these values; tools/bench/tuning.py checks it. */
// clang-format off
static const dw_level levels[DW_LEVELS] = {
    /* slope  top   lift  step  widest  finest  finest_share  extent  room_used  reach  growth */
    {  0.45,  0.25, 1.0,  2.2,  0.5,    3e-3,   0.36,         0.9,    0.75,      6,     5},
    {  0.4,   0.2,  0.8,  2.0,  0.35,   2e-3,   0.3,          1,      1,         8,     7},
    {  0.45,  0.18, 0.7,  1.3,  0.2,    1e-3,   0.25,         1.1,    0.8,       12,    8},
    {  0.4,   0.16, 0.6,  1.0,  0.13,   5e-4,   0.2,          1.2,    1,         16,    8.5},
    {  0.35,  0.15, 0.5,  0.8,  0.09,   2.5e-4, 0.15,         1.3,    0.8,       20,    9},
};
// clang-format on

dw_level dw_level_at(int level, const dw_settings *settings) {
    dw_level chosen = levels[level];
    chosen.slope *= sqrt(settings->path_height);
    chosen.top *= settings->path_height;
    chosen.extent *= pow(settings->wave_zone, 0.25);
    chosen.reach *= settings->wave_zone;
    return chosen;
}
