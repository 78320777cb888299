/* diskwake merge: joins the shards of a survey. */
#include "cli/commands.h"
#include "io/files.h"
#include "survey/communicator.h"
#include "survey/output.h"
#include "survey/plan.h"
#include "survey/shards.h"
#include "survey/spec/reader.h"

static void merge_into(const dw_shards *shards, const char *path, bool overwrite, dw_error *error) {
    dw_output output;
    dw_summary summary;
    if (!dw_output_lock(&output, path, &shards->whole, overwrite, error)) {
        dw_output_release(&output);
        return;
    }
    if (output.finished)
        (void)printf("%s is already finished; --overwrite merges it again.\n", path);
    else if (dw_shards_merge(shards, output.temporary, &summary, error) &&
             dw_output_publish(&output, error))
        dw_summary_print(&summary, path, &shards->whole, &shards->disk_table, stdout);
    dw_output_release(&output);
}

static int merge(char *const *paths, int count, const char *spec_path, const char *output,
                 bool overwrite) {
    dw_wanted_survey wanted = {.spec_path = spec_path};
    if (spec_path) {
        dw_spec *spec = dw_spec_read(spec_path, NULL, stderr);
        if (!spec)
            return DW_EXIT_BAD_INPUT;
        wanted.identity = dw_plan_identity(spec);
        dw_spec_free(spec);
    }
    dw_error error = {0};
    dw_shards shards;
    if (dw_shards_find(&shards, paths, count, &wanted, stderr, &error))
        merge_into(&shards, output, overwrite, &error);
    const int status = dw_exit_for("merge", &error, true);
    if (shards.resubmit)
        (void)fprintf(stderr, "diskwake merge: resubmit with --array=%s\n", shards.resubmit);
    dw_shards_free(&shards);
    return status;
}

int dw_command_merge(int argc, char **argv) {
    const char *output = NULL;
    const char *spec = NULL;
    const char *overwrite = NULL;
    const dw_option options[] = {
        {"output", 'o', "OUT.h5", "the table to write", &output, DW_REQUIRED},
        {"spec", 0, "SPEC", "refuse shards that are not from this spec", &spec, DW_OPTIONAL},
        {"overwrite", 0, NULL, "replace an existing table", &overwrite, DW_OPTIONAL},
        {0},
    };
    const dw_usage usage = {
        .command = "merge",
        .synopsis = "SHARD.h5... -o OUT.h5 [OPTION]...",
        .about = "Joins the tables of `diskwake run --shard I/N`, given in any order, into the\n"
                 "table that one run would have written. If shards are missing, damaged or\n"
                 "unfinished, it writes nothing and prints the array indices to resubmit. The\n"
                 "shards are kept.\n",
        .examples = "  diskwake merge shard-*.h5 -o torques.h5 --spec big.yaml\n",
        .options = options,
        .operand = "SHARD.h5",
        .many_operands = true,
        .parallel = true,
    };
    int count = 0;
    int status = dw_parse_options(&usage, argc, argv, &count);
    if (status != DW_PROCEED)
        return status;
    for (int i = 1; i <= count; i++)
        if (dw_file_same(argv[i], output))
            return dw_usage_error(&usage, "the output %s is also given as a shard", output);
    if (spec && dw_file_same(spec, output))
        return dw_usage_error(&usage, "the output %s is the spec itself", output);

    /* Copying is one rank's work. Under a launcher, the others must not do it again. */
    const dw_comm comm = dw_comm_start();
    status = comm.rank == 0 ? merge(argv + 1, count, spec, output, overwrite) : DW_EXIT_DONE;
    dw_comm_end(&comm);
    return status;
}
