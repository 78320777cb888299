/* Compiled once for each vector width, with DW_LANES and DW_KERNEL set. */
#include "solver/radial/kernel/march.h"
#include "solver/radial/kernel/samples.h"

#include <float.h>

/* Follows the spur down from the top of the arc. Returns the integral of the excess along it. */
static vc descend_spur(const context *c, state *y) {
    vc excess = complex_splat(0);
    for (int i = 0; i < DW_SPUR_CELLS; i++) {
        complex_cell cell;
        complex_cell_on(c, &c->band->spur[i], &cell);
        excess = PLUS(excess, apply(cell.integral[EXCESS], *y));
        *y = (state){apply(cell.next[0], *y), apply(cell.next[1], *y)};
    }
    return excess;
}

/* Isothermal gas: adds what takes each side's integral of the excess from the point where the
 * sweeps meet, and y is known, to its finite part at corotation. Eq. (16). */
static void close_at_corotation(const context *c, state y, vr one_sided[DW_SIDES]) {
    const real_gas *gas = &c->frame->corotating;
    const bool spectral = c->band->settings->method == DW_SPECTRAL;
    const vc spur = spectral ? descend_spur(c, &y) : complex_splat(0);

    /* The meeting point as seen from the pole. */
    const vr height = spectral ? splat(c->band->spur_end) : -c->damping / gas->shear;
    vr r[BATCH], potential[BATCH];
    for (int j = 0; j < BATCH; j++)
        r[j] = splat(c->frame->r_corotation);
    potential_at(c, r, potential);
    const real_terms pole = real_terms_of(c->model, gas, 0, 0, -1 / (gas->ut * gas->shear));
    const vc residue = TIMES(-pole.of[DW_BUOYANCY] * potential[0], y.U);

    const vr logarithm = vlog(height / (c->model->disk.h0 * c->model->disk.a));
    const vr odd = residue.im * logarithm - spur.im, even = M_PI_2 * residue.re;
    one_sided[DW_INNER] += even - odd;
    one_sided[DW_OUTER] += even + odd;
}

/* A cell's error over the square of its top Legendre coefficient. Fitted so that the estimate
 * covers the distance to much finer paths; tests/solver/test_estimate.c holds it to that. */
#define CELL_ERROR 0.25

/* The flux on the arc is a small difference of terms that grow towards the pole, and the rounding
 * of the vorticity upsets it. That counts near the ISCO, where the vorticity is itself a
 * difference. */
static vr pole_rounding(const context *c, state y) {
    const real_gas *gas = &c->frame->corotating;
    const double weight = gas->rw / fabs(gas->ut * gas->shear * c->band->arc_radius);
    return 2 * c->frame->noise * weight * vsqrt(norm(y.eta) * norm(y.U));
}

/* A mode's torques, without the factor 4 pi m. */
typedef struct {
    vr torque, error;
    vr one_sided[DW_SIDES], beyond[DW_SIDES];
} answer;

static answer join(const context *c, const end ends[DW_SIDES], const line lines[DW_SIDES]) {
    answer sum = {0};
    vc tau[DW_SIDES];
    c->work->stage = DW_STAGE_BLOCK_SOLVE;
    cross(lines, tau);
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const line *l = &lines[side];
        const vc alpha = substitute_back(c, side, affine_at(l->earlier, tau[side]));
        const leak out = leak_through(&ends[side], side, alpha);
        sum.beyond[side] = out.beyond;
        sum.torque += out.beyond - dw_sign(side) * affine_at(l->torque, tau[side]).im;
        sum.one_sided[side] =
            out.flux + out.beyond - dw_sign(side) * affine_at(l->excess, tau[side]).im;
        sum.error += out.error + CELL_ERROR * vabs(quadratic_at(l->error, tau[side]));
    }
    const state y = state_at(lines[DW_INNER].y, tau[DW_INNER]);
    if (c->model->isothermal)
        close_at_corotation(c, y, sum.one_sided);
    sum.error += pole_rounding(c, y);

    /* A radius holds few digits of its distance from the orbit, or from corotation. */
    const double rounding =
        0.3 * DBL_EPSILON * c->frame->r_corotation * (1 / c->frame->core + 1 / c->frame->near);
    const vr size =
        vabs(sum.one_sided[DW_INNER]) + vabs(sum.one_sided[DW_OUTER]) + vabs(sum.torque);
    sum.error += (potential_error(c) + rounding) * size;
    return sum;
}

static void write_modes(const context *c, const answer *sum, dw_job *jobs, int count) {
    const vr unit = c->model->unit * c->m;
    double torque[DW_LANES], inner[DW_LANES], outer[DW_LANES], error[DW_LANES];
    store(torque, unit * sum->torque);
    store(inner, unit * sum->one_sided[DW_INNER]);
    store(outer, unit * sum->one_sided[DW_OUTER]);
    store(error, unit * sum->error);
    for (int i = 0; i < count && i < DW_LANES; i++) {
        jobs[i].mode = (dw_mode){.torque = torque[i],
                                 .torque_inner = inner[i],
                                 .torque_outer = outer[i],
                                 .torque_error = error[i]};
        c->work->job_cells += jobs[i].path[DW_INNER].count + jobs[i].path[DW_OUTER].count - 2;
    }
}

static dw_code solve(const dw_band *band, dw_job *jobs, int count, dw_work *work) {
    context c;
    context_init(&c, band, jobs, count, work);
    if (!expand_potential(&c) || !dw_reserve(&work->records, work->radius_count, sizeof(record)))
        return DW_NO_MEMORY;
    memset(work->records.data, 0, work->radius_count * sizeof(record));

    end ends[DW_SIDES];
    line lines[DW_SIDES];
    for (dw_side side = 0; side < DW_SIDES; side++)
        if (!sweep(&c, side, &ends[side], &lines[side]))
            return DW_INTERRUPTED;
    const answer sum = join(&c, ends, lines);
    write_modes(&c, &sum, jobs, count);

    const vr start[DW_SIDES] = {sum.beyond[DW_INNER], sum.torque - sum.beyond[DW_OUTER]};
    for (size_t i = 0; i < work->radius_count; i++)
        write_sample(&c, i, start, jobs, count);
    work->stage = DW_STAGE_OTHER;
    return DW_SUCCESS;
}

const dw_kernel DW_KERNEL = {DW_LANES, tabulate, march, solve};
