/* From a table to the spec of the next grid. */
#include "io/memory.h"
#include "survey/refine/parts.h"
#include "survey/spec/reader.h"

#include <math.h>
#include <stdlib.h>

/* A new node is the shortest decimal within this share of the interval from its middle. */
#define OFF_MIDDLE 0.01

static double new_node(const dw_grid *grid, const dw_interpolator *spline, size_t axis,
                       size_t interval) {
    const double *ends = grid->axes[axis].values + interval;
    const double middle = dw_interpolator_middle(spline, axis, interval);
    const double slack = 2 * OFF_MIDDLE * fmin(middle - ends[0], ends[1] - middle);
    double node = 0;
    for (int digits = 1; fabs(node - middle) > slack; digits++)
        node = strtod(dw_format("%.*g", digits, middle).text, NULL);
    return node;
}

/* A new string. */
static char *next_text(const dw_grid *grid, const dw_interpolator *spline,
                       const dw_advice *advice) {
    dw_nodes lists[DW_PARAMETERS] = {0};
    for (size_t i = 0; i < grid->axis_count; i++) {
        const dw_nodes *old = &grid->axes[i];
        dw_nodes *list = &lists[grid->parameters[i]];
        list->values = dw_must_alloc(2 * old->count, sizeof(double));
        for (size_t k = 0; k < old->count; k++) {
            list->values[list->count++] = old->values[k];
            if (k + 1 < old->count && advice->intervals[i][k].verdict == DW_HALVE)
                list->values[list->count++] = new_node(grid, spline, i, k);
        }
        list->count = list->count > old->count ? list->count : 0;
    }
    char *text = dw_spec_with_nodes(grid->spec->text, lists);
    for (size_t i = 0; i < DW_PARAMETERS; i++)
        free(lists[i].values);
    return text;
}

dw_spec *dw_next_spec(const char *path, const dw_goal *goal, bool *has_more_nodes, FILE *notes,
                      dw_error *error) {
    dw_grid grid;
    dw_interpolator *spline = dw_grid_read(&grid, path, goal, error)
                                  ? dw_grid_interpolator(&grid, SIZE_MAX, error)
                                  : NULL;
    dw_spec *next = NULL;
    if (spline) {
        dw_advice advice = dw_advise(&grid, spline, goal);
        dw_advice_print(&advice, &grid, goal, notes);
        *has_more_nodes = advice.next_points > grid.size;
        char *text = *has_more_nodes ? next_text(&grid, spline, &advice)
                                     : dw_must_format("%s", grid.spec->text);
        next = dw_spec_of_text(path, text, &grid.spec->disk_rows, error);
        free(text);
        dw_advice_free(&advice);
    }
    dw_interpolator_free(spline);
    dw_grid_free(&grid);
    return next;
}
