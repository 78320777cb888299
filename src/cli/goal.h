/* The options that make a survey grow: the tables to reuse, and how far to refine its grid. */
#ifndef DW_CLI_GOAL_H
#define DW_CLI_GOAL_H

#include "cli/usage.h"
#include "survey/refine/refine.h"

typedef struct {
    const char *accuracy, *most_points, *columns;
} dw_typed_goal;

#define DW_USUAL_MOST_POINTS "100000"

/* The option of each command that plans a survey. */
#define DW_REUSE_OPTION(given)                                                                     \
    {                                                                                              \
        "reuse", 0, "OLD.h5", "copy the rows that this table has; may be repeated", given,         \
            DW_REPEATED                                                                            \
    }

/* For a dw_typed_goal `typed`. */
#define DW_REFINE_OPTION(typed)                                                                    \
    {                                                                                              \
        "refine", 0, "X", "add nodes until interpolation errs by under X max(1, |value|)",         \
            &(typed).accuracy, DW_OPTIONAL                                                         \
    }
#define DW_MOST_POINTS_OPTION(typed)                                                               \
    {                                                                                              \
        "max-points", 0, "N", "refine to at most N points (default " DW_USUAL_MOST_POINTS ")",     \
            &(typed).most_points, DW_OPTIONAL                                                      \
    }
#define DW_COLUMNS_OPTION(typed)                                                                   \
    {                                                                                              \
        "columns", 0, "A,B",                                                                       \
            "refine for these columns (default: torque, and for eccentric orbits also a_rate and " \
            "e_rate)",                                                                             \
            &(typed).columns, DW_OPTIONAL                                                          \
    }

/* Returns as dw_parse_options does. `flag` is the option of the accuracy. Without that one,
 * goal->accuracy is 0, and the others are refused. */
int dw_parse_goal(const dw_usage *usage, const char *flag, const dw_typed_goal *typed,
                  dw_goal *goal);

/* The same for the values of DW_REUSE_OPTION, which *old then borrows. `output` may be NULL. */
int dw_parse_reuse(const dw_usage *usage, const char *const *paths, const char *output,
                   dw_old_tables *old);

#endif
