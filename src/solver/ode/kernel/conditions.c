#include "solver/ode/kernel/conditions.h"

#include "solver/error_estimate.h"

/* These are part of the model. The plain guesses of an open end are taken to have this relative
 * error. The series is trusted as much at this many radians per e-fold, and each radian more
 * divides its least error by this many e-folds. */
#define GUESS_ERROR 0.5
#define TRUSTED_RADIANS 1.7
#define TRUST_PER_RADIAN 1.5

/* A plain sound wave that runs inward, and the solution in which W and V vanish. */
typedef struct {
    fallback wave, slow, adjoint;
} open_guess;

static fallback fallback_of(vr first, vr second, vr error, vr distrust) {
    return (fallback){{{first, second}, error}, distrust * error};
}

/* |U / eta| in a plain sound wave. */
static vr admittance(const end_point *at) {
    return vsqrt(at->gas->response.inverse_c2 / at->gas->g_rr) / at->scale;
}

static open_guess open_guess_at(const end_panel *p, const end_point *at) {
    const vr radians = vsqrt(vabs(determinant(at->equations))) * p->depth[0];
    const vr distrust = vexp(TRUST_PER_RADIAN * vmax(TRUSTED_RADIANS - radians, splat(-18)));
    const vr zero = splat(0), potential = at->potential, action = at->action_factor;
    const vr error = GUESS_ERROR * admittance(at), slow_error = error * vabs(potential);
    return (open_guess){fallback_of(zero, admittance(at), error, distrust),
                        fallback_of(potential, zero, slow_error, distrust),
                        fallback_of(potential / action, zero, slow_error / action, distrust)};
}

/* In the lanes `which`. `guess` is NULL for a radiative end. */
static void set_outgoing(const end_panel *p, const open_guess *guess, mask which, end *e) {
    vr dt_dr[PANEL], source[2][PANEL];
    for (int j = 0; j < p->rule->nodes; j++) {
        dt_dr[j] = 1 / (p->e_folds * p->depth[j]);
        source[0][j] = p->nodes[j].slope[0][2];
        source[1][j] = p->nodes[j].slope[1][2];
    }
    const estimate wave = outgoing_wave(p, dt_dr, guess ? &guess->wave : NULL);
    const vc ratio = {wave.value[0], wave.value[1]};
    const estimate slow = slow_solution(p, dt_dr, source, SIZE(ratio), guess ? &guess->slow : NULL);

    /* Eq. (18). Where waves keep their flux, the adjoint is the slow solution itself. */
    estimate adjoint = slow;
    if (p->has_exchange) {
        for (int j = 0; j < p->rule->nodes; j++) {
            source[0][j] = -p->nodes[j].integrand[TORQUE][1] / p->flux_weight[j];
            source[1][j] = p->nodes[j].integrand[TORQUE][0] / p->flux_weight[j];
        }
        adjoint = slow_solution(p, dt_dr, source, SIZE(ratio), guess ? &guess->adjoint : NULL);
    }

    e->wave[1] = pick_complex(which, ratio, e->wave[1]);
    e->wave_error = pick(which, wave.error, e->wave_error);
    e->slow_error = pick(which, vmax(slow.error, adjoint.error), e->slow_error);
    for (int i = 0; i < 2; i++) {
        e->slow[i] = pick(which, slow.value[i], e->slow[i]);
        e->adjoint[i] = pick(which, adjoint.value[i], e->adjoint[i]);
    }
}

/* In the lanes `which`. The condition holds for (eta - Phi, U), and no gas lies beyond it. */
static void set_eigenvector(const end_point *at, dw_side side, mask which, end *e) {
    const vr(*C)[3] = at->equations->slope;
    const eigenvalues of = eigenvalues_of(at->equations);
    /* C01 may vanish. The second row of C then gives the eigenvector that the first does not. */
    const mask by_second = (of.discriminant >= 0) & (dw_sign(side) * of.half_gap > 0);
    const vc U = pick_complex(by_second, complex_of(-C[1][0]), eigenvector_part(of, dw_sign(side)));
    const vr eta = pick(by_second, of.half_gap + dw_sign(side) * of.root, C[0][1]);
    e->wave[0] = pick_complex(which, complex_of(eta), e->wave[0]);
    e->wave[1] = pick_complex(which, U, e->wave[1]);
    e->slow[0] = pick(which, at->potential, e->slow[0]);
}

/* Eq. (34), in the lanes `which`. `held` is its sigma Y. */
static void set_sonic(const end_point *at, dw_side side, mask which, end *e) {
    const vr fast = at->doppler * at->doppler * at->gas->response.inverse_c2,
             k = at->m_over_scale * at->gas->inverse_N;
    const vr held = at->potential * fast / (fast + k * k);
    e->wave[1] = pick_complex(which, (vc){splat(0), -dw_sign(side) * admittance(at)}, e->wave[1]);
    e->slow[0] = pick(which, held, e->slow[0]);
    e->adjoint[0] = pick(which, held / at->action_factor, e->adjoint[0]);
}

end end_from(const end_panel *panel, const end_point *at, dw_side side, const end_choice *choice) {
    const mask open = choice->kind == DW_OPEN_END, sonic = choice->kind == DW_SONIC_END;
    const mask radiative = needs_panel(choice) & (open == 0),
               eigenvector = (radiative | open | sonic) == 0;
    end e = {.wave = {complex_splat(1)},
             .flux_weight = at->action_factor * dw_flux_term(at->gas, 1 / at->doppler),
             .no_wave_zone = choice->no_wave_zone};
    if (any(radiative)) {
        set_outgoing(panel, NULL, radiative, &e);
        /* The branch that runs outward depends on the sign of sigma. */
        e.wave[1].im = pick(dw_sign(side) * at->doppler < 0, -e.wave[1].im, e.wave[1].im);
    }
    if (any(open)) {
        const open_guess guess = open_guess_at(panel, at);
        set_outgoing(panel, &guess, open, &e);
        /* The end is part of the model, so its only error is that of the source, which the series
         * magnifies. */
        const vr error = DW_OPEN_END_ERROR * panel->accuracy * SIZE(e.wave[1]);
        e.wave_error = pick(open, error, e.wave_error);
    }
    if (any(sonic))
        set_sonic(at, side, sonic, &e);
    if (any(eigenvector))
        set_eigenvector(at, side, eigenvector, &e);
    return e;
}

answer join_sweeps(const end ends[DW_SIDES], const solution_family families[DW_SIDES]) {
    vc tau[DW_SIDES];
    intersect(families, tau);
    answer sum = {.y = state_at(families[DW_INNER].y, tau[DW_INNER])};
    for (dw_side side = 0; side < DW_SIDES; side++) {
        const end *e = &ends[side];
        const solution_family *family = &families[side];
        const vc amplitude = affine_at(family->earlier_tau, tau[side]);
        const state wave = {TIMES(amplitude, e->wave[0]), TIMES(amplitude, e->wave[1])};
        const state y = {PLUS(wave.eta, e->slow[0]), PLUS(wave.U, e->slow[1])};
        const vr weight = dw_sign(side) * e->flux_weight; /* counts F away from corotation */
        sum.beyond[side] = weight * (e->adjoint[0] * wave.U.im - e->adjoint[1] * wave.eta.im);
        sum.torque += sum.beyond[side] + integral_at(family, TORQUE, side, tau[side]);
        sum.one_sided[side] =
            flux_of(weight, y) + sum.beyond[side] + integral_at(family, EXCHANGE, side, tau[side]);

        /* If there is no wave zone, the end's error is the whole flux. */
        const vr size = vsqrt(norm(amplitude)), U_error = e->slow_error + size * e->wave_error;
        const vr end_error = pick(e->no_wave_zone, SIZE(y.eta) * SIZE(y.U),
                                  size * U_error + U_error * U_error / SIZE(e->wave[1]));
        sum.error +=
            vabs(weight) * end_error + DW_CELL_ERROR * vabs(quadratic_at(family->error, tau[side]));
    }
    return sum;
}
