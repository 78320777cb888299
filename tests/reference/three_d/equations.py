"""The equations of all vertical components of one mode, and the terms that couple them.

A field has a first axis for its components in the basis, and then the axes of r.
"""

from dataclasses import dataclass

import numpy as np

from ..equations import Mode


def first_axis(values, gas):
    return np.reshape(values, (-1,) + (1,) * np.ndim(gas.r))


def times(matrix, field):
    """Apply a matrix of the basis to a field."""
    return np.tensordot(matrix, field, 1)


@dataclass(frozen=True)
class StratifiedMode(Mode):
    """In its coefficients, the axis for n comes before those of r."""

    damping: np.ndarray  # δ_n/u^t

    def delta(self, gas):
        return gas.u[0] * first_axis(self.damping, gas)

    def sigma_and_k(self, gas):
        sigma = super().sigma_and_k(gas)[0] + self.delta(gas)
        return sigma, (self.m - sigma * gas.L) / gas.N

    def coefficients_in(self, gas):
        local, (sigma, _) = super().coefficients_in(gas), self.sigma_and_k(gas)
        local.C[1, 0] -= first_axis(self.field.basis.eigenvalues, gas) / (gas.H**2 * sigma)
        return local

    def second_solve(self, gas, local, y):
        """Return S and t of the second solve, from the coefficients and solution of the first."""
        return self.coupling(gas, local.Phi, y), local.t

    def coupling(self, gas, Phi, y):
        """Return the terms of first order in the thickness. With γ ≠ 1 or θ = 1 see Eq. (40)."""
        (eta, V), (sigma, k), basis = y, self.sigma_and_k(gas), self.field.basis
        J, eigenvalues = basis.J, first_axis(basis.eigenvalues, gas)

        # At the height ζ, the true σ is that of the first solve minus K₂ ζ² + K₀.
        K2 = self.m * (gas.shear + gas.polytropic_shear)
        K0 = self.delta(gas) - self.m * gas.polytropic_shear

        def lag(v):
            return K2 * times(basis.B, v) + K0 * v

        U = (gas.z * V + k * eta) / sigma  # the velocity along the flow
        Z = -eta / (sigma * gas.H)  # the vertical velocity is i Σ Z_n e_n′
        buoyancy = self.disk.theta * gas.entropy_gradient * gas.c2 * V / (sigma * gas.H)
        U2 = (gas.z_v * times(J, Z) + lag(U)) / sigma
        vertical_force = times(J.T, gas.f_v * U - buoyancy)
        Z2 = (vertical_force + K2 * times(basis.J2, Z) + K0 * eigenvalues * Z) / sigma
        compression = (K2 * times(basis.M2, eta - Phi) + K0 * times(basis.M, eta - Phi)) / gas.c2
        S_eta = gas.flaring * times(J, eta) + gas.f * U2 + gas.g_rr * lag(V)
        S_V = Z2 / gas.H - gas.flaring * times(J.T, V) - k * U2 - compression
        return np.array([S_eta, S_V])
