"""A table of rates that is built where trajectories need it.

The nodes lie on a fixed grid. A column has one periapsis, and columns are evenly spaced in its
position: that is ln(periapsis - r_isco), stretched where the disk has a feature. A row has one Mach
number, which is about e/h0 at the periapsis. Rows are evenly spaced in its arsinh: closely where
the motion is transonic, and by equal factors beyond. The rates are even in e, so the rows are
mirrored at e = 0.

A cell is the middle of a local spline of the 6 × 6 nodes around it. So the rates have two
continuous derivatives, and do not depend on which other nodes have been solved. The nodes are first
divided by their main trends with radius and Mach number.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from diskwake import _core, _workers
from diskwake._records import Array
from diskwake.astro import validity
from diskwake.astro.few.eccentric import cache, nodes
from diskwake.astro.few.eccentric.profile import DiskProfile, NoRatesError, Rates, flags_of_cell
from diskwake.fields import PARAMETERS
from diskwake.interpolation.spline import Spline

_REVISION = 3  # raise it with any change to the place or the value of a node, here or in nodes.py
_COLUMN_STEP = 0.25
_ROW_STEP = 0.2
_LEAST_MACH = 1e-4  # that of row 0, since e_rate needs e > 0
_E_LIMIT = PARAMETERS["e"].max  # rows approach it, and never pass it
_LARGEST_SHARE = 0.999  # of that limit, past which the rates are those at this share

_STENCIL = range(-2, 4)

# The trajectory keeps an orbit away from radii with these statuses. Nodes there are extrapolated.
_EXCLUDED = ("outside_table", "too_thin", "too_thick", "outside_limits")
_ERROR_OVER_MISS = 4  # between nodes, a cell errs about so many times more than at its corners

_DECAY = 19 / 12  # gravitational waves keep e about proportional to this power of the periapsis
_LOOK_AHEAD = (3, 12)  # the least and most columns solved in advance; one per core in between

_Place = tuple[int, int]


@dataclass(frozen=True)
class GridOptions:
    """How a table is built. These are arguments of `few_ode`."""

    resolution: float = 1.0
    cache: Path | None = None
    workers: int = -1
    progress: bool | None = None


class _Cell(NamedTuple):
    spline: Spline | None  # of the two rates, from 0 to 1 across the cell; None if a node has none
    corners: list[frozenset[str] | str]  # the flags of each, or a status without rates


class RateGrid:
    """The rates in one disk at one spin."""

    def __init__(self, profile: DiskProfile, options: GridOptions) -> None:
        self.profile, self._options = profile, options
        self._column_step = _COLUMN_STEP / options.resolution
        self._row_step = _ROW_STEP / options.resolution
        self._nodes: cache.Nodes = {}
        self._cells: dict[_Place, _Cell] = {}
        self._cache = None
        if options.cache:
            inputs = {"chi": profile.chi, "resolution": options.resolution, **profile.keywords}
            inputs["revisions"] = _REVISION, _core.SOLVER_REVISION
            if profile.keywords["background"] == "power_law":  # then the keywords lack the disk
                inputs["samples"] = profile.samples[
                    ["a", "surface_density", "h0", "p", "q"]
                ].tolist()
            self._cache = cache.Cache(options.cache, cache.key(inputs))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Drop the cells of an earlier release, which held powers. Its nodes still serve."""
        cells = {at: it for at, it in state["_cells"].items() if not isinstance(it.spline, list)}
        vars(self).update(state, _cells=cells)

    def rates(self, a: float, e: float, goal: float) -> Rates:
        """Return the rates of an orbit whose periapsis is moving towards the radius `goal`."""
        periapsis = a * (1 - e)
        x, y, a_trend, e_trend = self._locate(periapsis, e)
        place = column, row = math.floor(x), int(y)
        if (cell := self._cells.get(place)) is None:
            if not self._nodes.keys() >= _stencil(place):
                self._solve(_stencil(place), self._ahead(periapsis, e, goal))
            cell = self._cells[place] = self._cell(place)
        x -= column
        y -= row
        flags = cell.corners[2 * (x > 0.5) + (y > 0.5)]
        if isinstance(flags, str):
            raise NoRatesError(flags, validity.MEANINGS[flags], inward=True)
        a_rate, e_rate = cell.spline.at(x, y)  # type: ignore[union-attr]
        return a_rate * a_trend, e_rate * e_trend, flags

    def _locate(self, periapsis: float, e: float) -> tuple[float, float, float, float]:
        """Return an orbit's column and row as real numbers, and the trends of its two rates."""
        h0, unit, position = self.profile(periapsis)
        share = e / _E_LIMIT if e < _LARGEST_SHARE * _E_LIMIT else _LARGEST_SHARE
        mach = _E_LIMIT * share / math.sqrt(1 - share * share) / h0
        trend = unit / math.sqrt(1 + 0.25 * e * e / (h0 * h0))
        return (
            position / self._column_step,
            math.asinh(mach) / self._row_step,
            trend,
            trend / (h0 * h0 + 0.25 * e * e),
        )

    def _orbit(self, place: _Place) -> tuple[float, float]:
        """Return a and e of a node."""
        periapsis = self.profile.radius(place[0] * self._column_step)
        stretched = self.profile(periapsis)[0] * max(
            math.sinh(place[1] * self._row_step), _LEAST_MACH
        )
        e = stretched / math.hypot(1, stretched / _E_LIMIT)
        return periapsis / (1 - e), e

    def _ahead(self, periapsis: float, e: float, goal: float) -> Iterator[_Place]:
        """Yield the nodes that this orbit is likely to need next, to give every core work."""
        least, most = _LOOK_AHEAD
        columns = min(max(_workers.thread_count(self._options.workers), least), most)
        here, reach = self.profile(periapsis)[2], columns * self._column_step
        end = min(max(self.profile(goal)[2], here - reach), here + reach)
        for later in map(self.profile.radius, np.linspace(here, end, 4 * columns)):
            x, y, *_ = self._locate(later, e * (later / periapsis) ** _DECAY)
            yield from _stencil((math.floor(x), int(y)))

    def _solve(self, needed: set[_Place], likely: Iterable[_Place]) -> None:
        """Get the needed nodes from the cache, or else solve them and the likely ones."""
        if self._cache:
            self._nodes |= self._cache.load()
        if self._nodes.keys() >= needed:
            return
        places = sorted({*needed, *likely} - self._nodes.keys(), key=lambda place: -place[1])
        try:
            nodes.solve_all(self._solve_one, places, self._options.workers, self._options.progress)
        finally:
            if self._cache:
                self._cache.save(self._nodes)

    def _solve_one(self, place: _Place) -> None:
        self._nodes[place] = nodes.solve(self.profile, *self._orbit(place))

    def _cell(self, place: _Place) -> _Cell:
        column, row = place
        values = np.array(
            [[self._filled(column + i, abs(row + j)) for j in _STENCIL] for i in _STENCIL]
        )
        spline, misses = None, np.full(2, np.nan)
        if np.isfinite(values).all():
            rates = {"a": values[..., 0], "e": values[..., 1]}
            spline = Spline({"column": _STENCIL, "row": _STENCIL}, rates, is_local=True)
            misses = spline.at(0, 0) - values[2, 2]
        a, e = self._orbit(place)
        trends = np.divide(self._locate(a * (1 - e), e)[2:], self.profile(a)[1])
        errors = _ERROR_OVER_MISS * misses * trends
        corners: list[frozenset[str] | str] = []
        for i, j in itertools.product((0, 1), repeat=2):
            node = self._nodes[column + i, row + j]
            solved = math.isfinite(node.e_rate)
            if spline and (solved or node.status in _EXCLUDED):
                names = {node.status, *node.flags.split(",")} if solved else set()
                corners.append(flags_of_cell(names, e, values[2, 2] * trends, errors))
            else:
                corners.append(self._worst_status(place) if solved else node.status)
        return _Cell(spline, corners)

    def _worst_status(self, place: _Place) -> str:
        around = (self._nodes[it] for it in sorted(_stencil(place)))
        return next(node.status for node in around if math.isnan(node.e_rate))

    def _filled(self, column: int, row: int) -> Array:
        """Return `_value`. Without one, extrapolate along the row, or else take the row below."""
        if np.isfinite(value := self._value(column, row)).all():
            return value
        for distance, side in itertools.product((1, 2, 3), (1, -1)):
            if np.isfinite(near := self._value(column + side * distance, row)).all():
                slope = near - self._value(column + side * (distance + 1), row)
                return np.asarray(near + distance * np.nan_to_num(slope))
        return self._filled(column, row - 1) if row else value

    def _value(self, column: int, row: int) -> Array:
        """Return a node's two rates over their trends; NaN if it has none."""
        if (column, row) not in self._nodes:
            self._solve({(column, row)}, ())
        a, e = self._orbit((column, row))
        return np.asarray(np.divide(self._nodes[column, row][:2], self._locate(a * (1 - e), e)[2:]))


def _stencil(place: _Place) -> set[_Place]:
    return {(place[0] + i, abs(place[1] + j)) for i in _STENCIL for j in _STENCIL}
