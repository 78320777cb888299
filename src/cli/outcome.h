/* Turns a failure into its message and exit status. */
#ifndef DW_CLI_OUTCOME_H
#define DW_CLI_OUTCOME_H

#include "cli/commands.h"
#include "io/error.h"

#include <stdio.h>

/* Under mpirun, `speaks` is true on one rank only, so that the message is printed once. */
static inline int dw_exit_for(const char *command, const dw_error *error, bool speaks) {
    if (!dw_error_is_set(error))
        return DW_EXIT_DONE;
    if (speaks && *error->text)
        (void)fprintf(stderr, "diskwake %s: %s\n", command, error->text);
    return error->bad_input ? DW_EXIT_BAD_INPUT : DW_EXIT_FAILED;
}

#endif
