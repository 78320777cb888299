#!/usr/bin/env python3
"""Compare two builds of libdiskwake.

`bits` solves seeded disks with both, in every model and vector path, and exits with 1 if any result
differs. `speed` times both on the benchmark surveys.
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import release

import diskwake


def cases(count: int) -> Iterator[tuple[release.Array, dict[str, float]]]:
    """Yield disks, each with a mixture of settings. A build may refuse some mixtures."""
    random = np.random.default_rng(0)

    def log_uniform(low: float, high: float) -> float:
        return float(low * (high / low) ** random.uniform())

    choices = ("gravity", "field", "thermodynamics", "method", "boundary", "background")
    unusual: dict[str, float] = {"gamma": 5 / 3, "modes": 1, "m_min": 2, "m_max": 40}
    for i in range(count):
        extreme = i % 3 == 2  # these have steep slopes, and may have an extreme spin
        chi = 0.9999 if extreme and i % 2 else random.uniform(-0.99, 0.99)
        a = diskwake.isco(chi) * (1 + log_uniform(0.03, 1e5 if extreme else 100))
        h0 = log_uniform(3e-3 if extreme else 0.02, 0.15)
        p, q = random.uniform((-9, -1), (9, 3)) if extreme else random.uniform((-3, 0), (3, 1.5))
        e = h0 * log_uniform(0.1, 2) if i % 16 == 6 else 0
        settings = unusual | {"tolerance": random.choice([1e-3, 1e-8]), "dimensions": 3}
        settings |= {it: random.choice(np.arange(diskwake.SETTINGS[it].max)) + 1 for it in choices}
        chosen = {name: it for name, it in settings.items() if random.uniform() < 0.15}
        cools = chosen.get("thermodynamics") == release.choice("thermodynamics", "cooling")
        beta_cool = 10.0 ** (i % 7 - 3) if cools else 0
        yield (
            release.disks(a, chi, h0, p, q, e=e, beta_cool=beta_cool),
            chosen | {"n_wkb": 10, "n_corotation": 100},
        )


def answers(library: Path, disk: release.Array, settings: dict[str, float]) -> tuple[bytes, float]:
    """Return the bytes of a disk's row and of some profiles, and its torque; NaN if refused."""
    try:
        with closing(release.Contestant(library, disk, chunk=1, **settings)) as solver:
            solver.solve(0)
            profiles = solver.profiles([1, 7, 40], disk[0, 0] * np.linspace(0.98, 1.4, 12))
            return solver.results.tobytes() + profiles.tobytes(), solver.column("torque")[0]
    except ValueError as refusal:
        return str(refusal).encode(), np.nan


def compare_bits(libraries: list[Path], count: int) -> bool:
    """Print a line for each vector path, and return whether the builds differ."""
    differ = False
    for simd, path in list(enumerate(diskwake.SETTINGS["simd"].choices))[1:]:
        differing, changes = 0, []
        for disk, settings in cases(count):
            first, second = (answers(it, disk, settings | {"simd": simd}) for it in libraries)
            differing += first[0] != second[0]
            changes.append(abs(first[1] - second[1]) / max(1, abs(first[1])))
        print(
            f"{path:9}{count} disks, {np.isfinite(changes).sum()} with a torque:"
            f" {differing} differ, by up to {np.nanmax([0, *changes]):.1e} of max(1, |torque|)"
        )
        differ |= differing > 0
    return differ


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("bits", "speed"))
    parser.add_argument("libraries", nargs=2, type=lambda it: Path(it).resolve(), metavar="LIBRARY")
    parser.add_argument("--disks", type=int, default=200, help="how many, for bits")
    given = parser.parse_args()
    if given.what == "speed":
        release.compare(*given.libraries)
    else:
        sys.exit(compare_bits(given.libraries, given.disks))
