/* diskwake prepare: what must happen before a survey is submitted to a queue. */
#include "cli/commands.h"
#include "cli/goal.h"
#include "io/files.h"
#include "io/memory.h"
#include "survey/output.h"
#include "survey/plan.h"
#include "survey/spec/reader.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    const char *spec, *output, *repin;
    char *const *shards;
    int shard_count;
    char *pinned, *temporary;
    dw_old_tables old;
    dw_goal goal;
} prepare_request;

/* Makes the plan, and writes what it has read to the temporary file. */
static bool read_and_copy(const prepare_request *asked, dw_plan *plan, dw_error *error) {
    FILE *copy = fopen(asked->temporary, "wb");
    if (!copy)
        return dw_file_unwritable(asked->pinned, errno, error);
    dw_spec *spec = dw_spec_read(asked->spec, copy, stderr);
    if (fflush(copy) != 0 || ferror(copy))
        dw_file_unwritable(asked->pinned, errno, error);
    if (fclose(copy) != 0)
        dw_file_unwritable(asked->pinned, errno, error);
    return dw_plan_make(plan, &DW_ALONE, spec, 0, 1, error);
}

/* Jobs in the queue may rely on an earlier pinned spec, so it must describe the same survey. */
static bool check_old_pinned(const prepare_request *asked, const dw_identity *identity,
                             dw_error *error) {
    if (!dw_file_exists(asked->pinned))
        return true;
    if (!dw_is_pinned_spec(asked->pinned))
        return dw_error_refuse(error, "%s is not a pinned spec: move it, or choose another output",
                               asked->pinned);
    if (asked->repin)
        return true;
    char *ignored = NULL; /* its warnings were printed when it was pinned */
    size_t size = 0;
    FILE *messages = open_memstream(&ignored, &size);
    dw_spec *old = dw_spec_read(asked->pinned, NULL, messages ? messages : stderr);
    if (messages)
        (void)fclose(messages);
    free(ignored);
    if (!old)
        return true; /* no job can use it */
    const dw_identity pinned = dw_plan_identity(old);
    dw_spec_free(old);
    dw_message why;
    return dw_identity_same_survey(&pinned, identity, &why) ||
           dw_error_refuse(error,
                           "%s, which earlier jobs read, holds another survey: %s. Choose another "
                           "output, or cancel those jobs and remove that file",
                           asked->pinned, why.text);
}

/* A refinement goes on from any table that it may have written. */
static bool check_output(const prepare_request *asked, const dw_plan *plan, dw_error *error) {
    if (asked->goal.accuracy > 0) {
        if (!dw_check_refinable(plan->spec, asked->spec, error))
            return false;
        dw_spec *refined = dw_refined_spec(asked->output, plan->spec);
        const bool goes_on = refined != NULL;
        dw_spec_free(refined);
        if (goes_on)
            return true;
    }
    return dw_output_check(asked->output, &plan->identity, error);
}

static int prepare(const prepare_request *asked) {
    dw_error error = {0};
    dw_plan plan = {0};
    if (read_and_copy(asked, &plan, &error) && check_output(asked, &plan, &error) &&
        dw_output_check_shards(asked->shards, asked->shard_count, &plan.identity, &error) &&
        check_old_pinned(asked, &plan.identity, &error) &&
        dw_plan_print(&plan, asked->spec, &asked->old, 1, &error) &&
        dw_file_publish(asked->temporary, asked->pinned, true, &error))
        (void)printf("  pinned in  %s\n", asked->pinned);
    (void)unlink(asked->temporary);
    dw_plan_free(&plan);
    return dw_exit_for("prepare", &error, true);
}

static int parse_and_prepare(int argc, char **argv, const char **reused) {
    prepare_request asked = {0};
    dw_typed_goal goal = {0};
    const dw_option options[] = {
        {"output", 'o', "OUT.h5", "the table that the jobs will write", &asked.output, DW_REQUIRED},
        {"repin", 0, NULL, "replace OUT.h5.spec even if it holds another survey", &asked.repin,
         DW_OPTIONAL},
        DW_REUSE_OPTION(reused),
        DW_REFINE_OPTION(goal),
        DW_MOST_POINTS_OPTION(goal),
        DW_COLUMNS_OPTION(goal),
        {0},
    };
    const dw_usage usage = {
        .command = "prepare",
        .synopsis = "SPEC [SHARD.h5]... -o OUT.h5 [OPTION]...",
        .about = "Prepares a survey for a queue. It checks the spec, and that OUT.h5 and the\n"
                 "shards, if they exist, belong to its survey. Then it copies the spec and every\n"
                 "file that the spec names into OUT.h5.spec. Jobs that use this file as their\n"
                 "spec are not affected by later edits. Give it the same --reuse and --refine as\n"
                 "the jobs, and it checks those too.\n",
        .examples = "  diskwake prepare big.yaml -o big.h5\n"
                    "  diskwake prepare big.yaml shard-*.h5 -o big.h5\n",
        .options = options,
        .operand = "SPEC",
        .many_operands = true,
    };
    int count = 0;
    int status = dw_parse_options(&usage, argc, argv, &count);
    if (status == DW_PROCEED)
        status = dw_parse_goal(&usage, "--refine", &goal, &asked.goal);
    if (status == DW_PROCEED)
        status = dw_parse_reuse(&usage, reused, asked.output, &asked.old);
    if (status != DW_PROCEED)
        return status;
    asked.spec = argv[1];
    asked.shards = argv + 2;
    asked.shard_count = count - 1;
    asked.pinned = dw_must_format("%s" DW_PINNED_SUFFIX, asked.output);
    asked.temporary = dw_must_format("%s.%ld.part", asked.pinned, (long)getpid());
    status = prepare(&asked);
    free(asked.temporary);
    free(asked.pinned);
    return status;
}

int dw_command_prepare(int argc, char **argv) {
    const char **reused = dw_must_alloc((size_t)argc, sizeof *reused);
    const int status = parse_and_prepare(argc, argv, reused);
    free((void *)reused);
    return status;
}
