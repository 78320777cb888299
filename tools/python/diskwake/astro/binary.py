"""The two black holes, and the circular Kerr orbit that joins them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diskwake import units
from diskwake._records import Array
from diskwake.astro.flux import Flux, angular_velocity, check_spin
from diskwake.solver import isco


def specific_slope(a: Any, chi: float) -> Any:
    """Return dL/da of circular geodesics per unit mass (G = c = M = 1). It is fast for a float."""
    v = a**-0.5
    stability = 1 - 6 * v**2 + 8 * chi * v**3 - 3 * chi**2 * v**4
    return v / 2 * (1 + chi * v**3) * stability / (1 - 3 * v**2 + 2 * chi * v**3) ** 1.5


@dataclass(frozen=True)
class Binary:
    """A small black hole on a circular orbit in the disk of a large one.

    Parameters
    ----------
    primary, secondary
        Masses in the source's frame, in solar masses or as astropy quantities.
    chi
        Spin of the primary. The secondary always moves with the gas; both are retrograde if
        chi < 0.
    """

    primary: float
    secondary: float
    chi: float

    def __post_init__(self) -> None:
        for name in ("primary", "secondary"):
            object.__setattr__(self, name, units.solar_masses(name, getattr(self, name)))
        if self.secondary >= self.primary:
            raise ValueError("the secondary must be lighter than the primary: swap the masses")
        object.__setattr__(self, "chi", check_spin(self.chi))

    @property
    def mass_ratio(self) -> float:
        """The secondary's mass over the primary's."""
        return self.secondary / self.primary

    @property
    def length(self) -> float:
        """GM/c² of the primary, in metres."""
        return units.gravitational_radius(self.primary)

    @property
    def time(self) -> float:
        """GM/c³ of the primary, in seconds."""
        return self.length / units.C

    @property
    def unit_angular_momentum(self) -> float:
        """G M μ/c, in J s."""
        return self.secondary * units.SOLAR_MASS * self.length * units.C

    @cached_property
    def r_isco(self) -> float:
        """Radius of the innermost stable circular orbit, in M."""
        return float(isco(self.chi))

    @cached_property
    def _flux(self) -> Flux:
        return Flux(self.chi)

    def angular_velocity(self, a: ArrayLike) -> Array:
        """Return dφ/dt at radius `a`, in radians per second."""
        return angular_velocity(units.orbital_radii(a), self.chi) / self.time

    def gw_torque(self, a: ArrayLike) -> Array:
        """Return the torque of gravitational waves on the secondary, in N m. It is negative."""
        power = self._flux(a) * self.mass_ratio**2 * units.C**5 / units.G
        return -power / self.angular_velocity(a)

    def angular_momentum_slope(self, a: ArrayLike) -> Array:
        """Return dL/da of circular geodesics, in J s per M. It vanishes at the ISCO."""
        return np.asarray(
            specific_slope(units.orbital_radii(a), self.chi) * self.unit_angular_momentum
        )

    def drift(self, a: ArrayLike, torque: ArrayLike) -> Array:
        """Return da/dt, in M per second, under a torque on the secondary in N m."""
        return units.newton_metres(torque) / self.angular_momentum_slope(a)
