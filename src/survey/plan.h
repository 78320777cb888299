/* What a run is to compute: its spec, its shard of the points, and their estimated cost. */
#ifndef DW_SURVEY_PLAN_H
#define DW_SURVEY_PLAN_H

#include "io/identity.h"
#include "survey/communicator.h"
#include "survey/cost.h"

typedef struct {
    dw_spec *spec; /* NULL if it was refused */
    dw_solver *solver;
    dw_identity identity;
    dw_cost_curve curve; /* of the shard, on rank 0 */
} dw_plan;

/* Collective. The plan takes over `spec`, which only rank 0 gives. It is NULL there if the reader
 * has refused it and printed why. Free the plan whatever the answer. */
bool dw_plan_make(dw_plan *plan, const dw_comm *comm, dw_spec *spec, int shard, int shards,
                  dw_error *error);
void dw_plan_free(dw_plan *plan);

/* The identity of the whole survey of a spec. */
dw_identity dw_plan_identity(const dw_spec *spec);

/* On rank 0: points, tasks, core time, file size, and the points that will have no torque or come
 * from `old`. It solves a few modes, to learn the speed of this CPU. False if it refuses `old`. */
bool dw_plan_print(const dw_plan *plan, const char *spec_path, const dw_old_tables *old, int ranks,
                   dw_error *error);

#endif
