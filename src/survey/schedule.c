#include "survey/schedule.h"

#include "io/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    TASKS_PER_SHARE = 3, /* a task is this much smaller than a rank's share of what remains */
    MOST_TASKS = 100000, /* tasks grow to keep their number, and the journal's index, near this */
};

#define NO_SPLIT SIZE_MAX

/* A point whose planned m are solved in blocks. */
typedef struct {
    uint64_t point;
    size_t planned, assigned; /* its m, and how many are handed out or were found in the journal */
    size_t least_block;
    size_t running; /* blocks */
    double mode_seconds;
    dw_log_ranges blocks;
    size_t next; /* in the list of ready or of unused splits */
} split;

struct dw_schedule {
    const dw_spec *spec;
    dw_solver *solver;
    const dw_cost_curve *curve;
    const dw_journal *journal;
    dw_matches matches;
    dw_task_sizes sizes;
    bool has_hidden_costs;         /* see cost_of_point */
    uint64_t cursor, end;          /* points before the cursor are finished or handed out */
    size_t old_points, old_blocks; /* the journal's first ranges at or after it */
    uint64_t unfinished;           /* points */
    double resumed, assigned;      /* estimated seconds */
    split *splits;
    size_t split_count, split_capacity;
    size_t current, ready, unused; /* the split being handed out, and the heads of two lists */
};

dw_task_sizes dw_task_sizes_for(double total_seconds, int ranks) {
    const char *forced = getenv("DISKWAKE_TASK_SECONDS");
    const double seconds = forced ? strtod(forced, NULL) : 0;
    if (seconds > 0)
        return (dw_task_sizes){ranks, seconds, seconds, seconds};
    return (dw_task_sizes){.ranks = ranks,
                           .shortest = 0.01,
                           .longest = fmin(fmax(total_seconds / MOST_TASKS, 1), 60),
                           .worth_splitting = 0.05};
}

static double task_seconds(const dw_task_sizes *sizes, double remaining) {
    if (sizes->ranks == 1)
        return sizes->longest;
    const double fair = remaining / (TASKS_PER_SHARE * sizes->ranks);
    return fmin(fmax(fair, sizes->shortest), sizes->longest);
}

double dw_count_tasks(const dw_task_sizes *sizes, double total_seconds) {
    double remaining = fmin(total_seconds, sizes->longest * TASKS_PER_SHARE * sizes->ranks);
    double tasks = ceil((total_seconds - remaining) / sizes->longest);
    while (remaining > 0) {
        remaining -= task_seconds(sizes, remaining);
        tasks++;
    }
    return tasks;
}

dw_schedule *dw_schedule_new(const dw_spec *spec, dw_solver *solver, const dw_cost_curve *curve,
                             const dw_journal *journal, dw_task_sizes sizes) {
    dw_schedule *self = dw_must_alloc(1, sizeof *self);
    *self = (dw_schedule){.spec = spec,
                          .solver = solver,
                          .curve = curve,
                          .journal = journal,
                          .sizes = sizes,
                          .has_hidden_costs =
                              dw_cost_is_sampled(curve) && dw_spec_kind(spec)->has_radial_harmonics,
                          .cursor = curve->first,
                          .end = curve->first + curve->count,
                          .unfinished = curve->count - journal->counts[DW_RESULT_ROWS],
                          .current = NO_SPLIT,
                          .ready = NO_SPLIT,
                          .unused = NO_SPLIT};
    for (size_t i = 0; i < journal->points.count; i++) {
        const dw_log_range *old = &journal->points.items[i];
        self->resumed += dw_cost_between(curve, old->first, old->first + old->count);
    }
    return self;
}

void dw_schedule_free(dw_schedule *self) {
    for (size_t i = 0; i < self->split_count; i++)
        free(self->splits[i].blocks.items);
    free(self->splits);
    free(self);
}

void dw_schedule_reuse(dw_schedule *self, dw_matches matches) {
    self->matches = matches;
}

dw_matches dw_schedule_matches(const dw_schedule *self, const dw_task *task) {
    const uint64_t points = task->kind == DW_POINTS_TASK ? task->count : 0;
    return dw_matches_between(&self->matches, task->first, task->first + points);
}

static bool is_copied(const dw_schedule *self, uint64_t index) {
    return dw_matches_between(&self->matches, index, index + 1).count > 0;
}

double dw_schedule_resumed(const dw_schedule *self) {
    return self->resumed;
}

bool dw_schedule_finished(const dw_schedule *self) {
    return self->unfinished == 0;
}

/* The seconds that the next task should take. */
static double budget_of(const dw_schedule *self) {
    return task_seconds(&self->sizes, dw_cost_total(self->curve) - self->resumed - self->assigned);
}

/* The journal's next block of modes, if it belongs to a point before `end`. */
static const dw_log_range *old_block(const dw_schedule *self, uint64_t end) {
    const dw_log_ranges *blocks = &self->journal->blocks;
    const bool found =
        self->old_blocks < blocks->count && blocks->items[self->old_blocks].first < end;
    return found ? &blocks->items[self->old_blocks] : NULL;
}

/* Moves the cursor past finished points, and returns where the unfinished ones there end. */
static uint64_t find_gap(dw_schedule *self) {
    const dw_log_ranges *points = &self->journal->points;
    while (self->old_points < points->count &&
           points->items[self->old_points].first == self->cursor)
        self->cursor += points->items[self->old_points++].count;
    while (old_block(self, self->cursor))
        self->old_blocks++;
    return self->old_points < points->count ? points->items[self->old_points].first : self->end;
}

static bool start_split(dw_schedule *self, double seconds) {
    const dw_disk disk = dw_points_at(&self->spec->points, self->cursor);
    const size_t least_block = dw_least_block(&self->spec->settings, &disk);
    size_t planned = 0;
    if (dw_planned_modes(self->solver, &disk, NULL, 0, &planned) != DW_SUCCESS ||
        planned <= least_block)
        return false;
    if (self->unused == NO_SPLIT) {
        self->splits = dw_must_grow(self->splits, &self->split_capacity, self->split_count + 1,
                                    sizeof *self->splits);
        self->splits[self->split_count] = (split){.next = NO_SPLIT};
        self->unused = self->split_count++;
    }
    self->current = self->unused;
    split *point = &self->splits[self->current];
    self->unused = point->next;
    *point = (split){.point = self->cursor++,
                     .planned = planned,
                     .least_block = least_block,
                     .mode_seconds = seconds / (double)planned};
    return true;
}

static void check_ready(dw_schedule *self, size_t number) {
    split *point = &self->splits[number];
    if (number != self->current && point->running == 0) {
        point->next = self->ready;
        self->ready = number;
    }
}

/* Takes the journal's blocks that come next, and returns where the missing modes after them end. */
static size_t find_mode_gap(dw_schedule *self, split *point) {
    const dw_log_range *old = NULL;
    while ((old = old_block(self, point->point + 1)) && old->start == point->assigned) {
        dw_log_ranges_add(&point->blocks, old);
        point->assigned += old->m_count;
        self->resumed += point->mode_seconds * (double)old->m_count;
        self->old_blocks++;
    }
    return old && old->start < point->planned ? old->start : point->planned;
}

static dw_task next_block(dw_schedule *self) {
    const size_t number = self->current;
    split *point = &self->splits[number];
    const size_t gap_end = find_mode_gap(self, point);
    dw_task task = {.kind = DW_NO_TASK};
    if (point->assigned < gap_end) {
        /* The lowest modes of a thin disk cost far more than their share, so blocks start small. */
        const double wanted =
            fmin(budget_of(self) / point->mode_seconds, fmax(1, (double)point->assigned));
        const double least = (double)point->least_block;
        const double count =
            fmin(least * ceil(wanted / least), (double)(gap_end - point->assigned));
        task = (dw_task){.kind = DW_BLOCK_TASK,
                         .first = point->point,
                         .start = (uint32_t)point->assigned,
                         .planned = (uint32_t)point->planned,
                         .count = (uint64_t)count,
                         .split = number,
                         .seconds = count * point->mode_seconds};
        point->assigned += task.count;
        point->running++;
    }
    if (point->assigned >= point->planned) {
        self->current = NO_SPLIT;
        check_ready(self, number);
    }
    return task;
}

static int compare_blocks(const void *one, const void *other) {
    const dw_log_range *a = one;
    const dw_log_range *b = other;
    return (a->start > b->start) - (a->start < b->start);
}

static dw_task next_sum(dw_schedule *self) {
    const size_t number = self->ready;
    split *point = &self->splits[number];
    self->ready = point->next;
    qsort(point->blocks.items, point->blocks.count, sizeof(dw_log_range), compare_blocks);
    return (dw_task){
        .kind = DW_SUM_TASK, .first = point->point, .count = point->blocks.count, .split = number};
}

/* The curve of a long survey only has means over several points. Eccentric orbits get their own
 * estimates, because one of them may cost a million times as much as the next. */
static double cost_of_point(const dw_schedule *self, uint64_t index) {
    if (!self->has_hidden_costs)
        return dw_cost_between(self->curve, index, index + 1);
    if (is_copied(self, index))
        return DW_ROW_SECONDS;
    const dw_disk disk = dw_points_at(&self->spec->points, index);
    return dw_cost(self->solver, &disk, NULL);
}

/* Where a batch from `first` ends, at `limit` or before. It has at least one point. */
static uint64_t end_of_batch(const dw_schedule *self, uint64_t first, uint64_t limit,
                             double budget) {
    if (!self->has_hidden_costs) {
        const uint64_t reach = dw_cost_reach(self->curve, first, budget);
        const uint64_t end = reach < limit ? reach : limit;
        return end > first ? end : first + 1;
    }
    uint64_t end = first + 1;
    double left = budget - cost_of_point(self, first);
    while (end < limit && (left -= cost_of_point(self, end)) >= 0)
        end++;
    return end;
}

/* A batch of points, or else no task and the start of a split. */
static dw_task next_points(dw_schedule *self, uint64_t gap_end) {
    const uint64_t first = self->cursor;
    const double budget = budget_of(self);
    const double cost = cost_of_point(self, first);
    /* Even one rank splits a long point, so that a stop does not lose all of it. */
    const bool costly = cost > self->sizes.worth_splitting && cost > 2 * budget;
    const dw_log_range *begun = old_block(self, gap_end);
    if ((costly || (begun && begun->first == first)) && !is_copied(self, first) &&
        start_split(self, cost))
        return (dw_task){.kind = DW_NO_TASK};

    self->cursor = end_of_batch(self, first, begun ? begun->first : gap_end, budget);
    return (dw_task){.kind = DW_POINTS_TASK,
                     .first = first,
                     .count = self->cursor - first,
                     .seconds = dw_cost_between(self->curve, first, self->cursor)};
}

dw_task dw_schedule_next(dw_schedule *self) {
    dw_task task = {.kind = DW_NO_TASK};
    while (task.kind == DW_NO_TASK) {
        if (self->ready != NO_SPLIT) {
            task = next_sum(self);
        } else if (self->current != NO_SPLIT) {
            task = next_block(self);
        } else {
            const uint64_t gap_end = find_gap(self);
            if (self->cursor == self->end)
                break;
            task = next_points(self, gap_end);
        }
    }
    self->assigned += task.seconds;
    return task;
}

const dw_log_range *dw_schedule_blocks(const dw_schedule *self, const dw_task *task) {
    return self->splits[task->split].blocks.items;
}

void dw_schedule_done(dw_schedule *self, const dw_task *task, const dw_log_range *block) {
    if (task->kind == DW_POINTS_TASK) {
        self->unfinished -= task->count;
        return;
    }
    split *point = &self->splits[task->split];
    if (task->kind == DW_BLOCK_TASK) {
        dw_log_ranges_add(&point->blocks, block);
        point->running--;
        check_ready(self, task->split);
    } else {
        self->unfinished--;
        free(point->blocks.items);
        *point = (split){.next = self->unused};
        self->unused = task->split;
    }
}
