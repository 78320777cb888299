"""The field to next order in the distance, of a secondary on any equatorial geodesic.

docs/physics.md gives its formulas for a circular orbit, and docs/eccentric.md for others.
"""

import numpy as np

from .harmonics import Harmonics, metric_at_orbit


def _frame(kerr, r):
    """Return R = √g_φφ, the proper radial distance l, dR/dl, and the shear K of the frame."""
    g, dg, _ = kerr.metric(r)
    root, R = np.sqrt(kerr.delta(r)), np.sqrt(g[2])
    d_omega = (g[1] * dg[2] - dg[1] * g[2]) / g[2] ** 2
    return R, kerr.proper_radius(r), dg[2] * root / (2 * R * r), g[2] * d_omega / (2 * r)


def covariant_components(disk, softening, secondary, r, psi):
    """Return Φ, h_nu, h_⊥ and h_ru. `secondary` is its radius, v^t, v^r and v_φ."""
    kerr, gas, (r_s, v_t, v_r, L) = disk.spacetime, disk.gas(r), secondary
    R, length, _, _ = _frame(kerr, r)
    R_s, length_s, J, K = _frame(kerr, r_s)
    U0, U1, U2 = np.sqrt(kerr.delta(r_s)) * v_t / R_s, np.sqrt(kerr.g_rr(r_s)) * v_r, L / R_s
    cos, sin, dl = np.cos(psi), np.sin(psi), length - length_s
    d = 2 * r_s * dl / (r + r_s)

    along_motion = U1 * (dl - J * R * (1 - cos)) + R * (U2 - K * U0 * d) * sin
    s = np.sqrt(softening**2 + dl**2 + 2 * R * R_s * (1 - cos) + along_motion**2)
    v0 = U0 - K * U2 * d - R_s * K * U1 * sin
    v1 = U1 * cos + (J * U2 - R_s * K * U0) * sin
    v2 = U2 * cos - J * U1 * sin - K * U0 * d
    Du, Dn = (v2 * gas.L - v0 * gas.N) / R, (v2 * gas.N - v0 * gas.L) / R
    h_perp, h_ru = 2 * (3 + 2 * Dn**2 + 2 * v1**2), 4 * np.sqrt(gas.g_rr) * v1 * Du
    return np.array([1 - 2 * Du**2, 4 * Du * Dn, h_perp, h_ru]) / s


class Covariant:
    """The field of a circular orbit."""

    def __init__(self, disk, softening):
        self.disk, self.softening = disk, softening
        self.harmonics = Harmonics(self.components, disk, softening, *metric_at_orbit(disk))
        self.width = self.harmonics.width

    def harmonic(self, gas, m):
        return self.harmonics(gas.r, m)

    def components(self, r, psi):
        orbit = self.disk.spacetime.flow(self.disk.a, P=0, dP=0)
        secondary = self.disk.a, orbit.u[0], 0, orbit.L
        return covariant_components(self.disk, self.softening, secondary, r, psi)
