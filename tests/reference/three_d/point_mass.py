"""The field of the secondary with no softening, by mode m.

The distance from the secondary is s, with s² = ℓ² + 2Q (1 − cos Ψ) + a r cos²ϑ. 1/s is an
integral over τ of the Gaussians exp(−τ s²/Q), whose harmonics in Ψ are known.
"""

import numpy as np
from scipy.special import ive

from ..field.tetrad import tetrad_components
from ..spacetime import dot

STEP = 0.2  # of the trapezoid rule in ln τ
LARGEST_BESSEL = 1e8  # beyond this τ the Bessel function is replaced by its limit
LARGEST_ORDER = 1e6  # from this m on, the Bessel function underflows up to that τ


def _ring(m, tau):
    """Return harmonic m of exp(−2τ (1 − cos Ψ)). m need not be an integer."""
    ring, near = np.empty_like(tau), tau < LARGEST_BESSEL
    ring[near] = ive(m, 2 * tau[near]) if m < LARGEST_ORDER else 0
    ring[~near] = np.exp((0.25 - m**2) / (4 * tau[~near])) / np.sqrt(4 * np.pi * tau[~near])
    return ring


def nodes_in_tau(gap):
    """Return the nodes that serve these values of ℓ²/Q. A smaller gap only adds to them."""
    return np.exp(np.arange(-12, np.log(25 / np.min(gap.real)), STEP))


def weights_in_tau(m, tau):
    """With these weights, the sum of exp(−τ (gap + thickness ζ²)) is harmonic m of √Q/s."""
    return STEP * np.sqrt(tau / np.pi) * _ring(m, tau)


class NewtonianPointMass:
    def __init__(self, disk):
        self.disk = disk

    def Q(self, r):
        return self.disk.a * r

    def components(self, gas):
        """Return H_uu, H_nu and H_⊥."""
        return 1, 0, 0

    def length(self, r):
        """Return ℓ."""
        spacetime = self.disk.spacetime
        return spacetime.proper_radius(r) - spacetime.proper_radius(self.disk.a)

    def gap_and_thickness(self, gas):
        """Return the two terms of s²/Q at Ψ = 0, which is gap + thickness ζ²."""
        Q = self.Q(gas.r)
        return self.length(gas.r) ** 2 / Q, self.disk.a * gas.H**2 / (gas.r * Q)


class KerrPointMass(NewtonianPointMass):
    def Q(self, r):
        a, kerr = self.disk.a, self.disk.spacetime
        (g, dg, _), secondary = kerr.metric(a), kerr.flow(a, P=0, dP=0)
        Q_a = g[2] + secondary.L**2
        power = a * (dg[2] / 2 + secondary.L * dot(dg, secondary.u, (0, 1))) / Q_a
        return Q_a * (r / a) ** power

    def components(self, gas):
        return tetrad_components(self.disk, gas)
