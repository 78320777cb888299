"""The torque of the solution without oscillation, between an end of the path and the edge.

Without cooling that solution is real, and has no torque.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial import chebyshev

from ..boundaries import DERIVATIVE, POINTS, TO_SERIES, edge, panel_half_width, slow_solution
from ..equations import Mode
from ..path import radii_at_phases

SWEEPS = 6


def _pieces(mode, side, start):
    """Return the middles and lengths of pieces from `start` to the edge, and their half-widths.

    A half-width is that of a panel around the middle. A short last piece still has a whole panel,
    because derivatives on a narrow one would be noise.
    """
    end = edge(mode, side)
    (resonance,) = radii_at_phases(mode, end, [0.1])
    r, pieces = start, []
    while side * (end - r) > 0:
        step = 1.3 * panel_half_width(mode.disk, r, resonance)
        length = min(step, abs(end - r))
        middle = r + side * length / 2
        pieces.append((middle, length, panel_half_width(mode.disk, middle, resonance)))
        r += side * step
    return np.transpose(pieces)


def slow_torque(mode, side, start):
    """Return ∫ Im(t0 + t·y) dr from `start` to the edge."""
    if side * (edge(mode, side) - start) <= 0:
        return 0.0
    middle, length, half_width = _pieces(mode, side, start)
    dr = half_width[:, np.newaxis]
    gas = mode.disk.gas(middle[:, np.newaxis] + dr * POINTS)
    local = mode.coefficients_in(gas)

    # Solve for (W, V), since η − Φ has no digits left where c_s vanishes. Their source is
    # S + C (Φ, 0) − (Φ′, 0), from which 1/c² and the cooling cancel, so they are left out of it.
    stiff = Mode.coefficients_in(mode, replace(gas, c2=np.inf))
    S = dr * (stiff.S + stiff.C[:, 0] * local.Phi)
    S[0] -= local.Phi @ DERIVATIVE.T
    density = (local.t * slow_solution(dr * local.C, S, DERIVATIVE, SWEEPS)).sum(axis=0).imag

    series, x = chebyshev.chebint(TO_SERIES @ density.T), length / (2 * half_width)
    high, low = (chebyshev.chebval(it, series, tensor=False) for it in (x, -x))
    return half_width @ (high - low)
