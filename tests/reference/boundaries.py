"""The two boundary conditions: the section "Boundaries" of docs/physics.md."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from .path import INNER, radii_at_phases

# Chebyshev points on [−1, 1], and the matrices that fit and differentiate values at them.
POINTS = chebyshev.chebpts2(13)
MIDDLE = len(POINTS) // 2
TO_SERIES = np.linalg.inv(chebyshev.chebvander(POINTS, len(POINTS) - 1))
DERIVATIVE = chebyshev.chebval(POINTS, chebyshev.chebder(np.eye(len(POINTS)))).T @ TO_SERIES


@dataclass(frozen=True)
class End:
    """The condition row·y = value at the radius r.

    There y − slow is the free wave. Without cooling, the torque on all gas beyond r is
    Im(beyond·y).
    """

    r: float
    row: np.ndarray
    value: complex
    slow: np.ndarray
    beyond: np.ndarray


def smooth_step(x):
    """Rise from 0 at x ≤ 0 to 1 at x ≥ 1. The shares of two conditions are blended with this."""
    x = min(max(x, 0), 1)
    return x**2 * (3 - 2 * x)


def _outgoing_eigenvalue(C, side, sign=1):
    """Return the eigenvalue whose Im λ has this sign, or of two real ones that which decays.

    With cooling a wave both travels and decays, and the larger of the two parts decides.
    """
    root = np.sqrt(((C[0, 0] - C[1, 1]) / 2) ** 2 + C[0, 1] * C[1, 0] + 0j)
    return (C[0, 0] + C[1, 1]) / 2 + np.where(sign * root.imag > side * root.real, root, -root)


def edge(mode, side):
    return mode.disk.edges[0 if side == INNER else 1]


def eigenvector(mode, side, resolution):
    """The paper's condition: at the edge, (η − Φ, V) lies along the outgoing eigenvector of C."""
    r = edge(mode, side)
    local = mode.coefficients(r)
    row = np.array([_outgoing_eigenvalue(local.C, side) - local.C[0, 0], -local.C[0, 1]])
    return End(r, row, row[0] * local.Phi, slow=np.zeros(2), beyond=np.zeros(2))


def slow_solution(C, S, d_dr, sweeps):
    """Solve y′ = C y + S without oscillation, by repeating y ← C⁻¹ (y′ − S)."""
    inverse, y = np.linalg.inv(np.moveaxis(C, (0, 1), (-2, -1))), np.zeros_like(S)
    for _ in range(sweeps):
        y = np.einsum("...ij,j...->i...", inverse, y @ d_dr.T - S)
    return y


def _outgoing_ratio(C, side, sign, d_dr, sweeps):
    """Solve Eq. (17) for ρ = V/η without oscillation, starting from the eigenvector of C."""
    rho = (_outgoing_eigenvalue(C, side, sign) - C[0, 0]) / C[0, 1]
    for _ in range(sweeps):
        residual = C[1, 0] + (C[1, 1] - C[0, 0]) * rho - C[0, 1] * rho**2 - d_dr @ rho
        rho = rho - residual / (C[1, 1] - C[0, 0] - 2 * C[0, 1] * rho)
    return rho


def radiative_at(mode, side, r, half_width, sweeps):
    """The condition that reflects nothing, Eq. (17), from a panel of this half-width around r.

    The torque beyond the end does not use Eq. (18), so that it tests it. If ζ′ = t − Cᵀζ, then
    the free wave has dT/dr = Im(ζ·y)′ on the real axis. With ζ the solution without oscillation,
    the far end of that integral averages to zero.
    """
    panel, d_dr = mode.coefficients(r + half_width * POINTS), DERIVATIVE / half_width
    sigma, _ = mode.sigma_and_k(mode.disk.gas(r))
    rho = _outgoing_ratio(panel.C, side, side * np.sign(sigma), d_dr, sweeps)[MIDDLE]
    slow = slow_solution(panel.C, panel.S, d_dr, sweeps)[:, MIDDLE]
    zeta = slow_solution(-panel.C.swapaxes(0, 1), panel.t, d_dr, sweeps)[:, MIDDLE]
    row = np.array([rho, -1])
    return End(r, row, row @ slow, slow, beyond=-side * zeta)


def panel_half_width(disk, r, resonance):
    """Keep a panel around r away from the start of the waves, and from the singular points."""
    r_cold, r_photon = disk.background.r_cold, disk.spacetime.photon_orbit()
    return min(0.3 * abs(r - resonance), 0.1 * (r - r_cold), 0.5 * (r - r_photon))


def radiative(mode, side, resolution):
    """The radiative condition, far in the wave zone or else at the edge."""
    resonance, r = radii_at_phases(mode, edge(mode, side), [0.1, resolution.wave_zone])
    return radiative_at(mode, side, r, panel_half_width(mode.disk, r, resonance), resolution.sweeps)
