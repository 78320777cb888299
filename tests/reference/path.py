"""Where a mode's waves are, and a path in r that resolves them and avoids corotation."""

from itertools import pairwise

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq
from scipy.special import roots_legendre

INNER, OUTER = -1, 1
SAMPLES = 150
GAUSS_NODES, GAUSS_WEIGHTS = roots_legendre(200)


def _radii(mode, gap, end):
    """Return radii from `gap` beside corotation to `end`, closest near corotation and r_cold."""
    r_c, r_cold = mode.r_corotation, mode.disk.background.r_cold
    side = INNER if end < r_c else OUTER
    by_distance = r_c + side * np.geomspace(gap, abs(end - r_c), SAMPLES)[:-1]
    by_radius = r_cold + np.geomspace(by_distance[0] - r_cold, end - r_cold, SAMPLES)[1:]
    return np.sort(np.concatenate([by_distance, by_radius]))[::side]


def running_integral(rate, r):
    return np.abs(cumulative_trapezoid(rate, r, initial=0))


def k_r(mode, r):
    return np.sqrt(np.maximum(mode.k_r_squared(r), 0))


def radii_at_phases(mode, end, phases):
    """Return roughly where ∫ k_r dr from corotation reaches each phase, or else `end`."""
    r = _radii(mode, 1e-4 * mode.field.width, end)
    return np.interp(phases, running_integral(k_r(mode, r), r), r)


def phase(mode, r, largest):
    """Return ∫ k_r dr across the ascending radii r, accurately, or `largest` if that is less."""
    if running_integral(k_r(mode, r), r)[-1] > 2 * largest:
        return largest
    changes = np.flatnonzero(np.diff(mode.k_r_squared(r) > 0))
    turning_points = [brentq(mode.k_r_squared, r[i], r[i + 1], xtol=1e-14) for i in changes]

    # k_r goes as a square root at a turning point. As a function of this angle it is smooth.
    angle, total = np.pi / 2 * (GAUSS_NODES + 1), 0.0
    for low, high in pairwise([r[0], *turning_points, r[-1]]):
        nodes = low * (high / low) ** ((1 - np.cos(angle)) / 2)
        dr_dangle = nodes * np.log(high / low) * np.sin(angle) / 2
        total += np.pi / 2 * GAUSS_WEIGHTS @ (k_r(mode, nodes) * dr_dangle)
    return min(total, largest)


def inner_phase(mode, largest):
    """Return the phase from the inner edge to corotation, or `largest` if that is less."""
    return phase(mode, _radii(mode, 1e-4 * mode.field.width, mode.disk.edges[0])[::-1], largest)


def equal_steps(radians, r, radians_per_cell):
    """Return the edges of cells that span equal parts of `radians`, which is given at r."""
    cells = int(radians[-1] / radians_per_cell) + 1
    return np.interp(np.linspace(0, radians[-1], cells + 1), radians, r)


def half_circle(centre, radius):
    """Return the points between the two ends of a half-circle in the upper half-plane."""
    return centre + radius * np.exp(1j * np.linspace(np.pi, 0, 9)[1:-1])


def _r_singular(disk):
    return max(disk.background.r_cold, disk.spacetime.photon_orbit())


def leg(mode, gap, end, radians_per_cell):
    """Return the edges of the cells on the real axis, from `gap` beside corotation to `end`."""
    r = _radii(mode, gap, end)
    singular_points = 7 / np.abs(r - mode.r_corotation) + 7 / (r - _r_singular(mode.disk))
    rate = np.sqrt(np.abs(mode.k_r_squared(r))) + singular_points + mode.m / r
    return equal_steps(running_integral(rate, r), r, radians_per_cell)


def path(mode, low, high, radians_per_cell):
    """Return the edges of the cells from `low` to `high`.

    The path goes round corotation on a half-circle in the upper half-plane, which is the limit of
    no damping. The half-circle stays far from the singular points of the field.
    """
    r_c = mode.r_corotation
    room = r_c - _r_singular(mode.disk)
    radius = min(0.15 * mode.field.width, 0.3 * room / mode.m, 0.5 * (r_c - low))
    inner, outer = (leg(mode, radius, end, radians_per_cell) for end in (low, high))
    return np.concatenate([inner[::-1], half_circle(r_c, radius), outer])
