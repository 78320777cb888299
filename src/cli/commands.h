/* The commands of the program, one file each. main.c picks one, and options.c reads its arguments.
 * The work itself is done in survey/, wake/ and the library.
 *
 * Each command gets the arguments from its own name on, and returns the exit status. */
#ifndef DW_CLI_COMMANDS_H
#define DW_CLI_COMMANDS_H

#include "cli/usage.h"
#include "io/error.h"

int dw_command_run(int argc, char **argv);
int dw_command_prepare(int argc, char **argv);
int dw_command_refine(int argc, char **argv);
int dw_command_merge(int argc, char **argv);
int dw_command_show(int argc, char **argv);
int dw_command_point(int argc, char **argv);
int dw_command_wake(int argc, char **argv);

enum { DW_PROCEED = -1 };

/* Reads argv[1..argc), where argv[0] is the command's name. Returns DW_PROCEED with the operands
 * moved to argv[1..*operand_count], or an exit status after printing the help or a complaint.
 * operand_count may be NULL. Call it before starting MPI, so that --help is quick. */
int dw_parse_options(const dw_usage *usage, int argc, char **argv, int *operand_count);

/* Prints "diskwake COMMAND: ..." and returns DW_EXIT_BAD_INPUT. In a parallel command every rank
 * calls it, before starting MPI, and then returns the status. */
__attribute__((format(printf, 2, 3))) int dw_usage_error(const dw_usage *usage, const char *format,
                                                         ...);

/* Turns a failure into its message and exit status. Under mpirun, `prints` is true on one rank
 * only, so that the message is printed once. */
static inline int dw_exit_for(const char *command, const dw_error *error, bool prints) {
    if (!dw_error_is_set(error))
        return DW_EXIT_DONE;
    if (prints && *error->text)
        (void)fprintf(stderr, "diskwake %s: %s\n", command, error->text);
    return error->bad_input ? DW_EXIT_BAD_INPUT : DW_EXIT_FAILED;
}

#endif
