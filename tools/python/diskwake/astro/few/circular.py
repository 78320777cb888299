"""One circular trajectory of FastEMRIWaveforms through a `TorqueCurve`."""

import math

from diskwake.astro import validity
from diskwake.astro.inspiral import excluded_radii
from diskwake.astro.inspiral.curve import TorqueCurve
from diskwake.astro.inspiral.excluded_radii import ExcludedRange
from diskwake.astro.validity import TrajectoryWarnings

_TRAP_WIDTH = 1e-8  # as a fraction of the radius


class Trap:
    """Holds the orbit where the disk balances the waves.

    The equations are stiff there, and FEW would cross that radius in thousands of short steps.
    """

    def __init__(self) -> None:
        self._radius = math.nan
        self._last_radius = self._last_rate = math.nan

    def holds(self, p: float, rate: float) -> bool:
        """Return whether p is at a trap, given the net rate of p or of the energy there."""
        if rate * self._last_rate < 0 and abs(p - self._last_radius) < _TRAP_WIDTH * p:
            self._radius = p
        self._last_radius, self._last_rate = p, rate
        return abs(p - self._radius) < 2 * _TRAP_WIDTH * p


class CircularTrajectory:
    """The radii that one trajectory has reached, with the excluded ranges and flags among them."""

    def __init__(self, curve: TorqueCurve, start: float, warnings: TrajectoryWarnings) -> None:
        self.curve, self._start, self._warnings = curve, start, warnings
        self.last: list[ExcludedRange] = []
        self._low, self._high = math.inf, -math.inf
        curve.refine(curve.solve(start))

    @property
    def last_stretch(self) -> float | None:
        """The radius at which the last stretch begins, once the trajectory has met it."""
        return self.last[0].outer if self.last else None

    def torque(self, a: float) -> float:
        """Return the torque on the secondary in N m. Warn of what is in doubt."""
        if not self._low <= a <= self._high:
            self._extend(min(a, self._low, self._start), max(a, self._high, self._start))
        panel = self.curve.panel(a)
        if panel is None:
            return self.curve(a)
        if self._warnings.is_new(panel.flags) and not any(it.holds(a) for it in self.last):
            self._warnings.flag(validity.names(panel.nearest_row(a)))
        return panel.torque(a) if panel.valid else 0.0

    def bound(self) -> float:
        """Return the sum of the last stretches' bounds, down to the ISCO."""
        end = self.curve.binary.r_isco * (1 + 1e-6)
        start = math.inf if self._warnings.backwards else self._start
        return sum((it.bound(start, end, end) for it in self.last), 0.0)

    def _extend(self, low: float, high: float) -> None:
        """Check all radii between these two, so that no step can jump over an excluded range."""
        met = excluded_radii.between(self.curve, low, high)
        last = [it for it in met if it.is_last(self._start, backwards=self._warnings.backwards)]
        for it in met:
            if self._warnings.outside == "raise" and it not in last:
                raise it.error(it.inner, high)
        self.last = last
        self._low = min([low, *(it.inner for it in met)])
        self._high = max([high, *(it.outer for it in met)])
        if last:
            self._warnings.last_stretch(last[0].cause, last[0].reason)
