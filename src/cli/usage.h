/* A command's arguments, described once for both the parser and --help. */
#ifndef DW_CLI_USAGE_H
#define DW_CLI_USAGE_H

#include <diskwake/fields.h>

#include <stdbool.h>
#include <stdio.h>

typedef enum { DW_OPTIONAL, DW_REQUIRED, DW_REPEATED } dw_occurrence;

typedef struct {
    const char *name;        /* "output" for --output */
    char letter;             /* 'o' for -o, or 0 */
    const char *placeholder; /* "OUT.h5"; NULL if the option takes no value */
    const char *meaning;
    /* It starts as NULL, and receives the value, or "" if there is none to take. For an option that
     * may be repeated, it is an array of argc such entries, which are filled in turn. */
    const char **given;
    dw_occurrence occurs;
} dw_option;

typedef struct {
    const char *command;      /* "run" */
    const char *synopsis;     /* "SPEC -o OUT.h5 [OPTION]..." */
    const char *about;        /* lines of at most 80 columns, each with its newline */
    const char *examples;     /* the same, indented by two blanks */
    const dw_option *options; /* ends with {0} */
    const char *operand;      /* "SPEC" if one is needed; NULL if none is allowed */
    bool many_operands;       /* one or more */
    bool parallel;            /* under mpirun, one rank alone prints a complaint */
    dw_disk *disk;            /* if not NULL, it is filled from a flag for each parameter */
    dw_settings *settings;    /* the same for each setting, starting from the defaults */
    const char **table;       /* with a disk and settings: where DW_TABLE_OPTION puts its path */
    bool needs_profiles;      /* with a disk: it refuses a kind of problem that has none */
} dw_usage;

/* The option of each command that takes a disk. `given` is the same as dw_usage.table. */
#define DW_TABLE_OPTION(given)                                                                     \
    {                                                                                              \
        "table", 0, "FILE", "read the disk from a table; implies --background table", given,       \
            DW_OPTIONAL                                                                            \
    }

void dw_print_help(const dw_usage *usage, FILE *out);

/* For the help of each command that takes a disk. */
#define DW_DISK_SYNOPSIS "--a X --chi X DISK"
#define DW_DISK_ABOUT                                                                              \
    "\nDISK is one of:\n"                                                                          \
    "  --h0 X --p X --q X                  a power law\n"                                          \
    "  --background alpha_disk --mdot X    or beta_disk; --h0 may replace --mdot\n"                \
    "  --table FILE                        with the columns r, surface_density, and\n"             \
    "                                      sound_speed or aspect_ratio\n"

/* How the field or option `name` is spelt as a flag: "--m-max" for "m_max". */
dw_message dw_flag_name(const char *name);

#endif
