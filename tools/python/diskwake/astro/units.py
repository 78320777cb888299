"""Constants in SI units, and the reading of units as people write them."""

import math
import re
from collections.abc import Callable
from typing import Any

from astropy import constants, units

G = float(constants.G.value)
C = float(constants.c.value)
SOLAR_MASS = float(constants.M_sun.value)
YEAR = float(units.yr.to(units.s))

# Lengths that scale with the hole's mass, in M. A lone "M" is one too; "m" is the metre.
_GRAVITATIONAL = {"rg": 1.0, "gm/c2": 1.0, "rs": 2.0, "rsch": 2.0, "2gm/c2": 2.0}

# Units that may be written in any letter case.
_SPELLINGS = {
    name.lower(): name for name in ("g", "kg", "Msun", "cm", "m", "km", "au", "pc", "kpc")
}


def gravitational_radius(mass: float) -> float:
    """Return GM/c² in metres, for a mass in solar masses."""
    return G * mass * SOLAR_MASS / C**2


def positive(name: str, value: Any, unit: str) -> float:
    """Return a positive number, converting an astropy quantity to `unit`."""
    number = float(value.to_value(unit) if hasattr(value, "unit") else value)
    if not 0 < number < math.inf:
        raise ValueError(f"{name} = {value} must be positive and finite")
    return number


def solar_masses(name: str, value: Any) -> float:
    """Return a black hole's mass in solar masses."""
    mass = positive(name, value, "Msun")
    if mass > 1e15:
        raise ValueError(f"{name} = {mass:g} is too large: give solar masses, not kg or g")
    return mass


def stretch(redshift: float) -> float:
    """Return 1 + z, by which the observer's times and masses exceed the source's."""
    if not 0 <= redshift < math.inf:
        raise ValueError(f"redshift = {redshift} must be finite and not negative")
    return 1 + redshift


def length_in_m(unit: Any, mass: float | None) -> float:
    """Return the size of a unit of length in M, for a hole of `mass` solar masses."""
    name = re.sub(r"[\s_^*]", "", str(unit).replace("²", "2"))
    if name == "M" or name.lower() in _GRAVITATIONAL:
        return _GRAVITATIONAL.get(name.lower(), 1.0)
    metres = _convert(unit, "m", "a length; use M (that is GM/c^2), Rs, m, cm, au or pc")
    if mass is None:
        raise ValueError(f"lengths in {unit} need the hole's mass: pass mass=, in solar masses")
    return metres / gravitational_radius(mass)


def density_in_si(unit: Any) -> float:
    """Return the size of a unit of surface density in kg/m²."""
    return _convert(unit, "kg/m2", "a surface density; use kg/m^2, g/cm^2 or Msun/pc^2")


def agreed(size: Callable[[Any], float], keyword: str, passed: Any, carried: Any) -> float:
    """Return the size of a column's unit, which is passed, or carried by the column, or both."""
    sizes = [size(unit) for unit in (passed, carried) if unit is not None]
    if not sizes:
        raise ValueError(f"a column has no unit: state it, as in 'r [pc]', or pass {keyword}=")
    if not math.isclose(sizes[0], sizes[-1]):
        raise ValueError(f"{keyword} = '{passed}', but the column is in {carried}: drop one")
    return sizes[0]


def _convert(unit: Any, target: str, expected: str) -> float:
    spelt = unit
    if isinstance(unit, str):
        spelt = re.sub("[A-Za-z]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), unit)
    try:
        return float(units.Unit(spelt).to(target))
    except (ValueError, TypeError):
        raise ValueError(f"'{unit}' is not a unit of {expected}") from None
