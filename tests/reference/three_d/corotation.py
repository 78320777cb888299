"""Where corotation is, and the damping that moves its singular points away from the path."""

import numpy as np
from scipy.optimize import brentq

LEAST_SPREAD = 1e-5  # in scale heights


class Corotation:
    """Everything here is taken at r = a."""

    def __init__(self, disk, factor_on_spread=1):
        a, gas = disk.a, disk.gas(disk.a)
        bracket = max(disk.edges[0], 0.6 * a), 1.3 * a
        self.a, self.H = a, gas.H
        self.r = brentq(lambda r: disk.gas(r).Omega - disk.Omega_a, *bracket, xtol=1e-14)
        self.offset = abs(self.r - a)  # x_c
        self.shear_rate = (gas.f - gas.z) / (gas.N * gas.u[0])  # |Ω′|

        # d_c: vertical shear moves corotation by this much over one scale height.
        spread = abs(disk.background.profile(a).q) * gas.c2 / (2 * a * gas.f * (gas.f - gas.z))
        if disk.theta:  # adiabatic gas has no jump to smooth where r_c crosses a
            spread = 4e-3 * gas.H**2 / a
        self.spread = max(factor_on_spread * spread, LEAST_SPREAD * gas.H)

        # An inertial wave has the phase ν_n ln|r − r_c|, with ν_n = √n/m times this.
        self.winding = np.sqrt(abs(gas.f * gas.z)) / (gas.u[0] * self.shear_rate * gas.H)

    def damping(self, m, n, slope, growth):
        """Return δ_n/u^t. In adiabatic gas, λ_n stands for n.

        The first part belongs to the model: it keeps corotation at least d_c from the secondary.
        The second holds the growth of inertial waves along a path of this slope to exp(growth).
        """
        e_folds = slope * np.sqrt(n) * self.winding / m
        excess = 1 - growth / np.maximum(e_folds, growth)
        of_model = max(self.spread - self.offset, 0)
        of_path = slope * (self.offset + 0.3 * self.H**2 / self.a) * excess
        return 1j * m * self.shear_rate * (of_model + of_path)
