"""The paper's field, whose lower components are constant: Eq. (8)."""

import numpy as np

from ..spacetime import dot, lower
from .distance import LeadingOrderField
from .harmonics import metric_at_orbit


class Coordinate(LeadingOrderField):
    def __init__(self, disk, softening):
        super().__init__(disk, softening, *metric_at_orbit(disk))
        kerr, a = disk.spacetime, disk.a
        g = kerr.metric(a)[0]
        v_t, v_phi = lower(g, kerr.four_velocity(a, disk.Omega_a))
        self.H = g + 2 * np.array([v_t * v_t, v_t * v_phi, v_phi * v_phi])
        self.A = kerr.g_rr(a)

    def components(self, gas):
        H, u, n = self.H, gas.u, gas.n
        return dot(H, u, u), dot(H, n, u), dot(H, n, n) + self.A / gas.g_rr + 1
