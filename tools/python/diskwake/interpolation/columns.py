"""The columns of a table on its grid, each in the form that is best to interpolate.

``radial`` vanishes as e², so it is divided by that. A column of one sign, such as ``e_rate``, may
span decades: its logarithm is interpolated if that predicts the held-out nodes better.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from diskwake._accuracy import SOLVED, is_too_uncertain, relative_error
from diskwake._kinds import kind_of
from diskwake._records import Array
from diskwake.interpolation import spline
from diskwake.interpolation.axis import Axis, Cells
from diskwake.interpolation.grid import Columns, numbers

_NAN_IF_CIRCULAR = ("radial", "e_rate")  # after radial is divided by e²
_LIMIT_MARGIN = 2  # if the lowest two e are close, holding out one changes the limit too little


def default_names(table: Columns) -> list[str]:
    """Return the torques and rates that this table's model has."""
    lacking = kind_of({}, numbers(table, "e").max()).lacks if "e" in table else ()
    names = [name for name in SOLVED if name in table and name not in lacking]
    return [name for name in names if np.isfinite(numbers(table, name)).any()]


def _torques_and_errors(table: Columns) -> tuple[Array, Array] | None:
    if not {"torque", "torque_error"} <= table.keys():
        return None
    return numbers(table, "torque"), numbers(table, "torque_error")


def without_unusable_rows(table: Columns) -> Columns:
    """Return the table with NaN for the torques and rates whose error exceeds max(1, |value|)."""
    known = _torques_and_errors(table)
    if known is None or not (unusable := is_too_uncertain(*known)).any():
        return table
    solved = [name for name in SOLVED if name in table]
    return {**table, **{it: np.where(unusable, np.nan, numbers(table, it)) for it in solved}}


class Fit:
    """Interpolates the named columns, and estimates their errors. `rows` has each node's row."""

    def __init__(
        self, table: Columns, names: Sequence[str], axes: Sequence[Axis], rows: NDArray[np.intp]
    ) -> None:
        self._axes = axes
        self._e_place = next((i for i, axis in enumerate(axes) if axis.name == "e"), None)
        has_radial = self._e_place is not None and "radial" in names
        self._radial = names.index("radial") if has_radial else None
        forms = [
            _best_form(self._column(table, name, rows), name, table, rows, axes) for name in names
        ]
        self._logs = [(i, form.sign) for i, form in enumerate(forms) if form.sign]
        self._values = np.array([form.values for form in forms])
        self._misses = np.stack([form.misses for form in forms], axis=1).astype(np.float32)
        self._own_errors = np.array([form.own_error for form in forms], np.float32)
        self._spline = spline.Spline(self._values, axes)

    def _column(self, table: Columns, name: str, rows: NDArray[np.intp]) -> Array:
        values = numbers(table, name)[rows]
        if name == "radial" and self._e_place is not None:
            e = numbers(table, "e")[rows]
            values /= np.where(e**2 > 0, e**2, np.nan)
        if not np.isfinite(values).any():
            raise ValueError(f"no row has a value of {name}: leave it out of columns=")
        return np.where(np.isfinite(values), values, np.nan)

    def at_point(self, point: Sequence[float]) -> list[float] | None:
        """Return the columns at one point, quickly; or None outside the grid and next to a hole."""
        values = self._spline.at_point(point)
        if values is not None:
            for i, sign in self._logs:
                values[i] = sign * math.exp(values[i])
            if self._radial is not None and self._e_place is not None:
                values[self._radial] *= point[self._e_place] ** 2
        return values

    def at_cells(self, point: Sequence[Array], cells: Sequence[Cells]) -> Array:
        """Return the columns at many points, in shape (columns, points)."""
        values = self._spline.at_cells(cells)
        for i, sign in self._logs:
            values[i] = sign * np.exp(values[i])
        return self._times_e_squared(values, point)

    def errors_at_cells(self, point: Sequence[Array], cells: Sequence[Cells]) -> Array:
        """Return the errors of `at_cells`."""
        size = self._misses.shape[1] * (len(cells) + 1) * 2 ** len(cells)
        errors = spline.in_batches(self._errors_at_few_cells, cells, size)
        return self._restore_errors(errors, self._spline.at_cells(cells), point)

    def _errors_at_few_cells(self, cells: list[Cells]) -> Array:
        corners = [it.corners() for it in cells]
        # An axis adds its whole miss in the middle of a cell, and nothing on one of its nodes.
        shares = np.array([2 * np.sqrt(it.fraction * (1 - it.fraction)) for it in cells])
        errors = np.einsum("ap,acp...->cp...", shares, spline.gather(self._misses, corners))
        errors += spline.gather(self._own_errors, corners)
        return np.asarray(errors.max(axis=tuple(range(2, errors.ndim))))

    def errors_at_nodes(self) -> tuple[Array, Array]:
        """Return the error near each node, and the part of each axis. NaN at holes."""
        nodes = np.ix_(*(axis.nodes for axis in self._axes))
        total = self._misses.sum(axis=0) + self._own_errors
        errors = [self._restore_errors(it, self._values, nodes) for it in (total, *self._misses)]
        return errors[0], np.array(errors[1:])

    def _restore_errors(self, errors: Array, values: Array, point: Sequence[Array]) -> Array:
        errors = np.where(np.isnan(values), np.nan, errors.astype(np.float64))
        with np.errstate(invalid="ignore"):  # NumPy 1.23 warns of expm1(NaN), at each hole
            for i, _ in self._logs:
                errors[i] = np.exp(values[i]) * np.expm1(errors[i])
        return self._times_e_squared(errors, point)

    def _times_e_squared(self, values: Array, point: Sequence[Array]) -> Array:
        if self._radial is not None and self._e_place is not None:
            values[self._radial] *= point[self._e_place] ** 2
        return values


class _Form:
    """One column as the spline takes it: itself, or with a `sign`, the logarithm of its size.

    Attributes
    ----------
    misses
        For each axis, the error near each node from interpolating along that axis.
    own_error
        The error of each node's value.
    """

    def __init__(
        self, values: Array, error: Array, sign: float, has_limit: bool, axes: Sequence[Axis]
    ) -> None:
        self.sign = sign
        self.values = np.log(sign * values) if sign else values.copy()
        self.own_error = np.nan_to_num(error / np.abs(values) if sign else error)
        for place, axis in enumerate(axes):
            if has_limit and axis.name == "e" and 0 in axis.nodes:
                self._fill_limit(axes, place)
        column = self.values[np.newaxis]
        self.misses = np.array(
            [spline.held_out_misses(column, axes, i)[0] for i in range(len(axes))]
        )

    def _fill_limit(self, axes: Sequence[Axis], place: int) -> None:
        """Give the nodes at e = 0 their limit. Its error comes from holding out the lowest e."""
        limit, coarse = (
            spline.at_middle(self.values[np.newaxis], axes, place, reach)[0] for reach in (0, 1)
        )
        as_large_as_itself = math.log(2) if self.sign else np.abs(np.nan_to_num(limit))
        miss = np.where(np.isnan(coarse), as_large_as_itself, np.abs(coarse - limit))
        values, errors = (np.moveaxis(it, place, 0) for it in (self.values, self.own_error))
        zero = len(values) // 2
        values[zero], errors[zero] = limit, errors[zero + 1] + _LIMIT_MARGIN * miss

    def relative_miss(self) -> float:
        """Return the mean miss of a column of one sign, as a fraction of its values."""
        misses = self.misses.sum(axis=0)[np.isfinite(self.values)]
        sizes = np.abs(self.values[np.isfinite(self.values)])
        with np.errstate(over="ignore"):
            return float(np.mean(np.expm1(misses) if self.sign else misses / sizes))


def _best_form(
    values: Array, name: str, table: Columns, rows: NDArray[np.intp], axes: Sequence[Axis]
) -> _Form:
    error = np.zeros_like(values)
    if name in SOLVED and (known := _torques_and_errors(table)) is not None:
        error = relative_error(*known)[rows] * np.maximum(1, np.abs(values))
    forms = [
        _Form(values, error, sign, name in _NAN_IF_CIRCULAR, axes)
        for sign in (0.0, 1.0, -1.0)
        if not sign or np.nanmin(sign * values) > 0
    ]
    # With two nodes on each axis, held-out nodes say nothing about the form.
    if len(forms) == 1 or max(rows.shape) == 2:
        return forms[0]
    return min(forms, key=_Form.relative_miss)
