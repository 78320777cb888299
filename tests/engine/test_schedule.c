/* The schedule hands out exactly the work that is missing, in whatever order tasks end. */
#include "scratch.h"
#include "survey/schedule.h"
#include "survey/spec/reader.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { POINTS = 120, MOST_RANKS = 50, ROWS_PER_M = 3 /* as if the terms (m, n) were stored */ };

#define THIN_AND_THICK                                                                             \
    "grid: {a: {geomspace: [4, 100, 30]}, chi: 0, h0: [0.1, 0.05, 0.02, 0.002], p: 0, q: 0}\n"     \
    "output: {modes: true}\n"

#define CIRCULAR_AND_ECCENTRIC                                                                     \
    "grid: {a: {geomspace: [4, 100, 40]}, chi: 0, h0: 0.1, p: 0, q: 0, e: [0, 0.01, 0.2]}\n"

typedef struct {
    dw_spec *spec;
    dw_solver *solver;
    dw_cost_curve curve;
} survey;

static survey survey_of(const char *folder, const char *text) {
    char *path = dw_must_format("%s/spec.yaml", folder);
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
    survey self = {.spec = dw_spec_read(path, NULL, stderr)};
    free(path);
    assert_non_null(self.spec);
    assert_int_equal(dw_solver_new(&self.solver, &self.spec->settings, NULL), DW_SUCCESS);
    self.curve = dw_cost_curve_new(self.spec, self.solver, 0, dw_points_count(&self.spec->points));
    return self;
}

static void survey_free(survey *self) {
    dw_cost_curve_free(&self->curve);
    dw_solver_free(self->solver);
    dw_spec_free(self->spec);
}

static size_t planned_modes(const survey *self, uint64_t index) {
    const dw_disk disk = dw_points_at(&self->spec->points, index);
    size_t planned = 0;
    assert_int_equal(dw_planned_modes(self->solver, &disk, NULL, 0, &planned), DW_SUCCESS);
    return planned;
}

/* Does a task on paper, as a worker would, and notes it in the journal. */
static void perform(const survey *self, dw_schedule *schedule, const dw_task *task,
                    dw_journal *journal) {
    dw_log_range range = {.first = task->first, .count = task->count};
    if (task->kind == DW_BLOCK_TASK)
        range = (dw_log_range){.first = task->first,
                               .start = task->start,
                               .m_count = task->count,
                               .modes = task->count * ROWS_PER_M};
    if (task->kind == DW_SUM_TASK) {
        uint64_t modes = 0;
        for (size_t i = 0; i < task->count; i++) {
            const dw_log_range *block = &dw_schedule_blocks(schedule, task)[i];
            assert_int_equal(block->first, task->first);
            assert_int_equal(block->start, modes);
            modes += block->m_count;
        }
        assert_int_equal(modes, planned_modes(self, task->first));
        range.count = 1;
    }
    dw_log_ranges_add(range.count ? &journal->points : &journal->blocks, &range);
    dw_schedule_done(schedule, task, &range);
}

/* One run, killed after a random number of tasks. Returns whether it finished first. */
static bool run_until_killed(const survey *self, dw_journal *journal, uint64_t *seed) {
    const double longest = 1e-4 * (double)(1 + draw(seed, 300));
    const dw_task_sizes sizes = {1 + (int)draw(seed, MOST_RANKS), longest / 10, longest,
                                 longest / 5};
    dw_journal found = {0};
    for (size_t i = 0; i < journal->points.count; i++)
        dw_log_ranges_add(&found.points, &journal->points.items[i]);
    for (size_t i = 0; i < journal->blocks.count; i++)
        dw_log_ranges_add(&found.blocks, &journal->blocks.items[i]);
    dw_journal_sort(&found);
    assert_int_equal(found.points.count, journal->points.count); /* nothing was done twice */
    assert_int_equal(found.blocks.count, journal->blocks.count);

    dw_schedule *schedule = dw_schedule_new(self->spec, self->solver, &self->curve, &found, sizes);
    dw_task running[MOST_RANKS];
    int count = 0;
    for (uint64_t life = draw(seed, 200); life > 0 && !dw_schedule_finished(schedule); life--) {
        while (count < sizes.ranks && (running[count] = dw_schedule_next(schedule)).kind)
            count++;
        if (count == 0) {
            fail_msg("every rank waits, but the survey is not finished");
            break;
        }
        dw_task *ending = &running[draw(seed, (uint64_t)count)];
        perform(self, schedule, ending, journal);
        *ending = running[--count];
    }
    const bool finished = dw_schedule_finished(schedule);
    assert_true(!finished || count == 0);
    dw_schedule_free(schedule);
    dw_journal_free(&found);
    return finished;
}

static void check_runs_that_are_killed(const char *folder, const char *spec, uint64_t trials) {
    survey self = survey_of(folder, spec);
    size_t blocks = 0;
    for (uint64_t trial = 0; trial < trials; trial++) {
        uint64_t seed = trial;
        dw_journal journal = {0};
        while (!run_until_killed(&self, &journal, &seed))
            continue;
        const size_t ranges = journal.points.count;
        dw_journal_sort(&journal);
        assert_int_equal(journal.points.count, ranges);
        assert_int_equal(journal.counts[DW_RESULT_ROWS], POINTS);
        blocks += journal.blocks.count;
        dw_journal_free(&journal);
    }
    assert_true(blocks > 100);
    survey_free(&self);
}

static void each_point_is_done_once_however_often_runs_are_killed(void **state) {
    check_runs_that_are_killed(*state, THIN_AND_THICK, 20);
    check_runs_that_are_killed(*state, CIRCULAR_AND_ECCENTRIC, 3);
}

static void each_rank_gets_single_m_of_one_eccentric_orbit(void **state) {
    survey self = survey_of(*state, "grid: {a: 30, chi: 0, h0: 0.02, p: 0, q: 0, e: 0.5}\n");
    const dw_journal journal = {0};
    const int ranks = (int)planned_modes(&self, 0);
    const dw_task_sizes sizes = dw_task_sizes_for(dw_cost_total(&self.curve), ranks);
    dw_schedule *schedule = dw_schedule_new(self.spec, self.solver, &self.curve, &journal, sizes);
    assert_true(ranks > 20);
    for (int rank = 0; rank < ranks; rank++) {
        const dw_task task = dw_schedule_next(schedule);
        assert_int_equal(task.kind, DW_BLOCK_TASK);
        assert_int_equal(task.count, 1);
    }
    dw_schedule_free(schedule);
    survey_free(&self);
}

/* As in a long survey, the curve has one estimate for each pair of a circular and a costly orbit.
 */
static void a_costly_orbit_in_a_long_survey_is_split(void **state) {
    survey self = survey_of(*state, "grid: {a: {linspace: [30, 31, 100]}, chi: 0, h0: 0.02,\n"
                                    "       p: 0, q: 0, e: [0, 0.5]}\n");
    self.curve.bins /= 2;
    for (size_t bin = 0; bin <= self.curve.bins; bin++)
        self.curve.before[bin] = self.curve.before[2 * bin];
    const dw_journal journal = {0};
    const dw_task_sizes sizes = {
        .ranks = 1, .shortest = 0.1, .longest = 0.1, .worth_splitting = 0.1};
    dw_schedule *schedule = dw_schedule_new(self.spec, self.solver, &self.curve, &journal, sizes);
    for (dw_task task = {0}; task.first < 20;) {
        task = dw_schedule_next(schedule);
        assert_int_equal(task.kind, task.first % 2 ? DW_BLOCK_TASK : DW_POINTS_TASK);
        assert_true(task.kind == DW_BLOCK_TASK || task.count == 1);
    }
    dw_schedule_free(schedule);
    survey_free(&self);
}

static void shards_differ_by_at_most_one_point(void **state) {
    survey self = survey_of(*state, THIN_AND_THICK);
    double dearest = 0;
    for (uint64_t i = 0; i < POINTS; i++)
        dearest = fmax(dearest, dw_cost_between(&self.curve, i, i + 1));
    for (int parts = 1; parts <= 2 * POINTS; parts++) {
        assert_int_equal(dw_cost_cut(&self.curve, 0, parts), 0);
        assert_int_equal(dw_cost_cut(&self.curve, parts, parts), POINTS);
        for (int part = 0; part < parts; part++) {
            const uint64_t from = dw_cost_cut(&self.curve, part, parts);
            const uint64_t to = dw_cost_cut(&self.curve, part + 1, parts);
            const double cost = dw_cost_between(&self.curve, from, to);
            assert_true(from <= to);
            assert_true(fabs(cost - dw_cost_total(&self.curve) / parts) <= dearest);
        }
    }
    survey_free(&self);
}

/* Each sample stands for eight points here, and the fastest axis has a period of two. */
static void sampling_does_not_fall_in_step_with_the_grid(void **state) {
    survey self = survey_of(*state, "grid: {a: {linspace: [20, 21, 524288]}, chi: 0, p: 0, q: 0,\n"
                                    "       h0: [0.001, 0.1]}\noutput: {modes: true}\n");
    const dw_disk thin = dw_points_at(&self.spec->points, 0);
    const dw_disk thick = dw_points_at(&self.spec->points, 1);
    const double pair = dw_cost(self.solver, &thin, NULL) + dw_cost(self.solver, &thick, NULL);
    assert_float_equal(dw_cost_total(&self.curve) / (524288 * pair), 1, 0.05);
    survey_free(&self);
}

static void a_huge_survey_has_few_tasks(void **state) {
    survey self = survey_of(*state, "grid: {a: {geomspace: [10, 100, 10000]}, chi: 0, h0: 0.05,\n"
                                    "       p: {linspace: [0, 2, 10000]}, q: 0}\n");
    const dw_journal journal = {0};
    const dw_task_sizes sizes = dw_task_sizes_for(dw_cost_total(&self.curve), 10000);
    dw_schedule *schedule = dw_schedule_new(self.spec, self.solver, &self.curve, &journal, sizes);
    double tasks = 0;
    while (!dw_schedule_finished(schedule)) {
        const dw_task task = dw_schedule_next(schedule);
        assert_int_equal(task.kind, DW_POINTS_TASK);
        dw_schedule_done(schedule, &task, NULL);
        tasks++;
    }
    assert_true(tasks < 400000);
    assert_float_equal(tasks / dw_count_tasks(&sizes, dw_cost_total(&self.curve)), 1, 0.1);
    dw_schedule_free(schedule);
    survey_free(&self);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_point_is_done_once_however_often_runs_are_killed),
        cmocka_unit_test(each_rank_gets_single_m_of_one_eccentric_orbit),
        cmocka_unit_test(a_costly_orbit_in_a_long_survey_is_split),
        cmocka_unit_test(shards_differ_by_at_most_one_point),
        cmocka_unit_test(sampling_does_not_fall_in_step_with_the_grid),
        cmocka_unit_test(a_huge_survey_has_few_tasks),
    };
    return cmocka_run_group_tests(tests, make_folder, remove_folder);
}
