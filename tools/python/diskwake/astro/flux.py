"""The gravitational-wave flux of a circular equatorial Kerr orbit (G = c = M = 1).

kerr_flux.csv holds solutions of the Teukolsky equation, divided by the quadrupole formula, at
Chebyshev points in spin and radius. tools/flux_table.py writes it and measures its accuracy.
"""

from functools import cache
from importlib import resources

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from diskwake import units
from diskwake._records import Array
from diskwake.solver import isco

FLUX_ERROR = 1e-5
"""A bound on the relative error of `gw_flux`."""

MAX_SPIN = 0.9999

_ROUNDING = 1e-14


def check_spin(chi: float) -> float:
    """Return a spin within the table's limits. Refuse one that passes them by over rounding."""
    chi = units.number("chi", chi)
    if not abs(chi) <= MAX_SPIN + _ROUNDING:
        raise ValueError(f"chi = {chi} is past the limit: |chi| <= {MAX_SPIN}")
    return min(max(chi, -MAX_SPIN), MAX_SPIN)


def angular_velocity(a: ArrayLike, chi: ArrayLike) -> Array:
    """Return dφ/dt of the circular orbit of radius `a`."""
    return np.asarray(1 / (np.power(a, 1.5) + np.asarray(chi)))


def quadrupole_flux(a: ArrayLike, chi: ArrayLike) -> Array:
    """Return the quadrupole formula's dE/dt, over (μ/M)², at the orbit's true frequency."""
    return 32 / 5 * angular_velocity(a, chi) ** (10 / 3)


def eccentric_enhancement(e: Array) -> Array:
    """Return the waves' torque over that on a circular orbit of the same a (Peters 1964)."""
    return (1 + 7 / 8 * e**2) / (1 - e**2) ** 2


def spin_coordinate(chi: float) -> float:
    """Map the spin to [-1, 1], by ln(r_isco - 1), in which the flux is smooth."""
    low, here, high = np.log(isco([MAX_SPIN, chi, -MAX_SPIN]) - 1)
    return float(2 * (here - low) / (high - low) - 1)


def radius_coordinate(a: ArrayLike, r_isco: float) -> Array:
    """Map infinity to -1 and the ISCO to 1.

    This is linear in the orbital speed far out, and stretches the throat of a fast-spinning hole.
    """
    return np.asarray(2 * np.sqrt(np.log1p(-1 / np.asarray(a)) / np.log1p(-1 / r_isco)) - 1)


@cache
def _coefficients() -> Array:
    """Return the Chebyshev series of ln(flux/quadrupole), indexed by [spin, radius]."""
    with resources.files(__package__).joinpath("kerr_flux.csv").open() as file:
        series = np.log(np.loadtxt(file, delimiter=","))
    for _axis in range(2):
        series = chebyshev.chebfit(chebyshev.chebpts2(len(series)), series, len(series) - 1).T
    return series


class Flux:
    """The energy flux to infinity and into the horizon, over (μ/M)², at one spin."""

    def __init__(self, chi: float) -> None:
        self._chi = chi = check_spin(chi)
        self._r_isco = float(isco(chi))
        self._series = chebyshev.chebval(spin_coordinate(chi), _coefficients())

    def __call__(self, a: ArrayLike) -> Array:
        """Return the flux at radius `a`; NaN inside the ISCO."""
        a = units.orbital_radii(a)
        a = np.where(a >= self._r_isco * (1 - _ROUNDING), a, np.nan)
        ratio = np.exp(chebyshev.chebval(radius_coordinate(a, self._r_isco), self._series))
        return np.asarray(ratio * quadrupole_flux(a, self._chi))


def gw_flux(a: ArrayLike, chi: float) -> Array:
    """Return the energy that a circular orbit radiates per unit coordinate time.

    Parameters
    ----------
    a
        Orbital radius in M. Inside the ISCO the result is NaN.
    chi
        Spin; negative for a retrograde orbit.

    Returns
    -------
    numpy.ndarray
        The flux to infinity and into the horizon, in (μ/M)² c⁵/G.
    """
    return Flux(chi)(a)
