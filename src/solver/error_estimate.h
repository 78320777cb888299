/* The constants of the error estimate. They were fitted, or chosen by trial, so that torque_error
 * covers the distance to much finer solutions. Most weigh a part of that error. The others keep an
 * error that no part measures below those that are measured. A poor value makes torque_error wrong.
 * Constants that only decide the work, or bound a step of the method, stand beside their use.
 *
 * tools/bench/tuning.py checks the estimate on circular orbits, also with changed values. A change
 * here alters results, so it must raise dw_solver_revision.
 *
 * "Accuracy" always means the error that a mode aims at, relative to its one-sided torque. */
#ifndef DW_SOLVER_ERROR_ESTIMATE_H
#define DW_SOLVER_ERROR_ESTIMATE_H

/* ---- The sum over m on a circular orbit (circular/modes.c, m_range.c, layout.c) ---- */

/* A mode up to this m has its error measured, if it stays over budget, or if its one-sided torques
 * add up to more than both LEAST_TORQUE and FACTOR times dw_one_sided_torque. */
#define DW_LAST_SUSPECT_MODE 3
#define DW_LEAST_SUSPECT_TORQUE 0.3
#define DW_SUSPECT_FACTOR 5

/* It is solved again so many times, each more finely by the second value. Its error is the third
 * value times the largest of its own estimate, and the differences that the errors of those tries
 * do not explain. */
#define DW_MEASURING_TRIES 3
#define DW_MEASURING_REFINEMENT 0.2
#define DW_SUSPECT_MARGIN 3

/* The size of a range's coefficient includes this part of the one before it. */
#define DW_RANGE_NEIGHBOUR_WEIGHT 0.4

/* The least error of a smooth range's sum, over its last coefficients. */
#define DW_SMOOTH_RANGE_ERROR 0.05

/* Below this b the last range begins later, as 1 / b. The sound speed then cuts the torque off well
 * before the softening does, and the coefficients of one range would hide its error. */
#define DW_LITTLE_SOFTENING 0.5

/* ---- The harmonics of the source (source/) ---- */

/* The angles need this many e-folds fewer than the radii. */
#define DW_ANGLES_FEWER_E_FOLDS 5.5

/* Under each mode's own window, the angles grow by this many e-folds over the e-folds of accuracy.
 */
#define DW_ANGLE_GRADING 0.97

/* The error of a torque over the relative size of a series' last terms. Those are two, and one more
 * for each PER_JUDGED terms. */
#define DW_SOURCE_ERROR 5
#define DW_SOURCE_TERMS_PER_JUDGED 16

/* ---- The phase of a wave, and the blend of two ends (ode/rules.c) ---- */

/* Points of the rule for a wave's phase. Below the default tolerance it takes more. */
#define DW_PHASE_POINTS 32

/* The error that this rule leaves in the weights of two blended ends, over the tolerance. */
#define DW_BLEND_ERROR 1e-3

/* ---- The cells of a spectral path (ode/kernel/lay_path.c) ---- */

/* A path has stopped approaching the source's branch points this many of their heights before the
 * orbit. */
#define DW_ABREAST_HEIGHTS 0.2

/* ---- The error of one mode (ode/kernel, circular/kernel) ---- */

/* A cell's error over the square of its highest Legendre coefficient. */
#define DW_CELL_ERROR 0.25

/* A cell of the arc counts this much more: with two singular points near, its coefficients fall
 * slowly. */
#define DW_ARC_ERROR_WEIGHT 3

/* The relative error that a cell adds to the solution by rounding. */
#define DW_CELL_ROUNDING 1e-15

/* The error of a radius, in units of the last place. */
#define DW_RADIUS_ROUNDING 0.3

/* The weight of the rounding error that is measured in the vorticity at corotation. */
#define DW_VORTICITY_ROUNDING 2

/* At a radiative end, the error is the last correction plus this part of the one before. */
#define DW_PREVIOUS_CORRECTION_WEIGHT 0.1

/* What the panel fails to resolve, over its highest Chebyshev coefficient. That includes the second
 * value times the one before it. */
#define DW_PANEL_ERROR 0.1
#define DW_PANEL_NEIGHBOUR_WEIGHT 0.1

/* A coefficient below this part of the value is rounding, which the corrections do show. */
#define DW_PANEL_ROUNDING 3e-12

/* The relative error of an open end's flux, over the mode's accuracy. */
#define DW_OPEN_END_ERROR 0.1

/* ---- Smoothing a table (smoothing/) ----
 *
 * Widths are in ln r. */

/* A change of the fit counts at all rows within this many of its widths, or scale heights. */
#define DW_CHANGE_REACH_WIDTHS 1.5
#define DW_CHANGE_REACH_HEIGHTS 4

/* It is weighted by this power of 1 + width / thickness. Above 1, the fit of a kink or a jump stops
 * growing near a scale height. Below 1.5, that of pure noise goes on growing. */
#define DW_WIDTH_PENALTY 1.25

/* ---- Three dimensions (three_d/). The tables of the levels are in level.c, hermite.c and
 * polytrope.c. ---- */

/* A mode's error grows by up to this factor when a finer level disagrees with it. */
#define DW_STALLED_ERROR 2

/* The usual inner end. With a cold edge, it leaves this share of the way from the last Lindblad
 * resonance to the edge. Otherwise it lies at this share of a, or where it leaves this share of the
 * way from the edge to the singular point. */
#define DW_COLD_END_SHARE 0.15
#define DW_INNER_END_SHARE 0.1
#define DW_PAST_EDGE_SHARE 0.5

/* It lies further in, at this share of the radius of the innermost resonance, if that has more than
 * the second value as its torque. */
#define DW_RESONANCE_END_SHARE 0.4
#define DW_LEAST_RESONANCE_TORQUE 1e-3

/* A path ends where its waves have grown long again: their radians per e-fold, over m, are below
 * both this share of their peak and this number. */
#define DW_FADED_WAVE_SHARE 0.9
#define DW_FADED_WAVE_RADIANS 4

/* A Lindblad resonance past rough gas has the torque TORQUE ((m +- SHIFT) h0)^2 times its density,
 * with the upper sign outside the orbit. */
#define DW_RESONANCE_TORQUE 8.5
#define DW_RESONANCE_SHIFT 0.8

/* A closing cell needs waves of this many radians per e-fold in radius, and finds the slow solution
 * in this many iterations. */
#define DW_LEAST_CLOSING_RADIANS 7
#define DW_CLOSING_ITERATIONS 3

/* The error of the end terms where the sampling of n begins, over the part that their curvature
 * gives. */
#define DW_END_TERMS_ERROR 0.3

/* With only direct components, those left out add up to this many times the last whole term. */
#define DW_TERMS_LEFT_OUT 2

/* The sum's error is at least this share of the tolerance. Where two levels agree better than that,
 * they often share an error. */
#define DW_LEAST_3D_ERROR 0.2

/* The error of the integral over m, over the mean share of its last two Legendre terms. */
#define DW_MODE_INTEGRAL_ERROR 0.25

/* ---- Eccentric orbits (eccentric/) ---- */

/* The strip of the motion in the mean anomaly, over that in xi times the rate at the periapsis. */
#define DW_ANOMALY_STRIP 0.67

/* The room for the arc is at most this many radians of the wave. The arc's radius is this multiple
 * of the room, times the sixth root of the accuracy, up to the last value. */
#define DW_FITTED_ARC_RADIANS 2.5
#define DW_FITTED_ARC_SHARE 1.2
#define DW_WIDEST_FITTED_ARC 0.35

/* The source's e-folds at a radiative end, over those of the accuracy. */
#define DW_SOURCE_RADIANS_PER_E_FOLD 1.2

/* Waves beyond an end, and errors in the table of the source, change the modes with either sign. So
 * where only the sum over n is wanted, the end needs this share of those e-folds, and the table may
 * be this much rougher. That saves a third of the time. The error of such a sum is then the last
 * value times that which its modes show. */
#define DW_SUM_SOURCE_RADIANS 0.5
#define DW_SUM_SOURCE_ROUGHNESS 7.5
#define DW_SUM_ERROR 2

/* The errors of the arc's fit, and of the source beyond an end, over a mode's accuracy. */
#define DW_UNSEEN_ERROR 0.25

/* E-folds beyond those of the accuracy: for the range of n, for a panel's series in radius, and for
 * the integral over angles. */
#define DW_N_RANGE_E_FOLDS 1
#define DW_HARMONICS_E_FOLDS 2
#define DW_ANGLE_E_FOLDS 3

/* A panel spans at most this many of the background's scale lengths. */
#define DW_HARMONICS_SCALE_LENGTHS 6

/* The error that the harmonics leave in a mode, over their accuracy. */
#define DW_HARMONICS_ERROR 0.1

/* Far out in n, a mode's amplitude falls with the harmonics of the motion, and by this share of the
 * rate at which its sound waves get too short for the source. */
#define DW_TAIL_SOUND_SHARE 0.6

/* The modes past the outermost, over their geometric series. */
#define DW_TAIL_OF_TERMS 0.55

/* The errors of different m seldom have one sign. That of their sum is this multiple of the root of
 * the squares of those that their modes show. */
#define DW_INDEPENDENT_M_ERROR 2.0

/* At the default tolerance, every m is solved up to IRREGULAR_M (1 + e) M / (b
 * h0^H0_POWER (1 + M)^MACH_POWER), where M = e / h0. */
#define DW_IRREGULAR_M 9.3
#define DW_IRREGULAR_MACH_POWER 0.75
#define DW_IRREGULAR_H0_POWER 0.25

/* Past those, the step between solved m grows by at most this much with each m. */
#define DW_M_STEP_GROWTH 0.35

/* The error of the m between two solved ones, over the last two terms of their polynomial. */
#define DW_BETWEEN_M_ERROR 2.0

/* ---- The supersonic limit (asymptotic/) ----
 *
 * They are fitted to 3,000 sums of modes, and then scaled so that the error covers 98% of them. The
 * relative error of `radial` is the root of the sum of five squares. */

/* Two are for waves that meet the secondary again, and have the factor <turn>^(1/4): a constant,
 * and a multiple of e^2. */
#define DW_ECHO_ERROR 0.1
#define DW_ECHO_ERROR_PER_E2 1.3

/* One is a peak at the resonance of the apoapsis. Its width is in sound speeds. */
#define DW_RESONANCE_ERROR 0.17
#define DW_RESONANCE_WIDTH 3.0

/* The factors of <mu^4>, and of the rms of the softening length over the density's scale length.
 * The inner edge counts as such a change. */
#define DW_TRANSONIC_ERROR 11.5
#define DW_GRADIENT_ERROR 2.6

/* The error of `torque` over that of `radial`. */
#define DW_LIMIT_TORQUE_ERROR 0.43

/* The error is at least this part of the distance between a softened sum and its own limit. */
#define DW_DEPARTURE_ERROR 0.5

#endif
