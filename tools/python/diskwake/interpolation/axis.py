"""One axis of a grid: its nodes, and the coordinate in which the spline runs along it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array
from diskwake.fields import LOGARITHMIC

ROUNDING = 1e-12  # values that differ by less than this fraction are the same

# The lowest e serves down to 0 if it is at most this, and at most this fraction of the next one.
_TINY_E, _TINY_E_OVER_NEXT = 1e-3, 0.1
_TWO_NODES_LOG_RATIO = 3  # two nodes count as geometric if their ratio is above this


class _Stretch(NamedTuple):
    """The coordinate of the value x is function(factor * x)."""

    of_float: Callable[[float], float]
    of_array: Callable[[Array], Array]
    factor: float = 1.0

    def __call__(self, values: Array) -> Array:
        return self.of_array(self.factor * values)

    def unevenness(self, nodes: Array) -> float:
        return float(np.log(np.diff(self(nodes))).std())


_LINEAR, _LOG = _Stretch(float, np.positive), _Stretch(math.log, np.log)


class Cells(NamedTuple):
    """For each point, the node below it, and the fraction of the way to the next node."""

    start: NDArray[np.intp]
    fraction: Array

    def corners(self) -> NDArray[np.intp]:
        """Return the two nodes round each point. A point on a node has that node twice."""
        return np.stack([self.start + (self.fraction == 1), self.start + (self.fraction > 0)], -1)


class Axis:
    """An axis, made from the ascending values that a parameter takes in a table.

    Every column is even in e. So an axis of e that reaches 0 is continued to negative e with the
    same rows, which makes the spline even too.

    Attributes
    ----------
    low, high
        The range that the axis covers.
    nodes, knots
        The ascending values of the parameter, and their coordinates.
    sources
        For each node, the position of its rows among the given values.
    """

    def __init__(self, name: str, values: Array) -> None:
        self.name, self.low, self.high = name, float(values[0]), float(values[-1])
        self.nodes, self.sources = values, np.arange(len(values))
        positive = values[values > 0]
        has_tiny = len(positive) > 1 and positive[0] <= min(
            _TINY_E, _TINY_E_OVER_NEXT * positive[1] * (1 + ROUNDING)
        )
        if name == "e" and self.low >= 0 and (self.low == 0 or has_tiny):
            self._mirror(has_tiny)
        elif self.low <= 0:
            self.stretch = _LINEAR
        elif name in LOGARITHMIC:
            self.stretch = _LOG
        elif len(values) == 2:
            self.stretch = _LOG if self.high > _TWO_NODES_LOG_RATIO * self.low else _LINEAR
        else:
            self.stretch = min(_LINEAR, _LOG, key=lambda it: it.unevenness(values))
        self.knots = self.stretch(self.nodes)

    def _mirror(self, has_tiny: bool) -> None:
        above = self.sources[self.nodes > 0]
        positive = self.nodes[above]
        # The solver's errors at e = 0 and at a tiny e would make a steep slope between the two.
        # So the tiny one, which has every column, replaces the other.
        zero = self.sources[: 0 if has_tiny else 1]
        self.low = 0.0
        self.sources = np.concatenate([above[::-1], zero, above])
        self.nodes = np.concatenate([-positive[::-1], self.nodes[zero], positive])
        # asinh is odd, is linear near 0, and suits geometric nodes further out.
        spaced = np.append(0, positive[1:] if has_tiny else positive)
        choices = [_LINEAR] + [_Stretch(math.asinh, np.arcsinh, 1 / e) for e in spaced[1:].tolist()]
        self.stretch = min(choices, key=lambda it: it.unevenness(spaced))

    def covers(self, values: Array) -> NDArray[np.bool_]:
        """Tell which values lie on the axis, to within rounding."""
        low = self.low - ROUNDING * (abs(self.low) or self.high)
        high = self.high + ROUNDING * (abs(self.high) or -self.low)
        return (values >= low) & (values <= high)

    def cells(self, values: Array) -> Cells:
        """Locate values from `low` to `high`. One within rounding of a node is on that node."""
        index = np.searchsorted(self.nodes[1:-1], values, side="right")
        below, above = self.nodes[index], self.nodes[index + 1]
        fraction = (self.stretch(values) - self.knots[index]) / np.diff(self.knots)[index]
        slack = ROUNDING * np.maximum(np.abs(values), above - below)
        fraction[values - below <= slack] = 0
        fraction[above - values <= slack] = 1
        return Cells(index, fraction)
