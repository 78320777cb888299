"""Solve the Teukolsky equation for the flux table of diskwake.astro, or for points that test it.

    python tools/flux_table.py table > tools/python/diskwake/astro/kerr_flux.csv
    python tools/flux_table.py samples > tests/data/flux_samples.csv

Needs the packages diskwake and pybhpt (Nasipak, arXiv:2310.19706). Each takes a few minutes.
"""

import argparse
import itertools

import numpy as np
from numpy.polynomial.chebyshev import chebpts2
from pybhpt.flux import FluxMode
from pybhpt.geo import KerrGeodesic
from pybhpt.teuk import TeukolskyMode
from scipy.optimize import brentq

from diskwake.astro.flux import MAX_SPIN, quadrupole_flux, radius_coordinate, spin_coordinate
from diskwake.solver import isco

SPINS, RADII = 21, 19
SAMPLES = 100
TOLERANCE = 1e-7
CREDIT = "# Computed by tools/flux_table.py with pybhpt (Nasipak, arXiv:2310.19706)."


def teukolsky_flux(a: float, chi: float) -> float:
    """Sum the energy flux, to infinity and into the horizon, over the multipoles."""
    orbit = KerrGeodesic(abs(chi), a, 0.0, 1.0 if chi >= 0 else -1.0, 4)
    total = 0.0
    for ell in itertools.count(2):
        before = total
        for m in range(ell, 0, -1):
            mode = TeukolskyMode(-2, ell, m, 0, 0, orbit)
            mode.solve(orbit)
            pair = 2 * sum(FluxMode(orbit, mode).energy.values())  # m and -m
            total += pair
            if m <= ell - 2 and abs(pair) < 0.1 * TOLERANCE * total:
                break
        if not abs(total - before) > TOLERANCE * total:
            break
    return total


def spin_at(x: float) -> float:
    """Invert spin_coordinate."""
    return float(brentq(lambda chi: spin_coordinate(chi) - x, -MAX_SPIN, MAX_SPIN, xtol=1e-14))


def radius_at(y: float, chi: float) -> float:
    """Invert radius_coordinate, staying on the stable side of the ISCO."""
    edge = float(isco(chi))
    a = brentq(lambda a: radius_coordinate(a, edge) - y, edge, 1e12, xtol=1e-14, maxiter=500)
    return float(max(a, edge * (1 + 1e-9)))


def print_table() -> None:
    """Print the table that diskwake.astro.flux interpolates."""
    print("# Teukolsky flux over the quadrupole formula, at Chebyshev-Lobatto points.")
    print("# Rows: spin_coordinate from -1 to 1. Columns: radius_coordinate from -1 to 1.")
    print(CREDIT)
    for chi in map(spin_at, chebpts2(SPINS)):
        radii = [radius_at(y, chi) for y in chebpts2(RADII)[1:]]
        ratios = [1.0] + [teukolsky_flux(a, chi) / quadrupole_flux(a, chi) for a in radii]
        print(",".join(f"{ratio:.9f}" for ratio in ratios), flush=True)


def print_samples() -> None:
    """Print the flux at seeded random points, none of them in the table."""
    print(f"{CREDIT}\n# a,chi,flux")
    for index, (x, y) in enumerate(np.random.default_rng(1).uniform(-1, 1, (SAMPLES, 2))):
        chi = spin_at(x) if index % 2 else MAX_SPIN * x  # the first favours fast prograde spins
        a = radius_at(y, chi)
        print(f"{a:.17g},{chi:.17g},{teukolsky_flux(a, chi):.9e}", flush=True)


if __name__ == "__main__":
    jobs = {"table": print_table, "samples": print_samples}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("job", choices=jobs)
    jobs[parser.parse_args().job]()
