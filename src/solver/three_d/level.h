/* A level is one choice of every resolution of the method; hermite.c and polytrope.c have those of
 * the vertical basis. Two levels differ in all of them, so the difference of their torques measures
 * the errors of all at once. */
#ifndef DW_THREE_D_LEVEL_H
#define DW_THREE_D_LEVEL_H

#include <diskwake/diskwake.h>

enum { DW_LEVELS = 5 };

typedef struct {
    /* The path, in the variable x of path.h: */
    double slope;        /* of the V: alpha */
    double top;          /* the height at which it flattens */
    double lift;         /* the share that it may use of the strip in which a profile is analytic */
    double step;         /* a cell's length in ln x, over the slope */
    double widest;       /* and its greatest length in x */
    double finest;       /* the greatest length of the cells at the orbit, over H */
    double finest_share; /* and over the distance of corotation */
    double extent;       /* the distance to the ends, over the usual one */
    double room_used;    /* the share of the way to a place that the path must not pass */
    double reach;        /* a mode's path ends where its field has fallen by this many e-folds */

    double growth; /* G: the damping lets a wave grow by this many e-folds along the V */
} dw_level;

/* With the settings path_height and wave_zone applied. */
dw_level dw_level_at(int level, const dw_settings *settings);

#endif
