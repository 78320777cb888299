"""The master equations of one mode, its torque density and its flux: Eqs. (10) and (12) to (14)."""

from dataclasses import dataclass

import numpy as np

from .disk import Disk, corotation


@dataclass(frozen=True)
class Coefficients:
    """y′ = C y + S and dT/dr = Im(t0 + t·y), for y = (η, V). The last axes are those of r."""

    C: np.ndarray
    S: np.ndarray
    t0: np.ndarray
    t: np.ndarray
    Phi: np.ndarray


@dataclass(frozen=True)
class Mode:
    """The perturbation that goes as exp(imφ − iωt). Torques and fluxes are in Γ0."""

    disk: Disk
    field: object
    m: int
    omega: float

    @property
    def r_corotation(self):
        return corotation(self.disk, self.omega / self.m)

    @property
    def multiplier(self):
        """The factor from the mode's wave action to the quantity that its result measures."""
        return self.m

    def source(self, gas):
        """Return Φ, h_nu, h_⊥ and X."""
        return self.field.harmonic(gas, self.m)

    def sigma_and_k(self, gas):
        """Return the frequency that the gas sees, and the wavenumber along the flow."""
        sigma = gas.u[0] * (self.omega - self.m * gas.Omega)
        return sigma, (self.m - sigma * gas.L) / gas.N

    def scale(self, gas):
        """Return the factor before the bracket of Eq. (12)."""
        return 4 * np.pi * self.multiplier * gas.r * gas.w / self.disk.Gamma0

    def coefficients(self, r):
        return self.coefficients_in(self.disk.gas(r))

    def coefficients_in(self, gas):
        r, theta = gas.r, self.disk.theta
        f, z, c2, A = gas.f, gas.z, gas.c2, gas.entropy_gradient
        sigma, k = self.sigma_and_k(gas)
        Phi, h_nu, h_perp, X = self.source(gas)

        # Eq. (10)
        C00 = f * k / sigma - A
        C01 = (f * z + theta * gas.P * A) / sigma - sigma * gas.g_rr
        C10 = sigma / c2 - k**2 / sigma
        C11 = -(1 / r + gas.density_gradient - theta * A + k * z / sigma)
        S = [A * Phi - z * h_nu + sigma * X, -sigma * Phi / c2 + k * h_nu + sigma * h_perp / 2]

        # Eq. (12)
        scale = self.scale(gas)
        compression = h_perp / 2 - Phi / c2
        t0 = -scale * compression * Phi
        t_eta, t_V = compression + h_nu * k / sigma, (h_nu * z - theta * Phi * A) / sigma - X
        t = scale * np.array([t_eta, t_V])
        return Coefficients(np.array([[C00, C01], [C10, C11]]), np.array(S), t0, t, Phi)

    def flux(self, r, y):
        """Return F at a real radius: Eq. (13)."""
        gas, (eta, V) = self.disk.gas(r), y
        sigma, _ = self.sigma_and_k(gas)
        return -self.scale(gas) / sigma * (V * np.conj(eta)).imag

    def k_r_squared(self, r):
        """Return the squared radial wavenumber: Eq. (14)."""
        gas = self.disk.gas(r)
        sigma, k = self.sigma_and_k(gas)
        return (sigma**2 * gas.g_rr - gas.f * gas.z) * self.compressibility(gas) - k**2 * gas.g_rr

    def compressibility(self, gas):
        """Return 1/c² of the waves."""
        return 1 / gas.c2
