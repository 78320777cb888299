/* The boundary conditions. This defines end_from, for the kind of cell that node.h was given. */
#ifndef DW_ODE_KERNEL_CONDITIONS_H
#define DW_ODE_KERNEL_CONDITIONS_H

#include "solver/ode/kernel/wave_zone.h"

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
    return (fallback){{{entry_of(first), entry_of(second)}, error}, distrust * error};
}

/* |U / eta| in a plain sound wave. */
static vr admittance(const end_point *at) {
    return vsqrt(at->gas->response.inverse_c2 / at->gas->g_rr) / at->scale;
}

static open_guess open_guess_at(const end_panel *p, const end_point *at) {
    const vr radians = wavenumber_at(at->equations) * p->depth[0];
    const vr distrust = vexp(TRUST_PER_RADIAN * vmax(TRUSTED_RADIANS - radians, splat(-18)));
    const vr zero = splat(0), potential = at->potential, action = at->action_factor;
    const vr error = GUESS_ERROR * admittance(at), slow_error = error * vabs(potential);
    return (open_guess){fallback_of(zero, admittance(at), error, distrust),
                        fallback_of(potential, zero, slow_error, distrust),
                        fallback_of(potential / action, zero, slow_error / action, distrust)};
}

/* In the lanes `which`. `guess` is NULL for a radiative end. */
static void set_outgoing(const end_panel *p, const open_guess *guess, mask which, end *e) {
    vr dt_dr[PANEL];
    slow_iteration it;
    for (int j = 0; j < p->rule->nodes; j++) {
        dt_dr[j] = 1 / (p->e_folds * p->depth[j]);
        it.source[j][0] = p->nodes[j].slope[0][2];
        it.source[j][1] = p->nodes[j].slope[1][2];
    }
    const estimate wave = outgoing_wave(p, dt_dr, guess ? &guess->wave : NULL);
    const vc ratio = {REAL(wave.value[0]), REAL(wave.value[1])};
    const estimate slow =
        slow_solution(p, dt_dr, NULL, &it, SIZE(ratio), guess ? &guess->slow : NULL);

    /* Eq. (18). Where waves keep their flux, the adjoint is the slow solution itself. */
    estimate adjoint = slow;
    if (p->has_exchange) {
        for (int j = 0; j < p->rule->nodes; j++) {
            const vr scale = 1 / p->flux_weight[j];
            it.source[j][0] = TIMES(-scale, p->nodes[j].integrand[TORQUE][1]);
            it.source[j][1] = TIMES(scale, p->nodes[j].integrand[TORQUE][0]);
        }
        adjoint =
            slow_solution(p, dt_dr, p->gain, &it, SIZE(ratio), guess ? &guess->adjoint : NULL);
    }

    e->wave[1] = pick_complex(which, ratio, e->wave[1]);
    e->wave_error = pick(which, wave.error, e->wave_error);
    e->slow_error = pick(which, vmax(slow.error, adjoint.error), e->slow_error);
    for (int i = 0; i < 2; i++) {
        e->slow[i] = pick_complex(which, AS_COMPLEX(slow.value[i]), e->slow[i]);
        e->adjoint[i] = pick_complex(which, AS_COMPLEX(adjoint.value[i]), e->adjoint[i]);
    }
}

/* In the lanes `which`. The condition holds for (eta - Phi, U), and no gas lies beyond it. */
static void set_eigenvector(const end_point *at, dw_side side, mask which, end *e) {
    const entry(*C)[3] = at->equations->slope;
    const eigenvalues of = eigenvalues_of(at->equations, dw_sign(side));
    const vc by_first[2] = {AS_COMPLEX(C[0][1]), PLUS(of.root, of.half_gap)};
    const vc by_second[2] = {MINUS(of.root, of.half_gap), AS_COMPLEX(C[1][0])};
    /* C01 may vanish. The second row of C then gives the eigenvector that the first does not. */
    const mask second = TIMES(of.half_gap, conjugate(of.root)).re < 0;
    for (int i = 0; i < 2; i++)
        e->wave[i] =
            pick_complex(which, pick_complex(second, by_second[i], by_first[i]), e->wave[i]);
    e->slow[0].re = pick(which, at->potential, e->slow[0].re);
}

/* Eq. (34), in the lanes `which`. `held` is its sigma Y. */
static void set_sonic(const end_point *at, dw_side side, mask which, end *e) {
    const vr fast = at->doppler * at->doppler * at->gas->response.inverse_c2,
             k = at->m_over_scale * at->gas->inverse_N;
    const vr held = at->potential * fast / (fast + k * k);
    e->wave[1] = pick_complex(which, (vc){splat(0), -dw_sign(side) * admittance(at)}, e->wave[1]);
    e->slow[0].re = pick(which, held, e->slow[0].re);
    e->adjoint[0].re = pick(which, held / at->action_factor, e->adjoint[0].re);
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

#endif
