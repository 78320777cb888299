"""The torque as a cheap, smooth function of radius, for integrators."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebpts2

from diskwake.astro.binary import Binary
from diskwake.astro.disk import Disk
from diskwake.astro.torques import Source, source_rows
from diskwake.astro.validity import Rows

_WIDTH = 0.25  # of the widest panels, in ln a
_NARROWEST = 2e-3
_NARROWEST_GAP = 0.02  # a wider panel without a torque at its nodes may hide some between them
_NODES = (chebpts2(9) + 1) / 2
_TOLERANCE = 1e-4


class TorqueCurve:
    """Interpolates the torque on Chebyshev panels, which are solved when first needed."""

    def __init__(self, source: Source, binary: Binary, settings: dict[str, Any]) -> None:
        if not (callable(source) or isinstance(source, Disk)):
            raise TypeError("give a Disk, or a function from a to the torque on the secondary")
        self.source, self.binary, self.settings = source, binary, settings
        self._panels: dict[int, _Panel] = {}

    def solve(self, a: Any) -> Rows:
        """Return the rows of `migration` at these radii, without interpolation."""
        return source_rows(self.source, self.binary, np.atleast_1d(a), self.settings)

    def __call__(self, a: float) -> tuple[float, np.void]:
        """Return the torque on the secondary in N m (or NaN), and the nearest solved row."""
        if isinstance(self.source, Disk):
            x = math.log(a)
            index = math.floor(x / _WIDTH)
            if index not in self._panels:
                self._panels[index] = _Panel(self, index * _WIDTH, _WIDTH)
            if found := self._panels[index].look_up(x):
                return found
        row = self.solve(a)[0]
        return float(row["torque_on_secondary"]), row


class _Panel:
    """A range of ln a. It is halved until one polynomial fits, as far as it is used."""

    def __init__(self, curve: TorqueCurve, start: float, width: float) -> None:
        self._curve, self._start, self._width = curve, start, width
        self._x = start + width * _NODES
        self._rows = curve.solve(np.exp(self._x))
        torque = self._rows["torque_on_secondary"]
        known = np.isfinite(torque)
        self._empty = not known.any() and width < _NARROWEST_GAP
        self._series = None
        if known.all():
            series = Chebyshev.fit(self._x, torque, len(_NODES) - 1)
            noise = (self._rows["torque_error"] * self._rows["gamma0"]).max()
            close = np.abs(series.coef[-2:]).sum() <= max(_TOLERANCE * np.abs(torque).max(), noise)
            self._series = series if close or width < _NARROWEST else None

    @cached_property
    def _halves(self) -> tuple["_Panel", "_Panel"]:
        half = self._width / 2
        return _Panel(self._curve, self._start, half), _Panel(self._curve, self._start + half, half)

    def look_up(self, x: float) -> tuple[float, np.void] | None:
        """Return the curve's answer, or None where the torque ends and must be solved for."""
        if self._series is not None or self._empty:
            torque = math.nan if self._series is None else float(self._series(x))
            return torque, self._rows[np.abs(self._x - x).argmin()]
        if self._width < _NARROWEST:
            return None
        return self._halves[x >= self._start + self._width / 2].look_up(x)
