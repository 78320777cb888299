/* diskwake run: computes or resumes a survey. */
#include "cli/commands.h"
#include "cli/goal.h"
#include "io/files.h"
#include "io/memory.h"
#include "survey/communicator.h"
#include "survey/spec/reader.h"
#include "survey/survey.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *spec, *output, *dry_run, *overwrite;
    const char **reused;
    dw_old_tables old;
    dw_goal goal;
    int shard, shards;
    double time_limit;
} run_request;

/* Reads digits, and moves *text past them. Negative if there are none. */
static long read_whole(const char **text) {
    if (!isdigit((unsigned char)**text))
        return -1;
    char *end = NULL;
    const long value = strtol(*text, &end, 10);
    *text = end;
    return value;
}

static bool parse_shard(const char *text, run_request *wanted) {
    const long shard = read_whole(&text);
    if (shard < 0 || *text++ != '/')
        return false;
    const long shards = read_whole(&text);
    if (*text != '\0' || shard >= shards || shards > DW_MAX_SHARDS)
        return false;
    wanted->shard = (int)shard;
    wanted->shards = (int)shards;
    return true;
}

/* SECONDS, MM:SS, HH:MM:SS or D-HH:MM:SS, as squeue prints the time left. NaN for anything else. */
static double parse_time(const char *text) {
    if (!strchr(text, ':')) {
        char *end = NULL;
        const double seconds = strtod(text, &end);
        return *end == '\0' ? seconds : NAN;
    }
    const bool has_days = strchr(text, '-') != NULL;
    const long days = has_days ? read_whole(&text) : 0;
    if (days < 0 || (has_days && *text++ != '-'))
        return NAN;
    double seconds = 0;
    for (int parts = 1; parts <= 3; parts++) {
        const long part = read_whole(&text);
        if (part < 0 || (parts > 1 && part >= 60))
            break;
        seconds = 60 * seconds + (double)part;
        if (*text == '\0' && (parts == 3 || !has_days))
            return 86400 * (double)days + seconds;
        if (*text++ != ':')
            break;
    }
    return NAN;
}

static int parse_request(int argc, char **argv, run_request *wanted) {
    const char *shard = NULL;
    const char *time_limit = NULL;
    dw_typed_goal goal = {0};
    const dw_option options[] = {
        {"output", 'o', "OUT.h5", "the table to write", &wanted->output, DW_OPTIONAL},
        {"dry-run", 0, NULL, "check the spec; print points, tasks, core time and file size",
         &wanted->dry_run, DW_OPTIONAL},
        {"shard", 0, "I/N", "do part I of N, for 0 <= I < N; join them with merge", &shard,
         DW_OPTIONAL},
        {"time-limit", 0, "T", "stop cleanly before T: seconds, or [[D-]HH:]MM:SS", &time_limit,
         DW_OPTIONAL},
        {"overwrite", 0, NULL, "start again, and replace an existing table", &wanted->overwrite,
         DW_OPTIONAL},
        DW_REUSE_OPTION(wanted->reused),
        DW_REFINE_OPTION(goal),
        DW_MOST_POINTS_OPTION(goal),
        DW_COLUMNS_OPTION(goal),
        {0},
    };
    const dw_usage usage = {
        .command = "run",
        .synopsis = "SPEC -o OUT.h5 [OPTION]...",
        .about =
            "Computes every point of a YAML spec into one HDF5 table, on all the ranks of\n"
            "mpirun or srun, or alone. Finished work is kept in OUT.h5.journal, and the same\n"
            "command resumes from it with any number of ranks. The signals USR1, INT and\n"
            "TERM stop a run cleanly, with exit status 75. A damaged OUT.h5 is renamed\n"
            "to OUT.h5.damaged, and computed again. --dry-run times a short sample of the\n"
            "work, so its core time is for this CPU. With --refine, the grids before the last\n"
            "are kept in OUT.h5.steps until the end.\n",
        .examples = "  diskwake run surveys/quickstart.yaml --dry-run\n"
                    "  mpirun -n 8 diskwake run surveys/quickstart.yaml -o torques.h5\n"
                    "  srun diskwake run big.yaml -o big.h5 --time-limit 11:55:00\n"
                    "  diskwake run big.yaml --shard 3/100 -o shard-3.h5\n"
                    "  diskwake run fine.yaml -o fine.h5 --reuse coarse.h5\n"
                    "  mpirun -n 8 diskwake run coarse.yaml -o fine.h5 --refine 0.02\n",
        .options = options,
        .operand = "SPEC",
        .parallel = true,
    };
    const int status = dw_parse_options(&usage, argc, argv, NULL);
    if (status != DW_PROCEED)
        return status;
    wanted->spec = argv[1];
    if (!wanted->output && !wanted->dry_run)
        return dw_usage_error(&usage, "name the table to write with -o OUT.h5");
    if (wanted->output && dw_file_same(wanted->output, wanted->spec))
        return dw_usage_error(&usage, "the output %s is the spec itself", wanted->output);
    if (shard && !parse_shard(shard, wanted))
        return dw_usage_error(&usage, "--shard %s: give I/N with 0 <= I < N <= %d, such as 0/4",
                              shard, DW_MAX_SHARDS);
    wanted->time_limit = time_limit ? parse_time(time_limit) : INFINITY;
    if (!(wanted->time_limit > 0))
        return dw_usage_error(&usage, "--time-limit %s: give seconds or HH:MM:SS, above zero",
                              time_limit);
    if (goal.accuracy && wanted->shards > 1)
        return dw_usage_error(&usage, "--refine needs the whole grid: leave out --shard, or merge "
                                      "the shards and use diskwake refine");
    if (dw_parse_goal(&usage, "--refine", &goal, &wanted->goal) != DW_PROCEED)
        return DW_EXIT_BAD_INPUT;
    return dw_parse_reuse(&usage, wanted->reused, wanted->output, &wanted->old);
}

/* NULL if it is refused. */
static dw_spec *read_spec(const run_request *wanted, dw_error *error) {
    dw_spec *spec = dw_spec_read(wanted->spec, NULL, stderr);
    if (!spec || wanted->goal.accuracy == 0 || dw_check_refinable(spec, wanted->spec, error))
        return spec;
    dw_spec_free(spec);
    return NULL;
}

/* This needs no MPI. Under a launcher its first task does the work, and counts tasks for all. */
static int dry_run(const run_request *wanted) {
    const dw_launcher launcher = dw_launcher_find();
    if (launcher.rank != 0)
        return DW_EXIT_DONE;
    dw_error error = {0};
    dw_plan plan;
    dw_spec *spec = read_spec(wanted, &error);
    if (dw_plan_make(&plan, &DW_ALONE, spec, wanted->shard, wanted->shards, &error) &&
        dw_plan_print(&plan, wanted->spec, &wanted->old, launcher.size, &error) &&
        wanted->goal.accuracy > 0)
        (void)puts("That is the first grid. How many points --refine adds depends on its results.");
    dw_plan_free(&plan);
    return dw_exit_for("run", &error, true);
}

static int run(const run_request *wanted) {
    dw_stop_install(wanted->time_limit); /* first, as a signal may come while MPI starts */
    const dw_comm comm = dw_comm_start();
    dw_error error = {0};
    dw_spec *spec = comm.rank == 0 ? read_spec(wanted, &error) : NULL;
    const dw_survey_options options = {
        .output = wanted->output, .overwrite = wanted->overwrite, .old = wanted->old};
    dw_plan plan = {0};
    dw_stop stop = DW_STOP_FOR_ERROR;
    if (wanted->goal.accuracy > 0)
        stop = dw_refine_run(spec, &comm, &options, &wanted->goal, &error);
    else if (dw_plan_make(&plan, &comm, spec, wanted->shard, wanted->shards, &error))
        stop = dw_survey_run(&plan, &comm, &options, &error);
    dw_plan_free(&plan);
    const int status = dw_exit_for("run", &error, comm.rank == 0);
    dw_comm_end(&comm);
    return stop == DW_GO_ON || status != DW_EXIT_DONE ? status : DW_EXIT_RESUMABLE;
}

int dw_command_run(int argc, char **argv) {
    run_request wanted = {.shards = 1, .reused = dw_must_alloc((size_t)argc, sizeof(char *))};
    int status = parse_request(argc, argv, &wanted);
    if (status == DW_PROCEED)
        status = wanted.dry_run ? dry_run(&wanted) : run(&wanted);
    free((void *)wanted.reused);
    return status;
}
