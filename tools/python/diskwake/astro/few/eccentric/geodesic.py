"""The specific energy and angular momentum of an eccentric equatorial geodesic (G = c = M = 1)."""

import cmath

_STEP = 1e-30
_MAX_ITERATIONS = 30


def constant_rates(
    a: float, e: float, chi: float, a_rate: float, e_rate: float
) -> tuple[float, float]:
    """Return dE/dt and dL/dt, given d ln a/dt and d ln e/dt. L is positive for either spin."""
    # Both are analytic, so a small imaginary step gives their derivatives without cancellation.
    energy, momentum = _constants(a * (1 + 1j * _STEP * a_rate), e * (1 + 1j * _STEP * e_rate), chi)
    return energy.imag / _STEP, momentum.imag / _STEP


def _constants(a: complex, e: complex, chi: float) -> tuple[complex, complex]:
    """Solve for x = L - χE by Newton's method."""
    p = a * (1 - e * e)
    x, curvature = cmath.sqrt(p), 1 + 1 / a - 4 / p
    change = x
    for _ in range(_MAX_ITERATIONS):
        energy = cmath.sqrt(1 - (1 - x * x / (a * p)) / a)
        if abs(change) < 1e-14 * abs(x):
            break
        slope = 2 * (curvature * x + chi * energy + chi * x * x / (a * a * p * energy))
        change = (curvature * x * x + 2 * chi * x * energy + chi * chi - p) / slope
        x -= change
    return energy, x + chi * energy
