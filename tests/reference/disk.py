"""The unperturbed disk: Eqs. (2) and (3)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from .background import Background
from .spacetime import Flow, Kerr, Newtonian

COLD_MARGIN = 1e-4  # relative: the slopes are infinite at r_cold itself


@dataclass(frozen=True)
class Gas(Flow):
    """The state of the gas at the radii r, with its rotation."""

    r: np.ndarray
    epsilon: np.ndarray
    w: np.ndarray  # enthalpy density
    c2: np.ndarray  # squared speed of sound waves
    P: np.ndarray  # pressure gradient over w
    density_gradient: np.ndarray  # ε′/w
    entropy_gradient: np.ndarray  # 𝒜


@dataclass(frozen=True)
class Disk:
    spacetime: Kerr | Newtonian
    background: Background
    a: float
    h0: float
    gamma: float
    theta: int  # 1 for adiabatic gas, 0 for locally isothermal gas

    @property
    def Omega_a(self):
        """Ω•, the frequency of a circular orbit of radius a."""
        return self.spacetime.orbital_frequency(self.a)

    @property
    def Gamma0(self):
        """The unit of torque."""
        return self.a**4 * self.Omega_a**2 / self.h0**2

    @property
    def edges(self):
        inner = self.background.r_cold * (1 + COLD_MARGIN) or self.spacetime.inner_edge(self.a)
        return inner, 5 * self.a

    def cs2(self, profile):
        """Return c_s², the squared isothermal sound speed."""
        return (self.h0 * self.a * self.Omega_a) ** 2 * profile.temperature

    def pressure_gradient(self, r, profile):
        """Return P and P′."""
        p, q, cs2 = profile.p, profile.q, self.cs2(profile)
        inertia, inertia_slope = self.spacetime.inertia(cs2)
        scale = cs2 / (r * inertia)
        dscale = -scale / r * (1 + q - q * cs2 * inertia_slope / inertia)
        return -(p + q) * scale, -(p + q) * dscale - (profile.dp + profile.dq) * scale

    def gas(self, r):
        return self.gas_with(r, self.background.profile(r))

    def gas_with(self, r, profile):
        cs2, (P, dP) = self.cs2(profile), self.pressure_gradient(r, profile)
        inertia, _ = self.spacetime.inertia(cs2)
        c2, density_gradient = self.gamma * cs2, -profile.p / (r * inertia)
        return Gas(
            **vars(self.spacetime.flow(r, P, dP)),
            r=r,
            epsilon=profile.density,
            w=profile.density * inertia,
            c2=c2,
            P=P,
            density_gradient=density_gradient,
            entropy_gradient=density_gradient - P / c2,
        )


@cache
def corotation(disk, pattern_speed):
    """Return the radius at which the gas turns at `pattern_speed`."""
    return brentq(lambda r: disk.gas(r).Omega - pattern_speed, *disk.edges, xtol=1e-14)
