/* The cells on the real axis.
 *
 * The paths of a vector's jobs differ in length, and a third of the lanes would idle if each kept
 * to its own job. But a cell's map depends on no other cell. So the cells of all paths form one
 * list, of which each lane reduces an equal part. Only the cheap steps of the block solve go job by
 * job. */
#include "solver/eccentric/kernel/equations.h"

/* Cells between two polls: about a millisecond. */
enum { POLL_CELLS = 1024 };

/* Path 2 i + side belongs to job i. Its cells follow each other from its end to its first edge. */
typedef struct {
    const dw_eccentric_job *jobs;
    size_t start[DW_SIDES * DW_LANES + 1]; /* of each path in the list, and the list's length */
    size_t per_lane;
    cell_map *maps; /* cell k is in lane k / per_lane of maps[k % per_lane] */
} cell_list;

/* The nodes of the cell between two distances from the origin. */
static FLATTENED void cell_nodes(eccentric_context *c, vr sign, vr from, vr to,
                                 node *restrict nodes) {
    const vr from_pole = sign * from - c->pole;
    const vr pole_side = pick(from_pole > 0, splat(1), splat(-1));
    cell_places places;
    place_nodes(&c->rules->spectral, pole_side, vabs(from_pole), pole_side * sign * (to - from),
                &places);
    vr r[DW_STAGES];
    for (int j = 0; j < DW_STAGES; j++)
        r[j] = (c->origin + sign * from) + places.from_start[j];
    eccentric_batch at;
    evaluate_nodes(c, r, places.step, DW_STAGES, &at, nodes);
}

/* False if the poll function asks to stop. */
static bool reduce_cells(eccentric_context *c, const cell_list *list, size_t length) {
    int in_path[DW_LANES] = {0};
    for (size_t step = 0; step < list->per_lane; step++) {
        if ((step + 1) % POLL_CELLS == 0 && dw_asked_to_stop(c->work))
            return false;
        double sign[DW_LANES], from[DW_LANES], to[DW_LANES];
        for (int i = 0; i < DW_LANES; i++) {
            const size_t wanted = i * list->per_lane + step,
                         cell = wanted < length ? wanted : length - 1;
            while (cell >= list->start[in_path[i] + 1])
                in_path[i]++;
            const dw_eccentric_job *job = &list->jobs[in_path[i] / DW_SIDES];
            const dw_side side = in_path[i] % DW_SIDES;
            const size_t edge = list->start[in_path[i] + 1] - cell;
            if (job != c->job[i])
                put_in_lane(c, i, job);
            sign[i] = dw_sign(side);
            from[i] = dw_listed_edge(&job->path[side], edge);
            to[i] = dw_listed_edge(&job->path[side], edge - 1);
        }
        node nodes[DW_STAGES];
        cell_nodes(c, OF_EACH(sign, ), OF_EACH(from, ), OF_EACH(to, ), nodes);
        reduce_real_cell(&c->rules->spectral, false, nodes, &list->maps[step], c->work);
    }
    return true;
}

/* Lane i of *to receives the map whose first number is *from[i]. */
INLINE void gather_maps(const double *const from[DW_LANES], cell_map *restrict to) {
    UNROLLED for (size_t k = 0; k < sizeof *to / sizeof(vr); k++)((vr *)to)[k] =
        OF_EACH(from, [k * DW_LANES]);
}

static FLATTENED void sweep_side(const cell_list *list, int count, dw_side side,
                                 solution_family *restrict family) {
    size_t step[DW_LANES], lane[DW_LANES];
    const double *from[DW_LANES];
    vr left = {0};
    for (int i = 0; i < DW_LANES; i++) {
        const size_t *start = &list->start[DW_SIDES * (i < count ? i : count - 1) + side];
        LANE(left, i) = (double)(start[1] - start[0]);
        step[i] = start[0] % list->per_lane;
        lane[i] = start[0] / list->per_lane;
    }
    for (; any(left > 0); left -= 1) {
        for (int i = 0; i < DW_LANES; i++) {
            from[i] = (const double *)&list->maps[step[i]] + lane[i] % DW_LANES;
            step[i] = step[i] + 1 < list->per_lane ? step[i] + 1 : 0;
            lane[i] += step[i] == 0;
        }
        cell_map map;
        gather_maps(from, &map);
        advance_unless_idle(false, &map, left <= 0, family);
    }
}

dw_code sweep_paths(eccentric_context *c, const dw_eccentric_job *jobs, int count,
                    solution_family families[DW_SIDES]) {
    cell_list list = {.jobs = jobs};
    size_t length = 0;
    for (int i = 0; i < DW_SIDES * count; i++)
        list.start[i + 1] = length += jobs[i / DW_SIDES].path[i % DW_SIDES].count - 1;
    list.per_lane = (length + DW_LANES - 1) / DW_LANES;
    list.maps = dw_reserve(&c->work->records, list.per_lane, sizeof *list.maps);
    if (!list.maps)
        return DW_NO_MEMORY;
    if (!reduce_cells(c, &list, length))
        return DW_INTERRUPTED;
    fill_lanes(c, jobs, count);
    c->work->activity = DW_IN_BLOCK_SOLVE;
    for (dw_side side = 0; length && side < DW_SIDES; side++)
        sweep_side(&list, count, side, &families[side]);
    return DW_SUCCESS;
}
