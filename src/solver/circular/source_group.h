/* A source group is a range of modes that share a table of the source and a contour.
 * circular/layout.h chooses the groups. */
#ifndef DW_CIRCULAR_SOURCE_GROUP_H
#define DW_CIRCULAR_SOURCE_GROUP_H

#include "physics/field/field.h"
#include "solver/ode/pattern.h"

typedef struct {
    int first, last;
    double accuracy; /* the finest that any of its modes aims at */
} dw_source_group;

static inline bool dw_group_holds(const dw_source_group *group, double m) {
    return m >= group->first && m <= group->last;
}

#endif
