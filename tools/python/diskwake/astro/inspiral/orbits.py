"""Two inspirals from one radius, with and without the disk, in the source's coordinate time.

The state is the time, the vacuum orbit's radius, the other's offset from it, and their difference
in orbital phase. Differences are integrated, not taken at the end, because the disk may change the
phase by one part in 1e12.

The independent variable is not the time, which cannot resolve a plunge or a diverging torque. It
is the "progress", which grows with both the time and each orbit's change in ln(a - r_isco). So any
inspiral takes some tens of steps, and each jump in the torque takes some tens more.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.integrate import fixed_quad, solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from diskwake._records import Array
from diskwake.astro.binary import Binary

PLUNGE = 1.01
"""An inspiral ends at this multiple of the ISCO's radius."""

_FLOOR = 1.005  # trial steps beyond the plunge are held here, where dL/da is still positive
_FARTHEST = 1e20  # in M
_PROGRESS_IN_TIME = 10.0  # about the progress of an inspiral in which the radius hardly changes
_LONGEST_STEP = 0.5  # in progress
_MAX_PROGRESS = 200.0
_MAX_CALLS = 50_000
_WEAKEST = 1e-14  # the weakest torque that is resolved, over that of gravitational waves


@dataclass(frozen=True)
class Orbits:
    """Samples of both orbits, in seconds, M and radians of orbital phase."""

    time: Array
    a_vacuum: Array
    offset: Array
    phase: Array
    plunged: bool

    @property
    def a(self) -> Array:
        """The radius of the orbit in the disk."""
        return self.a_vacuum + self.offset


def vacuum_drift(binary: Binary, a: Any) -> Array:
    """Return da/dt under gravitational waves alone, in M per second."""
    return binary.drift(a, binary.gw_torque(a))


def vacuum_integral(
    binary: Binary, rate: Callable[[Array], Any], a: float, distance: float
) -> float:
    """Integrate rate(radius) dt, as a vacuum orbit falls from `a + distance` to `a`."""
    room = a - binary.r_isco

    def integrand(e_folds: Array) -> Array:
        above = room * np.exp(e_folds)
        radius = binary.r_isco + above
        return np.asarray(rate(radius) * above / -vacuum_drift(binary, radius))

    return float(fixed_quad(integrand, 0, math.log1p(distance / room), n=64)[0])


def vacuum_start(binary: Binary, a_end: float, seconds: float) -> float:
    """Return the radius from which a vacuum inspiral takes this long to reach `a_end`."""

    def excess(distance: float) -> float:
        return vacuum_integral(binary, np.ones_like, a_end, distance) - seconds

    far = a_end
    _check_distance(far)
    while not excess(far) >= 0:
        far *= 2
        _check_distance(far)
    return a_end + float(brentq(excess, 0, far, xtol=1e-16 * a_end))


def time_gained(binary: Binary, a: float, offset: float) -> float:
    """Return the seconds that a vacuum inspiral takes from `a` to `a + offset`."""
    return 0.0 - vacuum_integral(binary, np.ones_like, a, offset)


def follow(
    binary: Binary,
    torque: Callable[[float], float],
    a_start: float,
    seconds: float,
    *,
    tolerance: float,
    samples: int = 2,
    flux_factor: float = 1.0,
) -> Orbits:
    """Follow both orbits for a time, which may be infinite, or until one plunges."""
    _check_distance(a_start)
    equations = _Equations(binary, torque, a_start, seconds, flux_factor)
    start = np.array([0, a_start, 0, 0])
    runs = [equations.solve(0, start, tolerance, dense=samples > 2)]
    if runs[0].t_events[_TURNS].size:
        equations.trapped = True
        runs.append(equations.solve(runs[0].t[-1], runs[0].y[:, -1], tolerance, dense=samples > 2))

    between = np.linspace(0, runs[-1].t[-1], samples)[1:-1]
    states = [runs[int(progress > runs[0].t[-1])].sol(progress) for progress in between]
    time, a_vacuum, offset, phase = np.array([start, *states, runs[-1].y[:, -1]]).T
    return Orbits(time, a_vacuum, offset, phase, plunged=runs[-1].t_events[_PLUNGES].size > 0)


def _check_distance(a: float) -> None:
    if a > _FARTHEST:
        raise ValueError(f"the orbit is beyond {_FARTHEST:g} M: start closer, or give fewer years")


@lru_cache(maxsize=1)
def _vacuum_table(binary: Binary) -> CubicSpline:
    """Tabulate the logarithms of -(the waves' torque), -da/dt and Ω against ln(a - r_isco).

    This is accurate to 1e-10, and several times faster than the formulas.
    """
    x = np.arange(math.log((_FLOOR - 1) * binary.r_isco / 2), math.log(2 * _FARTHEST), 0.01)
    a = binary.r_isco + np.exp(x)
    waves = binary.gw_torque(a)
    columns = -waves, -binary.drift(a, waves), binary.angular_velocity(a)
    return CubicSpline(x, np.log(columns), axis=1)


_ENDS, _PLUNGES, _TURNS = range(3)


class _Equations:
    """The rates of the state per unit of progress, and the events that end an integration."""

    def __init__(
        self,
        binary: Binary,
        torque: Callable[[float], float],
        a_start: float,
        seconds: float,
        flux_factor: float,
    ) -> None:
        self._binary, self._torque, self._flux_factor = binary, torque, flux_factor
        self._a_start, self._seconds = a_start, seconds
        self._table = _vacuum_table(binary)
        waves, drift, _ = self._vacuum(a_start)
        self._speed = -drift
        lifetime = (a_start - binary.r_isco) / self._speed / 4  # within a factor of about two
        self._span = min(seconds, lifetime)
        self._strongest = max(abs(torque(a_start) / waves), _WEAKEST)
        self._calls = 0
        self.trapped = False
        """Whether the orbit stays where it is, because the disk balances the waves there."""

    def solve(self, progress: float, state: Array, tolerance: float, *, dense: bool) -> Any:
        """Integrate up to the first event, and return the result of solve_ivp."""
        events: list[Any] = [
            lambda _, state: state[0] - self._seconds,
            lambda _, state: state[1] + min(state[2], 0) - PLUNGE * self._binary.r_isco,
            lambda _, state: 1.0 if self.trapped else self._net_torque(state[1] + state[2]),
        ]
        for event in events:
            event.terminal = True
        # The accuracy asked for follows the strongest torque met so far. A jump from nearly no
        # torque cannot be crossed at that accuracy, but it can in a second try, which knows of it.
        for _try in range(2):
            run = solve_ivp(
                self._rates,
                (progress, _MAX_PROGRESS),
                state,
                method="DOP853",
                rtol=tolerance,
                atol=1e-2 * tolerance * self._scales(),
                first_step=_LONGEST_STEP / 4,
                max_step=_LONGEST_STEP,
                events=events,
                dense_output=dense,
            )
            if run.status == 1:
                return run
        raise self._too_abrupt(run.y[1, -1] + run.y[2, -1])

    def _scales(self) -> Array:
        """Return the typical size of each member of the state."""
        push = self._speed * self._span * min(self._strongest, 1)
        turn = float(self._binary.angular_velocity(self._a_start)) * self._span
        return np.array([self._span, self._a_start, push, push / self._a_start * turn])

    def _vacuum(self, a: Any) -> tuple[Any, Any, Any]:
        """Return the torque of the waves, the da/dt that it causes, and Ω."""
        loss, fall, omega = np.exp(self._table(np.log(a - self._binary.r_isco)))
        return -self._flux_factor * loss, -self._flux_factor * fall, omega

    def _net_torque(self, a: float) -> float:
        """Return the torque of waves and disk. It changes its sign only at a trap."""
        a = max(a, _FLOOR * self._binary.r_isco)
        return float(self._vacuum(a)[0]) + self._torque(a)

    def _rates(self, _: float, state: Array) -> Array:
        binary = self._binary
        floor = _FLOOR * binary.r_isco
        vacuum = max(float(state[1]), floor)
        offset = max(float(state[2]), floor - vacuum)
        a = max(vacuum + offset, floor)
        self._calls += 1
        if self._calls > _MAX_CALLS or not math.isfinite(a):
            raise self._too_abrupt(a)
        _check_distance(a)

        # Differences between the orbits come from two radii that are far enough apart to keep
        # their digits, however small the offset.
        margin = max(3e-5 * (a - binary.r_isco) - abs(offset) / 2, 0)
        low, high = min(vacuum, a) - margin, max(vacuum, a) + margin
        share = offset / (high - low)
        waves, drift, omega = self._vacuum(np.array([vacuum, a, low, high]))

        ratio = -1.0 if self.trapped else self._torque(a) / waves[1]
        self._strongest = max(self._strongest, abs(ratio))
        progress_per_second = math.hypot(
            _PROGRESS_IN_TIME / self._span,
            drift[0] / (vacuum - binary.r_isco),
            drift[1] * (1 + ratio) / (a - binary.r_isco),
        )
        parting = share * (drift[3] - drift[2]) + ratio * drift[1]
        return np.array([1, drift[0], parting, share * (omega[3] - omega[2])]) / progress_per_second

    @staticmethod
    def _too_abrupt(a: float) -> ValueError:
        return ValueError(
            f"the torque changes too abruptly to follow the orbit past a = {a:.5g} M: smooth it"
        )
