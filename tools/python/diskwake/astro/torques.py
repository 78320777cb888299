"""The torque on the secondary in physical units."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diskwake import solver
from diskwake.astro import units, validity
from diskwake.astro.binary import Binary
from diskwake.astro.disk import Disk, radii
from diskwake.astro.flux import Array, angular_velocity
from diskwake.astro.validity import Rows

Source = Disk | Callable[[float], float]
"""A disk, or a function from the radius in M to the torque on the secondary in N m."""

_REALS = (
    "a surface_density h0 p q misfit torque torque_error gamma0 "
    "torque_on_secondary torque_over_gw migration_time"
)
_ROW = np.dtype([*((name, float) for name in _REALS.split()), ("status", "U16"), ("flags", "U96")])


def migration(disk: Disk, binary: Binary, a: ArrayLike, **settings: Any) -> Rows:
    """Return the disk's torque on the secondary, and the migration time, at each radius.

    Each status other than ok, and each flag, is also reported once as a `DiskWarning`.

    Parameters
    ----------
    disk, binary
        The gas and the two black holes.
    a
        Orbital radii in M.
    **settings
        The softening `b`, and any setting of `diskwake.torque`.

    Returns
    -------
    numpy.ndarray
        Records of the shape of `a`, with the columns of `Disk.local` and

        - `torque`, `torque_error`: on the disk, in Γ0, as `diskwake.torque` gives them;
        - `gamma0`: Γ0 in N m;
        - `torque_on_secondary`: -torque × gamma0, in N m;
        - `torque_over_gw`: that over the torque of gravitational waves;
        - `migration_time`: -a/(da/dt) under the disk alone, in years; negative if outward;
        - `status`, `flags`: why a torque is NaN, or in doubt.
    """
    a = radii(a)
    rows = disk_rows(disk, binary, a.ravel(), settings)
    for name, marked in validity.doubts(rows).items():
        count = f" ({marked.sum()} of {a.size} radii)" if marked.sum() > 1 else ""
        validity.warn(validity.describe(name, rows[marked], count))
    return rows.reshape(a.shape)[()]


def disk_rows(disk: Disk, binary: Binary, a: Array, settings: dict[str, Any]) -> Rows:
    """Return the rows of `migration` for a one-dimensional `a`, without warning."""
    rows = _blank(a)
    local = disk.local(a, binary.chi)
    for name in local.dtype.names or ():
        rows[name] = local[name]
    rows["status"][np.any(list(validity.past_limits(rows).values()), axis=0)] = "outside_limits"
    rows["status"][np.isnan(rows["h0"])] = "outside_table"
    rows["status"][a <= binary.r_isco] = "inside_isco"

    solvable = rows["status"] == "ok"
    rows[solvable] = _solved(rows[solvable], binary, settings)
    for name, marked in validity.table_flags(disk, binary, rows).items():
        rows["flags"][marked] = [f"{old},{name}".lstrip(",") for old in rows["flags"][marked]]
    return rows


def source_rows(source: Source, binary: Binary, a: Array, settings: dict[str, Any]) -> Rows:
    """Return `disk_rows`, or for a function the same rows with its torque alone."""
    if isinstance(source, Disk):
        return disk_rows(source, binary, a, settings)
    if settings:
        raise TypeError(f"{', '.join(settings)}: solver settings apply to a Disk, not a function")
    rows = _blank(a)
    rows["torque_on_secondary"] = [units.newton_metres(source(float(radius))) for radius in a]
    for radius in a[~np.isfinite(rows["torque_on_secondary"])]:
        raise ValueError(f"the torque function gives no finite value at a = {radius:.10g} M")
    return rows


def _blank(a: Array) -> Rows:
    rows = np.full(a.shape, np.nan, _ROW)
    rows["a"], rows["status"], rows["flags"] = a, "ok", ""
    return rows


def _solved(rows: Rows, binary: Binary, settings: dict[str, Any]) -> Rows:
    """Fill in the torques of rows whose local disk is within the limits."""
    a, h0 = rows["a"], rows["h0"]
    result = solver.torque(a, binary.chi, h0, rows["p"], rows["q"], **settings)
    for name in ("torque", "torque_error", "status", "flags"):
        rows[name] = result[name]

    spin = 0.0 if str(settings.get("gravity")).lower() == "newtonian" else binary.chi
    omega = angular_velocity(a, spin) / binary.time
    scale = (a * binary.length) ** 2 * omega * binary.mass_ratio / h0
    rows["gamma0"] = rows["surface_density"] * scale**2
    rows["torque_on_secondary"] = torque = -rows["torque"] * rows["gamma0"]
    rows["torque_over_gw"] = torque / binary.gw_torque(a)
    rows["migration_time"] = -a / binary.drift(a, torque) / units.YEAR
    return rows
