/* Which parameters were the inputs of a survey or a wake, and how its rows run through them. The
 * columns cannot tell this, because they also hold the values that the background gives.
 *
 * In a disk as the user gave it, a parameter that is not an input is NaN. */
#ifndef DW_IO_AXES_H
#define DW_IO_AXES_H

#include <diskwake/diskwake.h>

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

enum { DW_PARAMETERS = sizeof(dw_disk) / sizeof(double) };

/* Whether two values of a parameter are equal, or both NaN. */
static inline bool dw_same_real(double one, double other) {
    return one == other || (isnan(one) && isnan(other));
}

typedef struct {
    const char *name; /* NULL if this parameter is not an input */
    uint64_t values;  /* how many it has in the grid, or 0 if it differs from case to case */
} dw_input;

typedef struct {
    uint64_t cases;
    dw_input inputs[DW_PARAMETERS];
} dw_axes;

/* Whether a parameter that has this one value is an input. One that is later than the first release
 * counts only if it differs from its default. So e = 0 changes neither the axes nor the identity of
 * a survey of circular orbits. A matched softening is none: like a local slope, it follows from the
 * other parameters. */
bool dw_counts_as_input(size_t parameter, double value);

/* The axes of a single disk. */
dw_axes dw_axes_of_one(const dw_disk *given);

/* The disk as its row holds it: the other parameters get their values at the orbit. An input keeps
 * its value even where there is no gas, so that a grid stays a grid. */
dw_disk dw_with_local_values(const dw_solver *solver, const dw_disk *given);

#endif
