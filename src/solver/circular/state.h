/* A circular orbit in two dimensions. From the top down:
 *
 *   kind        its dw_kind: the two methods, and the report
 *   flags, cost
 *   series      refines the spans, and finds where the sum ends
 *   crossing    m95 and m45_lindblad
 *   span        a run of modes, summed one by one or interpolated from a few
 *   layout      how the modes are cut into spans, and into bands that share a source
 *   modes       solves modes, and tries again until each is within its budget
 *   radial      one try at a mode; its header lists the rest */
#ifndef DW_CIRCULAR_STATE_H
#define DW_CIRCULAR_STATE_H

#include "solver/circular/layout.h"
#include "solver/circular/radial.h"

enum { DW_NOT_POSED = -1 };

/* The kind's own part of a dw_summation. */
typedef struct dw_circular {
    dw_radial radial;
    dw_span_rules span_rules;
    dw_layout layout; /* of the disk at hand */

    /* The last problem is kept, since the next modes often belong to the same band. */
    dw_circular_problem problem;
    int posed_after; /* how many failed tries it allows for, or DW_NOT_POSED */

    dw_circular_problem check; /* for the comparisons that decide the flags */
    dw_buffer spans;           /* of dw_span */
} dw_circular;

#endif
