"""The secondary's field in the basis of a polytrope: Eq. (40)."""

from dataclasses import replace
from functools import cache

import numpy as np

from ...field.distance import source_terms
from ..point_mass import nodes_in_tau, weights_in_tau

SOFTENED_HEIGHT = 0.6  # Φ̃ is Φ at this ζ


class PolytropeField:
    """A field as in field/__init__.py. Each harmonic has a first axis for the components."""

    def __init__(self, point_mass, column):
        self.point_mass, self.column, self.basis = point_mass, column, column.basis
        self._gaussians = cache(self._gaussians)  # they serve every m

    def lowest(self):
        """Return the field of component 0 alone."""
        lowest = replace(self.column, basis=self.basis.lowest())
        return PolytropeField(self.point_mass, replace(lowest, projection=lowest.projection[:1]))

    def harmonic(self, gas, m):
        return source_terms(self._inverse_distance(gas, m)[:-1], *self.point_mass.components(gas))

    def softened_potential(self, gas, m):
        """Return Φ̃, which has only component 0."""
        inverse_distance = self._inverse_distance(gas, m)
        softened = np.zeros_like(inverse_distance[:-1])
        softened[0] = inverse_distance[-1]
        return source_terms(softened, *self.point_mass.components(gas))[0]

    def _inverse_distance(self, gas, m):
        """Return the components of harmonic m of 1/s, and last its value at SOFTENED_HEIGHT."""
        gap, thickness = self.point_mass.gap_and_thickness(gas)
        weights = weights_in_tau(m, nodes_in_tau(gap))
        by_radius = map(self._gaussians, np.ravel(gap), np.ravel(thickness))
        sums = np.transpose([it @ weights[: it.shape[1]] for it in by_radius])
        return sums.reshape(-1, *np.shape(gap)) / np.sqrt(self.point_mass.Q(gas.r))

    def _gaussians(self, gap, thickness):
        """Return the same of exp(−τ (gap + thickness ζ²)) at one radius, with a last axis for τ."""
        zeta = np.append(self.column.heights, SOFTENED_HEIGHT)
        values = np.exp(-np.outer(gap + thickness * zeta**2, nodes_in_tau(gap)))
        return np.vstack([self.column.projection @ values[:-1], values[-1]])
