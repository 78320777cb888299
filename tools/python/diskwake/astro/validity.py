"""Where a physical torque cannot be had or is in doubt, and what to tell the user."""

import warnings
from collections.abc import Set

import numpy as np
from numpy.typing import NDArray

from diskwake import units
from diskwake._accuracy import DAMPING_FLAGS
from diskwake._kinds.three_d import corotation_error
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import REACH, Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.fields import COLUMNS, PARAMETERS

Rows = NDArray[np.void]
Marks = dict[str, NDArray[np.bool_]]
"""For each status or flag, which rows have it."""

THICK = 0.15
CURVED = 0.25
TOOMRE = 2.0
OTHER_MASS = 0.01

_LIMITED = ("a", "h0", "p", "q")
_HAS_A_TORQUE = ("ok", "not_converged")


def _from_library(column: str) -> dict[str, str]:
    return dict(zip(COLUMNS[column].choices, COLUMNS[column].cures, strict=True))


STATUSES = _from_library("status") | {
    "outside_limits": "the orbit or the local power law is past a limit of the solver",
}

FLAGS = {
    name: text.replace("e_damping", "eccentricity_time").replace("i_damping", "inclination_time")
    for name, text in _from_library("flags").items()
} | {
    "thick": f"h0 > {THICK} is too thick for a theory of thin disks",
    "curved": f"the table bends so sharply that the local p or q is uncertain by over {CURVED}",
    "thermal_mass": "the secondary exceeds the thermal mass h0^3 M, so linear theory fails",
    "self_gravity": f"Toomre's Q is below {TOOMRE:g}, and the gas's own gravity is left out",
    "gas_pressure": "the disk's model neglects the gas pressure, which exceeds that of radiation",
    "other_mass": "the disk was made for another central mass; it is used as it is, with r in M",
    "too_uncertain": "the solver's value is not used, as its error exceeds max(1, |value|): give "
    "the disk's table more rows or digits, or leave m_max out",
}

MEANINGS = {
    name: text if name in _HAS_A_TORQUE else f"no torque, as {text}"
    for name, text in STATUSES.items()
    if name != "ok"
} | FLAGS

TRAJECTORY_FLAGS = {
    "coarse_table": "the rates vary too fast for their table, and may be wrong by over 10% there. "
    "Pass resolution=2 or more, or give rates with more nodes",
    "eccentric": "the orbit has become eccentric, but this model has only the torque on a circular "
    "orbit, which is used at a = p",
}

KEEP_AWAY = (
    "Keep the inspiral away from these radii, or "
    "pass outside='zero' to let gravitational waves alone act there"
)


class DiskWarning(UserWarning):
    """A torque is missing or in doubt. The message starts with the status or flag."""


class NoTorqueError(ValueError):
    """An inspiral reaches a radius at which the disk's torque is unknown."""


def causes(rows: Rows) -> NDArray[np.str_]:
    """Return the status or flag for which each of these rows has no torque on the secondary."""
    return np.where(np.isin(rows["status"], _HAS_A_TORQUE), "too_uncertain", rows["status"])


def power_law_flags(disk: Disk, rows: Rows, reached: Rows) -> Marks:
    """Return the flags of a poor local power law. `reached` is the disk along the rows' orbits."""
    a = reached["a"]
    room = np.minimum(np.log(a / disk.radius[0]), np.log(disk.radius[-1] / a))
    return {"curved": rows["misfit"] > CURVED, "table_edge": room < REACH * reached["h0"]}


def physical_flags(disk: Disk, binary: Binary, rows: Rows) -> Marks:
    """Return the flags that need the masses or the physical density, which the solver lacks."""
    a, h0 = rows["a"], rows["h0"]
    disk_mass = np.pi * rows["surface_density"] * (a * binary.length) ** 2 / units.SOLAR_MASS
    other_mass = disk.mass is not None and abs(binary.primary / disk.mass - 1) > OTHER_MASS
    marks = {
        "thick": h0 > THICK * (1 + 1e-9),
        "thermal_mass": binary.mass_ratio > h0**3,
        "self_gravity": h0 * binary.primary < TOOMRE * disk_mass,
        "other_mass": np.isfinite(h0) & other_mass,
    }
    if isinstance(disk, NovikovThorneDisk):
        marks["gas_pressure"] = disk.gas_pressure_dominates(a)
    return marks


def past_limits(rows: Rows) -> Marks:
    """Return, for each parameter of the local disk, the rows in which it is past its limits."""
    return {
        name: (rows[name] < PARAMETERS[name].min) | (rows[name] > PARAMETERS[name].max)
        for name in _LIMITED
    }


def names(row: np.void, *, damping: bool = False) -> set[str]:
    """Return a row's status and the flags of its torque. With `damping`, return every flag."""
    every = {str(row["status"]), *str(row["flags"]).split(",")}
    return every if damping else every.difference(DAMPING_FLAGS)


def flag_masks(rows: Rows, *, damping: bool = False) -> Marks:
    """Return each of the rows' `names` but ok, with the rows that have it."""
    words = [names(row, damping=damping) for row in rows]
    marks = {name: np.array([name in row for row in words], dtype=bool) for name in MEANINGS}
    return {name: marked for name, marked in marks.items() if marked.any()}


def describe(
    name: str, rows: Rows, detail: str = "", disk: object = None, binary: Binary | None = None
) -> str:
    """Say what a status or flag means, and between which radii these rows have it.

    With the `disk` and the `binary`, the text also gives the ends of the table, or the ISCO.
    """
    low, high = f"{rows['a'].min():.5g}", f"{rows['a'].max():.5g}"
    if low == high and np.isnan(rows["torque_on_secondary"]).all():
        # More digits tell a radius just past the end of a table, or a limit, from that end itself.
        low, high = f"{rows['a'].min():.10g}", f"{rows['a'].max():.10g}"
    where = f"at a = {low} M" if low == high else f"between a = {low} and {high} M"
    limit = _limit_and_value(name, rows, disk, binary)
    return f"{name} {where}{detail}: {MEANINGS[name]}" + (f" ({limit})" if limit else "")


def _limit_and_value(status: str, rows: Rows, disk: object, binary: Binary | None) -> str:
    if status == "outside_table" and isinstance(disk, Disk):
        return f"it covers r = {disk.radius[0]:.10g} to {disk.radius[-1]:.10g} M"
    if status == "inside_isco" and binary is not None:
        return f"the ISCO is at {binary.r_isco:.10g} M"
    if status in ("too_thin", "too_thick"):
        return f"found h0 = {(np.min if status == 'too_thin' else np.max)(rows['h0']):.9g}"
    if status in ("not_converged", "too_uncertain"):
        worst = rows[rows["torque_error"].argmax()]
        return (
            f"found torque_error = {worst['torque_error']:.2g} for torque = {worst['torque']:.3g}"
        )
    if status == "near_corotation":
        low, high = (f"{extreme(corotation_error(rows)):.2g}" for extreme in (np.min, np.max))
        size = low if low == high else f"{low} to {high}"
        return f"here {size} Gamma0, which torque_error does not include"
    if status == "no_equilibrium":
        return "found " + ", ".join(f"{name} = {rows[name][0]:.4g}" for name in ("h0", "p", "q"))
    if status != "outside_limits":
        return ""
    faults = []
    for name, marked in past_limits(rows).items():
        if marked.any():
            field, values = PARAMETERS[name], rows[name][marked]
            worst = values[np.maximum(values - field.max, field.min - values).argmax()]
            faults.append(f"{field.min:g} <= {name} <= {field.max:g}, found {name} = {worst:.9g}")
    return "; ".join(faults)


def warn(message: str) -> None:
    """Issue a DiskWarning that points to the caller of the calling function."""
    warnings.warn(message, DiskWarning, stacklevel=3)


def check_outside(outside: str) -> None:
    """Refuse an unknown choice of what to do where there is no torque."""
    if outside not in ("raise", "zero"):
        raise ValueError(f"outside = {outside!r}: use 'raise' or 'zero'")


def no_torque(rows: Rows, disk: object = None, binary: Binary | None = None) -> NoTorqueError:
    """Return the error for an inspiral that reaches these rows, which share one cause."""
    reason = describe(str(causes(rows)[0]), rows, "", disk, binary)
    return NoTorqueError(f"{reason}. {KEEP_AWAY}")


class TrajectoryWarnings:
    """The choices of one trajectory of FastEMRIWaveforms, and the warnings that it has given."""

    def __init__(self, outside: str, *, backwards: bool) -> None:
        self.outside, self.backwards = outside, backwards
        self._warned = {"ok", ""}

    def is_new(self, names: Set[str]) -> bool:
        """Return whether any of these statuses and flags has not had its warning."""
        return not names <= self._warned

    def flag(self, names: Set[str]) -> None:
        """Warn of each of these statuses and flags."""
        if self.is_new(names):
            for name in sorted(names):
                self.warn(name, (MEANINGS | TRAJECTORY_FLAGS).get(name, ""))

    def last_stretch(self, cause: str, reason: str) -> None:
        """Warn that a last stretch is left out."""
        text = f"{reason}. This last stretch is left out; see func.disk_term"
        self.warn(cause, text, key="last_stretch")

    def warn(self, name: str, text: str, key: str = "") -> None:
        """Warn, unless this trajectory has had the same `key`, which is by default the name."""
        if (key or name) not in self._warned:
            # No radius in the text, so that Python shows it once in a run of many trajectories.
            warn(f"{name} on or just past the trajectory: {text}")
            self._warned.add(key or name)
