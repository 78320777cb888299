/* diskwake refine: prints the spec of the next, finer grid. */
#include "cli/commands.h"
#include "cli/goal.h"

int dw_command_refine(int argc, char **argv) {
    dw_typed_goal typed = {0};
    const dw_option options[] = {
        {"accuracy", 0, "X", "the error to reach, as a share of max(1, |value|)", &typed.accuracy,
         DW_REQUIRED},
        DW_MOST_POINTS_OPTION(typed),
        DW_COLUMNS_OPTION(typed),
        {0},
    };
    const dw_usage usage = {
        .command = "refine",
        .synopsis = "TABLE.h5 --accuracy X [OPTION]...",
        .about = "Prints the spec of a table with a new node in each interval where\n"
                 "interpolating it misses the accuracy. If no node is to be added, it prints the\n"
                 "spec unchanged. On standard error it says whether the accuracy is met, and\n"
                 "where more nodes cannot help. Run the new spec with --reuse TABLE.h5, or let\n"
                 "diskwake run --refine repeat these steps itself.\n",
        .examples =
            "  diskwake refine coarse.h5 --accuracy 0.02 > fine.yaml\n"
            "  diskwake refine rates.h5 --accuracy 0.1 --columns e_rate --max-points 5000\n",
        .options = options,
        .operand = "TABLE.h5",
    };
    dw_goal goal;
    int status = dw_parse_options(&usage, argc, argv, NULL);
    if (status == DW_PROCEED)
        status = dw_parse_goal(&usage, "--accuracy", &typed, &goal);
    if (status != DW_PROCEED)
        return status;
    dw_error error = {0};
    bool has_more_nodes = false;
    dw_spec *next = dw_next_spec(argv[1], &goal, &has_more_nodes, stderr, &error);
    if (next)
        (void)fputs(next->text, stdout);
    dw_spec_free(next);
    return dw_exit_for("refine", &error, true);
}
