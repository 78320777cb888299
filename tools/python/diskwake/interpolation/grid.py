"""Finds the axes of a table, and puts its rows on their grid."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array
from diskwake.fields import COLUMNS, PARAMETERS, SETTINGS
from diskwake.interpolation.axis import ROUNDING
from diskwake.io.results import Survey
from diskwake.solver import isco, matched_softening

Columns = Mapping[str, NDArray[Any]]

_LOCAL = ("h0", "p", "q", "mdot")  # a background may fix these
_PRINTED = 1e-5  # the fraction to which a value in a text file is known


class Grid(NamedTuple):
    """The ascending values of each axis, the parameters with one value, and each node's row."""

    axes: dict[str, Array]
    fixed: dict[str, float]
    rows: NDArray[np.intp]


class _NoGridError(ValueError):
    """The rows are no full grid over certain parameters. They fill this fraction of it."""

    def __init__(self, reason: str, filled: float = 0.0) -> None:
        super().__init__(reason)
        self.filled = filled


def columns_of(table: Any) -> dict[str, NDArray[Any]]:
    """Return the flat columns of a survey, a structured array, a mapping, or a table like one."""
    table = table.results if isinstance(table, Survey) else table
    names = table.keys() if hasattr(table, "keys") else getattr(table, "dtype", np.dtype("d")).names
    if names is None:
        raise TypeError(
            f"cannot interpolate a {type(table).__name__}: give the path of a survey, what "
            "diskwake.read returns, or rows with named columns like those of diskwake.torque"
        )
    arrays = np.broadcast_arrays(*(_plain(name, table[name]) for name in names))
    columns = {name: array.ravel() for name, array in zip(names, arrays, strict=True)}
    if not arrays or not arrays[0].size:
        raise ValueError("the table has no rows")
    if {"a", "chi"} <= columns.keys() and "a_over_isco" not in columns:
        columns["a_over_isco"] = numbers(columns, "a") / isco_or_nan(numbers(columns, "chi"))
    return columns


def isco_or_nan(chi: Array | float) -> Array:
    """Return the radius of the ISCO, or NaN for a spin that is past its limits."""
    is_spin = np.abs(chi) <= 1
    return np.where(is_spin, isco(np.where(is_spin, chi, 0)), np.nan)


def _plain(name: str, column: Any) -> NDArray[Any]:
    """Return a column without a mask. Readers of CSV files take empty text for a missing number."""
    array, is_masked = np.asarray(column), np.asarray(np.ma.getmask(column))
    if name in COLUMNS and COLUMNS[name].choices:
        text = array.astype(str)
        return np.where(is_masked | (text == "nan"), "", text)
    return np.where(is_masked, np.nan, array) if is_masked.any() else array


def numbers(columns: Columns, name: str) -> Array:
    """Return a column of numbers as floats."""
    if name not in columns:
        raise ValueError(f"the table has no column {name!r}: use one of {', '.join(columns)}")
    if columns[name].dtype.kind not in "fiu":
        raise ValueError(f"the column {name!r} holds no real numbers, so it cannot be interpolated")
    return columns[name].astype(np.float64)


def find_grid(table: Any, columns: Columns, axes: Sequence[str] | None) -> Grid:
    """Return the grid of a table, or raise a ValueError that says why it has none."""
    if axes is not None:
        choices = [list(axes) + [it for it in _constant(columns) if it not in axes]]
    elif not columns.keys() & PARAMETERS.keys():
        raise ValueError(
            f"the table has none of the columns {', '.join(PARAMETERS)}, but {list(columns)}: "
            "correct its header, or name its parameters in axes="
        )
    else:
        choices = [
            [radius if name == "a" else name for name in inputs]
            for inputs in _possible_inputs(table, columns)
            for radius in ("a", "a_over_isco")
            if radius == "a" or radius in columns
        ]
    faults = []
    for names in choices:
        try:
            return _grid_over(columns, names)
        except _NoGridError as fault:
            faults.append(fault)
    nearest = max(faults, key=lambda fault: fault.filled)
    raise ValueError(f"the table is no full grid: {nearest}. {_cure(table)}")


def _cure(table: Any) -> str:
    if not isinstance(table, Survey):
        return (
            "Give every combination of the values, as diskwake.torque does with numpy.ix_. If "
            "some parameters follow from the others, name those others in axes="
        )
    if table.shard != (0, 1):
        return "It is shard {}/{}: join the shards with diskwake merge".format(*table.shard)
    return (
        "Put each parameter that varies under grid in the spec, not under cases or sample; or "
        "interpolate one case, as in diskwake.read(path).select(p=0, q=0)"
    )


def _constant(columns: Columns) -> list[str]:
    return [name for name in PARAMETERS if name in columns and np.ptp(numbers(columns, name)) == 0]


def _possible_inputs(table: Any, columns: Columns) -> Iterator[list[str]]:
    """Yield the parameters that the user may have given. The background fixes the other ones."""
    present = [
        it for it in PARAMETERS if it in columns and not np.isnan(numbers(columns, it)).all()
    ]
    if has_matched_softening(columns) and np.ptp(columns["b"]) > 0:
        present.remove("b")
    if isinstance(table, Survey):
        # A column that was added after the file was written has its default.
        yield [it for it in present if it in table.inputs or it not in _LOCAL]
    elif "mdot" in present:
        for given in "mdot", "h0":
            if given in present:
                yield [it for it in present if it == given or it not in _LOCAL]
    else:
        yield present
        if {"a", "chi", "h0", "p", "q"} <= set(present) and _is_one_profile(columns):
            yield [it for it in present if it not in _LOCAL]


def has_matched_softening(columns: Columns) -> bool:
    """Tell whether every row has the matched softening, which follows from a and chi."""
    if not {"a", "chi", "b"} <= columns.keys():
        return False
    a, chi, b = (numbers(columns, name) for name in ("a", "chi", "b"))
    if not np.all(np.abs(chi) <= PARAMETERS["chi"].max):
        return False

    def agree(rows: slice, gravity: str) -> bool:
        matched = matched_softening(a[rows], chi[rows], gravity)
        return np.allclose(b[rows], matched, rtol=_PRINTED, atol=0)

    # The first row settles it for most tables, at no cost.
    return any(agree(slice(1), it) and agree(slice(None), it) for it in SETTINGS["gravity"].choices)


def _is_one_profile(columns: Columns) -> bool:
    """Tell the rows of one tabulated disk from scattered power laws.

    In one disk, q is the slope of the squared sound speed from each radius to the next.
    """
    has_gas = np.isfinite(columns["h0"])
    a, first = np.unique(columns["a"][has_gas], return_index=True)
    chi, h0, p, q = (columns[name][has_gas][first] for name in ("chi", "h0", "p", "q"))
    if len(a) < 2 or (np.ptp(q) == 0 and np.ptp(p) > 1e-6):  # smoothing leaves no exact constant
        return False
    slopes = [-2 * np.diff(np.log(h0 * a / (a**1.5 + it))) / np.diff(np.log(a)) for it in (chi, 0)]
    return bool(np.median(np.abs(np.array(slopes) - (q[1:] + q[:-1]) / 2), axis=1).min() < 0.05)


def _distinct(column: Array) -> tuple[Array, NDArray[np.intp]]:
    """Return the ascending values of a column to within rounding, and the place of each row's."""
    values, places = np.unique(column, return_inverse=True)
    is_new = np.append(True, np.diff(values) > ROUNDING * np.abs(values[1:]))
    return values[is_new], (np.cumsum(is_new) - 1)[places]


def _grid_over(columns: Columns, names: Sequence[str]) -> Grid:
    axes, fixed, places = {}, {}, []
    for name in names:
        column = numbers(columns, name)
        if not np.isfinite(column).all():
            raise _NoGridError(f"row {np.argmin(np.isfinite(column))} has no value of {name}")
        values, place = _distinct(column)
        if len(values) == 1:
            fixed[name] = float(values[0])
        else:
            axes[name] = values
            places.append(place)
    if not axes:
        raise ValueError(f"no parameter varies: every row has {describe(fixed)}")

    shape = [len(values) for values in axes.values()]
    count, size = len(places[0]), math.prod(shape)
    sizes = " x ".join(f"{len(values)} of {name}" for name, values in axes.items())
    fault = f"its values ({sizes}) make {size} points"
    if size > 2 * count:
        raise _NoGridError(f"{fault}, but it has {count} rows", count / size)
    rows = np.full(shape, -1)
    rows[tuple(places)] = np.arange(count)
    if (missing := np.argwhere(rows < 0)).size:
        first = describe({name: axes[name][i] for name, i in zip(axes, missing[0], strict=True)})
        raise _NoGridError(
            f"{fault}, and it lacks {len(missing)}, such as {first}", 1 - len(missing) / size
        )
    if count > size:
        _check_repeats(columns, rows[tuple(places)], list(axes))
    return Grid(axes, fixed, rows)


def _check_repeats(columns: Columns, kept: NDArray[np.intp], axes: list[str]) -> None:
    """Allow a point to have several rows only if they agree."""
    for name, column in columns.items():
        if column.dtype.kind == "f":
            differs = ~np.isclose(column, column[kept], rtol=1e-9, atol=0, equal_nan=True)
            if differs.any():
                row = np.argmax(differs)
                raise _NoGridError(
                    f"rows {row} and {kept[row]} have the same {', '.join(axes)} "
                    f"but not the same {name}",
                    0.5,
                )


def describe(point: Mapping[str, Any]) -> str:
    """Return a point as text, such as ``a = 12, e = 0.05``."""
    return ", ".join(f"{name} = {value:.12g}" for name, value in point.items())
