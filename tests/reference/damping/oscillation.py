"""A small oscillation about a circular geodesic, and the field that it adds.

To leading order in h0 that is the change of the circular field when the secondary is displaced.
The oscillation has unit proper amplitude. Even n answer the radial one, and odd n the vertical one.
"""

from dataclasses import dataclass

import numpy as np

from ..field.distance import source_terms
from ..three_d.hermite import gaussians, normalisation


class Oscillation:
    def __init__(self, spacetime, a, vertical):
        self.orbit, self.vertical = spacetime.flow(a, P=0, dP=0), vertical
        kappa = np.sqrt(self.orbit.f * self.orbit.z / self.orbit.g_rr)
        nu = np.exp(spacetime.log_vertical_gravity(a)[0] / 2)
        self.proper_frequency = nu if vertical else kappa
        self.frequency = self.proper_frequency / self.orbit.u[0]
        self.action = self.proper_frequency / 2

    def k_times_swing(self, m, sign):
        """Return the wavenumber along the flow, times the epicycle's amplitude along it."""
        orbit, sigma = self.orbit, sign * self.proper_frequency
        return (m - sigma * orbit.L) / orbit.N * orbit.f / (np.sqrt(orbit.g_rr) * sigma)


@dataclass(frozen=True)
class Components:
    """The first solve needs nothing else of a basis. n need not be an integer."""

    eigenvalues: np.ndarray


@dataclass(frozen=True)
class DisplacedField:
    """The part of the field with ω = m Ω• + sign × frequency, up to a phase for each n."""

    point_mass: object
    oscillation: Oscillation
    sign: int
    basis: Components

    def harmonic(self, gas, m):
        tau, term, ratio = gaussians(self.point_mass, gas, m)
        every_n, log_ratio = self.basis.eigenvalues, np.log(ratio)

        def component(n, term):
            return normalisation(n) * (term * np.exp(n / 2 * log_ratio)).sum(axis=-1)

        if self.oscillation.vertical:  # d/dζ takes component n + 1 to n
            change = [np.sqrt(n + 1) * component(n + 1, term) / gas.H for n in every_n]
        else:
            length, Q = self.point_mass.length(gas.r), self.point_mass.Q(gas.r)
            radial = 2 * np.multiply.outer(length / Q, tau)  # −d ln(term)/dℓ
            term = term * (radial - self.oscillation.k_times_swing(m, self.sign))
            change = [component(n, term) for n in every_n]
        return source_terms(np.array(change) / 2, *self.point_mass.components(gas))
