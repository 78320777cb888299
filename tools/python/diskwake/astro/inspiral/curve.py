"""The torque as a cheap function of radius, for integrators.

A disk's torque is interpolated on panels in ln(a - r_isco), which are solved when first needed. A
panel is split where one spline does not fit, and where the torque begins or ends. So a panel
that is in use has a valid torque either everywhere or nowhere.

A torque is smooth only down to its own error, which is large in three dimensions. A miss that this
error can explain never splits a panel.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import Disk
from diskwake.astro.inspiral.inner_limit import find_limit
from diskwake.astro.keywords import Source
from diskwake.astro.torques import disk_rows, function_rows
from diskwake.astro.validity import Rows, names
from diskwake.interpolation.spline import Spline

RESOLUTION = 1e-6
"""The relative accuracy of a radius at which the torque begins or ends."""

_WIDEST = 0.5  # in ln(a - r_isco)
_NARROWEST = 2e-3
_NODES = np.linspace(0, 1, 9)
# Misses are measured against the largest torque in a panel. A narrow panel weighs less in an
# inspiral, so it may miss by more: a small jump in the torque is then not worth many splits.
_TOLERANCE = 3e-4  # in the widest panels
_SURPRISE = 1e-2  # a miss this large means that a feature lies between the nodes
# Errors at the nodes change the spline, and its error estimate, by at most these many times the
# largest of them.
_VALUE_GAIN, _ESTIMATE_GAIN = 2.3, 11
_MAX_SOLVES = 3000  # after so many, no panel is split


class TorqueCurve:
    """The torque of a disk, or of a function, on one binary in a circular orbit."""

    def __init__(
        self, source: Source, binary: Binary, settings: dict[str, Any], workers: int = 1
    ) -> None:
        self.source, self.binary, self.settings, self._workers = source, binary, settings, workers
        self.limit = find_limit(source, binary) if isinstance(source, Disk) else None
        self.solves = 0
        self._panels: dict[int, Panel] = {}

    def solve(self, a: Any, progress: bool | None = False) -> Rows:
        """Return the rows of `migration` at these radii, without interpolation."""
        if not isinstance(self.source, Disk):
            return function_rows(self.source, np.atleast_1d(a))
        threads = {"workers": self._workers, "progress": progress}
        return disk_rows(self.source, self.binary, np.atleast_1d(a), self.settings, threads)

    def __call__(self, a: float) -> float:
        """Return the torque on the secondary in N m; zero where there is no valid one."""
        if self.limit is None:
            return float(self.solve(a)["torque_on_secondary"][0])
        panel = self.panel(a)
        return panel.torque(a) if panel and panel.valid else 0.0

    def panel(self, a: float) -> "Panel | None":
        """Return the panel that holds `a`; None for a function, or inside the inner limit."""
        if self.limit is None or a < self.limit.radius:
            return None
        r_isco = self.binary.r_isco
        room = self.limit.radius - r_isco
        index = math.floor(math.log((a - r_isco) / room) / _WIDEST)
        if index not in self._panels:
            inner, outer = (r_isco + room * math.exp(i * _WIDEST) for i in (index, index + 1))
            self._panels[index] = Panel(self, inner, outer)
        return self._panels[index].part(a)

    def refine(self, rows: Rows) -> bool:
        """Split the panels that these solved rows contradict. Return whether there were any."""
        panels = ((self.panel(float(row["a"])), row) for row in rows)
        return sum(panel.refine(row) for panel, row in panels if panel) > 0


class Panel:
    """The radii from `inner` to `outer`, with the solved `rows` at evenly spaced nodes."""

    def __init__(self, curve: TorqueCurve, inner: float, outer: float) -> None:
        self._curve, self.inner, self.outer = curve, inner, outer
        self._room = inner - curve.binary.r_isco
        self._width = max(math.log1p((outer - inner) / self._room), RESOLUTION**2)
        a = inner + self._room * np.expm1(self._width * _NODES)
        a[-1] = outer
        self.rows = self._solve(a)
        self._ends: list[tuple[float, float]] = []  # of the two parts, once the panel is split
        self._parts: dict[int, Panel] = {}
        self._boundary = math.nan

        torque = self.rows["torque_on_secondary"]
        known = np.isfinite(torque)
        self.valid = bool(known.all())
        if self.valid:
            self._spline = Spline({"x": _NODES}, {"torque": torque})
            self._noise = (self.rows["torque_error"] * self.rows["gamma0"]).max()
            tolerance = min(_TOLERANCE * _WIDEST / self._width, _SURPRISE / 3)
            estimate = self._spline.errors([self._spline.middles(0)]).max()
            if self._matters(estimate, tolerance, _ESTIMATE_GAIN):
                self._split(float(a[len(a) // 2]))
        elif known.any():
            change = np.diff(known).argmax()
            neighbours = a[change : change + 2].tolist()
            self._split_at_end(*(neighbours if known[change] else neighbours[::-1]))

    @cached_property
    def flags(self) -> set[str]:
        """The statuses and flags of all its rows."""
        return set().union(*map(names, self.rows))

    def part(self, a: float) -> "Panel":
        """Return the smallest part of this panel that holds `a`."""
        if not self._ends:
            return self
        side = int(a >= self._boundary)
        if side not in self._parts:
            self._parts[side] = Panel(self._curve, *self._ends[side])
        return self._parts[side].part(a)

    def torque(self, a: float) -> float:
        """Return the interpolated torque on the secondary, in N m."""
        x = math.log1p((a - self.inner) / self._room) / self._width
        return float(self._spline.at(min(max(x, 0), 1))[0])

    def nearest_row(self, a: float) -> np.void:
        """Return the solved row that is nearest to `a`."""
        row: np.void = self.rows[np.abs(self.rows["a"] - a).argmin()]
        return row

    def refine(self, row: np.void) -> bool:
        """Make this row a node, if it contradicts the panel. Return whether it did."""
        a, torque = float(row["a"]), float(row["torque_on_secondary"])
        if self.valid and math.isfinite(torque):
            miss = abs(self.torque(a) - torque) - row["torque_error"] * row["gamma0"]
            wrong = self._matters(miss, _SURPRISE, _VALUE_GAIN)
        else:
            wrong = self.valid != math.isfinite(torque)
        if wrong and self.inner < a < self.outer:
            self._split(a)
        return bool(self._ends)

    def _solve(self, a: Any) -> Rows:
        self._curve.solves += np.size(a)
        return self._curve.solve(a)

    def _matters(self, miss: float, tolerance: float, gain: float) -> bool:
        """Return whether a miss of this size, in N m, is worth a split."""
        largest = np.abs(self.rows["torque_on_secondary"]).max()
        return (
            bool(miss > max(tolerance * largest, gain * self._noise)) and self._width > _NARROWEST
        )

    def _split(self, a: float) -> None:
        if self._curve.solves < _MAX_SOLVES:
            self._ends, self._boundary = [(self.inner, a), (a, self.outer)], a

    def _split_at_end(self, valid: float, invalid: float) -> None:
        """Split where the torque ends, which is between these two radii."""
        if self._curve.solves >= _MAX_SOLVES:
            return
        while abs(valid - invalid) > RESOLUTION * valid:
            middle = (valid + invalid) / 2
            if np.isfinite(self._solve(middle)["torque_on_secondary"][0]):
                valid = middle
            else:
                invalid = middle
        self._ends = [(self.inner, min(valid, invalid)), (max(valid, invalid), self.outer)]
        self._boundary = invalid
