/* The commands. Each gets the arguments from its own name on, and returns the exit status. */
#ifndef DW_CLI_COMMANDS_H
#define DW_CLI_COMMANDS_H

enum { DW_EXIT_DONE = 0, DW_EXIT_FAILED = 1, DW_EXIT_BAD_INPUT = 2, DW_EXIT_RESUMABLE = 75 };

int dw_command_run(int argc, char **argv);
int dw_command_merge(int argc, char **argv);
int dw_command_show(int argc, char **argv);
int dw_command_point(int argc, char **argv);
int dw_command_wake(int argc, char **argv);

#endif
