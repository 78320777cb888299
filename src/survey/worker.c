#include "survey/worker.h"

#include "io/clock.h"
#include "io/memory.h"

#include <inttypes.h>
#include <stdlib.h>

#define ASK_SECONDS 1e-3

dw_stop dw_worker_check(dw_worker *worker) {
    if (dw_error_is_set(worker->error) ||
        !dw_log_flush_if_due(worker->log, dw_clock_now(), worker->error))
        return DW_STOP_FOR_ERROR;
    return dw_stop_wanted();
}

static int poll(void *context) {
    dw_worker *worker = context;
    const double now = dw_clock_now();
    if (!worker->halted && now >= worker->asked_at + ASK_SECONDS) {
        worker->asked_at = now;
        worker->halted =
            dw_worker_check(worker) != DW_GO_ON || worker->is_cancelled(worker->context);
    }
    return worker->halted;
}

static bool succeeded(dw_worker *worker, dw_code code, uint64_t index) {
    if (code != DW_SUCCESS && code != DW_INTERRUPTED)
        dw_error_fail(worker->error, "cannot solve point %" PRIu64 ": %s", index,
                      dw_solver_message(worker->solver));
    return code == DW_SUCCESS;
}

/* Moves `modes` to the end of the buffer. */
static void add_modes(dw_row_buffer *buffer, uint64_t index, dw_mode *modes, size_t count) {
    dw_mode_row *rows = dw_row_buffer_extend(buffer, DW_MODE_ROWS, count);
    for (size_t i = 0; i < count; i++)
        rows[i] = (dw_mode_row){index, modes[i]};
    free(modes);
}

typedef struct {
    dw_mode *modes;
    size_t count, capacity;
} known_modes;

/* Frees the known modes as soon as it can, because an eccentric orbit may have millions. */
static bool solve_point(dw_worker *worker, uint64_t index, known_modes known) {
    const dw_disk disk = dw_points_at(&worker->spec->points, index);
    dw_result_row row = {.index = index, .disk = dw_with_local_values(worker->solver, &disk)};
    const dw_code code =
        dw_torque_given(worker->solver, &disk, known.modes, known.count, &row.result);
    free(known.modes);
    if (!succeeded(worker, code, index))
        return false;
    dw_row_buffer_collect(&worker->log->pending, DW_RESULT_ROWS, &row, 1);
    if (worker->spec->settings.modes) {
        const size_t summed = (size_t)row.result.modes;
        dw_mode *modes = dw_must_alloc(summed, sizeof *modes);
        (void)dw_summed_modes(worker->solver, modes, summed);
        add_modes(&worker->log->pending, index, modes, summed);
    }
    return true;
}

static bool copy_point(dw_worker *worker, const dw_match *match) {
    const dw_disk given = dw_points_at(&worker->spec->points, match->index);
    const dw_disk disk = dw_with_local_values(worker->solver, &given);
    return dw_old_rows_copy(&worker->old_rows, match, &disk, &worker->log->pending, worker->error);
}

static void do_points(dw_worker *worker, dw_matches matches, dw_task_report *report) {
    for (size_t next = 0; report->points < report->task.count && !poll(worker); report->points++) {
        const uint64_t index = report->task.first + report->points;
        if (next < matches.count && matches.items[next].index == index &&
            copy_point(worker, &matches.items[next++]))
            report->copied++;
        else if (dw_error_is_set(worker->error) || !solve_point(worker, index, (known_modes){0}))
            return;
    }
}

/* Planning can cost as much as a block, so the last plan is kept. */
static dw_code plan_point(dw_worker *worker, const dw_task *task, const dw_disk *disk) {
    if (worker->plan && worker->planned_point == task->first)
        return DW_SUCCESS;
    int *plan = dw_must_alloc(task->planned, sizeof *plan);
    size_t count = 0;
    const dw_code code = dw_planned_modes(worker->solver, disk, plan, task->planned, &count);
    if (code != DW_SUCCESS) {
        free(plan);
        return code;
    }
    /* On another CPU, rounding may have given the master a longer plan. Fill ours up with further
     * modes: the sum uses those that it needs, and solves any that are missing. */
    for (size_t i = count; i < task->planned; i++)
        plan[i] = i ? plan[i - 1] + 1 : 1;
    free(worker->plan);
    worker->plan = plan;
    worker->planned_point = task->first;
    return DW_SUCCESS;
}

/* A block holds what dw_torque_given takes: a row for each m, or else the terms (m, n) of each. */
static bool solve_block(dw_worker *worker, const dw_task *task, dw_log_range *block) {
    const dw_disk disk = dw_points_at(&worker->spec->points, task->first);
    size_t count = task->count;
    dw_mode *modes = dw_must_alloc(count, sizeof *modes);
    dw_code code = plan_point(worker, task, &disk);
    if (code == DW_SUCCESS)
        code = dw_modes(worker->solver, &disk, worker->plan + task->start, count, modes);
    const size_t terms = code == DW_SUCCESS ? dw_mode_terms(worker->solver, NULL, 0) : 0;
    if (terms) {
        free(modes);
        modes = dw_must_alloc(terms, sizeof *modes);
        count = dw_mode_terms(worker->solver, modes, terms);
    }
    dw_row_buffer buffer = {0};
    add_modes(&buffer, task->first, modes, count);
    const bool ok = succeeded(worker, code, task->first) &&
                    dw_log_block(worker->log, task->start, buffer.rows[DW_MODE_ROWS],
                                 (uint32_t)count, block, worker->error);
    dw_row_buffer_free(&buffer);
    return ok;
}

/* Takes one block. If two ranks had different plans, it may repeat an m of an earlier block. */
static bool learn_modes(void *context, dw_row_kind kind, const void *rows, size_t count) {
    known_modes *known = context;
    const dw_mode_row *row = rows;
    const int last_m = known->count ? known->modes[known->count - 1].m : -1;
    known->modes =
        dw_must_grow(known->modes, &known->capacity, known->count + count, sizeof(dw_mode));
    for (size_t i = 0; kind == DW_MODE_ROWS && i < count; i++)
        if (row[i].mode.m > last_m)
            known->modes[known->count++] = row[i].mode;
    return true;
}

/* A block that cannot be read is not an error: the solver computes those modes again. */
static bool sum_blocks(dw_worker *worker, const dw_task *task, const dw_log_range *blocks) {
    known_modes known = {0};
    for (size_t i = 0; i < task->count; i++)
        (void)dw_journal_visit(worker->log->folder, &blocks[i], learn_modes, &known,
                               &(dw_error){0});
    return solve_point(worker, task->first, known);
}

dw_task_report dw_worker_do(dw_worker *worker, const dw_task *task, const dw_log_range *blocks,
                            dw_matches matches) {
    dw_task_report report = {.task = *task};
    dw_solver_set_poll(worker->solver, poll, worker);
    if (task->kind == DW_POINTS_TASK) {
        do_points(worker, matches, &report);
        report.complete = report.points == task->count;
    } else if (task->kind == DW_BLOCK_TASK) {
        report.complete = solve_block(worker, task, &report.block);
    } else {
        report.complete = sum_blocks(worker, task, blocks);
        report.points = report.complete;
    }
    dw_solver_set_poll(worker->solver, NULL, NULL);
    if (!dw_log_flush(worker->log, worker->error))
        report = (dw_task_report){.task = *task};
    report.stop = dw_worker_check(worker);
    return report;
}

void dw_worker_free(dw_worker *worker) {
    dw_solver_free(worker->solver);
    free(worker->plan);
    dw_old_rows_free(&worker->old_rows);
}
