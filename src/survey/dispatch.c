/* Rank 0 hands out tasks on demand, and the other ranks do them. Results never pass between ranks.
 *
 * The master sends a worker a task followed by its blocks or its matches, and the worker
 * answers with a dw_task_report. In the end, or at any time for an early stop, each worker gets one
 * message without a task, and answers that with its last report. */
#include "io/clock.h"
#include "io/memory.h"
#include "survey/communicator.h"
#include "survey/steps.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TASK_TAG = 1,
    REPORT_TAG,
    LAST_REPORT_TAG,
    FEW_RANKS = 64 /* with more ranks the master does no tasks, so that it answers promptly */
};

typedef struct {
    dw_task task;
    size_t matches;
    dw_log_range blocks[]; /* or, in the same place, the matches */
} task_message;

typedef struct {
    dw_worker *worker;
    dw_schedule *schedule;
    dw_progress *progress;
    int ranks;
    int *idle; /* a stack of ranks */
    int idle_count;
    int present; /* workers that have yet to send their last report */
    dw_stop stop;
    double stopped_at; /* when `stop` was set */
    bool exit_sent;    /* the workers have been told to leave */
} master;

/* Some launchers let a job go on after one of its ranks has died. A rank that has had to stop since
 * `since` therefore waits for an answer only for a limited time, and then ends all ranks. */
static void limit_wait(dw_worker *worker, dw_stop stop, double since) {
    if (stop == DW_GO_ON || dw_clock_now() < since + dw_stop_timeout())
        return;
    (void)dw_log_close(worker->log, true, worker->error);
    if (dw_error_is_set(worker->error))
        (void)fprintf(stderr, "diskwake run: %s\n", worker->error->text);
    (void)fprintf(stderr,
                  "Stopped by %s, but a rank has not answered for %g s: it may have died. "
                  "Finished work is kept, and the next run resumes from it.\n",
                  dw_stop_cause(stop), dw_stop_timeout());
    dw_comm_abort(stop == DW_STOP_FOR_ERROR ? DW_EXIT_FAILED : DW_EXIT_RESUMABLE);
}

/* It probes twice, because the first probe may fetch a message from the network without reporting
 * it. */
static bool has_message(int source, MPI_Status *status) {
    int found = 0;
    for (int look = 0; look < 2 && !found; look++)
        MPI_Iprobe(source, MPI_ANY_TAG, MPI_COMM_WORLD, &found, status);
    return found;
}

static const dw_log_range *blocks_of(const master *self, const dw_task *task) {
    return task->kind == DW_SUM_TASK ? dw_schedule_blocks(self->schedule, task) : NULL;
}

static void send_task(const master *self, int rank, const dw_task *task) {
    const dw_log_range *blocks = blocks_of(self, task);
    const dw_matches matches = dw_schedule_matches(self->schedule, task);
    const size_t bytes = blocks ? task->count * sizeof *blocks : matches.count * sizeof(dw_match);
    task_message *message = dw_must_alloc(1, sizeof *message + bytes);
    message->task = *task;
    message->matches = matches.count;
    if (bytes)
        memcpy(message->blocks, blocks ? (const void *)blocks : matches.items, bytes);
    MPI_Send(message, (int)(sizeof *message + bytes), MPI_BYTE, rank, TASK_TAG, MPI_COMM_WORLD);
    free(message);
}

static void note_stop(master *self, dw_stop stop) {
    if (self->stop != DW_GO_ON || stop == DW_GO_ON)
        return;
    self->stop = stop;
    self->stopped_at = dw_clock_now();
}

static void note_report(master *self, const dw_task_report *report) {
    note_stop(self, report->stop);
    self->progress->points_done += report->points;
    self->progress->points_copied += report->copied;
    if (report->complete) {
        dw_schedule_done(self->schedule, &report->task, &report->block);
        self->progress->cost_done += report->task.seconds;
    }
}

static bool receive_reports(master *self) {
    bool any = false;
    MPI_Status status;
    while (self->present > 0 && has_message(MPI_ANY_SOURCE, &status)) {
        dw_task_report report;
        MPI_Recv(&report, sizeof report, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        note_report(self, &report);
        if (status.MPI_TAG == LAST_REPORT_TAG)
            self->present--;
        else if (report.stop == DW_GO_ON)
            self->idle[self->idle_count++] = status.MPI_SOURCE;
        any = true;
    }
    return any;
}

/* Answers the workers, and tells whether any had sent a report. */
static bool serve(master *self) {
    const bool any = receive_reports(self);
    note_stop(self, dw_worker_check(self->worker));
    if (!self->exit_sent && (self->stop != DW_GO_ON || dw_schedule_finished(self->schedule))) {
        for (int rank = 1; rank < self->ranks; rank++)
            send_task(self, rank, &(dw_task){.kind = DW_NO_TASK});
        self->exit_sent = true;
    }
    while (!self->exit_sent && self->idle_count > 0) {
        const dw_task task = dw_schedule_next(self->schedule);
        if (task.kind == DW_NO_TASK)
            break;
        send_task(self, self->idle[--self->idle_count], &task);
    }
    self->progress->cost_resumed = dw_schedule_resumed(self->schedule);
    dw_progress_show(self->progress);
    return any;
}

static bool serve_while_solving(void *context) {
    master *self = context;
    serve(self);
    return self->exit_sent;
}

static bool do_own_task(master *self) {
    if (self->exit_sent || self->ranks > FEW_RANKS)
        return false;
    const dw_task task = dw_schedule_next(self->schedule);
    if (task.kind == DW_NO_TASK)
        return false;
    const dw_task_report report = dw_worker_do(self->worker, &task, blocks_of(self, &task),
                                               dw_schedule_matches(self->schedule, &task));
    note_report(self, &report);
    return true;
}

dw_stop dw_dispatch_master(dw_worker *worker, int ranks, dw_schedule *schedule,
                           dw_progress *progress) {
    master self = {worker, schedule, progress, ranks, .present = ranks - 1};
    self.idle = dw_must_alloc((size_t)ranks, sizeof *self.idle);
    for (int rank = ranks - 1; rank > 0; rank--)
        self.idle[self.idle_count++] = rank;
    worker->is_cancelled = serve_while_solving;
    worker->context = &self;

    double busy_at = dw_clock_now();
    while (!self.exit_sent || self.present > 0) {
        const bool served = serve(&self);
        if (do_own_task(&self) || served) {
            busy_at = dw_clock_now();
            continue;
        }
        limit_wait(worker, self.stop, self.stopped_at);
        dw_clock_sleep(busy_at, 2e-3);
    }
    worker->context = NULL;
    free(self.idle);
    return dw_schedule_finished(schedule) ? DW_GO_ON : self.stop;
}

static void send_report(const dw_task_report *report, int tag) {
    MPI_Send(report, sizeof *report, MPI_BYTE, 0, tag, MPI_COMM_WORLD);
}

/* The only message that comes during a task is the one to leave. */
static bool has_exit_message(void *context) {
    (void)context;
    return has_message(0, MPI_STATUS_IGNORE);
}

/* Tells the master, once, if this rank has to stop while it waits. */
static task_message *receive_task(dw_worker *worker, dw_stop *told) {
    const double since = dw_clock_now();
    double told_at = since;
    MPI_Status status;
    while (!has_message(0, &status)) {
        if (*told == DW_GO_ON && (*told = dw_worker_check(worker)) != DW_GO_ON) {
            send_report(&(dw_task_report){.stop = *told}, REPORT_TAG);
            told_at = dw_clock_now();
        }
        limit_wait(worker, *told, told_at);
        dw_clock_sleep(since, 5e-3);
    }
    int bytes = 0;
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    task_message *message = dw_must_alloc((size_t)bytes, 1);
    MPI_Recv(message, bytes, MPI_BYTE, 0, TASK_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
}

void dw_dispatch_worker(dw_worker *worker) {
    worker->is_cancelled = has_exit_message;
    dw_stop told = DW_GO_ON;
    task_message *message = NULL;
    while ((message = receive_task(worker, &told))->task.kind != DW_NO_TASK) {
        const dw_matches matches = {(void *)message->blocks, message->matches};
        const dw_task_report report =
            dw_worker_do(worker, &message->task, message->blocks, matches);
        told = report.stop;
        send_report(&report, REPORT_TAG);
        free(message);
    }
    free(message);
    send_report(&(dw_task_report){0}, LAST_REPORT_TAG);
}
