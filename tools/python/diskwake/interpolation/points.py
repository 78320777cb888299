"""Checks the parameters of a call, and finds each point's cell and the flags round it."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _records
from diskwake._records import Array
from diskwake.fields import PARAMETERS
from diskwake.interpolation import grid, spline
from diskwake.interpolation.axis import Axis, Cells

Outside = Literal["raise", "nan", "clamp"]

_SAME = 1e-9  # a fixed parameter may be given to within this fraction
_RADII = ("a", "a_over_isco")
_BYTES_PER_AXIS = 40  # for each point: its value, its coordinate and its place in a cell


class OutsideGridError(ValueError):
    """A point is outside the grid, is next to a row without a value, or changes a fixed value."""


def check_outside(outside: Outside) -> None:
    """Refuse an unknown value of the argument `outside`."""
    if outside not in get_args(Outside):
        raise ValueError(f"outside = {outside!r}: give one of {', '.join(get_args(Outside))}")


class Points(NamedTuple):
    """The points of a call, flattened and moved onto the grid."""

    shape: tuple[int, ...]
    values: list[Array]  # per axis
    cells: list[Cells]  # per axis
    is_outside: NDArray[np.bool_]
    outside: Outside


class Domain:
    """The parameters that a table covers."""

    def __init__(self, axes: Sequence[Axis], fixed: Mapping[str, float]) -> None:
        self.axes, self.fixed = {axis.name: axis for axis in axes}, fixed

    def plain_point(self, parameters: Mapping[str, Any]) -> list[float] | None:
        """Return the point if the call has just a number for each axis, and exact fixed values."""
        for name, value in parameters.items():
            if not isinstance(value, (float, int)):
                return None
            if name not in self.axes and self.fixed.get(name) != value:
                return None
        try:
            return [float(parameters[name]) for name in self.axes]
        except KeyError:
            return None

    def _complete(self, parameters: Mapping[str, ArrayLike]) -> dict[str, Array]:
        """Return the parameters as arrays, with the radius in the form that the grid has."""
        given = {name: _records.reals(name, value) for name, value in parameters.items()}
        known = self.axes.keys() | self.fixed.keys()
        for ours, theirs in _RADII, _RADII[::-1]:
            chi = given.get("chi", self.fixed.get("chi"))
            if ours in known - given.keys() and theirs in given.keys() - known and chi is not None:
                edge = grid.isco_or_nan(chi)
                given[ours] = given.pop(theirs) * (edge if ours == "a" else 1 / edge)
        cure = f"give {', '.join(self.axes)}"
        for name in given.keys() - known:
            if name in PARAMETERS:
                raise _records.ParameterError(f"{name} is no input of this table: {cure}")
            raise TypeError(f"unknown parameter {name!r}: {cure}")
        if missing := [name for name in self.axes if name not in given]:
            raise _records.ParameterError(f"{missing[0]} is missing: {cure}")
        return given

    def locate(self, parameters: Mapping[str, ArrayLike], outside: Outside) -> Points:
        """Return the points of a call, or raise unless `outside` allows those outside the grid."""
        check_outside(outside)
        given = self._complete(parameters)
        shape = _records.common_shape(given, _BYTES_PER_AXIS * len(self.axes))
        flat = {name: np.broadcast_to(array, shape).ravel() for name, array in given.items()}
        is_outside = np.zeros(shape, bool).ravel()
        for name, values in flat.items():
            if name in self.fixed:
                is_bad = ~np.isclose(values, self.fixed[name], rtol=_SAME, atol=0)
                there = f"which has only {grid.describe({name: self.fixed[name]})}"
            else:
                axis = self.axes[name]
                is_bad = ~axis.covers(values)
                there = f"which has {name} from {axis.low:.12g} to {axis.high:.12g}"
            is_outside |= is_bad
            is_refused = np.isnan(values) if outside == "clamp" else is_bad
            if outside != "nan" and is_refused.any():
                raise OutsideGridError(
                    f"{grid.describe({name: values[is_refused][0]})} is outside the grid, {there}: "
                    "compute a table that includes it, or pass outside='nan' or 'clamp'"
                )
        moved = [
            np.fmin(np.fmax(flat[axis.name], axis.low), axis.high) for axis in self.axes.values()
        ]
        cells = [axis.cells(values) for axis, values in zip(self.axes.values(), moved, strict=True)]
        return Points(shape, moved, cells, is_outside, outside)


class Labels:
    """The status or the flags of each node, as a set of bits."""

    def __init__(self, texts: NDArray[np.str_]) -> None:
        distinct, places = np.unique(texts, return_inverse=True)
        sets = [set(filter(None, text.split(","))) for text in distinct.tolist()]
        self._names = sorted(set().union(*sets))
        bits = [sum(1 << self._names.index(name) for name in names) for names in sets]
        self._bits = np.array(bits)[places].reshape(texts.shape)

    def around(self, points: Points) -> Any:
        """Return the names at the corners of each point's cell; ``outside_grid`` if it has none."""
        bits = spline.in_batches(self._union, points.cells, 2 ** len(points.cells))
        distinct, places = np.unique(bits, return_inverse=True)
        texts = [
            ",".join(name for bit, name in enumerate(self._names) if union >> bit & 1)
            for union in distinct.tolist()
        ]
        answer = np.where(points.is_outside, "outside_grid", np.array(texts, str)[places])
        return answer.reshape(points.shape) if points.shape else answer.item()

    def _union(self, cells: list[Cells]) -> NDArray[np.int64]:
        bits = spline.gather(self._bits, [it.corners() for it in cells])
        return np.asarray(np.bitwise_or.reduce(bits, axis=tuple(range(1, bits.ndim))))
