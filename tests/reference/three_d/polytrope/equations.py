"""The terms of Eq. (40) that differ from those of isothermal gas.

M/c² takes the place of 1/c². In the force 𝒜Φ and its torque, the softened Φ̃ takes the place of Φ,
and the second solve restores the terms of first order in 𝒜 (Φ − Φ̃).
"""

from dataclasses import dataclass

import numpy as np

from ..equations import StratifiedMode, first_axis, times


@dataclass(frozen=True)
class PolytropeMode(StratifiedMode):
    def coefficients_in(self, gas):
        """C holds only the diagonal of M. `coupled` adds the rest."""
        local, (sigma, _) = super().coefficients_in(gas), self.sigma_and_k(gas)
        M, Phi, scale = self.field.basis.M, local.Phi, self.scale(gas)
        compression = (Phi - times(M, Phi)) / gas.c2  # what M adds to h_⊥/2 − Φ/c²
        force = gas.entropy_gradient * (self.field.softened_potential(gas, self.m) - Phi)
        local.C[1, 0] += sigma * first_axis(np.diag(M) - 1, gas) / gas.c2
        local.S[:] += force, sigma * compression
        local.t0[:] -= scale * compression * Phi
        local.t[:] += scale * compression, -scale * force / sigma
        return local

    def coupled(self, gas, C):
        """Return the matrix for all components of η, followed by all those of V."""
        M, (sigma, _) = self.field.basis.M, self.sigma_and_k(gas)
        whole = np.einsum("abi...,ij->aibj...", C, np.eye(len(M)))
        whole[1, :, 0] += np.einsum("i...,ij->ij...", sigma / gas.c2, M - np.diag(np.diag(M)))
        return whole.reshape(2 * len(M), 2 * len(M), *np.shape(gas.r))

    def second_solve(self, gas, local, y):
        """The problem is symmetric, so twice the missing force stands for it and for its torque."""
        (S, t), (sigma, _) = super().second_solve(gas, local, y), self.sigma_and_k(gas)
        A, softened = gas.entropy_gradient, self.field.softened_potential(gas, self.m)
        S[0] += 2 * A * (local.Phi - softened)
        return S, np.array([t[0], t[1] + self.scale(gas) * A * softened / sigma])
