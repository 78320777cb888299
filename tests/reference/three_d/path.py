"""The path in r: a V with a flat top, in ln(r − r_cold).

The field has a kink at r = a, so the path touches the real axis there. Everywhere else it lies
above the axis, where the outgoing waves decay.
"""

import numpy as np
from scipy.optimize import brentq

from ..path import INNER, OUTER
from ..spacetime import Newtonian

FIELD_DECAY = 20  # e-folds of the field, after which a mode needs no more cells


def _inner_end(disk):
    a, spacetime, r_cold = disk.a, disk.spacetime, disk.background.r_cold
    if isinstance(spacetime, Newtonian):
        return 0.1 * a
    if not r_cold:  # the disk is continued through the ISCO
        return max(0.1 * a, (spacetime.isco() + spacetime.photon_orbit()) / 2)

    def detuning(r):
        """This is zero at the inner Lindblad resonance of m = 1, without pressure."""
        orbit = spacetime.flow(r, P=0, dP=0)
        epicyclic_frequency = np.sqrt(max(orbit.f * orbit.z / orbit.g_rr, 0)) / orbit.u[0]
        return orbit.Omega - epicyclic_frequency - disk.Omega_a

    return r_cold + 0.15 * (brentq(detuning, r_cold, a) - r_cold)


class Path:
    """The edges of the cells. They serve every m and n."""

    def __init__(self, disk, corotation, resolution):
        self.a, r_cold = disk.a, disk.background.r_cold
        span = disk.a - r_cold
        clearance = max(corotation.offset, corotation.spread)
        self.shortest = min(clearance / 3, resolution.tip * corotation.H)

        def arm(end, side):
            """Return ln((r − r_cold)/span), from one end towards the orbit."""
            x = [abs(np.log((end - r_cold) / span))]
            while x[-1] * span > self.shortest:
                over_corotation = 0.25 < side * (corotation.r - disk.a) / (x[-1] * span) < 2.5
                ratio = np.sqrt(resolution.ratio) if over_corotation else resolution.ratio
                x.append(max(x[-1] / ratio, x[-1] - resolution.widest))
            x = np.array(x)
            return side * x + 1j * np.minimum(resolution.slope * x, resolution.top)

        inner, outer = arm(_inner_end(disk), INNER), arm(disk.edges[1], OUTER)
        self.edges = r_cold + span * np.exp(np.concatenate([inner, [0], outer[::-1]]))

    def of_mode(self, m):
        """Return the edges of the cells that begin before the field of mode m has decayed."""
        distance = np.abs(np.log(np.abs(self.edges) / self.a))
        reach = max(FIELD_DECAY / m, 10 * self.shortest / self.a)
        cells = np.flatnonzero(np.minimum(distance[:-1], distance[1:]) < reach)
        return self.edges[cells[0] : cells[-1] + 2]
