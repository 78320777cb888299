"""The part of a `Dephasing` that its figure shows: two orbits, and the disk and model in words."""

from dataclasses import dataclass, field
from typing import Any

from diskwake._kinds import kind_of
from diskwake._records import Array, with_defaults
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.astro.keywords import Source, for_solver, softening
from diskwake.astro.validity import Rows


@dataclass(frozen=True, eq=False)
class Tracks:
    """Two orbits against time, with and without the disk. `Dephasing` describes each member."""

    binary: Binary
    time: Array = field(repr=False)
    a: Array = field(repr=False)
    a_vacuum: Array = field(repr=False)
    frequency: Array = field(repr=False)
    phase: Array = field(repr=False)
    torque_over_gw: Array = field(repr=False)
    migration: Rows = field(repr=False)
    total: float
    error: float
    last_stretch: float | None = field(default=None, kw_only=True)
    disk_description: str = field(default="", kw_only=True)
    model_description: str = field(default="", kw_only=True)


def describe_disk(source: Source) -> str:
    """Return a line such as "alpha disk, mdot = 1, alpha = 0.1"."""
    if isinstance(source, NovikovThorneDisk):
        name = source.background.replace("_", " ")
        return f"{name}, mdot = {source.mdot:g}, alpha = {source.alpha:g}"
    if isinstance(source, Disk):
        r = source.radius
        return f"table of {len(r)} rows, from {r[0]:.4g} to {r[-1]:.4g} M"
    return "torque function"


def describe_model(source: Source, chi: float, settings: dict[str, Any]) -> str:
    """Return a line such as "2-D, b = 0.6, adiabatic, covariant field"; "" for a function."""
    if not isinstance(source, Disk):
        return ""
    given = for_solver(source, chi, settings)
    kind, used = kind_of(given), with_defaults(given)
    parts = [f"{used['dimensions']}-D"]
    if "b" not in kind.lacks:
        parts.append(f"b = {b:g}" if (b := softening(given)) else "b = matched")
    parts.append(used["thermodynamics"])
    if "field" not in kind.fixed_settings:
        parts.append(f"{used['field']} field")
    if given["background"] == "power_law":
        parts.append("local power law")
    parts = [part.replace("_", " ") for part in parts]
    for name in ("gravity", "gamma", "beta_cool", "boundary", "method", "m_min", "m_max"):
        if (value := settings.get(name)) is not None:
            parts.append(f"{name} = {format(value, '.4g' if isinstance(value, float) else '')}")
    return ", ".join(parts)
