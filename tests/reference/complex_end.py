"""The end of a path that lies above the real axis, where the outgoing wave decays.

`centre` is the radius from which the path measures its angle.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial import chebyshev

from .boundaries import DERIVATIVE, POINTS, TO_SERIES, End, slow_solution

SHORT_WAVES = 50  # the least |r² det C| at which the solution without oscillation is used

# The weights that integrate values at POINTS from −1 to 1.
WEIGHTS = chebyshev.chebval(1, chebyshev.chebint(TO_SERIES, lbnd=-1))


def _outgoing_eigenvalue(C, r, side, centre):
    """Return the eigenvalue of the wave that decays away from the orbit and upward."""
    return min(np.linalg.eigvals(C), key=lambda it: (it * (r - centre) * (side + 0.5j)).real)


def decaying_end(C, slow, r, side, centre=0):
    """Return the condition that y − slow is the outgoing wave, for the matrix C at r."""
    row = np.array([_outgoing_eigenvalue(C, r, side, centre) - C[0, 0], -C[0, 1]])
    return End(r, row, row @ slow, slow, beyond=np.zeros(2))


def closed_end(coefficients, r, side, centre=0):
    """Return the condition at r, and the torque on a leg from there down to the real axis.

    The solution without oscillation has no torque density on the real axis. It has one off the
    axis, so its integral must end on the axis. The torque of what is left of the wave is
    Im(beyond·(y − slow)). Both are left out where the waves are long.
    """
    foot = centre + abs(r - centre)
    half = (r - foot) / 2
    leg = coefficients(foot + half * (1 + POINTS))
    C = np.moveaxis(leg.C, -1, 0)
    if np.abs((r - centre) ** 2 * np.linalg.det(C)).min() < SHORT_WAVES:
        return decaying_end(C[-1], np.array([leg.Phi[-1], 0]), r, side, centre), 0.0

    slow = slow_solution(leg.C, leg.S, DERIVATIVE / half, sweeps=3)
    upward = half * WEIGHTS @ (leg.t0 + (leg.t * slow).sum(axis=0))
    beyond = -side * leg.t[:, -1] / _outgoing_eigenvalue(C[-1], r, side, centre)
    end = decaying_end(C[-1], slow[:, -1], r, side, centre)
    return replace(end, beyond=beyond), -side * upward.imag
