/* The commands of the program, one file each. main.c picks one, options.c reads its arguments, and
 * outcome.h turns an error into a message and an exit status. The work itself is done in survey/,
 * wake/ and the library.
 *
 * Each command gets the arguments from its own name on, and returns the exit status. */
#ifndef DW_CLI_COMMANDS_H
#define DW_CLI_COMMANDS_H

#include "io/error.h"

int dw_command_run(int argc, char **argv);
int dw_command_prepare(int argc, char **argv);
int dw_command_merge(int argc, char **argv);
int dw_command_show(int argc, char **argv);
int dw_command_point(int argc, char **argv);
int dw_command_wake(int argc, char **argv);

#endif
