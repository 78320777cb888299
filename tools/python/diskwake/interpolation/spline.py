"""A cubic spline over a grid with holes, and its error on held-out nodes.

An array of values has the columns along its first dimension, and then one dimension per axis. NaN
marks a hole. Each run of nodes between holes has its own spline along that axis (SciPy's, with the
not-a-knot ends), which gives the slopes at its nodes. A cell is the cubic Hermite polynomial of the
values, slopes and mixed derivatives at its corners, so the first derivatives are continuous.
Without holes and spikes, the whole is the tensor-product spline.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array
from diskwake.interpolation.axis import Axis, Cells

_NUMBERS_AT_ONCE = 2**20  # bounds the memory that an array of points needs

# If a column oscillates between nodes, as echoes of waves make it do, then a miss is no larger than
# the error of the whole spline. For a smooth column it is 16 times larger.
_MARGIN = 2

# An end is a spike if its third difference is this many times those of the next two nodes.
_SPIKE = 5


def _slopes(knots: Array, lines: Array) -> Array:
    """Return the slopes of the spline through each line.

    Some columns diverge at the ISCO. A spike at the end of a line would make the whole spline
    oscillate, so the other nodes then get their slopes without it.
    """
    from scipy.interpolate import CubicSpline  # only here, as it is slow to import

    slopes = np.asarray(CubicSpline(knots, lines, axis=1)(knots, 1))
    if len(knots) < 5:
        return slopes
    third = lines
    for order in 1, 2, 3:
        third = np.diff(third) / (knots[order:] - knots[:-order])
    size = np.abs(third)
    first, last = (it[:, 0] > _SPIKE * it[:, 1:3].max(axis=1) for it in (size, size[:, ::-1]))
    for cut_first, cut_last in (1, 0), (0, 1), (1, 1):
        if (alike := (first == cut_first) & (last == cut_last)).any():
            rest = slice(cut_first, len(knots) - cut_last)
            slopes[alike, rest] = _slopes(knots[rest], lines[alike, rest])
    return slopes


def _cubic(knots: Array, lines: Array) -> Any:
    from scipy.interpolate import CubicHermiteSpline

    return CubicHermiteSpline(knots, lines, _slopes(knots, lines), axis=1)


def _along_runs(
    function: Callable[[Array, Array], Array], values: Array, axes: Sequence[Axis], place: int
) -> Array:
    """Apply function(knots, lines) to each run of two or more nodes on one axis. NaN elsewhere."""
    knots = axes[place].knots
    moved = np.moveaxis(values, place + 1, -1)
    lines = moved.reshape(-1, len(knots))
    answer = np.full(lines.shape, np.nan)
    line, edge = np.nonzero(np.diff(np.isfinite(lines), prepend=False, append=False))
    runs = edge[::2] * (len(knots) + 1) + edge[1::2]
    for run in np.unique(runs).tolist():
        start, stop = divmod(run, len(knots) + 1)
        if stop - start > 1:
            alike = line[::2][runs == run]
            answer[alike, start:stop] = function(knots[start:stop], lines[alike, start:stop])
    return np.moveaxis(answer.reshape(moved.shape), -1, place + 1)


def _misses(knots: Array, lines: Array) -> Array:
    if len(knots) == 2:  # the node that is left predicts a constant
        return np.abs(lines - lines[:, ::-1])
    misses = np.zeros(lines.shape)
    for first in (1, 2)[: len(knots) - 2]:
        held = np.arange(first, len(knots) - 1, 2)
        coarse = _cubic(np.delete(knots, held), np.delete(lines, held, axis=1))
        misses[:, held] = np.abs(coarse(knots[held]) - lines[:, held])
    return misses


def held_out_misses(values: Array, axes: Sequence[Axis], place: int) -> Array:
    """Return the error near each node from interpolating along one axis.

    Every second node is held out, except the ends of a run, and the spline through the other ones
    misses it by some amount. A miss may be small by chance, so each node takes the largest among
    its neighbours on every axis.
    """
    from scipy.ndimage import maximum_filter

    misses = np.nan_to_num(_along_runs(_misses, values, axes, place))
    return np.asarray(_MARGIN * maximum_filter(misses, size=[1] + [3] * len(axes)))


def at_middle(values: Array, axes: Sequence[Axis], place: int, reach: int) -> Array:
    """Predict the middle node of an axis, without it and `reach` nodes on each side of it."""
    middle = len(axes[place].knots) // 2
    low, high = axes[place].knots[[middle - reach, middle + reach]]

    def across(knots: Array, lines: Array) -> Array:
        if knots[0] >= low or knots[-1] <= high:
            return np.full(lines.shape, np.nan)
        kept = (knots < low) | (knots > high)
        return np.asarray(_cubic(knots[kept], lines[:, kept])(knots))

    joined = values.copy()
    np.moveaxis(joined, place + 1, 0)[middle] = 0  # any number joins the runs on its two sides
    return np.asarray(_along_runs(across, joined, axes, place).take(middle, place + 1))


def _hermite(t: Any, width: Any) -> tuple[Any, Any, Any, Any]:
    """Return the weights of the value and slope at the start of a cell, and of those at its end."""
    s = 1 - t
    rise, bump = t * t * (3 - 2 * t), width * s * t
    return 1 - rise, bump * s, rise, -bump * t


def gather(values: NDArray[Any], indices: Sequence[NDArray[np.intp]]) -> NDArray[Any]:
    """Return values[..., i, j] for each point, with every one of its i and every one of its j.

    `indices` has an array of shape (points, choices) per axis.
    """
    count = len(indices)
    spread: list[Any] = [
        index.reshape(len(index), *(index.shape[1] if it == place else 1 for it in range(count)))
        for place, index in enumerate(indices)
    ]
    return np.asarray(values[(..., *spread)])


def in_batches(
    function: Callable[[list[Cells]], NDArray[Any]], cells: Sequence[Cells], numbers_per_point: int
) -> NDArray[Any]:
    """Apply a function to a few points at a time, and join its answers along their last axis."""
    size = max(1, _NUMBERS_AT_ONCE // numbers_per_point)
    batches = (slice(start, start + size) for start in range(0, len(cells[0].start) or 1, size))
    return np.concatenate(
        [function([Cells(it.start[part], it.fraction[part]) for it in cells]) for part in batches],
        axis=-1,
    )


class Spline:
    """Interpolates each column. It is NaN in a cell that has a hole at a corner."""

    def __init__(self, values: Array, axes: Sequence[Axis]) -> None:
        self._axes = axes
        # Along each axis, the value and the slope of each node alternate.
        for place in range(len(axes)):
            shape = list(values.shape)
            shape[place + 1] *= 2
            slopes = _along_runs(_slopes, values, axes, place)
            values = np.stack([values, slopes], axis=place + 2).reshape(shape)
        self._table = values
        self._plain_axes = [
            (it.low, it.high, it.nodes[1:-1].tolist(), it.knots.tolist(), it.stretch) for it in axes
        ]

    def at_point(self, point: Sequence[float]) -> list[float] | None:
        """Return the columns at one point, quickly; or None outside the grid and next to a hole."""
        cell, weights = [slice(None)], []
        for x, (low, high, inner, knots, stretch) in zip(point, self._plain_axes, strict=True):
            if not low <= x <= high:
                return None
            i = bisect_right(inner, x)
            width = knots[i + 1] - knots[i]
            t = (stretch.of_float(stretch.factor * x) - knots[i]) / width
            weights.append(_hermite(t, width))
            cell.append(slice(2 * i, 2 * i + 4))
        block = self._table[tuple(cell)]
        while weights:
            block = block.dot(weights.pop())
        values: list[float] = block.tolist()
        return None if math.isnan(sum(values)) else values

    def at_cells(self, cells: Sequence[Cells]) -> Array:
        """Return the columns at many points, in shape (columns, points)."""
        return in_batches(self._at_few_cells, cells, len(self._table) * 4 ** len(cells))

    def _at_few_cells(self, cells: list[Cells]) -> Array:
        indices, weights = [], []
        for axis, it in zip(self._axes, cells, strict=True):
            # A point on a node reads that node's value four times, so a hole beside it is harmless.
            is_between = (it.fraction > 0) & (it.fraction < 1)
            indices.append(2 * it.corners()[:, :1] + np.outer(is_between, range(4)))
            weights.append(np.stack(_hermite(it.fraction, np.diff(axis.knots)[it.start]), -1))
        block = gather(self._table, indices)
        while weights:
            block = np.einsum("cp...k,pk->cp...", block, weights.pop())
        return block
