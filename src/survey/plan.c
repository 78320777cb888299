#include "survey/plan.h"

#include "io/clock.h"
#include "io/h5_table.h"
#include "io/memory.h"
#include "survey/cost.h"
#include "survey/schedule.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Gives the other ranks a copy of rank 0's spec. Each smooths the disk table itself. */
static void share_spec(dw_plan *plan, const dw_comm *comm) {
    dw_spec *spec = plan->spec = comm->rank == 0 ? plan->spec : dw_must_alloc(1, sizeof *spec);
    dw_points *points = &spec->points;
    dw_disk_rows *disk = &spec->disk_rows;
    size_t bytes = comm->rank == 0 ? strlen(spec->text) + 1 : 0;
    dw_comm_broadcast(comm, spec, sizeof *spec);
    spec->text = dw_comm_broadcast_array(comm, spec->text, &bytes, 1);
    points->values =
        dw_comm_broadcast_array(comm, points->values, &points->value_count, sizeof(double));
    disk->rows = dw_comm_broadcast_array(comm, disk->rows, &disk->count, sizeof *disk->rows);
    if (comm->rank != 0)
        (void)dw_disk_rows_smooth(disk, &spec->smoothed, NULL, NULL);
}

dw_identity dw_plan_identity(const dw_spec *spec) {
    return (dw_identity){.points = dw_points_count(&spec->points),
                         .points_hash = dw_points_hash(&spec->points),
                         .rows = dw_points_count(&spec->points),
                         .shards = 1,
                         .revision = dw_solver_revision(),
                         .disk_table = dw_disk_rows_checksum(&spec->disk_rows),
                         .settings = spec->settings};
}

static void cut_shard(dw_plan *plan, int shard, int shards, dw_error *error) {
    const uint64_t points = dw_points_count(&plan->spec->points);
    plan->curve = dw_cost_curve_new(plan->spec, plan->solver, 0, points);
    if (*plan->curve.fault.text)
        dw_error_refuse(error, "%s", plan->curve.fault.text);
    if (shards > 1) {
        const uint64_t first = dw_cost_cut(&plan->curve, shard, shards);
        const uint64_t end = dw_cost_cut(&plan->curve, shard + 1, shards);
        dw_cost_curve_free(&plan->curve);
        plan->curve = dw_cost_curve_new(plan->spec, plan->solver, first, end - first);
    }
    plan->identity = dw_plan_identity(plan->spec);
    plan->identity.first = plan->curve.first;
    plan->identity.rows = plan->curve.count;
    plan->identity.shard = shard;
    plan->identity.shards = shards;
}

bool dw_plan_make(dw_plan *plan, const dw_comm *comm, dw_spec *spec, int shard, int shards,
                  dw_error *error) {
    *plan = (dw_plan){.spec = spec};
    if (!dw_comm_max(comm, plan->spec != NULL))
        return dw_error_reported(error);
    share_spec(plan, comm);
    dw_message why;
    if (dw_spec_solver(plan->spec, &plan->solver, &why) != DW_SUCCESS)
        dw_error_refuse(error, "rank %d cannot use the spec's settings: %s", comm->rank, why.text);
    if (!dw_comm_all_ok(comm, error))
        return false;
    if (comm->rank == 0)
        cut_shard(plan, shard, shards, error);
    dw_comm_broadcast(comm, &plan->identity, sizeof plan->identity);
    return dw_comm_all_ok(comm, error);
}

void dw_plan_free(dw_plan *plan) {
    dw_cost_curve_free(&plan->curve);
    dw_solver_free(plan->solver);
    dw_spec_free(plan->spec);
}

/* The journal holds the modes of a shared point twice: in its blocks, and with its row. */
static void print_size(double bytes, bool has_modes, FILE *out) {
    static const char *const units[] = {"kB", "MB", "GB", "TB"};
    size_t unit = 0;
    double value = bytes / 1000;
    for (; value >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++)
        value /= 1000;
    (void)fprintf(out, "  file size  about %.3g %s, and %s for the journal during the run\n", value,
                  units[unit], has_modes ? "up to twice that" : "the same");
}

static void print_core_time(const dw_plan *plan, double seconds, FILE *out) {
    const dw_calibration timed = dw_calibrate(plan->spec, plan->solver, &plan->curve);
    (void)fprintf(out, "  core time  about %s\n             %s\n",
                  dw_clock_duration(timed.factor * seconds).text,
                  timed.samples ? "on this CPU, from timing a sample of the work"
                                : "from a formula alone: no sample was short enough to time");
}

static void print_refused(const dw_cost_curve *curve, FILE *out) {
    const dw_field *status = dw_field_named(DW_RESULT_FIELDS, "status");
    for (int i = 0; status->names[i]; i++)
        if (curve->refused[i] > 0)
            (void)fprintf(out, "  no torque  %s%" PRIu64 " %s (%s)\n",
                          dw_cost_is_sampled(curve) ? "about " : "", curve->refused[i],
                          status->names[i], status->cures[i]);
}

bool dw_plan_print(const dw_plan *plan, const char *spec_path, const dw_old_tables *old, int ranks,
                   dw_error *error) {
    FILE *out = stdout;
    const dw_identity *identity = &plan->identity;
    dw_matches matches;
    const bool ok = dw_reuse_match(&matches, old, plan->spec, plan->solver, identity, out, error);
    dw_cost_curve curve = dw_cost_curve_reusing(&plan->curve, &matches);
    const double seconds = dw_cost_total(&curve);
    dw_cost_curve_free(&curve);
    free(matches.items);
    if (!ok)
        return false;
    const dw_task_sizes sizes = dw_task_sizes_for(seconds, ranks);
    const double modes = identity->settings.modes ? plan->curve.modes : 0;
    (void)fprintf(out, "%s is valid\n  points     %" PRIu64, spec_path, identity->rows);
    if (identity->shards > 1)
        (void)fprintf(out, " of %" PRIu64 ", from index %" PRIu64 " (shard %d/%d)",
                      identity->points, identity->first, identity->shard, identity->shards);
    if (old->count > 0)
        (void)fprintf(out, "\n  reused     %zu, which leaves %" PRIu64 " to solve", matches.count,
                      identity->rows - matches.count);
    (void)fprintf(out, "\n  tasks      about %.0f on %d rank%s\n", dw_count_tasks(&sizes, seconds),
                  ranks, ranks == 1 ? "" : "s");
    print_core_time(plan, seconds, out);
    const double bytes = dw_h5_table_bytes((double)identity->rows, modes, plan->spec->text,
                                           plan->spec->disk_rows.count);
    print_size(bytes, modes > 0, out);
    print_refused(&plan->curve, out);
    return true;
}
