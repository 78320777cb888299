"""The unperturbed disk with its vertical structure. Adiabatic gas has Eq. (39)."""

from dataclasses import dataclass, replace

import numpy as np

from ..disk import Disk, Gas
from ..spacetime import dot


@dataclass(frozen=True)
class Column(Gas):
    """A column of gas, with the density integrated over height and the midplane's rotation.

    c2 is the column's pressure over ε. Only in isothermal gas is that the squared speed of sound.
    """

    H: np.ndarray  # proper scale height
    flaring: np.ndarray  # Λ = (H/r)′/(H/r)
    shear: np.ndarray  # D: at the height ζ the gas turns at Ω + (D ζ² + D_γ (ζ² − 1))/u^t
    polytropic_shear: np.ndarray  # D_γ
    f_v: np.ndarray  # ζ f_v is the Coriolis frequency that couples vertical motion to the flow
    z_v: np.ndarray  # ζ z_v is the vorticity that does so


@dataclass(frozen=True)
class StratifiedDisk(Disk):
    def gas(self, r):
        profile, gravity = self.background.profile(r), self.spacetime.log_vertical_gravity(r)
        c2 = self.cs2(profile)
        H = np.sqrt(c2) * np.exp(-gravity[0] / 2)
        F, dF = -(profile.q + gravity[1]) / 2, -(profile.dq + gravity[2] / r) / 2  # F = r H′/H

        # The density in the midplane is that of the column over H.
        midplane = self.gas_with(r, replace(profile, p=profile.p + F, dp=profile.dp + dF))
        density_gradient = -profile.p * midplane.epsilon / (r * midplane.w)

        j, dj = self.spacetime.metric_off_plane(r)
        flaring, u, f, N = (F - 1) / r, midplane.u, midplane.f, midplane.N
        shear = (c2 * flaring - (H / r) ** 2 * dot(dj, u, u) / 2) / (f * N)
        polytropic_shear = -(1 - 1 / self.gamma) * midplane.P / (2 * f * N)
        f_v = 2 * H * dot(j, midplane.n, u) / r**2
        return Column(
            **vars(midplane) | {"c2": c2, "density_gradient": density_gradient},
            H=H,
            flaring=flaring,
            shear=shear,
            polytropic_shear=polytropic_shear,
            f_v=f_v,
            z_v=f_v + 2 * N * (shear + polytropic_shear) / H,
        )
