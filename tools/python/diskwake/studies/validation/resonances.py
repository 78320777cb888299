"""Lindblad resonances in a disk without pressure, beside their exact strengths.

The strength of a resonance is its torque divided by 2π r Σ (μ/M)², with r and Σ taken at the
resonance. It does not depend on the gauge, so it tests an approximate field of the secondary
against the exact metric, which comes from the Teukolsky equation (Hirata, arXiv:1010.0759).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import diskwake


class Resonance(NamedTuple):
    """The orbit and the mode of a pair of resonances."""

    a: float
    chi: float
    m: int


class Strengths(NamedTuple):
    """The sizes of the inner and the outer resonance, and the net strength: outer minus inner."""

    inner: float
    outer: float
    net: float


# From the notebook of Duque, Sberna, Spiers & Vicente (arXiv:2510.02433; on GitHub in
# FranciscoDuque/Relativistic-Lindblad-Torques, CC BY 4.0). It prints those for chi = 0. The last
# row comes from running it up to l = 40. Each of the three numbers is rounded separately.
EXACT = {
    Resonance(10, 0, 2): Strengths(17.401, 15.399, -2.001),
    Resonance(10, 0, 3): Strengths(37.219, 34.460, -2.759),
    Resonance(10, 0, 4): Strengths(64.965, 61.396, -3.569),
    Resonance(20, 0, 2): Strengths(5.373, 10.367, 4.994),
    Resonance(50, 0, 2): Strengths(3.217, 9.134, 5.917),
    Resonance(5, 0.9, 2): Strengths(8.756, 10.429, 1.672),
}
FIELDS = ("coordinate", "tetrad", "covariant")
NET_TOLERANCE = 0.05  # relative; only the covariant field is required to meet it

# In a disk this thin, pressure and softening change a strength by less than 1e-4.
_THICKNESS, _SOFTENING = 1e-4, 0.2


def strengths(resonance: Resonance, field: str) -> Strengths:
    """Return the strengths for one field, from the torques of one mode in a very thin disk."""
    a, chi, m = resonance
    p, q = 1, 0  # so r Σ is the same at both resonances as at the orbit
    mode = diskwake.modes(a, chi, _THICKNESS, p, q, _SOFTENING, m=m, field=field, tolerance=1e-9)[0]
    frequency = 1 / (a**1.5 + chi)
    unit = a**3 * frequency**2 / (2 * math.pi * _THICKNESS**2)  # Γ0 / (2π a Σ (μ/M)²)
    inner, outer = -unit * float(mode["torque_inner"]), unit * float(mode["torque_outer"])
    return Strengths(inner, outer, outer - inner)


def tables(ours: dict[str, dict[Resonance, Strengths]]) -> Iterator[str]:
    """Yield the lines of three tables: the inner, the outer and the net strengths, by field."""
    sources = {"exact": EXACT, **ours}
    for place, title in enumerate(("Inner resonance", "Outer resonance", "Outer minus inner")):
        yield title
        yield "    a   chi   m" + "".join(f"{name:>12}" for name in sources)
        for it in EXACT:
            numbers = "".join(f"{source[it][place]:12.3f}" for source in sources.values())
            yield f"{it.a:5g} {it.chi:5g} {it.m:3}{numbers}"
        yield ""
