"""Ranges of radius without a valid torque.

A range at the end of an inspiral is its last stretch. It is left out, and what it might add to the
dephasing is bounded. Any other range is an error, unless the user has asked for zero torque there.
"""

from dataclasses import dataclass

import numpy as np

from diskwake._records import Array
from diskwake.astro import validity
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import Disk
from diskwake.astro.inspiral import inner_limit, orbits
from diskwake.astro.inspiral.curve import RESOLUTION, Panel, TorqueCurve
from diskwake.astro.validity import Rows

# A last stretch begins within this many M of the ISCO, or inside this fraction of the starting
# radius, where at most a fifth of the time to the plunge is left.
_NEAR = 5.0
_LATE = 2 / 3
# It reaches the ISCO, or at least this radius in M. Round a fast-spinning hole, a disk that is too
# thick can become thin enough again in the last days.
_DEEP = 5.0

SAFETY = 2.0
"""The factor by which the torque in a last stretch may exceed its estimate."""

_STEP = 1 + 2 * RESOLUTION  # from the end of one panel into the next


@dataclass(frozen=True, eq=False)
class ExcludedRange:
    """The radii from `inner` to `outer`, in M, at which a curve has no valid torque."""

    curve: TorqueCurve
    inner: float
    outer: float
    rows: Rows
    """The solved rows in the range, outermost first. There are none inside the inner limit."""
    cause: str
    """The status or flag at which the range begins."""
    reason: str
    """The cause in words, without a radius."""

    def holds(self, a: Array | float) -> Array:
        """Return whether each radius is in the range."""
        return np.asarray((self.inner <= a) & (a <= self.outer))

    def is_last(self, a_start: float, *, backwards: bool = False) -> bool:
        """Return whether this is a last stretch, for an inspiral that is followed from here."""
        return not self.rows.size or is_last(
            self.curve.binary, self.inner, self.outer, a_start, backwards=backwards
        )

    def error(self, low: float, high: float) -> validity.NoTorqueError:
        """Return the error for an orbit that meets this range between two radii."""
        ends = self.curve.solve(np.clip([high, low], self.inner, self.outer))
        met = self.rows[(low <= self.rows["a"]) & (self.rows["a"] <= high)]
        rows = np.concatenate([ends[:1], met, ends[1:]])
        rows = rows[np.isnan(rows["torque_on_secondary"])]
        rows = rows if rows.size else self.rows
        causes = validity.causes(rows)
        return validity.no_torque(rows[causes == causes[0]], self.curve.source, self.curve.binary)

    def bound(self, a_start: float, a_last: float, a_compared: float) -> float:
        """Return a bound, in radians, on what this last stretch would add to the dephasing.

        The orbit falls from `a_start` to `a_last`. The phase is compared at the frequency of an
        orbit at `a_compared`; see `response`.
        """
        binary = self.curve.binary
        low, high = max(self.inner, a_last), min(self.outer, a_start)
        if low >= high:
            return 0.0

        def rate(a: Array) -> Array:
            return response(binary, a, a_last, a_compared) * self._largest_ratio(a)

        return orbits.vacuum_integral(binary, rate, low, high - low)

    def _largest_ratio(self, a: Array) -> Array:
        """Return a bound on the disk's torque over that of gravitational waves, in the range.

        That ratio is taken at the last valid radius, with a torque of at least Γ0, since the torque
        may pass through zero there. It falls inward in nearly all disks, so it is held constant.
        Where the disk is known and Γ0 grows faster than the waves' torque, it grows too. That does
        not apply inside the inner limit, where Γ0 has lost its meaning. If the stretch begins
        because the secondary depletes the gas, the torque is that of the gas which is left.
        """
        curve, binary, before = self.curve, self.curve.binary, self.curve.panel(self.outer * _STEP)
        assert before is not None
        assert curve.limit is not None
        assert isinstance(curve.source, Disk)
        last = before.rows[0]
        torque = max(1, abs(last["torque"]) + last["torque_error"]) * last["gamma0"]
        if self.cause == "thermal_mass":
            torque *= inner_limit.gas_left(curve.source, binary, last["h0"])

        radii = np.append(a, last["a"])
        waves = -binary.gw_torque(radii)
        gas = inner_limit.profile(curve.source, binary, radii)
        scale = gas["surface_density"] * (radii**2 * binary.angular_velocity(radii)) ** 2
        scale /= waves * np.maximum(gas["h0"], last["h0"]) ** 2
        growth = np.where(a > curve.limit.radius, np.fmax(scale[:-1] / scale[-1], 1), 1)
        return np.asarray(SAFETY * torque / waves[-1] * growth)


def is_last(binary: Binary, inner: float, outer: float, a_start: float, *, backwards: bool) -> bool:
    """Return whether radii without a torque are a last stretch, for an inspiral from `a_start`."""
    late = outer < max(binary.r_isco + _NEAR, _LATE * a_start)
    return late and inner <= max(binary.r_isco, _DEEP) and (backwards or outer < a_start)


def response(binary: Binary, a: Array, a_last: float, a_compared: float) -> Array:
    """Return the largest change of the last wave phase, per second that the orbit gains at `a`.

    A gain of time moves the orbit along its own track, so it trades time at the frequency of `a`
    for time at the last frequency. That is the frequency of `a_last`, unless the orbit's own plunge
    ends the observation: then it is that of the vacuum orbit, at `a_compared`.
    """
    omega = binary.angular_velocity
    return np.asarray(2 * np.abs(omega(a)[:, None] - omega([a_last, a_compared])).max(axis=1))


def between(curve: TorqueCurve, low: float, high: float) -> list[ExcludedRange]:
    """Return the excluded ranges that an orbit meets between two radii, outermost first."""
    found: list[ExcludedRange] = []
    a = high
    while curve.limit is not None:
        panel = curve.panel(a)
        if panel and panel.valid:
            reached = min(a, panel.inner)
        else:
            found.append(_around(curve, curve.limit, a))
            reached = min(a, found[-1].inner)
        if reached <= max(low, curve.binary.r_isco):
            break
        a = max(reached / _STEP, low)
    return found


def _around(curve: TorqueCurve, limit: inner_limit.InnerLimit, a: float) -> ExcludedRange:
    """Return the range that holds `a`. Outward it is followed only to `_NEAR` M from the ISCO."""
    r_isco = curve.binary.r_isco
    while a < max(r_isco + _NEAR, limit.radius):
        panel = curve.panel(a)
        beyond = max(a, panel.outer if panel else limit.radius) * _STEP
        if (panel := curve.panel(beyond)) and panel.valid:
            break
        a = beyond

    panels: list[Panel] = []
    while (panel := curve.panel(a)) and not panel.valid:
        panels.append(panel)
        a = min(a, panel.inner) / _STEP
    if not panels:
        no_rows = np.empty(0, np.void)
        return ExcludedRange(curve, r_isco, limit.radius, no_rows, limit.cause, limit.reason)
    rows = np.concatenate([part.rows[::-1] for part in panels])
    rows = rows[np.isnan(rows["torque_on_secondary"])]
    inner, cause = panels[-1].inner if panel else r_isco, str(validity.causes(rows)[0])
    return ExcludedRange(curve, inner, panels[0].outer, rows, cause, validity.MEANINGS[cause])
