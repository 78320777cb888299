"""The alpha and beta disks: Novikov-Thorne disks that radiation pressure holds up.

The library knows their shapes, which depend on the spin alone. This module gives them a physical
density. Far from the hole, the stress integrated over height is W = Ṁ Ω/2π, the flux from one face
is F = 3 Ṁ Ω²/8π, and the height is H = κ F/(c Ω²) = 1.5 mdot GM/c². The density follows from
W = 1.5 α Σ c², where c² is (H Ω)² in the alpha disk, and the gas pressure over the density in the
beta disk. Kocsis, Yunes & Loeb (arXiv:1104.2322) describe both.
"""

import copy
import math
from typing import Any, Literal

import numpy as np
from astropy import constants
from numpy.typing import ArrayLike, NDArray

from diskwake import units
from diskwake._records import Array
from diskwake.astro.disks.disk import Disk, radii
from diskwake.astro.flux import check_spin
from diskwake.fields import PARAMETERS
from diskwake.solver import isco, local_disk

Background = Literal["alpha_disk", "beta_disk"]

OPACITY = 0.0348
"""Of electron scattering, in m²/kg."""

_MOLECULAR_WEIGHT = 0.615  # of ionised gas, in proton masses
# With T⁴ = (κ Σ/2) F/σ in the midplane, the beta disk has 1.12e7 kg/m² at 10 M (for 1e6 solar
# masses, mdot = 1 and alpha = 0.1). Studies of EMRIs use 2e7 kg/m². This factor is not derived: it
# gives their value, so that results can be compared.
_BETA_CONVENTION = 16 / 9

_SAME_SPIN = 1e-9
_TABLE_RADII = np.geomspace(1.01, 1e5, 1200)  # in units of the ISCO's radius


class NovikovThorneDisk(Disk):
    """The result of `alpha_disk` or `beta_disk`.

    The solver computes its profile from the formulas. The columns of `Disk` hold samples of it.

    Attributes
    ----------
    background
        "alpha_disk" or "beta_disk".
    mass, chi, alpha
        As they were given.
    mdot
        The solver's accretion rate: the Eddington ratio divided by the efficiency.
    """

    mass: float

    def __init__(
        self, background: Background, mass: float, chi: float, mdot: float, alpha: float
    ) -> None:
        self.background, self.chi = background, check_spin(chi)
        self.mdot = units.number("mdot", mdot)
        self.mass, self.alpha = units.solar_masses("mass", mass), units.positive("alpha", alpha, "")
        rows = self._exact(isco(self.chi) * _TABLE_RADII, background)
        super().__init__(
            rows["a"],
            rows["surface_density"],
            rows["h0"],
            radius_unit="M",
            density_unit="kg/m2",
            mass=self.mass,
            convention="kerr",
        )

    def __repr__(self) -> str:
        values = f"mass {self.mass:g}, chi {self.chi:g}, mdot {self.mdot:g}, alpha {self.alpha:g}"
        return f"<{self.background}: {values}>"

    def around(self, mass: float, chi: float) -> "NovikovThorneDisk":
        """Return the disk with the same `mdot` and `alpha` around another black hole."""
        if chi != self.chi:
            return NovikovThorneDisk(self.background, mass, chi, self.mdot, self.alpha)
        if mass == self.mass:
            return self
        # The mass only scales the density, which is much faster than sampling the disk again.
        disk = copy.copy(self)
        disk.mass = units.solar_masses("mass", mass)
        disk.surface_density = self.surface_density * (disk.density_scale / self.density_scale)
        vars(disk).pop("table", None)
        return disk

    def solver_keywords(self, chi: float) -> dict[str, Any]:
        """Return the keywords with which `diskwake.torque` solves this disk, at its own spin."""
        self._check_spin(chi)
        return {"background": self.background, "mdot": self.mdot}

    @property
    def density_scale(self) -> float:
        """The unit of the surface density that the solver gives for this disk, in kg/m²."""
        return self._density_scale(self.background)

    def local(self, a: ArrayLike, chi: float | None = None) -> NDArray[np.void]:
        """Return the rows of `Disk.local`, with the exact values and slopes at each radius."""
        if chi is not None:
            self._check_spin(units.number("chi", chi))
        a = radii(a)
        rows = np.array(super().local(a, self.chi))
        exact = self._exact(a, self.background)
        for name in ("surface_density", "h0", "p", "q"):
            rows[name] = exact[name]
        return rows[()]

    def gas_pressure_dominates(self, a: Array) -> NDArray[np.bool_]:
        """Tell at which radii the gas pressure exceeds that of radiation, so the model fails.

        Both disks carry the same stress, so the ratio of these pressures in the beta disk is the
        ratio of the two surface densities.
        """
        alpha, beta = self._exact(a, "alpha_disk"), self._exact(a, "beta_disk")
        return np.asarray(alpha["surface_density"] > beta["surface_density"])

    def _check_spin(self, chi: float) -> None:
        if abs(chi - self.chi) > _SAME_SPIN:
            raise ValueError(
                f"this {self.background} is for chi = {self.chi:.10g}, not {chi:.10g}, and its "
                f"shape depends on the spin: make it with chi={chi:.10g}"
            )

    def _exact(self, a: ArrayLike, background: Background) -> NDArray[np.void]:
        rows = np.array(local_disk(a, self.chi, background=background, mdot=self.mdot))
        rows["surface_density"] *= self._density_scale(background)
        return rows

    def _density_scale(self, background: Background) -> float:
        """Return the surface density in kg/m² that the law for large radii gives at r = M."""
        length = units.gravitational_radius(self.mass)
        omega = units.C / length
        inflow = self.mdot * 4 * math.pi * length * units.C / OPACITY  # Ṁ = mdot L_Edd/c²
        stress = inflow * omega / (2 * math.pi)
        flux = 3 * inflow * omega**2 / (8 * math.pi)
        pressure = stress / (1.5 * self.alpha)  # Σ c²
        if background == "alpha_disk":
            return pressure / (OPACITY * flux / (units.C * omega)) ** 2
        # Solve Σ c² = pressure, with c² = k T/(μ m_p) and T⁴ = (κ Σ/2) F/σ.
        sigma_t = pressure * _MOLECULAR_WEIGHT * constants.m_p.value / constants.k_B.value
        t4_over_sigma = OPACITY * flux / (2 * constants.sigma_sb.value)
        return float(_BETA_CONVENTION * sigma_t**0.8 / t4_over_sigma**0.2)


def alpha_disk(
    mass: float,
    chi: float = 0.0,
    eddington_ratio: float = 0.1,
    efficiency: float = 0.1,
    alpha: float = 0.1,
) -> NovikovThorneDisk:
    """Return the Novikov-Thorne disk whose stress is proportional to the total pressure.

    Far from the hole, H = 1.5 mdot M and Σ = 5.4e3 kg/m² (0.1/alpha) (r/10M)^1.5 / mdot.

    H is taken as the scale height. Reading it as the height of the surface, which is three scale
    heights for γ = 4/3, would make Γ0, and so each torque in N m, 81 times larger.

    Parameters
    ----------
    mass
        Of the central black hole, in solar masses or as an astropy quantity.
    chi
        Its spin; negative for a retrograde disk. A `Binary` in this disk must have the same.
    eddington_ratio, efficiency
        L/L_Edd, and L/(Ṁ c²). Only their ratio matters: mdot = Ṁ c²/L_Edd is
        eddington_ratio/efficiency, which is 1 by default. The spin does not change the efficiency.
    alpha
        The viscosity parameter.
    """
    return NovikovThorneDisk("alpha_disk", mass, chi, _mdot(eddington_ratio, efficiency), alpha)


def beta_disk(
    mass: float,
    chi: float = 0.0,
    eddington_ratio: float = 0.1,
    efficiency: float = 0.1,
    alpha: float = 0.1,
) -> NovikovThorneDisk:
    """Return the Novikov-Thorne disk whose stress is proportional to the gas pressure.

    It has the parameters and the height of `alpha_disk`. Far from the hole,
    Σ = 2.0e7 kg/m² (0.1/alpha)^0.8 mdot^0.6 (mass/1e6)^0.2 (r/10M)^-0.6.

    Reading H as the height of the surface would make Γ0 9 times larger through h0 alone, against
    81 times in the alpha disk, whose Σ also grows.
    """
    return NovikovThorneDisk("beta_disk", mass, chi, _mdot(eddington_ratio, efficiency), alpha)


def _mdot(eddington_ratio: float, efficiency: float) -> float:
    share = units.positive("efficiency", efficiency, "")
    if share > 1:
        raise ValueError(f"efficiency = {efficiency} is above 1: give a fraction, such as 0.1")
    mdot = units.positive("eddington_ratio", eddington_ratio, "") / share
    limits = PARAMETERS["mdot"]
    if not limits.min <= mdot <= limits.max:
        raise ValueError(
            f"eddington_ratio/efficiency = {mdot:.10g} is past its limits: make it a number from "
            f"{limits.min:g} to {limits.max:g}"
        )
    return mdot
