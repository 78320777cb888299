/* Turns modes into the kernel's jobs. A mode takes one job for each pair of an inner and an outer
 * condition. */
#include "solver/eccentric/eccentric.h"

#include "solver/eccentric/boundary.h"
#include "solver/error_estimate.h"
#include "solver/ode/job_queue.h"

#include <stdlib.h>

DW_KERNEL_TABLE(dw_eccentric_kernel, eccentric_kernel);

dw_eccentric *dw_new_eccentric(const dw_settings *settings, dw_work *work) {
    dw_eccentric *self = malloc(sizeof *self);
    if (self)
        *self = (dw_eccentric){settings, eccentric_kernels[settings->simd], .work = work};
    return self;
}

void dw_release_eccentric(dw_summation *sum) {
    dw_eccentric *self = sum->eccentric;
    if (!self)
        return;
    dw_harmonics_free(&self->harmonics);
    dw_release(&self->grid.memory);
    dw_release(&self->wkb);
    dw_release(&self->terms);
    free(self);
}

bool dw_prepare_m(dw_eccentric *self, int m, double accuracy) {
    const double roughness = self->settings->modes ? 1 : DW_SUM_SOURCE_ROUGHNESS;
    const dw_motion *motion = &self->motion;
    const dw_gas_grid *grid = &self->grid;
    self->problem = (dw_eccentric_problem){
        .model = motion->model,
        .rules = grid->pattern->rules,
        .harmonics = &self->harmonics,
        .branch_height = motion->branch_height,
        .excursion = (motion->apsis[DW_OUTER] - motion->apsis[DW_INNER]) / 2,
        .limit = {grid->limit[DW_INNER], grid->limit[DW_OUTER]},
        .cold_edge = grid->cold_edge,
    };
    return dw_reserve(&self->wkb, (size_t)grid->count + 1, sizeof(dw_wkb_point)) &&
           dw_plan_harmonics(&self->harmonics, motion, grid->limit, m, roughness * accuracy);
}

static bool meets_second_corotation(const dw_eccentric_job *job) {
    bool meets = false;
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const dw_path *path = &job->path[side];
        meets |= dw_listed_edge(path, path->count - 1) > job->second_corotation[side];
    }
    return meets;
}

static dw_code solve_jobs(const dw_job_queue *queue) {
    dw_eccentric *self = queue->owner;
    const dw_code code = self->kernel->solve(&self->problem, self->jobs, queue->count, self->work);
    for (int i = 0; code == DW_SUCCESS && i < queue->count; i++) {
        const dw_eccentric_response *part = &self->jobs[i].response;
        const double share = queue->share[i];
        const double blend = share < 1 ? DW_BLEND_ERROR * fmin(self->settings->tolerance, 1e-6) : 0;
        dw_eccentric_response *sum = queue->answer[i];
        sum->R += share * part->R;
        sum->size += share * part->size;
        sum->error += share * part->error + blend * fabs(part->R);
        if (isnan(sum->error + sum->R) || meets_second_corotation(&self->jobs[i]))
            sum->error = INFINITY;
    }
    return code;
}

static void enqueue(dw_job_queue *queue, const dw_wave *wave, const dw_boundary boundary[DW_SIDES],
                    const int choice[DW_SIDES], dw_eccentric_response *sum) {
    dw_eccentric *self = queue->owner;
    dw_eccentric_job *job = &self->jobs[queue->count];
    job->mode = wave->mode;
    job->path = self->work->path[queue->count];
    double share = 1;
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const dw_condition *condition = &boundary[side].condition[choice[side]];
        dw_path *path = &job->path[side];
        path->end = condition->end;
        path->least = condition->least;
        path->most = fmax(condition->most, 2 * wave->mode.arc_radius);
        path->panel = condition->panel;
        share *= condition->share;
        job->second_corotation[side] = boundary[side].second_corotation;
    }
    dw_push_job(queue, sum, share);
}

dw_code dw_solve_terms(dw_eccentric *self, dw_term *terms, size_t count) {
    dw_job_queue queue = {
        .solve = solve_jobs, .owner = self, .work = self->work, .lanes = self->kernel->lanes};
    for (dw_term *term = terms; term < terms + count && queue.code == DW_SUCCESS; term++) {
        const dw_wave wave =
            dw_wave_of(&self->grid, self->settings, self->harmonics.m, term->n, term->accuracy);
        const dw_boundary boundary[DW_SIDES] = {dw_boundary_of(&wave, DW_INNER, self->wkb.data),
                                                dw_boundary_of(&wave, DW_OUTER, self->wkb.data)};
        const int inner = boundary[DW_INNER].count, pairs = inner * boundary[DW_OUTER].count;
        term->response = (dw_eccentric_response){.error = pairs ? 0 : INFINITY};
        for (int i = 0; i < pairs; i++)
            enqueue(&queue, &wave, boundary, (const int[]){i % inner, i / inner}, &term->response);
    }
    return dw_flush_jobs(&queue);
}
