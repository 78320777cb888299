"""The Newtonian torque in three dimensions, beside the published formulas."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import diskwake
from diskwake.studies.validation.claims import Claim


class Formula(NamedTuple):
    """The torque constant + per_p p + per_q q, in Γ0."""

    constant: float
    per_p: float
    per_q: float


# Linear theory of an isothermal disk, so q is 0: ApJ 565, 1257 (2002).
TANAKA_TAKEUCHI_WARD = Formula(1.364, 0.541, np.nan)
# A fit to nonlinear simulations of viscous, locally isothermal disks: arXiv:1009.4148.
DANGELO_LUBOW = Formula(1.36, 0.62, 0.43)

THIN = 5e-4  # this h0 stands for the limit of a thin disk
THICKNESSES = (THIN, 0.05, 0.1)
LINEAR_TOLERANCE = 0.05  # in Γ0
SIMULATION_TOLERANCE = 0.05  # relative

# The range of m h0 that each shortened sum keeps. None keeps that end of the sum.
CUTS = ((0.01, None), (0.025, None), (0.05, None), (None, 5), (None, 4), (None, 3))


def _newtonian(h0: float, p: ArrayLike, q: ArrayLike, **settings: Any) -> Any:
    """Return the torque whatever its status, because a sum that is cut short is not converged."""
    settings |= {"gravity": "newtonian", "dimensions": 3, "tolerance": 1e-3}
    return diskwake.torque(100, 0, h0, p, q, **settings)["torque"]


def formula(h0: float, lowest: float | None = None, highest: float | None = None) -> Formula:
    """Return our coefficients, from the modes whose m h0 is from `lowest` to `highest`."""
    modes = {"m_min": lowest, "m_max": highest}
    limits = {name: round(it / h0) for name, it in modes.items() if it}
    flat, with_p, with_q = _newtonian(h0, [0, 1, 0], [0, 0, 1], **limits).tolist()
    return Formula(flat, with_p - flat, with_q - flat)


def formulas() -> Iterator[tuple[str, Formula]]:
    """Yield the published formulas, ours, and ours from shortened sums, each with its name."""
    yield "Tanaka, Takeuchi & Ward", TANAKA_TAKEUCHI_WARD
    yield "D'Angelo & Lubow", DANGELO_LUBOW
    for h0 in THICKNESSES:
        yield f"diskwake, h0 = {h0:g}", formula(h0)
    for lowest, highest in CUTS:
        kept = f"from {lowest:g}" if lowest else f"up to {highest:g}"
        yield f"diskwake, h0 = {THIN:g}, m h0 {kept}", formula(THIN, lowest, highest)


def claims() -> Iterator[Claim]:
    """Compare with both formulas, and check that Kerr gravity tends to Newtonian gravity."""
    for p in (0, 0.5):
        stated = TANAKA_TAKEUCHI_WARD.constant + TANAKA_TAKEUCHI_WARD.per_p * p
        low, high = stated - LINEAR_TOLERANCE, stated + LINEAR_TOLERANCE
        yield Claim(f"Tanaka, Takeuchi & Ward, p = {p}", float(_newtonian(THIN, p, 0)), low, high)
    for p, q in ((0.5, 1), (1.5, 1)):
        stated = float(np.dot(DANGELO_LUBOW, [1, p, q]))
        low, high = stated * (1 - SIMULATION_TOLERANCE), stated * (1 + SIMULATION_TOLERANCE)
        ours = float(_newtonian(0.05, p, q))
        yield Claim(f"D'Angelo & Lubow, h0 = 0.05, p = {p}, q = {q}", ours, low, high)
    kerr = diskwake.torque(1e5, 0.9, 0.05, 1, 0.5, dimensions=3, tolerance=1e-3)["torque"]
    yield Claim("Kerr/Newtonian at a = 1e5", float(kerr / _newtonian(0.05, 1, 0.5)), 0.999, 1.001)
