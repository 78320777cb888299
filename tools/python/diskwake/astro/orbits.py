"""Two inspirals from one radius, with and without the disk, in the source's coordinate time.

The state is the vacuum orbit's radius, the other's offset from it, and their difference in
orbital phase. Differences are integrated, not taken at the end, because the disk may change the
phase by one part in 1e12.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import fixed_quad, quad, solve_ivp
from scipy.optimize import brentq

from diskwake.astro.binary import Binary
from diskwake.astro.flux import Array

PLUNGE = 1.01
"""An inspiral ends at this multiple of the ISCO's radius."""

_FLOOR = 1.005  # trial steps beyond the plunge are held here, where dL/da is still positive
_STEPS = 32
_MAX_CALLS = 50_000


def vacuum_drift(binary: Binary, a: Any) -> Array:
    """Return da/dt under gravitational waves alone, in M per second."""
    return binary.drift(a, binary.gw_torque(a))


def vacuum_start(binary: Binary, a_end: float, seconds: float) -> float:
    """Return the radius from which a vacuum inspiral takes this long to reach `a_end`."""

    def excess(a: float) -> float:
        return float(quad(lambda r: -1 / vacuum_drift(binary, r), a_end, a)[0]) - seconds

    far = 2 * a_end
    while excess(far) < 0:
        far *= 2
    return float(brentq(excess, a_end, far))


def time_gained(binary: Binary, a: float, offset: float) -> float:
    """Return the seconds that a vacuum inspiral takes from `a` to `a + offset`."""
    mean, _ = fixed_quad(lambda s: 1 / vacuum_drift(binary, a + s * offset), 0, 1, n=40)
    return float(offset * mean)


def difference(function: Callable[[Array], Array], binary: Binary, a: Any, offset: Any) -> Array:
    """Return function(a + offset) - function(a), accurately however small the offset."""
    middle = a + offset / 2
    half = np.maximum(np.abs(offset) / 2, 1e-5 * (middle - binary.r_isco))
    low, high = function(np.array([middle - half, middle + half]))
    return np.asarray(offset * (high - low) / (2 * half))


def integrate(
    binary: Binary,
    torque: Callable[[float], float],
    a_start: float,
    seconds: float,
    tolerance: float,
    flux_factor: float = 1.0,
) -> Any:
    """Follow both orbits for a time, or until one plunges; return the result of solve_ivp."""
    floor = _FLOOR * binary.r_isco
    calls = 0

    def drift(a: Any) -> Array:
        return flux_factor * vacuum_drift(binary, a)

    def rates(_: float, state: Array) -> list[Any]:
        nonlocal calls
        a = max(state[0], floor)
        offset = max(state[1], floor - a)
        calls += 1
        if calls > _MAX_CALLS:
            raise ValueError(f"the orbit is trapped at a = {a + offset:.5g} M: give fewer years")
        push = binary.drift(a + offset, torque(a + offset))
        return [
            drift(a),
            difference(drift, binary, a, offset) + push,
            difference(binary.angular_velocity, binary, a, offset),
        ]

    def plunge(_: float, state: Array) -> float:
        return float(state[0] + min(state[1], 0) - PLUNGE * binary.r_isco)

    plunge.terminal = True  # type: ignore[attr-defined]
    span = min(seconds, a_start / -float(drift(a_start)) / 4)  # about the time to plunge
    push = _typical_push(binary, torque, a_start, span)
    scales = np.array([a_start, push, push / a_start * binary.angular_velocity(a_start) * span])
    solution = solve_ivp(
        rates,
        (0, seconds),
        [a_start, 0, 0],
        method="DOP853",
        rtol=tolerance,
        atol=1e-2 * tolerance * scales,
        max_step=span / _STEPS,
        first_step=span / _STEPS**2,
        events=plunge,
        dense_output=True,
    )
    if not solution.success:
        raise ValueError(
            f"the plunge is too brief to resolve {seconds:.3g} s after the start: start closer in"
        )
    return solution


def _typical_push(binary: Binary, torque: Callable[[float], float], a: float, span: float) -> float:
    """Return how far, in M, the disk's first torque moves the orbit; never zero."""
    least = -1e-14 * float(binary.gw_torque(a))
    return float(binary.drift(a, max(abs(torque(a)), least))) * span
