"""Which columns of a table are interpolated, and with which errors."""

from collections.abc import Sequence

import numpy as np

from diskwake._accuracy import SOLVED, relative_error
from diskwake._kinds import kind_of
from diskwake._records import Array
from diskwake.interpolation.grid import Grid
from diskwake.interpolation.spline import Spline
from diskwake.interpolation.table import Columns, numbers


def default_names(table: Columns) -> list[str]:
    """Return the torques and rates that this table's model has."""
    lacking = kind_of({}, numbers(table, "e").max()).lacks if "e" in table else ()
    names = [name for name in SOLVED if name in table and name not in lacking]
    shares = _error_shares(table)
    return [name for name in names if _has_value(numbers(table, name), shares)]


def why_no_columns(table: Columns) -> str:
    """Say why `default_names` is empty."""
    if "torque" in table:
        if np.isfinite(table["torque"]).any():
            return "no row has a torque whose error is within max(1, |torque|): see torque_error"
        if "status" in table:
            statuses = sorted(table.texts("status")[0])
            return f"no row has a torque: their status is {', '.join(statuses)}"
    return "there is nothing to interpolate: name some of the table's columns in columns="


def spline_of(table: Columns, names: Sequence[str], grid: Grid) -> Spline:
    """Return the spline of these columns. The torque's error also holds for its parts and rates."""
    shares = _error_shares(table)
    shares = None if shares is None else shares[grid.rows]
    errors = {name: shares for name in names if name in SOLVED and shares is not None}
    columns = {name: numbers(table, name)[grid.rows] for name in names}
    for name, values in columns.items():
        if not _has_value(values, errors.get(name)):
            raise ValueError(f"no row has a value of {name}: leave it out of columns=")
    return Spline(grid.axes, columns, errors)


def _error_shares(table: Columns) -> Array | None:
    if "torque" not in table or "torque_error" not in table:
        return None
    return relative_error(numbers(table, "torque"), numbers(table, "torque_error"))


def _has_value(values: Array, shares: Array | None) -> bool:
    return bool(np.any(np.isfinite(values) & (True if shares is None else ~(shares > 1))))
