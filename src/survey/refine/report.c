/* The advice in words. */
#include "survey/refine/parts.h"
#include "text/message.h"

#include <inttypes.h>
#include <math.h>

/* Such as "12 cells with a from 4 to 6.3". A whole axis is not named. */
static dw_message describe(const dw_region *region, const dw_grid *grid) {
    dw_message box = {""};
    for (size_t i = 0; i < grid->axis_count; i++) {
        const dw_nodes *axis = &grid->axes[i];
        if (region->low[i] > axis->values[0] || region->high[i] < axis->values[axis->count - 1])
            dw_list_add(
                &box, ", ",
                dw_format("%s from %g to %g", grid->names[i], region->low[i], region->high[i])
                    .text);
    }
    return dw_format("%zu cell%s%s%s", region->cells, region->cells == 1 ? "" : "s",
                     *box.text ? " with " : "", box.text);
}

/* A line for each axis that has intervals with this verdict. */
static void print_intervals(const dw_advice *advice, const dw_grid *grid, dw_verdict verdict,
                            const char *title, const char *remark, FILE *out) {
    for (size_t i = 0; i < grid->axis_count; i++) {
        const double *nodes = grid->axes[i].values;
        size_t count = 0, first = 0, last = 0;
        for (size_t k = 0; k + 1 < grid->axes[i].count; k++)
            if (advice->intervals[i][k].verdict == verdict) {
                first = count++ ? first : k;
                last = k;
            }
        if (count > 0)
            (void)fprintf(out, "  %-8s %zu interval%s of %s from %g to %g%s\n", title, count,
                          count == 1 ? "" : "s", grid->names[i], nodes[first], nodes[last + 1],
                          remark);
    }
}

static void print_accuracy(const dw_advice *advice, const dw_grid *grid, const dw_goal *goal,
                           FILE *out) {
    dw_message shape = {""}, columns = {""};
    for (size_t i = 0; i < grid->axis_count; i++)
        dw_list_add(&shape, " x ", dw_format("%zu", grid->axes[i].count).text);
    for (size_t c = 0; c < grid->column_count; c++)
        dw_list_add(&columns, ", ", grid->columns[c]->name);
    (void)fprintf(out, "With %s nodes, ", shape.text);
    if (advice->known.cells == 0)
        (void)fprintf(out, "no cell has %s at all its corners.\n", columns.text);
    else if (advice->missed > 0)
        (void)fprintf(out, "%zu of %zu cells miss the accuracy %g: the error of %s reaches %.2g.\n",
                      advice->missed, advice->known.cells, goal->accuracy, columns.text,
                      advice->known.error);
    else if (advice->next_points > grid->size)
        (void)fputs("an axis is too short to show its error.\n", out);
    else
        (void)fprintf(out, "the accuracy %g is met%s: the error of %s is at most %.2g.\n",
                      goal->accuracy, advice->holes.cells ? " where there are values" : "",
                      columns.text, advice->known.error);
}

void dw_advice_print(const dw_advice *advice, const dw_grid *grid, const dw_goal *goal, FILE *out) {
    print_accuracy(advice, grid, goal, out);
    print_intervals(advice, grid, DW_HALVE, "halve", "", out);
    const dw_message limit = dw_format(
        " would make over %" PRIu64 " points if halved: raise --max-points", goal->most_points);
    print_intervals(advice, grid, DW_PAST_LIMIT, "limit", limit.text, out);
    print_intervals(advice, grid, DW_ECHOES, "echoes",
                    ": more nodes have not helped, as with echoes of waves or a jump. For echoes, "
                    "try boundary: open",
                    out);
    print_intervals(advice, grid, DW_TOO_STEEP, "edge",
                    ": more nodes cannot help at a jump or a divergence. End the axis before it",
                    out);
    if (advice->holes.cells > 0)
        (void)fprintf(out,
                      "  edge     %s: a corner has no value, and more nodes cannot help past that "
                      "edge. diskwake show gives the statuses\n",
                      describe(&advice->holes, grid).text);
    print_intervals(advice, grid, DW_NOISE, "solver",
                    ": more nodes have not helped, as they show the solver's own error. Lower its "
                    "tolerance",
                    out);
    if (advice->by_solver.cells > 0)
        (void)fprintf(out,
                      "  solver   %s: more nodes cannot help, as the solver's own error reaches "
                      "%.2g. Lower its tolerance\n",
                      describe(&advice->by_solver, grid).text, advice->by_solver.error);
    if (advice->next_points > grid->size)
        (void)fprintf(out, "The next grid has %" PRIu64 " points, of which %" PRIu64 " are new.\n",
                      advice->next_points, advice->next_points - grid->size);
    else if (advice->missed > 0 || advice->known.cells == 0)
        (void)fputs("No nodes are added, although the accuracy is not reached.\n", out);
}
