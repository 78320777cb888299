/* Local friction is exact as the softening length tends to zero. Its corrections are fitted to
 * 3,000 sums of modes, from which the mode (1, -1) was taken out. docs/eccentric.md has the method,
 * and tools/bench/supersonic.py measures what is left. */
#include "physics/friction.h"

#include <complex.h>

/* The orbit's acceleration rounds off the drag's peak at the speed of sound, over this width. */
#define TRANSONIC_WIDTH 4.9

/* Changes of the drag itself. */
#define DRAG_TURN 1.56
#define DRAG_CURVATURE (-1.08)

/* A further force does no work in the gas's frame. These give its part along the flow, over the
 * drag. Most of it acts near the apsides, where the secondary's path through the gas bends most. */
#define BEND 14.04
#define BEND_ALONG_FLOW (-23.97)
#define BEND_SOUND (-2.12)
#define CURVATURE_SOUND (-10.3)

dw_passage dw_passage_of(const dw_model *model, const dw_geodesic_point *at, const dw_gas *gas) {
    const double along = gas->N * (at->vphi - gas->omega * at->vt);
    const double momentum = hypot(along, sqrt(at->g_rr) * at->vr);
    const double gamma = model->newtonian ? 1 : hypot(1, momentum), v = momentum / gamma;
    const double swing = model->field.softening * gas->omega * gas->ut;
    const double c = 1 / sqrt(gas->response.inverse_c2);
    return (dw_passage){gamma, v, along / momentum, swing / (v + swing), c / (v + c)};
}

dw_friction dw_friction_of(const dw_model *model, const dw_geodesic_point *at, const dw_gas *gas,
                           double frequency_ratio) {
    const dw_passage passage = dw_passage_of(model, at, gas);
    const double gamma = passage.gamma, v = passage.v, cosine = passage.cosine, turn = passage.turn;
    const double c2 = 1 / gas->response.inverse_c2, softening = model->field.softening;
    const double relativity = model->newtonian ? 1 : pow(2 * gamma - 1 / gamma, 2) * sqrt(1 - c2);
    const double mach_cone =
        creal(1 / csqrt(v * v - c2 + I * TRANSONIC_WIDTH * turn * v * sqrt(c2)));
    const double drag = M_PI * gas->rw * gas->inverse_r * relativity * mach_cone / (softening * v);

    const double ratio2 = frequency_ratio * frequency_ratio, curvature = softening * gas->inverse_r;
    const double along = 1 + DRAG_TURN * turn * turn + DRAG_CURVATURE * ratio2 * curvature * cosine;
    const double bend = BEND + BEND_ALONG_FLOW * cosine * cosine + BEND_SOUND * ratio2 * passage.mu;
    const double across = cosine * (turn * sqrt(turn) * bend +
                                    CURVATURE_SOUND * curvature * cosine * cosine * passage.mu);

    const double force = drag * gamma / at->vt * model->torque_unit / (4 * M_PI);
    const double work = force * along * v;
    return (dw_friction){force * gas->N * (along * cosine + across) + gas->L * work,
                         work / gas->ut};
}
