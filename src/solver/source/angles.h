/* The angles over which the harmonics of 1/s are integrated.
 *
 * They form a trapezoid rule that is graded towards Psi = 0, where 1/s has its peak. An erfc window
 * ends the rule after a few dozen radians of m Psi: further out, 1/s is too smooth to add to I_m.
 * So about 60 angles serve any m. If each mode takes its own window, they serve a wide range of m.
 */
#ifndef DW_SOURCE_ANGLES_H
#define DW_SOURCE_ANGLES_H

#include "solver/simd/elementary.h"
#include "solver/source/angle_rule.h"

/* Up to this part of its middle, a window differs from 1 by less than the rule's error. */
#define DW_OPEN_WINDOW 0.04

/* The window of mode m at an angle. It is exactly 1 up to there, and 0 past twice its middle. */
INLINE vr angle_window(const dw_angle_rule *rule, vr inverse_middle, vr psi) {
    const vr past_middle = psi * inverse_middle - 1;
    const vr window = 0.5 * verfc(rule->sharpness * vmin(past_middle, splat(1)));
    return pick(psi * inverse_middle > DW_OPEN_WINDOW, pick(past_middle < 1, window, splat(0)),
                splat(1));
}

/* The arrays need room for a whole number of vectors. The mean over the circle of an even function
 * is the sum of weight times its value, and times the mode's window if that is not shared. */
static inline void lay_angles(const dw_angle_rule *rule, double *angle, double *weight,
                              double *haversine) {
    for (int j = 0; j < rule->count; j += DW_LANES) {
        const vr inner = vsinh(rule->grading * counting_from(j)), outer = rule->start * inner;
        const vr psi = rule->spacing / rule->grading * vasinh(outer);
        const vr half_sine = vsin(0.5 * psi);
        const vr window =
            rule->shared_window ? angle_window(rule, splat(1 / rule->middle), psi) : splat(1);
        store(angle + j, psi);
        store(haversine + j, half_sine * half_sine);
        store(weight + j, rule->spacing * rule->start * M_1_PI * window *
                              vsqrt((1 + inner * inner) / (1 + outer * outer)));
    }
    if (rule->count > 0)
        weight[0] /= 2;
}

#endif
