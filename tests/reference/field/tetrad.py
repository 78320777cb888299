"""The field whose components are constant in the frame of zero angular momentum: Eq. (9)."""

import numpy as np

from .distance import LeadingOrderField
from .harmonics import metric_at_orbit


def rapidity(flow):
    return np.arctanh(flow.L / flow.N)


class Tetrad(LeadingOrderField):
    def __init__(self, disk, softening):
        super().__init__(disk, softening, *metric_at_orbit(disk))
        self.secondary = disk.spacetime.flow(disk.a, P=0, dP=0)  # it feels no pressure

    def components(self, gas):
        beta = 2 * (rapidity(gas) - rapidity(self.secondary))
        return np.cosh(beta), np.sinh(beta), 2 + np.cosh(beta)
