"""Solve the shearing sheet for the series that give the damping of a small e and i.

    python tools/damping_series.py

This writes src/physics/damping_series.def, in about a minute. The series hold C_e and C_i of
Eq. (41) in docs/physics.md, and the softening at which a flat disk has the same C_e.

The sheet follows the circular geodesic. Its units are c = ν = H = 1, and its one parameter is
s = κ/ν. The gas is a sum of shearing waves, each with one k_y and one vertical component n. A wave
starts from rest at k_x = −∞, which treats every resonance causally.
"""

import argparse
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray
from scipy.optimize import newton
from scipy.special import gammaln

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Field = Callable[[Reals], Reals]  # the size of a potential, against the wavenumber K
Source = Callable[[Reals, float], Reals | Complexes]  # Φ, against k_x and k_y

OUTPUT = Path(__file__).resolve().parent.parent / "src" / "physics" / "damping_series.def"
LEAST_S = 0.05  # the numerical error of C_e grows as 1/s²
TERMS = 24

STAGES = 6  # of a Radau step
STEP = 0.2  # in t, where k_x = k_y sinh t
REACH = 1e4  # the largest |k_x|, over √(1 + n + k_y²)
KY_RANGE = 1e-11, 300  # over the k_y of the peak; the integrand of C_i grows as k_y^(−1/3)
KY_STEP = 0.125
DIRECT_COMPONENTS = 8  # these are added one by one
NODES_IN_N = 5  # for the integral over the other components


def radau_rule(stages: int) -> tuple[Reals, Reals]:
    """Return the nodes of Radau IIA in (0, 1], and the matrix that integrates up to each."""
    x = np.sort(legendre.legroots([0] * (stages - 1) + [-1, 1]).real)
    lagrange = np.linalg.inv(legendre.legvander(x, stages - 1))
    return (x + 1) / 2, legendre.legval(x, legendre.legint(lagrange, lbnd=-1)).T / 2


NODES, INTEGRATE = radau_rule(STAGES)


def from_rest(matrix: Complexes, drive: Reals | Complexes) -> Complexes:
    """Solve y′ = matrix y + drive from y = 0, in unit steps. The first axes are step and node.

    Radau steps damp the oscillations that they cannot resolve.
    """
    steps, _, size = drive.shape
    unknowns = STAGES * size
    coupling = np.einsum("ij,sjab->siajb", INTEGRATE, matrix).reshape(steps, unknowns, unknowns)
    known = np.empty((steps, STAGES, size, size + 1), complex)
    known[..., :size], known[..., size] = np.eye(size), INTEGRATE @ drive

    # The maps from (y, 1) at the start of each step to y at its nodes. The last node ends it.
    maps = np.linalg.solve(np.eye(unknowns) - coupling, known.reshape(steps, unknowns, -1))
    maps = maps.reshape(known.shape)
    starts = np.zeros((steps + 1, size + 1), complex)
    starts[:, size] = 1
    for step, to_end in enumerate(maps[:, -1]):
        starts[step + 1, :size] = to_end @ starts[step]
    return np.asarray(np.einsum("siab,sb->sia", maps, starts[:-1]))


def point_mass(K: Reals, n: float, derivatives: int) -> Reals:
    """Return the size of component n of 1/distance, or of its derivative with height.

    It is (4/√n!) ∫ k^(n + derivatives) exp(−k²/2)/(K² + k²) dk, by the trapezoid rule in ln k.
    n need not be an integer.
    """
    power = n + derivatives + 1
    width = 1 / np.sqrt(power + 2)  # of the peak
    low = np.log(min(K.min(), 1)) - 25 if power < 2 else -25 / (power - 1.5) - 6 / np.sqrt(power)
    step = 0.35 * width
    log_k = np.log(power) / 2 + np.arange(low, 5 * width, step)
    k2 = np.exp(2 * log_k)
    weights = 4 * step * np.exp(power * log_k - k2 / 2 - gammaln(n + 1) / 2)
    return np.asarray(1 / np.add.outer(K**2, k2) @ weights)


def sum_over_n(term: Callable[[float], float], first: int) -> float:
    """Sum terms that fall as n^(−3/2) over n = first, first + 2, and so on.

    After the direct terms the sum is an integral over n^(−1/2), with two corrections of Euler and
    Maclaurin.
    """
    terms = np.array([term(first + 2 * i) for i in range(DIRECT_COMPONENTS + 2)])
    third_derivative = np.diff(terms, 3)[-1]
    slope = terms[-2] - terms[-3] - third_derivative / 24
    x, weights = legendre.leggauss(NODES_IN_N)
    x, start = (x + 1) / 2, first + 2 * DIRECT_COMPONENTS - 1
    integral = (weights * start / (2 * x**3)) @ [term(n) for n in start / x**2]
    return float(terms[:-2].sum() + integral + slope / 24 - 7 * third_derivative / 5760)


@dataclass(frozen=True)
class Sheet:
    """The shearing sheet with κ/ν = s."""

    s: float

    @property
    def f(self) -> float:
        """The Coriolis frequency. In vacuum κ² + ν² = f²/2."""
        return float(np.sqrt(2 + 2 * self.s**2))

    @property
    def z(self) -> float:
        """The vorticity."""
        return self.s**2 / self.f

    def wave(self, omega: float, n: float, ky: float, source: Source) -> float:
        """Return ∫ Im(Φ* η) dk_x of one shearing wave, driven at the frequency omega."""
        steps = int(np.arcsinh(REACH * np.sqrt(1 + n + ky**2) / ky) / STEP) + 1
        t = STEP * np.add.outer(np.arange(-steps, steps), NODES)
        kx, dkx = ky * np.sinh(t), STEP * ky * np.cosh(t)
        Phi = source(kx, ky)

        # The rates of change of the velocity (u, v, w) and the enthalpy W. Forces use η = W + Φ.
        u, v, w, W = range(4)
        rates = np.zeros((*t.shape, 4, 4), complex)
        rates[..., u, v], rates[..., v, u] = self.f, -self.z
        rates[..., u, W] = rates[..., W, u] = -1j * kx
        rates[..., v, W] = rates[..., W, v] = -1j * ky
        rates[..., w, W], rates[..., W, w] = -np.sqrt(n), np.sqrt(n)
        duration = dkx / ((self.f - self.z) * ky)
        matrix = (rates + 1j * omega * np.eye(4)) * duration[..., np.newaxis, np.newaxis]
        y = from_rest(matrix, rates[..., W] * (Phi * duration)[..., np.newaxis])
        return float(np.sum((np.conj(Phi) * y[..., W]).imag * dkx @ INTEGRATE[-1]))

    def power(self, omega: float, n: float, source: Source) -> float:
        """Return the power that component n of the gas takes, over omega.

        The integral over k_y is the trapezoid rule in x, where ln(k_y/peak) = 2 sinh x.
        """
        low, high = np.arcsinh(np.log(KY_RANGE) / 2) / KY_STEP
        x = KY_STEP * np.arange(np.floor(low), high + 1)
        ky = 0.4 * np.sqrt(1 + n) * np.exp(2 * np.sinh(x))
        dky = 2 * KY_STEP * ky * np.cosh(x)
        return float(-dky @ [self.wave(omega, n, it, source) for it in ky] / (2 * np.pi**2))

    def eccentric_term(self, n: float, field: Field) -> float:
        """Return the share of an even n in C_e, for the epicycle (s cos st, −f sin st)."""

        def source(kx: Reals, ky: float) -> Complexes:
            return np.asarray((self.s * kx - 1j * self.f * ky) * field(np.hypot(kx, ky)))

        return self.power(self.s, n, source) / (2 * self.s**3)

    def inclined_term(self, n: float) -> float:
        """Return the share of an odd n in C_i."""
        return self.power(1, n, lambda kx, ky: point_mass(np.hypot(kx, ky), n, 1)) / 2

    def eccentricity(self) -> float:
        """Return C_e."""
        return sum_over_n(
            lambda n: self.eccentric_term(n, partial(point_mass, n=n, derivatives=0)), first=0
        )

    def inclination(self) -> float:
        """Return C_i."""
        return sum_over_n(self.inclined_term, first=1)

    def flat_eccentricity(self, softening: float) -> float:
        """Return C_e of a two-dimensional sheet. The softening is in units of H."""
        return self.eccentric_term(0, lambda K: 2 * np.pi * np.exp(-softening * K) / K)


def solve(s: float) -> tuple[float, float, float]:
    """Return C_e, C_i and the matched softening."""
    sheet = Sheet(s)
    C_e = sheet.eccentricity()
    softening = newton(lambda it: sheet.flat_eccentricity(it) - C_e, 0.66, x1=0.71, tol=1e-7)
    return C_e, sheet.inclination(), float(softening)


def s_at(x: float) -> float:
    """Invert x = 2 √((1 − s)/(1 − LEAST_S)) − 1. The root follows the bend of C_i at s = 1."""
    return 1 - (1 - LEAST_S) * ((x + 1) / 2) ** 2


def series() -> Reals:
    """Return the Chebyshev series in x of the three results of `solve`, one in each row."""
    x = chebyshev.chebpts1(TERMS)
    return np.asarray(chebyshev.chebfit(x, [solve(s_at(it)) for it in x], TERMS - 1).T)


def as_c(coefficients: Reals) -> str:
    """Return the text of the file that holds these series."""
    lines = [
        "/* Written by tools/damping_series.py. Do not edit.",
        " * C_e, C_i and the matched softening in units of H, against s = kappa/nu. Each is the",
        " * sum of c[k] T_k(x), with x = 2 sqrt((1 - s)/(1 - DW_DAMPING_LEAST_S)) - 1. */",
        f"#define DW_DAMPING_LEAST_S {LEAST_S}",
    ]
    for name, row in zip(("eccentricity", "inclination", "softening"), coefficients, strict=True):
        numbers = " ".join(f"{round(it, 8) + 0.0:.8f}," for it in row)  # the sum turns −0 into 0
        body = textwrap.indent(textwrap.fill(numbers, 95), "    ")
        lines += ["", f"static const double {name}_series[] = {{", body, "};"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    ).parse_args()
    OUTPUT.write_text(as_c(series()))
