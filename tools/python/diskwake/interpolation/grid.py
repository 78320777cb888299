"""Finds the axes of a table, and puts its rows on their grid."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array
from diskwake.fields import PARAMETERS, SETTINGS
from diskwake.interpolation.table import ROUNDING, Columns, numbers
from diskwake.io.results import Survey
from diskwake.solver import matched_softening

RADII = ("a", "a_over_isco")
_LOCAL = ("h0", "p", "q", "mdot")  # a background may fix these
_PRINTED = 1e-5  # the fraction to which a value in a text file is known


class Grid(NamedTuple):
    """The ascending values of each axis, the parameters with one value, and each node's row."""

    axes: dict[str, Array]
    fixed: dict[str, float]
    rows: NDArray[np.intp]
    rounding: float  # the fraction to which those values are known


class _NoGridError(ValueError):
    """The rows are no full grid over certain parameters. They fill this fraction of it."""

    def __init__(self, reason: str, filled: float = 0.0) -> None:
        super().__init__(reason)
        self.filled = filled


def find_grid(table: Any, columns: Columns, axes: Sequence[str] | None) -> Grid:
    """Return the grid of a table, or raise a ValueError that says why it has none."""
    choices = []
    if axes is None and any(name in columns for name in (*PARAMETERS, *RADII)):
        choices = [
            [radius if name == "a" else name for name in inputs]
            for inputs in _possible_inputs(table, columns)
            for radius in [it for it in RADII if it in columns] or ["a"]
        ]
    own = columns.dimensions if axes is None else list(axes)
    # The index of a survey or of a DataFrame may only number the rows.
    if axes is not None or (own and (not choices or set(own) <= {*PARAMETERS, *RADII})):
        choices.append(own + [it for it in _constant(columns) if it not in own])
    if not choices:
        raise ValueError(
            f"the table has none of the columns {', '.join(PARAMETERS)}, but {list(columns)}: "
            "correct its header, or name its parameters in axes="
        )
    faults = []
    for names in choices:
        try:
            return _grid_over(columns, names)
        except _NoGridError as fault:
            faults.append((fault.filled, str(fault)))  # the exception itself would keep its arrays
    nearest = max(faults, key=lambda fault: fault[0])[1]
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
    if "a" not in columns and "a_over_isco" in columns:
        present.insert(0, "a")
    if has_matched_softening(columns) and np.ptp(columns["b"]) > 0:
        present.remove("b")
    if isinstance(table, Survey) or "spec" in getattr(table, "attrs", ()):
        # A column that was added after the file was written has its default.
        inputs = table.inputs if isinstance(table, Survey) else getattr(table, "coords", present)
        yield [it for it in present if it in inputs or it not in _LOCAL]
    elif "mdot" in present:
        for given in "mdot", "h0":
            if given in present:
                yield [it for it in present if it == given or it not in _LOCAL]
    else:
        yield present
        if (
            "a" in columns
            and {"a", "chi", "h0", "p", "q"} <= set(present)
            and _is_one_profile(columns)
        ):
            yield [it for it in present if it not in _LOCAL]


def has_matched_softening(columns: Columns) -> bool:
    """Tell whether every row has the matched softening, which follows from a and chi."""
    if not {"a", "chi", "b"} <= columns.keys():
        return False
    a, chi, b = (numbers(columns, name) for name in ("a", "chi", "b"))
    limit = PARAMETERS["chi"].max
    if not np.all(np.abs(chi) <= limit * (1 + columns.rounding)):
        return False

    def agree(rows: slice, gravity: str) -> bool:
        matched = matched_softening(a[rows], np.clip(chi[rows], -limit, limit), gravity)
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


def _distinct(column: Array, rounding: float) -> Array:
    """Return the lowest of each group of values that are the same to within rounding."""
    values = np.unique(column)
    return np.asarray(values[np.append(True, np.diff(values) > rounding * np.abs(values[1:]))])


def _as_meant(values: Array, rounding: float) -> Array:
    """Return values of single precision as their shortest decimals: 0.9, and not 0.89999998."""
    if rounding == ROUNDING or not np.array_equal(values, values.astype(np.float32)):
        return values
    return values.astype(np.float32).astype(str).astype(np.float64)


def _grid_over(columns: Columns, names: Sequence[str]) -> Grid:
    rounding = max(columns.rounding, columns.rounding_of(*names))
    axes, fixed = {}, {}
    nodes = np.zeros(columns.size, np.intp)  # of each row, with the last axis running fastest
    for name in names:
        column = numbers(columns, name)
        if not np.isfinite(column).all():
            raise _NoGridError(f"row {np.argmin(np.isfinite(column))} has no value of {name}")
        values = _distinct(column, rounding)
        if len(values) == 1:
            fixed[name] = float(_as_meant(values, rounding)[0])
        else:
            axes[name] = _as_meant(values, rounding)
            nodes *= len(values)
            nodes += np.searchsorted(values[1:], column, side="right")
    if not axes:
        raise ValueError(f"no parameter varies: every row has {describe(fixed)}")

    shape = [len(values) for values in axes.values()]
    count, size = columns.size, math.prod(shape)
    sizes = " x ".join(f"{len(values)} of {name}" for name, values in axes.items())
    fault = f"its values ({sizes}) make {size} points"
    if size > 2 * count:
        raise _NoGridError(f"{fault}, but it has {count} rows", count / size)
    rows = np.full(shape, -1)
    rows.reshape(-1)[nodes] = np.arange(count)
    if lacking := np.count_nonzero(rows < 0):
        place = np.unravel_index(np.argmin(rows), shape)
        first = describe({name: axes[name][i] for name, i in zip(axes, place, strict=True)})
        raise _NoGridError(f"{fault}, and it lacks {lacking}, such as {first}", 1 - lacking / size)
    if count > size:
        _check_repeats(columns, rows.reshape(-1)[nodes], list(axes))
    return Grid(axes, fixed, rows, rounding)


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
