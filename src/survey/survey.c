#include "survey/survey.h"

#include "io/clock.h"
#include "survey/output.h"
#include "survey/steps.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* One pass is enough, unless a log is damaged meanwhile or a killed run is still writing. */
    MOST_PASSES = 3
};

typedef struct {
    const dw_plan *plan;
    const dw_comm *comm;
    const dw_survey_options *options;
    dw_error *error;
    char *folder;
    dw_output output;          /* on rank 0 */
    dw_journal journal;        /* its index is on rank 0 */
    uint64_t free_log;         /* the first number that no log has */
    uint64_t done;             /* points in the journal */
    dw_matches matches;        /* on rank 0 */
    uint64_t computed, copied; /* points, by this run; on rank 0 */
    double compute_seconds, journal_seconds;
} survey;

static void gather_ranges(const dw_comm *comm, dw_log_ranges *ranges) {
    dw_log_range *mine = ranges->items;
    ranges->items = dw_comm_gather(comm, mine, ranges->count, sizeof *mine, &ranges->count);
    ranges->capacity = ranges->count;
    free(mine);
}

/* The ranks share the reading of the logs, and rank 0 gets the index. */
static bool index_journal(survey *self) {
    const dw_comm *comm = self->comm;
    dw_journal_free(&self->journal);
    self->journal = dw_journal_new(self->folder, &self->plan->identity);
    size_t count = 0;
    uint64_t *logs = comm->rank == 0 ? dw_journal_list(self->folder, &count, self->error) : NULL;
    logs = dw_comm_broadcast_array(comm, logs, &count, sizeof *logs);
    self->free_log = count ? logs[count - 1] + 1 : 0;
    for (size_t i = (size_t)comm->rank; i < count; i += (size_t)comm->size)
        (void)dw_journal_scan(&self->journal, logs[i], self->error);
    free(logs);
    if (!dw_comm_all_ok(comm, self->error))
        return false;
    gather_ranges(comm, &self->journal.points);
    gather_ranges(comm, &self->journal.blocks);
    dw_journal_sort(&self->journal);
    self->done = dw_comm_max(comm, self->journal.counts[DW_RESULT_ROWS]);
    return true;
}

static void announce_resume(const survey *self) {
    const bool damaged = dw_comm_max(self->comm, self->journal.dropped) > 0;
    if (self->comm->rank == 0 && self->free_log > 0)
        (void)fprintf(stderr, "Resuming with %" PRIu64 " of %" PRIu64 " points done.%s\n",
                      self->done, self->plan->identity.rows,
                      damaged ? " Incomplete or damaged records are computed again." : "");
}

static dw_stop run_master(survey *self, dw_worker *worker) {
    const dw_plan *plan = self->plan;
    dw_cost_curve curve = dw_cost_curve_reusing(&plan->curve, &self->matches);
    const double cost = dw_cost_total(&curve);
    dw_schedule *schedule = dw_schedule_new(plan->spec, plan->solver, &curve, &self->journal,
                                            dw_task_sizes_for(cost, self->comm->size));
    dw_schedule_reuse(schedule, self->matches);
    dw_progress progress = dw_progress_start(plan->identity.rows, self->done, cost);
    const dw_stop stop = dw_dispatch_master(worker, self->comm->size, schedule, &progress);
    dw_progress_end(&progress);
    dw_schedule_free(schedule);
    dw_cost_curve_free(&curve);
    self->copied += progress.points_copied;
    self->computed += progress.points_done - progress.points_copied - self->done;
    self->done = progress.points_done;
    return stop;
}

/* Computes what the journal lacks. */
static dw_stop compute(survey *self) {
    const dw_comm *comm = self->comm;
    const double started = dw_clock_now();
    dw_log log = dw_log_new(self->folder, self->free_log + comm->rank, &self->plan->identity);
    /* The worker needs its own solver: the master plans tasks with the plan's during a solve. */
    dw_worker worker = {.spec = self->plan->spec,
                        .log = &log,
                        .old_rows = {.tables = self->options->old},
                        .error = self->error};
    dw_message why;
    if (dw_spec_solver(self->plan->spec, &worker.solver, &why) != DW_SUCCESS)
        dw_error_fail(self->error, "%s", why.text);
    if (comm->rank == 0 && dw_log_begin(&log, self->error))
        (void)dw_log_disk_table(&log, &self->plan->spec->disk_rows, self->error);

    dw_stop stop = DW_GO_ON;
    if (dw_comm_all_ok(comm, self->error)) {
        if (comm->rank == 0)
            stop = run_master(self, &worker);
        else
            dw_dispatch_worker(&worker);
        dw_comm_broadcast(comm, &stop, sizeof stop);
    }
    (void)dw_log_close(&log, stop != DW_GO_ON, self->error);
    dw_worker_free(&worker);
    self->journal_seconds += 1e-9 * (double)dw_comm_max(comm, (uint64_t)(1e9 * log.seconds));
    self->compute_seconds += dw_clock_now() - started;
    return dw_comm_all_ok(comm, self->error) ? stop : DW_STOP_FOR_ERROR;
}

static bool match_old_rows(survey *self) {
    const dw_plan *plan = self->plan;
    const double started = dw_clock_now();
    if (self->comm->rank == 0 && self->done < plan->identity.rows)
        (void)dw_reuse_match(&self->matches, &self->options->old, plan->spec, plan->solver,
                             &plan->identity, stderr, self->error);
    self->compute_seconds += dw_clock_now() - started;
    return dw_comm_all_ok(self->comm, self->error);
}

static dw_stop fill_journal(survey *self) {
    if (!index_journal(self))
        return DW_STOP_FOR_ERROR;
    announce_resume(self);
    if (!match_old_rows(self))
        return DW_STOP_FOR_ERROR;
    for (int pass = 0; self->done < self->plan->identity.rows; pass++) {
        if (pass == MOST_PASSES) {
            dw_error_fail(self->error,
                          "computed points are missing from %s: do all nodes share that folder?",
                          self->folder);
            return DW_STOP_FOR_ERROR;
        }
        const dw_stop stop = compute(self);
        if (stop != DW_GO_ON)
            return stop;
        if (!index_journal(self))
            return DW_STOP_FOR_ERROR;
    }
    return DW_GO_ON;
}

static dw_stop write_table(survey *self, dw_summary *summary) {
    const dw_comm *comm = self->comm;
    const dw_h5_metadata metadata = {.identity = self->plan->identity,
                                     .modes = self->journal.counts[DW_MODE_ROWS],
                                     .spec = self->plan->spec->text,
                                     .disk_table = self->plan->spec->disk_rows,
                                     .axes = dw_points_axes(&self->plan->spec->points),
                                     .simd = dw_solver_simd(self->plan->solver),
                                     .ranks = comm->size};
    size_t size = comm->rank == 0 ? strlen(self->output.temporary) + 1 : 0;
    char *temporary = dw_comm_broadcast_array(comm, self->output.temporary, &size, 1);
    const dw_stop stop =
        dw_assemble(comm, &self->journal, temporary, &metadata, summary, self->error);
    if (comm->rank != 0)
        free(temporary);
    else if (stop == DW_GO_ON && dw_output_publish(&self->output, self->error))
        dw_output_clear_journal(&self->output);
    return dw_comm_all_ok(comm, self->error) ? stop : DW_STOP_FOR_ERROR;
}

static dw_stop run_locked(survey *self) {
    const double started = dw_clock_now();
    dw_summary summary;
    dw_stop stop = fill_journal(self);
    if (stop == DW_GO_ON)
        stop = write_table(self, &summary);
    if (self->comm->rank != 0 || stop == DW_STOP_FOR_ERROR)
        return stop;
    if (stop != DW_GO_ON) {
        (void)fprintf(stderr,
                      "Stopped by %s with %" PRIu64 " of %" PRIu64
                      " points done. The same command%s resumes.\n",
                      dw_stop_cause(stop), self->done, self->plan->identity.rows,
                      self->output.restarted ? ", without --overwrite," : "");
        return stop;
    }
    const dw_message reused = dw_format(" and reused %" PRIu64, self->copied);
    (void)fprintf(stderr,
                  "Computed %" PRIu64 " point%s%s on %d rank%s in %.3f s (journal %.3f s); "
                  "table %.3f s.\n",
                  self->computed, self->computed == 1 ? "" : "s", self->copied ? reused.text : "",
                  self->comm->size, self->comm->size == 1 ? "" : "s", self->compute_seconds,
                  self->journal_seconds, dw_clock_now() - started - self->compute_seconds);
    if (!self->options->is_step)
        dw_summary_print(&summary, self->output.path, &self->plan->identity,
                         &self->plan->spec->disk_rows, stdout);
    return stop;
}

dw_stop dw_survey_run(const dw_plan *plan, const dw_comm *comm, const dw_survey_options *options,
                      dw_error *error) {
    const char *output = options->output;
    survey self = {.plan = plan,
                   .comm = comm,
                   .options = options,
                   .error = error,
                   .folder = dw_journal_folder(output)};
    if (comm->rank == 0)
        (void)dw_output_lock(&self.output, output, &plan->identity, options->overwrite, error);
    dw_stop stop = DW_GO_ON;
    if (!dw_comm_all_ok(comm, error))
        stop = DW_STOP_FOR_ERROR;
    else if (!dw_comm_max(comm, self.output.finished))
        stop = run_locked(&self);
    else if (comm->rank == 0 && !options->is_step)
        (void)printf("%s is already finished; --overwrite computes it again.\n", output);
    if (comm->rank == 0)
        dw_output_release(&self.output);
    dw_journal_free(&self.journal);
    free(self.matches.items);
    free(self.folder);
    return stop;
}
