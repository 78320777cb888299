#include "solver/three_d/level.h"

#include "solver/tuning.h"

#include <math.h>

#define PICK(type, ...) ((const type[DW_LEVELS]){__VA_ARGS__}[level])

dw_level dw_level_at(int level, const dw_settings *settings) {
    dw_level chosen = {
        .slope = PICK(double, DW_LEVEL_SLOPE),
        .top = PICK(double, DW_LEVEL_TOP),
        .lift = PICK(double, DW_LEVEL_LIFT),
        .step = PICK(double, DW_LEVEL_STEP),
        .widest = PICK(double, DW_LEVEL_WIDEST),
        .finest = PICK(double, DW_LEVEL_FINEST),
        .finest_share = PICK(double, DW_LEVEL_FINEST_SHARE),
        .extent = PICK(double, DW_LEVEL_EXTENT),
        .room_used = PICK(double, DW_LEVEL_ROOM_USED),
        .reach = PICK(double, DW_LEVEL_REACH),
        .growth = PICK(double, DW_LEVEL_GROWTH),
        .direct = PICK(int, DW_LEVEL_DIRECT),
        .sample_ratio = PICK(int, DW_LEVEL_LADDER_RATIO),
        .ladder_from = PICK(double, DW_LEVEL_LADDER_FROM),
        .ladder_top = PICK(double, DW_LEVEL_LADDER_TOP),
    };
    chosen.slope *= sqrt(settings->path_height);
    chosen.top *= settings->path_height;
    chosen.extent *= pow(settings->wave_zone, DW_EXTENT_POWER);
    chosen.reach *= settings->wave_zone;
    return chosen;
}
