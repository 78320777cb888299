"""Where a physical torque cannot be had or is in doubt, and what to tell the user."""

import warnings

import numpy as np
from numpy.typing import NDArray

from diskwake.astro import units
from diskwake.astro.binary import Binary
from diskwake.astro.disk import REACH, Disk
from diskwake.fields import PARAMETERS

Rows = NDArray[np.void]

THICK = 0.15
CURVED = 0.25
TOOMRE = 2.0
OTHER_MASS = 0.01

_LIMITS = ", ".join(
    f"{PARAMETERS[name].min:g} <= {name} <= {PARAMETERS[name].max:g}" for name in ("h0", "p", "q")
)

MEANINGS = {
    "outside_table": "no torque, as the table does not reach there; extend it",
    "outside_limits": f"no torque, as the local disk is past the solver's limits ({_LIMITS}, "
    f"a <= {PARAMETERS['a'].max:g}); see Disk.local, and raise smoothing if the table is noisy",
    "inside_isco": "no torque, as the orbit or its corotation radius is inside the ISCO",
    "no_equilibrium": "no torque, as the local power law has no equilibrium between the ISCO "
    "and 5 a; far from the hole, try gravity='newtonian', whose disk starts at 0.05 a",
    "not_converged": "the solver did not reach its tolerance; see torque_error",
    "near_isco": "within two scale heights of the ISCO, the inner boundary decides the torque",
    "far_field": "gas far inside the orbit changes the torque; compare with field='tetrad'",
    "thick": f"h0 > {THICK} is too thick for a local power law in two dimensions",
    "curved": f"the table bends so sharply that p or q is uncertain by over {CURVED}",
    "table_edge": "the table ends within two scale heights, so its power law is continued past it",
    "thermal_mass": "the secondary exceeds the thermal mass h0^3 M, so linear theory fails",
    "self_gravity": f"Toomre's Q is below {TOOMRE:g}, and the gas's own gravity is left out",
    "other_mass": "the table was made for another central mass; it is used as it is, with r in M",
}


class DiskWarning(UserWarning):
    """A torque is missing or in doubt. The message starts with the status or flag."""


class NoTorqueError(ValueError):
    """An inspiral reaches a radius at which the disk's torque is unknown."""


def table_flags(disk: Disk, binary: Binary, local: Rows) -> dict[str, NDArray[np.bool_]]:
    """Return, for each flag that the solver cannot know of, the radii that it marks."""
    a, h0 = local["a"], local["h0"]
    disk_mass = np.pi * local["surface_density"] * (a * binary.length) ** 2 / units.SOLAR_MASS
    room = np.minimum(np.log(a / disk.radius[0]), np.log(disk.radius[-1] / a))
    other_mass = disk.mass is not None and abs(binary.primary / disk.mass - 1) > OTHER_MASS
    return {
        "thick": h0 > THICK * (1 + 1e-9),
        "curved": local["misfit"] > CURVED,
        "table_edge": room < REACH * h0,
        "thermal_mass": binary.mass_ratio > h0**3,
        "self_gravity": h0 * binary.primary < TOOMRE * disk_mass,
        "other_mass": np.isfinite(h0) & other_mass,
    }


def past_limits(rows: Rows) -> dict[str, NDArray[np.bool_]]:
    """Return, for each parameter of the local disk, the rows in which it is past its limits."""
    return {
        name: (rows[name] < PARAMETERS[name].min) | (rows[name] > PARAMETERS[name].max)
        for name in ("a", "h0", "p", "q")
    }


def doubts(rows: Rows) -> dict[str, NDArray[np.bool_]]:
    """Return each flag, and each status but ok, that occurs, with the rows that have it."""
    words = [{str(row["status"]), *str(row["flags"]).split(",")} for row in rows]
    marks = {name: np.array([name in row for row in words], dtype=bool) for name in MEANINGS}
    return {name: marked for name, marked in marks.items() if marked.any()}


def describe(name: str, rows: Rows, detail: str = "") -> str:
    """Say what a status or flag means, and between which radii these rows have it."""
    low, high = f"{rows['a'].min():.5g}", f"{rows['a'].max():.5g}"
    if low == high and np.isnan(rows["torque_on_secondary"]).all():
        # More digits tell a radius just past the end of a table, or a limit, from that end itself.
        low, high = f"{rows['a'].min():.10g}", f"{rows['a'].max():.10g}"
    where = f"at a = {low} M" if low == high else f"between a = {low} and {high} M"
    message = f"{name} {where}{detail}: {MEANINGS[name]}"
    if name != "outside_limits":
        return message
    past = {key: rows[key][marked] for key, marked in past_limits(rows).items() if marked.any()}
    worst = (f"{key} = {it[np.abs(it).argmax()]:.9g}" for key, it in past.items())
    return f"{message} (found {', '.join(worst)})"


def warn(message: str) -> None:
    """Issue a DiskWarning that points to the caller of the calling function."""
    warnings.warn(message, DiskWarning, stacklevel=3)


def check_outside(outside: str) -> None:
    """Refuse an unknown choice of what to do where there is no torque."""
    if outside not in ("raise", "zero"):
        raise ValueError(f"outside = {outside!r}: use 'raise' or 'zero'")


def no_torque(rows: Rows) -> NoTorqueError:
    """Return the error for an inspiral that reaches these rows, which share one status."""
    return NoTorqueError(
        f"{describe(str(rows['status'][0]), rows)}. Keep the inspiral away from these radii, or "
        "pass outside='zero' to let gravitational waves alone act there"
    )
