#!/usr/bin/env python3
"""Compare the method `asymptotic` with the full sum of modes, on seeded orbits.

speed.py takes its time on the same box of orbits from here.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import release
from release import Array
from scipy.stats import qmc

import diskwake

BACKGROUNDS = ("alpha_disk", "beta_disk")
COLUMNS = ("torque", "a_rate", "e_rate")
SOFTENING = 0.6
GOAL = 0.05
SUM_TOLERANCE = 3e-3


def box(unit: Array) -> dict[str, Array]:
    """Map the first four axes of the unit cube to the orbits that LISA work needs."""
    chi = 1.89 * unit[:, 1] - 0.9
    a = diskwake.isco(chi) * 1.2 * 12.5 ** unit[:, 0]
    return {"a": a, "chi": chi, "mdot": 0.1 * 30 ** unit[:, 2], "e": 0.5 * unit[:, 3]}


def time_box(released: Path, library: Path) -> None:
    """Print the time of 1,024 orbits of the box, beside that of the release's circular disk."""
    unit = qmc.Sobol(5, seed=0).random(1024)
    orbits = box(unit)
    rows = release.disks(orbits["a"], orbits["chi"], 0, 0, 0)
    rows[:, release.ACCRETION], rows[:, release.ECCENTRICITY] = orbits["mdot"], orbits["e"]
    halves = [
        release.Contestant(
            library,
            rows[(unit[:, 4] > 0.5) == half],
            chunk=1,
            background=release.choice("background", name),
            method=release.choice("method", "asymptotic"),
        )
        for half, name in enumerate(BACKGROUNDS)
    ]
    circular = release.Contestant(released, np.tile(release.usual_disks(), (16, 1)), chunk=8)
    release.race([*halves, circular])
    times = np.concatenate([it.chunk_milliseconds for it in halves])
    print(f"The box by the method asymptotic; a circular disk takes {circular.milliseconds:.3f} ms")
    for name, time in ("mean", times.mean()), ("median", np.median(times)), ("most", times.max()):
        print(f"  {name:7}{time:7.1f} ms  x{time / circular.milliseconds:.0f}")
    statuses = np.concatenate([it.column("status") for it in halves]).astype(int)
    counts = zip(diskwake.COLUMNS["status"].choices, np.bincount(statuses), strict=False)
    print("  " + ", ".join(f"{count} {name}" for name, count in counts if count))


def orbits(background: str, low: float, high: float, seed: int) -> Iterator[dict[str, Any]]:
    """Yield orbits of the box whose e/(b h0) is in this range. A power law takes the box's h0."""
    random = np.random.default_rng(seed)
    while True:
        orbit: dict[str, Any] = {name: it[0] for name, it in box(random.random((1, 4))).items()}
        orbit["background"] = background if background in BACKGROUNDS else BACKGROUNDS[0]
        h0 = diskwake.torque(**orbit | {"e": 0}, tolerance=1e-2)["h0"]
        if background not in BACKGROUNDS:
            slopes = {"p": random.uniform(-1.5, 2), "q": random.uniform(0, 1.5)}
            orbit |= {"background": background, "mdot": None, "h0": h0, **slopes}
        outside = orbit["a"] * (1 - orbit["e"]) > diskwake.isco(orbit["chi"])
        if outside and low <= orbit["e"] / (SOFTENING * h0) <= high:
            yield orbit


def errors(orbit: dict[str, Any]) -> tuple[float, float]:
    """Return the largest error over max(1, |value|), and its estimate; NaN without a full sum."""
    full = diskwake.torque(**orbit, tolerance=SUM_TOLERANCE, progress=False)
    row = diskwake.torque(**orbit, method="asymptotic")
    error = np.max([abs(row[it] - full[it]) / max(1, abs(full[it])) for it in COLUMNS])
    return float(error), float(row["torque_error"] / max(1, abs(row["torque"])))


def main() -> None:
    """Print a line for each background."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orbits", type=int, default=40, help="how many, for each background")
    parser.add_argument("--x", type=float, nargs=2, default=(12, 40), help="the range of e/(b h0)")
    parser.add_argument("--seed", type=int, default=100)
    given = parser.parse_args()
    for seed, background in enumerate(("power_law", *BACKGROUNDS), given.seed):
        chosen = orbits(background, given.x[0], given.x[1], seed)
        found = np.array([errors(next(chosen)) for _ in range(given.orbits)])
        error, estimate = found[np.isfinite(found[:, 0])].T
        print(
            f"{background:11}{len(error)} orbits: within {GOAL} {np.mean(error <= GOAL):.1%},"
            f" covered {np.mean(error <= estimate):.1%}, median error {np.median(error):.3f},"
            f" largest {error.max():.2f}, median estimate {np.median(estimate):.3f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
