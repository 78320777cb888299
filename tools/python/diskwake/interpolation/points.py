"""Checks the parameters of a call, and finds the flags round each point."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _records
from diskwake._records import Array
from diskwake.fields import PARAMETERS
from diskwake.interpolation import grid
from diskwake.interpolation.spline import Spline
from diskwake.interpolation.table import ROUNDING, isco_or_nan

Outside = Literal["raise", "nan", "clamp"]

_SAME = 1e-9  # a fixed parameter may be given to within this fraction
_BYTES_PER_AXIS = 40  # for each point: its value, its answers and its place in a cell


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
    is_outside: NDArray[np.bool_]
    outside: Outside


class Domain:
    """The parameters that a table covers. `axes` has the two ends of each."""

    def __init__(
        self,
        spline: Spline,
        axes: Mapping[str, Array],
        fixed: Mapping[str, float],
        rounding: float = ROUNDING,
    ) -> None:
        self.axes = {it: (spline.lowest(i), float(axes[it][-1])) for i, it in enumerate(axes)}
        self.fixed, self._rounding = fixed, rounding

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
        for ours, theirs in grid.RADII, grid.RADII[::-1]:
            chi = given.get("chi", self.fixed.get("chi"))
            if ours in known - given.keys() and theirs in given.keys() - known and chi is not None:
                edge = isco_or_nan(chi)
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
        given = {name: _spread(array, shape) for name, array in given.items()}
        is_outside = np.zeros(shape, bool).ravel()
        for name, values in given.items():
            low, high = self.axes.get(name) or (self.fixed[name],) * 2
            if not values.size or low <= values.min() <= values.max() <= high:
                continue
            is_bad = ~self._covers(name, values)
            is_outside |= is_bad
            is_refused = np.isnan(values) if outside == "clamp" else is_bad
            if outside != "nan" and is_refused.any():
                there = f"{name} from {low:.12g} to {high:.12g}"
                there = there if low < high else f"only {grid.describe({name: low})}"
                raise OutsideGridError(
                    f"{grid.describe({name: values[is_refused][0]})} is outside the grid, which "
                    f"has {there}: compute a table that includes it, or pass outside='nan' or "
                    "'clamp'"
                )
            given[name] = np.fmin(np.fmax(values, low), high)
        return Points(shape, [given[name] for name in self.axes], is_outside, outside)

    def _covers(self, name: str, values: Array) -> NDArray[np.bool_]:
        """Tell which values of a parameter are in the table, to within rounding."""
        if name in self.fixed:
            return np.isclose(values, self.fixed[name], rtol=max(_SAME, self._rounding), atol=0)
        low, high = self.axes[name]
        below, above = self._rounding * (abs(low) or high), self._rounding * (abs(high) or -low)
        return (values >= low - below) & (values <= high + above)


def _spread(array: Array, shape: tuple[int, ...]) -> Array:
    return (array if array.shape == shape else np.broadcast_to(array, shape)).ravel()


class Labels:
    """The status or the flags of each node. Bit i of a node stands for names[i]."""

    def __init__(self, names: Sequence[str], bits: NDArray[Any]) -> None:
        self._names, self._bits = names, bits

    @classmethod
    def of(cls, texts: Sequence[str], places: NDArray[Any]) -> "Labels":
        """Take each node's place among some texts, which are names joined by commas."""
        sets = [set(filter(None, text.split(","))) for text in texts]
        names = sorted(set().union(*sets))
        bits = [sum(1 << names.index(name) for name in own) for own in sets]
        return cls(names, np.array(bits, np.min_scalar_type(max(bits)))[places])

    def around(self, spline: Spline, points: Points) -> Any:
        """Return the names at the corners of each point's cell; ``outside_grid`` if it has none."""
        sides = spline.corners(points.values).T
        bits = np.zeros(len(points.is_outside), self._bits.dtype)
        for corner in itertools.product(*(ends.T for ends in sides)):
            bits |= self._bits[corner]
        distinct, places = np.unique(bits, return_inverse=True)
        texts = [
            ",".join(name for bit, name in enumerate(self._names) if union >> bit & 1)
            for union in distinct.tolist()
        ]
        answer = np.where(points.is_outside, "outside_grid", np.array(texts, str)[places])
        return answer.reshape(points.shape) if points.shape else answer.item()
