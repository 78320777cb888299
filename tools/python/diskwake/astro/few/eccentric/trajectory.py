"""One eccentric trajectory through a table of rates.

The last stretch begins when the periapsis reaches the radius at which that of a circular orbit
begins. A gap in the gas is the exception, because the secondary opens it around its mean radius. So
that cause judges a, as long as the periapsis keeps away from the ISCO. The last stretch always
begins outside the ISCO, and the disk does nothing from there to the separatrix.
"""

import math
from functools import lru_cache

import numpy as np

from diskwake import units
from diskwake.astro import validity
from diskwake.astro.binary import Binary, specific_slope
from diskwake.astro.disks.disk import Disk
from diskwake.astro.few.eccentric.grid import RateGrid
from diskwake.astro.few.eccentric.profile import NoRatesError, p_rate_size
from diskwake.astro.few.eccentric.survey import SurveyRates
from diskwake.astro.flux import angular_velocity
from diskwake.astro.inspiral import excluded_radii, inner_limit, orbits
from diskwake.astro.validity import TrajectoryWarnings

_DIP = 0.5  # the periapsis may go this share of the way from the radius of that gap to the ISCO
_FLAG_STRIDE = 4  # the flags that need the masses are judged at every so many samples of the gas
_FLAG_REACH = 3.0  # out to this multiple of the largest a so far

Table = RateGrid | SurveyRates


def strength(disk: Disk, binary: Binary) -> float:
    """Return the factor that turns `Rates` into rates per second."""
    density = disk.density_scale * binary.length**2 / (binary.primary * units.SOLAR_MASS)
    return binary.mass_ratio * density / binary.time


_find_limit = lru_cache(maxsize=4)(inner_limit.find_limit)


class EccentricTrajectory:
    """The orbits that one trajectory has reached, with the excluded ranges and flags among them."""

    def __init__(
        self, table: Table, disk: Disk, binary: Binary, start: float, warnings: TrajectoryWarnings
    ) -> None:
        self.table, self._disk, self._binary = table, disk, binary
        self._start, self._warnings = start, warnings
        self._strength = strength(disk, binary)

        inner = _find_limit(disk, binary)
        self._end, self._cause, self._reason = inner.radius, inner.cause, inner.reason
        self._least_a = inner.radius
        if inner.cause == "thermal_mass":
            self._end -= _DIP * (inner.radius - binary.r_isco)
        self._excluded = []
        for it in reversed(table.profile.unsolved):
            if it.outer <= self._end:
                continue
            if self._is_last(it.inner, it.outer):
                self._end, self._cause = it.outer, it.status
                self._reason = validity.MEANINGS[it.status]
            else:
                self._excluded.append(it)
        self._goal = table.profile.outer if warnings.backwards else self._end
        # Nothing is excluded between these two radii. The flags are known for a between the next.
        self._clear = self._flagged = math.inf, -math.inf
        self._marks: validity.Marks = {}
        self._radii = np.empty(0)
        self._innermost: tuple[float, float, float, float] | None = None  # a, e and both rates
        self._lost: tuple[float, float] | None = None  # a and e where the last stretch was met

    @property
    def last_stretch(self) -> float | None:
        """The periapsis at which the last stretch begins, once the trajectory has met it."""
        return self._lost[0] * (1 - self._lost[1]) if self._lost else None

    def rates(self, a: float, e: float) -> tuple[float, float] | None:
        """Return d ln a/dt and d ln e/dt, per second; None where the disk is left out."""
        periapsis, apoapsis = a * (1 - e), a * (1 + e)
        low, high = self._clear
        if not (low <= periapsis and apoapsis <= high) and self._is_excluded(periapsis, apoapsis):
            return None
        if periapsis < self._end or a < self._least_a:
            self._leave_out(max(self._end / (1 - e), self._least_a), e, self._cause, self._reason)
            return None
        try:
            a_rate, e_rate, flags = self.table.rates(a, e, self._goal)
        except NoRatesError as missing:
            if missing.inward and self._is_last(self._binary.r_isco, periapsis):
                self._leave_out(a, e, missing.status, missing.reason)
            else:
                self._refuse(missing.status, f"at a = {a:.6g} M, e = {e:.4g}", missing.reason)
            return None
        if flags:
            self._warnings.flag(flags)
        if not self._flagged[0] <= a <= self._flagged[1]:
            self._check_flags(a)
        if self._innermost is None or a < self._innermost[0]:
            self._innermost = a, e, a_rate, e_rate
        return a_rate * self._strength, e_rate * self._strength

    def bound(self) -> float:
        """Return a bound on the last stretch's part in the phase of the m = 2 wave.

        As in `ExcludedRange.bound`, the ratio of the disk's rate to that of the waves is taken at
        the last valid orbit, and is held. The rest of the inspiral is taken to be that of a
        circular orbit with the same a, which lasts longer.
        """
        if self._lost is None:
            return 0.0
        binary, (a, e, a_rate, e_rate) = self._binary, self._innermost or (*self._lost, 0, 0)
        h0, unit, _ = self.table.profile(a)
        # The rate under a torque of Γ0, which supersonic motion weakens.
        least = unit * a * float(angular_velocity(a, binary.chi)) / specific_slope(a, binary.chi)
        least /= math.hypot(1, e / h0)
        rate = max(p_rate_size(e, a_rate, e_rate), least) * self._strength
        if self._cause == "thermal_mass":  # the speed of the epicycle acts as that of sound does
            rate *= float(inner_limit.gas_left(self._disk, binary, np.hypot(h0, e)))
        ratio = float(excluded_radii.SAFETY * rate * a / -orbits.vacuum_drift(binary, a))
        end = binary.r_isco * (1 + 1e-6)
        return ratio * orbits.vacuum_integral(
            binary, lambda r: excluded_radii.response(binary, r, end, end), end, a - end
        )

    def _is_last(self, inner: float, outer: float) -> bool:
        backwards = self._warnings.backwards
        return excluded_radii.is_last(self._binary, inner, outer, self._start, backwards=backwards)

    def _leave_out(self, a: float, e: float, cause: str, reason: str) -> None:
        if self._lost is None:
            self._warnings.last_stretch(cause, reason)
        if self._lost is None or (a, e) > self._lost:
            self._lost = a, e

    def _refuse(self, status: str, where: str, reason: str) -> None:
        if self._warnings.outside == "raise":
            raise validity.NoTorqueError(f"{status} {where}: {reason}. {validity.KEEP_AWAY}")
        self._warnings.warn(status, reason)

    def _is_excluded(self, periapsis: float, apoapsis: float) -> bool:
        """Return whether an orbit touches an excluded range. Refuse a step over one, too."""
        low, high = min(periapsis, self._start), max(apoapsis, self._start)
        met = [it for it in self._excluded if it.inner < high and low < it.outer]
        for it in met:
            where = f"between r = {it.inner:.6g} and {it.outer:.6g} M, which the orbit reaches"
            self._refuse(it.status, where, validity.MEANINGS[it.status])
        if not met:
            self._clear = (
                max((it.outer for it in self._excluded if it.outer <= low), default=0),
                min((it.inner for it in self._excluded if it.inner >= high), default=math.inf),
            )
        return any(it.inner < apoapsis and periapsis < it.outer for it in met)

    def _check_flags(self, a: float) -> None:
        """Warn of the flags that need the masses, at `a`. Note how far they stay the same."""
        if not self._radii.size or a > self._radii[-1]:
            samples = self.table.profile.samples[::_FLAG_STRIDE]
            first, last = samples["a"].searchsorted([self._end, _FLAG_REACH * a])
            rows = samples[max(first - 1, 0) : last + 1].copy()
            rows["surface_density"] *= self._disk.density_scale
            self._marks = validity.physical_flags(self._disk, self._binary, rows)
            # Each sample judges the radii from itself to the next one.
            self._radii = np.append(rows["a"], max(_FLAG_REACH * a, rows["a"][-1]))
        index = int(np.clip(self._radii.searchsorted(a) - 1, 0, len(self._radii) - 2))
        self._warnings.flag(
            frozenset(name for name, marked in self._marks.items() if marked[index])
        )
        marks = np.array(list(self._marks.values()))
        others = np.flatnonzero((marks != marks[:, [index]]).any(axis=0))
        low = others[others < index].max(initial=-1) + 1
        high = others[others > index].min(initial=len(self._radii) - 1)
        self._flagged = float(self._radii[low]) if low else 0.0, float(self._radii[high])
