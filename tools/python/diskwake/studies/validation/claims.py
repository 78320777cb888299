"""The statements of Dittmann, Hegade & Fairbairn, arXiv:2608.17003, each as a number in a range."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import diskwake

ABOUT = 0.1  # the relative difference that we accept where the paper says "about"
GRTOOLS_TOLERANCE = 0.015

# (a, chi, p, q) and torque at h0 = 0.05, from GRTools (FoAKTEE/GRTools, MIT licence), an
# independent reproduction of the paper in Julia. It sums the modes up to m = 80.
GRTOOLS = {
    (11, 0.9, 1.5, 1): 1.69456,
    (16.88484, 0.9, 1.5, 1): 1.83061,
    (12, 0, 1.5, 1): 1.54352,
    (11, -0.9, 1.5, 1): 0.78978,
    (12, 0.9, 0, 0): 1.01482,
    (13, 0, 0, 0): 0.91997,
    (15, -0.9, 0, 0): 0.81483,
    (1063.4, -0.9, 0, 0): 1.12437,
}


@dataclass(frozen=True)
class Claim:
    """A quantity, our value of it, and the range that the statement allows, ends included."""

    quantity: str
    value: float
    low: float
    high: float

    @property
    def holds(self) -> bool:
        """Whether our value is in the range."""
        return bool(self.low <= self.value <= self.high)


def _about(quantity: str, value: float, stated: float, slack: float = ABOUT) -> Claim:
    low, high = sorted([stated * (1 - slack), stated * (1 + slack)])
    return Claim(quantity, value, low, high)


def cutoffs(boundary: str) -> Iterator[Claim]:
    """Fig. 8: m95 h0 is about 2 to 3.5. Fig. 9: the Lindblad torque has m45 h0 = 0.35."""
    grid = np.meshgrid([15, 30, 120], [-0.9, 0, 0.9], np.linspace(0.05, 0.15, 5))
    a, chi, h0 = np.reshape(grid, (3, -1, 1))
    p, q = np.transpose([(0, 0), (1.5, 0), (2, 0), (1.5, 1), (2, 1)])
    products = diskwake.torque(a, chi, h0, p, q, boundary=boundary)["m95"] * h0
    low, high = 2 * (1 - ABOUT), 3.5 * (1 + ABOUT)
    yield Claim("least m95 h0 of Fig. 8", products.min(), low, high)
    yield Claim("greatest m95 h0 of Fig. 8", products.max(), low, high)
    m45 = int(diskwake.torque(100, 0, 0.05, 0, 0, boundary=boundary)["m45_lindblad"])
    yield _about("m45_lindblad h0 at a = 100", m45 * 0.05, 0.35, slack=1e-9)


def negative_modes(boundary: str) -> Iterator[Claim]:
    """Fig. 10: at p = 5 the low modes have a negative Lindblad torque, but the total does not."""
    for h0, last, slack in ((0.05, 10, 0), (0.03, 15, ABOUT)):
        modes = diskwake.modes(15, 0, h0, 5, 0, boundary=boundary)
        first_positive = modes["m"][modes["torque_inner"] + modes["torque_outer"] > 0][0]
        disk = f"p = 5, h0 = {h0}"
        yield _about(f"last m of negative Lindblad torque, {disk}", first_positive - 1, last, slack)
        yield Claim(f"total torque, {disk}", modes["torque"].sum(), 0, math.inf)


def _peaks(a: float, boundary: str) -> tuple[list[float], list[float]]:
    """Return the distances and heights of the inner and outer peak of dT/dr, per scale height."""
    h0, offsets = 0.05, np.linspace(0.4, 2, 321)
    m = diskwake.modes(a, 0, h0, 0, 0, tolerance=1e-4)["m"]
    radii = a * (1 + h0 * np.concatenate([-offsets[::-1], offsets]))
    samples = diskwake.profiles(a, 0, h0, 0, 0, m=m, r=radii, boundary=boundary)
    inner, outer = np.split(samples["torque_density"].sum(axis=0) * h0 * a, 2)
    sides = (-inner[::-1], outer)
    return [offsets[side.argmax()] for side in sides], [side.max() for side in sides]


def density_peaks(boundary: str) -> Iterator[Claim]:
    """Fig. 4: dT/dr peaks near ±h0 a; at a = 10 about 1.5 times higher and h0 a/5 closer."""
    (far, low), (near, high) = _peaks(1000, boundary), _peaks(10, boundary)
    for side, distance in zip(("inner", "outer"), far, strict=True):
        yield _about(f"distance of the {side} peak at a = 1000, in h0 a", distance, 1, 2 * ABOUT)
    yield _about("height of the peaks at a = 10 over a = 1000", sum(high) / sum(low), 1.5)
    yield Claim("their shift towards the orbit, in h0 a", (sum(far) - sum(near)) / 2, 0.15, 0.25)


def relativity(boundary: str) -> Iterator[Claim]:
    """Fig. 5: at a = 12 relativity raises the torque for p < 0 and lowers it for p >= 0."""
    p, q = np.array([(-1.5, 0), (-1.5, 1), (0, 0), (1.5, 0), (1.5, 1)]).T
    chi = np.linspace(-0.9, 0.9, 7)[:, np.newaxis]
    kerr = diskwake.torque(12, chi, 0.05, p, q, boundary=boundary)
    newtonian = diskwake.torque(12, 0, 0.05, p, q, boundary=boundary, gravity="newtonian")
    ratios = kerr["torque"] / newtonian["torque"]
    yield Claim("least Kerr/Newtonian torque, p < 0", ratios[:, p < 0].min(), 1, math.inf)
    yield Claim("greatest Kerr/Newtonian torque, p >= 0", ratios[:, p >= 0].max(), 0, 1)


def softening(boundary: str) -> Iterator[Claim]:
    """Figs. 13 and 14: the torque and m95 fall as b grows."""
    b = np.linspace(0.2, 1, 9)
    torques = diskwake.torque(100, 0, [[0.05], [0.1], [0.15]], 0, 0, b, boundary=boundary)["torque"]
    m95 = diskwake.torque(30, 0, 0.05, 0, 0, b, boundary=boundary)["m95"]
    step = "for a step of 0.1 in b, from 0.2 to 1"
    yield Claim(f"greatest change of the torque {step}", np.diff(torques).max(), -math.inf, 0)
    yield Claim(f"greatest change of m95 {step}", np.diff(m95).max(), -math.inf, -1)


def pressureless(boundary: str) -> Iterator[Claim]:
    """Fig. 9: the pressureless formula fits far out, and is too large near the ISCO.

    The paper's text gives no numbers. GRTools reports 1.4844 and 0.9235.
    """
    for a, stated in ((12, 1.48), (100, 0.92)):
        row = diskwake.torque(a, 0, 0.05, 0, 0, boundary=boundary)
        ratio = float(row["torque_pressureless"] / row["torque_lindblad"])
        yield _about(f"pressureless/fluid Lindblad torque at a = {a}", ratio, stated, slack=0.02)


def grtools() -> Iterator[Claim]:
    """Compare the paper's method and boundary with GRTools."""
    for (a, chi, p, q), stated in GRTOOLS.items():
        row = diskwake.torque(a, chi, 0.05, p, q, method="midpoint", boundary="paper", m_max=80)
        quantity = f"torque at (a, chi, p, q) = ({a}, {chi}, {p}, {q})"
        yield Claim(
            quantity, float(row["torque"]), stated - GRTOOLS_TOLERANCE, stated + GRTOOLS_TOLERANCE
        )


STATEMENTS: tuple[Callable[[str], Iterator[Claim]], ...] = (
    density_peaks,
    relativity,
    cutoffs,
    pressureless,
    negative_modes,
    softening,
)
