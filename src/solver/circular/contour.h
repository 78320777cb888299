/* The part of the spectral method's path that leaves the real axis.
 *
 * The equations have a pole at corotation. Landau's rule says to pass it through the upper
 * half-plane, so the path steps round it on a half-circle, the arc. An exchange also needs the
 * solution at the pole itself, and a straight descent leads there from the top of the arc. All
 * modes of a group share these cells, so their coefficients are computed once. */
#ifndef DW_CIRCULAR_CONTOUR_H
#define DW_CIRCULAR_CONTOUR_H

#include "physics/cooling.h"
#include "physics/master.h"
#include "solver/ode/path.h"
#include "solver/ode/pattern.h"
#include "solver/source/source.h"

typedef struct {
    double complex step;          /* dr/dt, where t runs from 0 to 1 over the cell */
    double complex action_factor; /* over its value at corotation */
    double complex gas_term[DW_GAS_TERMS];
    double complex source_term[DW_MOMENTS][DW_SOURCE_TERMS];
    /* Only with a cooling time: */
    double complex cooling_term[DW_COOLING_TERMS], potential[DW_EVEN_MOMENTS];
} dw_contour_node;

typedef struct {
    dw_contour_node node[DW_STAGES];
    double complex argument[DW_STAGES]; /* of the source's series, at the nodes */
} dw_contour_cell;

/* With an exchange, this many cells descend to corotation, each by this many e-folds. */
#define DW_DESCENT_CELLS 10
#define DW_DESCENT_STEP 2.0

typedef struct {
    double radius;
    dw_contour_cell arc[DW_SIDES]; /* quarter circles, from the real axis up */
    dw_contour_cell descent[DW_DESCENT_CELLS];
    double descent_end; /* its last height above corotation */
} dw_contour;

/* The arc's radius for a group, with the setting path_height. It is no more than `widest`, unless
 * that is extremely small. */
double dw_arc_radius(const dw_model *model, const dw_pattern *pattern, const dw_source_group *group,
                     double path_height, double widest);

/* Both need contour->radius. */
void dw_lay_arc(dw_contour *contour, const dw_model *model, const dw_pattern *pattern,
                const dw_source *source);
void dw_lay_descent(dw_contour *contour, const dw_model *model, const dw_pattern *pattern,
                    const dw_source *source);

#endif
