/* The program: picks a command. Each command that needs MPI starts it itself. */
#include "cli/commands.h"
#include "survey/communicator.h"
#include "survey/spec/words.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"run", dw_command_run, "compute the survey of a spec into an HDF5 table"},
    {"prepare", dw_command_prepare, "check and pin a spec before its jobs are submitted"},
    {"refine", dw_command_refine, "print the spec of a finer grid, to reach an accuracy"},
    {"merge", dw_command_merge, "join the shards of a survey into one table"},
    {"show", dw_command_show, "summarise a table, or print it as CSV"},
    {"point", dw_command_point, "compute the torque on one disk"},
    {"wake", dw_command_wake, "write one disk's radial profiles and 2-D response"},
    {NULL, NULL, NULL},
};

static void print_overview(FILE *out) {
    (void)fputs("Usage: diskwake COMMAND [ARGUMENT]...\n\n"
                "Relativistic torques between a small black hole and the gas disk of a large one.\n"
                "\nCommands:\n",
                out);
    for (size_t i = 0; commands[i].name; i++)
        (void)fprintf(out, "  %-9s%s\n", commands[i].name, commands[i].summary);
    (void)fputs(
        "\nOptions:\n"
        "  -h, --help      print this help; after a command, that command's help\n"
        "  --version       print the version\n"
        "  --srun-plugins  print the values of srun --mpi that suit this build's MPI\n"
        "\nExamples:\n"
        "  diskwake point --a 15 --chi 0.9 --h0 0.05 --p 1.5 --q 1\n"
        "  mpirun -n 2 diskwake run surveys/quickstart.yaml -o torques.h5\n"
        "  diskwake show torques.h5\n"
        "\nExit status: 0 done, 2 bad input, 75 stopped early and resumable, 1 otherwise.\n",
        out);
}

static int run_command(int argc, char **argv) {
    dw_guess guess = {.typed = argv[0]};
    for (size_t i = 0; commands[i].name; i++) {
        if (strcmp(argv[0], commands[i].name) == 0)
            return commands[i].run(argc, argv);
        dw_guess_offer(&guess, commands[i].name);
    }
    if (guess.nearest)
        (void)fprintf(stderr, "diskwake: unknown command '%s': did you mean %s?\n", argv[0],
                      guess.nearest);
    else
        (void)fprintf(stderr, "diskwake: unknown command '%s': see diskwake --help\n", argv[0]);
    return DW_EXIT_BAD_INPUT;
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return DW_EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("diskwake %s\n", dw_version());
        return DW_EXIT_DONE;
    }
    if (strcmp(argv[1], "--srun-plugins") == 0) {
        puts(dw_srun_plugins());
        return DW_EXIT_DONE;
    }
    if (strcmp(argv[1], "--help") != 0 && strcmp(argv[1], "-h") != 0 &&
        strcmp(argv[1], "help") != 0)
        return run_command(argc - 1, argv + 1);
    if (argc > 2)
        return run_command(2, (char *[]){argv[2], "--help", NULL});
    print_overview(stdout);
    return DW_EXIT_DONE;
}

int main(int argc, char **argv) {
    const int status = dispatch(argc, argv);
    /* Results that never reached their file are a failure. */
    if (status == DW_EXIT_DONE && (fflush(stdout) != 0 || ferror(stdout))) {
        (void)fprintf(stderr, "diskwake: cannot write the output: %s\n", strerror(errno));
        return DW_EXIT_FAILED;
    }
    return status;
}
