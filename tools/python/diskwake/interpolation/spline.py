"""The library's tensor-product spline, which include/diskwake/interpolator.h describes."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _core
from diskwake._records import Array


class Spline:
    """Columns on a full grid. They are NaN outside it, and in a cell with a missing corner.

    A pickle holds the arguments alone, so it does not depend on the library's memory layout.

    Parameters
    ----------
    axes
        The ascending nodes of each axis.
    columns
        The values at the nodes, with the last axis running fastest.
    errors
        For some columns, the error of each value as a share of max(1, |value|).
    is_local
        See ``dw_interpolator_make_local``.

    Attributes
    ----------
    at
        Takes a number for each axis. Returns a list of the columns, or None if one is NaN.
    """

    def __init__(
        self,
        axes: Mapping[str, ArrayLike],
        columns: Mapping[str, ArrayLike],
        errors: Mapping[str, Array] | None = None,
        is_local: bool = False,
    ) -> None:
        self._axes = {name: _flat(nodes) for name, nodes in axes.items()}
        self._columns = {name: _flat(values) for name, values in columns.items()}
        self._errors, self._is_local = errors or {}, is_local
        self._handle = _core.new_spline(list(self._axes.items()), is_local)
        size = np.prod([len(nodes) for nodes in self._axes.values()])
        for name, values in self._columns.items():
            shares = _flat(self._errors[name]) if name in self._errors else None
            assert values.size == size == (size if shares is None else shares.size)
            _core.add_column(self._handle, name, values, shares)
        self.at: Callable[..., Any] = partial(_core.spline_at, self._handle)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._axes, self._columns, self._errors, self._is_local)

    def lowest(self, axis: int) -> float:
        """Return the lowest value on an axis. One of e may reach below its nodes, down to 0."""
        return _core.spline_axis(self._handle, axis)[0]

    def middles(self, axis: int) -> Array:
        """Return the middle of each interval of an axis."""
        return np.array(_core.spline_axis(self._handle, axis)[1])

    def values(self, points: Sequence[ArrayLike]) -> Array:
        """Return values[column, point]. `points` has the values on each axis."""
        flat = self._checked(points)
        values = np.empty((len(self._columns), len(flat[0])))
        _core.spline_values(self._handle, flat, values, None)
        return values

    def gradients(self, points: Sequence[ArrayLike]) -> Array:
        """Return derivatives[column, axis, point]."""
        flat = self._checked(points)
        values = np.empty((len(self._columns), len(flat[0])))
        gradients = np.empty((len(values), len(flat), len(flat[0])))
        _core.spline_values(self._handle, flat, values, gradients)
        return gradients

    def errors(self, points: Sequence[ArrayLike], parts: Array | None = None) -> Array:
        """Return errors[column, point], and fill parts[point, column, part] if that is given.

        There is a part for each axis, and then one for the errors of the nodes.
        """
        flat = self._checked(points)
        errors = np.empty((len(flat[0]), len(self._columns)))
        assert parts is None or parts.shape == (*errors.shape, len(flat) + 1)
        _core.spline_errors(self._handle, flat, errors, parts)
        return errors.T.copy()

    def corners(self, points: Sequence[ArrayLike]) -> NDArray[np.intp]:
        """Return nodes[side, point, axis]: those below and above each point. 0 outside the grid."""
        flat = self._checked(points)
        nodes = np.zeros((2, len(flat[0]), len(flat)), np.intp)
        _core.spline_cells(self._handle, flat, nodes[0], nodes[1])
        return nodes

    def _checked(self, points: Sequence[ArrayLike]) -> list[Array]:
        flat = [_flat(values) for values in points]
        assert [len(it) for it in flat] == [len(flat[0])] * len(self._axes)
        return flat


def _flat(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, np.float64).ravel()
