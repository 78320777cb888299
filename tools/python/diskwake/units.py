"""Constants in SI units, and the reading of numbers and units as people write them."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from astropy import constants, units

from diskwake._records import Array, ParameterError

G = float(constants.G.value)
C = float(constants.c.value)
SOLAR_MASS = float(constants.M_sun.value)
YEAR = float(units.yr.to(units.s))

MINUS_SIGNS = str.maketrans("−–‐‑", "----")

# Lengths that scale with the hole's mass, in M. A lone "M" is one too; "m" is the metre.
_GRAVITATIONAL = {
    **dict.fromkeys(["rg", "gm/c2", "mbh", "gmbh/c2", "gmsmbh/c2"], 1.0),
    **dict.fromkeys(["rs", "rsch", "rschw", "2gm/c2"], 2.0),
}

# Units that may be written in any letter case.
_SPELLINGS = {
    name.lower(): name for name in ("g", "kg", "Msun", "cm", "m", "km", "au", "pc", "kpc")
}


def gravitational_radius(mass: float) -> float:
    """Return GM/c² in metres, for a mass in solar masses."""
    return G * mass * SOLAR_MASS / C**2


def number(name: str, value: Any, unit: str = "") -> float:
    """Return one real number, converting an astropy quantity to `unit`."""
    try:
        plain = np.asarray(
            value if unit_of(value) is None else units.Quantity(value).to_value(unit)
        )
        if plain.size == 1 and not np.ma.is_masked(value):
            return float(plain.item())
    except (TypeError, ValueError):
        wanted = f"a number, or a quantity that can be converted to {unit}" if unit else "a number"
        raise ParameterError(f"{name} = {value!r}: give {wanted}") from None
    found = "is masked" if plain.size == 1 else f"has {plain.size} values"
    raise ParameterError(f"{name} {found}: give one number, and make one call for each value")


def positive(name: str, value: Any, unit: str) -> float:
    """Return a positive `number`."""
    if not 0 < (size := number(name, value, unit)) < math.inf:
        raise ValueError(f"{name} = {value} must be positive and finite")
    return size


def solar_masses(name: str, value: Any) -> float:
    """Return a black hole's mass in solar masses."""
    mass = positive(name, value, "Msun")
    if mass > 1e15:
        raise ValueError(f"{name} = {mass:.10g} is too large: give solar masses, not kg or g")
    return mass


def one_plus_z(redshift: float) -> float:
    """Return 1 + z, by which the observer's times and masses exceed the source's."""
    redshift = number("redshift", redshift)
    if not 0 <= redshift < math.inf:
        raise ValueError(f"redshift = {redshift} must be finite and not negative")
    return 1 + redshift


def length_in_m(unit: Any, mass: float | None) -> float:
    """Return the size of a unit of length in M, for a hole of `mass` solar masses."""
    name = re.sub(r"[\s_^*]", "", _plain(str(unit)).replace("²", "2"))
    if name == "M" or name.lower() in _GRAVITATIONAL:
        return _GRAVITATIONAL.get(name.lower(), 1.0)
    metres = _convert(unit, "m", "a length; use M (that is GM/c^2), Rs, m, cm, au or pc")
    if mass is None:
        raise ValueError(f"lengths in {unit} need the hole's mass: pass mass=, in solar masses")
    return metres / gravitational_radius(mass)


def density_in_si(unit: Any) -> float:
    """Return the size of a unit of surface density in kg/m²."""
    return _convert(unit, "kg/m2", "a surface density; use kg/m^2, g/cm^2 or Msun/pc^2")


def volume_density_in_si(unit: Any) -> float:
    """Return the size of a unit of density in kg/m³."""
    return _convert(unit, "kg/m3", "a density; use kg/m^3 or g/cm^3")


def speed_of_light_in(unit: str) -> float:
    """Return the speed of light in a unit of speed."""
    return 1.0 if unit == "c" else C / _convert(unit, "m/s", "a speed; use c, m/s, cm/s or km/s")


def unit_of(values: Any) -> Any:
    """Return the unit that an astropy quantity or column carries, or None."""
    unit = getattr(values, "unit", None)
    return unit if hasattr(unit, "is_equivalent") and str(unit) else None


def floats(values: Any) -> Array:
    """Return a list, an array or a column of pandas or astropy as an array, with NaN for gaps."""
    if hasattr(values, "to_numpy") and hasattr(values, "isna"):
        return np.asarray(values.to_numpy(dtype=float, na_value=np.nan))
    array = np.asarray(values, dtype=float)
    return np.where(values.mask, np.nan, array) if hasattr(values, "mask") else array


def orbital_radii(a: Any) -> Array:
    """Return radii in M as an array, refusing a unit that is not M."""
    if (unit := unit_of(a)) is not None and str(unit) != "M":
        raise ValueError(f"give the orbital radius as a plain number, in M = GM/c^2, not in {unit}")
    return floats(a)


def newton_metres(torque: Any) -> Array:
    """Return torques as an array in N m, converting an astropy quantity or column."""
    unit = unit_of(torque)
    return floats(torque) if unit is None else floats(torque) * float(unit.to("N m"))


def agreed(size: Callable[[Any], float], keyword: str, passed: Any, carried: Any) -> float:
    """Return the size of a column's unit, which is passed, or carried by the column, or both."""
    sizes = [size(unit) for unit in (passed, carried) if unit is not None]
    if not sizes:
        raise ValueError(f"a column has no unit: state it, as in 'r [pc]', or pass {keyword}=")
    if not math.isclose(sizes[0], sizes[-1]):
        raise ValueError(f"{keyword} = '{passed}', but the column is in {carried}: drop one")
    return sizes[0]


def _plain(unit: str) -> str:
    """Drop LaTeX, and the definition in "R_g=GM/c^2"."""
    text = re.sub(r"\\(?:mathrm|rm|text)|[${}]", "", unit.partition("=")[0])
    return text.replace("\\,", " ").translate(MINUS_SIGNS).strip()


def _convert(unit: Any, target: str, expected: str) -> float:
    text = unit
    if isinstance(unit, str | units.UnrecognizedUnit):
        text = re.sub(r"M_?(?:sun|sol\b|☉|⊙|\\odot)", "Msun", _plain(str(unit)))
        text = re.sub("[A-Za-z]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), text)
        systems = {"si": target, "cgs": target.replace("kg", "g").replace("m", "cm")}
        text = systems.get(text.lower(), text)
    try:
        parsed = units.Unit(text)
        if isinstance(parsed, units.UnitBase):  # and not a logarithm, such as dex(pc)
            return float(parsed.to(target))
    except (ValueError, TypeError):
        pass
    raise ValueError(f"'{unit}' is not a unit of {expected}")
