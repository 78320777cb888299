"""From the keywords of a call of astro to those of the solver. Each is honoured or refused."""

import math
from collections.abc import Callable
from typing import Any

from diskwake import solver, units
from diskwake._kinds import kind_of
from diskwake._records import ParameterError, is_matched, within_limits
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.fields import PARAMETERS

Source = Disk | Callable[[float], float]
"""A disk, or a function from the radius in M to the torque on the secondary in N m."""

# The cure for each keyword that another argument decides.
_DECIDED = {
    **dict.fromkeys(
        ["h0", "p", "q", "mdot", "table"], "comes from the disk: drop it, or call diskwake.torque"
    ),
    **dict.fromkeys(
        ["convention", "smoothing"],
        "belongs to a tabulated disk: pass it to Disk, read_disk, read_mcfacts or from_pagn",
    ),
    **dict.fromkeys(
        ["alpha", "eddington_ratio", "efficiency"],
        "belongs to the disk: pass it to alpha_disk or beta_disk",
    ),
    **dict.fromkeys(
        ["chi", "mass"], "comes from the Binary, or from the call of a trajectory: drop it"
    ),
    **dict.fromkeys(
        ["a", "a_over_isco"],
        "changes along an inspiral: give dephasing a_start or a_end in M, or a trajectory its p0",
    ),
    "e": "changes along an inspiral: give it as e0 to a trajectory of few_ode, since dephasing "
    "follows only circular orbits",
}


def given(settings: dict[str, Any]) -> dict[str, Any]:
    """Return the settings without those that are None, which have their defaults."""
    named = {name: value for name, value in settings.items() if value is not None}
    return named | {"b": "matched"} if is_matched(named.get("b")) else named


def numeric(settings: dict[str, Any]) -> list[str]:
    """Return the parameters among the settings that are given as numbers."""
    return [name for name in PARAMETERS if name in settings and not is_matched(settings[name])]


def for_inspiral(source: Source, settings: dict[str, Any]) -> dict[str, Any]:
    """Return the `given` settings of an inspiral, in which each parameter is one number."""
    settings = given(settings)
    check(source, settings)
    for name in numeric(settings):
        settings[name] = units.number(name, settings[name])
        if not math.isnan(settings[name]):  # as in the result of a model that lacks it
            within_limits(name, settings[name])
    return settings


def check(source: Source, settings: dict[str, Any], e: float = 0.0) -> None:
    """Refuse the settings that no binary with this eccentricity could have, without solving."""
    if not (callable(source) or isinstance(source, Disk)):
        raise TypeError("give a Disk, or a function from a to the torque on the secondary")
    for name in sorted(settings.keys() & _DECIDED.keys()):
        raise ParameterError(f"{name} {_DECIDED[name]}")
    if isinstance(source, Disk):
        keywords = for_solver(source, spin_of(source), settings)
        if keywords["background"] == "power_law":
            keywords |= {"h0": 0.05, "p": 0, "q": 0}
        solver.local_disk(100, spin_of(source), e=e, **keywords)
    elif settings:
        raise TypeError(f"{', '.join(settings)}: solver settings apply to a Disk, not a function")


def spin_of(disk: Disk) -> float:
    """Return a spin at which this disk can be solved."""
    return disk.chi if isinstance(disk, NovikovThorneDisk) else 0.0


def for_solver(disk: Disk, chi: float, settings: dict[str, Any]) -> dict[str, Any]:
    """Return the `given` settings, with the defaults of astro and the keywords of the disk."""
    # The paper's method and boundary exist only for the paper's model, so they imply it.
    if choice(settings, "method") == "midpoint" or choice(settings, "boundary") == "paper":
        background, field = choice(settings, "background") or "local", "coordinate"
    else:
        background, field = choice(settings, "background"), "covariant"
    defaults = {} if "field" in kind_of(settings).fixed_settings else {"field": field}
    if background in ("local", "power_law"):
        return {**defaults, **settings, "background": "power_law"}
    own = disk.solver_keywords(chi)
    if background not in ("", own["background"]):
        cure = "leave it out to solve the whole profile, or use 'local'"
        raise ValueError(f"background = {settings['background']!r} does not suit this disk: {cure}")
    return {**defaults, **own, **settings, "background": own["background"]}


def choice(settings: dict[str, Any], name: str) -> str:
    """Return a setting that is a word, in lower case; or "" if it is not given."""
    return str(settings.get(name, "")).lower()


def softening(settings: dict[str, Any]) -> float | None:
    """Return the softening b that the user has chosen, or its default; None if it is matched."""
    b = settings.get("b", PARAMETERS["b"].default or 0)
    return None if is_matched(b) else float(b)
