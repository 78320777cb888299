#!/usr/bin/env python3
"""Measure the solver's speed and error, and draw one against the other. Use a quiet machine."""

import argparse
import csv
import json
import math
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import interpolation_speed
import numpy as np
import release
import source_copy
import supersonic
import survey

import diskwake
from diskwake.plot import style

ROUNDS = 5
TOLERANCES = (1e-3, 1e-6, 1e-8)
DISK = {"a": 25.0, "chi": 0.0, "h0": 0.05, "p": 0.0, "q": 0.0, "b": 0.6}

Settings = Mapping[str, Any]


@dataclass
class Probe:
    """What probe.c measured, per disk."""

    seconds: float
    modes: int
    cells: float
    cell_flops: float
    peak: float
    ticks: dict[str, int]

    def share(self, stage: str) -> float:
        """Return the part of the time that a stage takes."""
        return self.ticks[stage] / sum(self.ticks.values())


def measure(build: Path, count: int, cases: Sequence[Settings]) -> list[Probe]:
    """Time the cases in turn, several times over, and keep each one's least disturbed round."""

    def once(case: Settings) -> Probe:
        words = [f"{name}={value}" for name, value in case.items()]
        printed = subprocess.check_output([build / "tools/bench/probe", str(count), *words])
        return Probe(**json.loads(printed))

    rounds = [[once(case) for case in cases] for _ in range(ROUNDS)]
    return [min(probes, key=lambda probe: probe.seconds) for probes in zip(*rounds, strict=True)]


def references() -> list[dict[str, str]]:
    """Read the reference torques."""
    with (survey.ROOT / "tests/data/torques.csv").open() as file:
        return list(csv.DictReader(file))


def error(row: Mapping[str, str], settings: Settings) -> float:
    """Return the error on a reference row, over max(1, |torque|)."""
    a, chi, h0, p, q, b = (float(row[name]) for name in DISK)
    model: Settings = {
        "gravity": row["gravity"],
        "field": row["field"],
        "gamma": float(row["gamma"]),
    }
    torque = float(diskwake.torque(a, chi, h0, p, q, b, **model, **settings)["torque"])
    return abs(torque - float(row["torque"])) / max(1, abs(torque))


def own_error(settings: Settings) -> float:
    """Return the error on the disk that is timed."""
    row = next(row for row in references() if all(float(row[k]) == v for k, v in DISK.items()))
    return error(row, settings)


def widths(build: Path) -> None:
    """Print the time and error at each vector width and tolerance."""
    paths = [simd for simd in ("scalar", "portable", "avx2", "avx512") if release.available(simd)]
    sharp = [row for row in references() if float(row["uncertainty"]) < 1e-8]
    print(f"Spectral method: ms per disk, and the largest error on {len(sharp)} reference rows")
    for tolerance in TOLERANCES:
        cases: list[Settings] = [{"simd": simd, "tolerance": tolerance} for simd in paths]
        probes = measure(build, 100, cases)
        for simd, case, probe in zip(paths, cases, probes, strict=True):
            worst = max(error(row, case) for row in sharp)
            print(
                f"  tolerance {tolerance:.0e} {simd:9}{1e3 * probe.seconds:7.3f} ms"
                f"  x{probes[0].seconds / probe.seconds:.2f}  error {worst:.1e}"
            )


def methods(build: Path) -> None:
    """Print the two methods side by side, and where each spends its time."""
    (spectral,) = measure(build, 400, [{}])
    (every,) = measure(build, 60, [{"modes": 1}])
    boundaries: list[Settings] = [
        {"method": "midpoint", "boundary": end} for end in ("radiative", "paper")
    ]
    midpoints = measure(build, 2, boundaries)
    print(f"Modes 1 to {spectral.modes}; by the midpoint method {[it.modes for it in midpoints]}")
    print(
        f"  spectral {1e3 * spectral.seconds:.3f} ms, {spectral.cells:.0f} cells,"
        f" error {own_error({}):.1e};"
        f" with every mode solved {1e3 * every.seconds:.2f} ms"
    )
    for case, probe in zip(boundaries, midpoints, strict=True):
        print(
            f"  midpoint, boundary {case['boundary']}: {1e3 * probe.seconds:.0f} ms,"
            f" {probe.cells / 1e6:.1f} million cells,"
            f" {1e9 * probe.seconds / probe.cells:.1f} ns per cell,"
            f" error {own_error(case):.1e}, x{probe.seconds / spectral.seconds:.0f}"
        )
    print("Share of the time: spectral, midpoint")
    for stage in spectral.ticks:
        print(f"  {stage:15}{spectral.share(stage):5.0%}{midpoints[0].share(stage):5.0%}")
    rate = spectral.cell_flops / (spectral.seconds * spectral.share("cells"))
    print(
        f"Cell kernel: {rate / 1e9:.1f} of {spectral.peak / 1e9:.1f} Gflop/s,"
        f" {rate / spectral.peak:.0%} of the FMA peak"
    )


ADIABATIC: Settings = {"thermodynamics": "adiabatic", "gamma": 4 / 3}


def model_cases() -> dict[str, dict[str, Any]]:
    """Return the arguments, besides a and chi, of disks that are alike near a = 25."""
    r = np.geomspace(2, 400, 700)
    ring = 1 + 0.5 * np.exp(-(np.log(r / 30) ** 2) / (2 * 0.15**2))
    aspect_ratio = 0.05 * (r / 25) ** 0.25
    rounded = np.vectorize(lambda value: float(f"{value:.3e}"))

    def table(density: Any, thickness: Any) -> dict[str, Any]:
        return {"table": diskwake.DiskTable(r, density, aspect_ratio=thickness), "boundary": "open"}

    power_law = {"h0": 0.05, "p": 0, "q": 0}
    return {
        "power law": power_law,
        "field tetrad": power_law | {"field": "tetrad"},
        "field covariant": power_law | {"field": "covariant"},
        "boundary paper": power_law | {"boundary": "paper"},
        "boundary open": power_law | {"boundary": "open"},
        "alpha_disk": {"h0": 0.05, "background": "alpha_disk"},
        "beta_disk": {"h0": 0.05, "background": "beta_disk"},
        "table, smooth": table(ring / r, aspect_ratio),
        "table, four digits": table(rounded(ring / r), rounded(aspect_ratio)),
        "table, two kinks": table(np.clip(r, 18, 28) / r, aspect_ratio),
        "gamma 4/3": power_law | {"gamma": 4 / 3},
        "cooling": power_law | {"gamma": 4 / 3, "beta_cool": 1},
        "alpha_disk, cooling": {
            "h0": 0.05,
            "background": "alpha_disk",
            "gamma": 4 / 3,
            "beta_cool": 14,
        },
        "three dimensions": power_law | {"dimensions": 3},
        "3-D adiabatic": power_law | {"dimensions": 3, **ADIABATIC},
        **{f"e = {e}": power_law | {"e": e} for e in release.ECCENTRICITIES},
    }


def model_timer(case: Mapping[str, Any]) -> Callable[[], float]:
    """Return a function that times a model per disk, on as many as take about 50 ms."""

    def seconds(count: int) -> float:
        radii = 20 + 10 * (np.arange(count) + 0.5) / count
        start = time.process_time()
        diskwake.torque(radii, 0, **case, progress=False)
        return (time.process_time() - start) / count

    diskwake.torque(24, 0, **case, progress=False)  # A table is smoothed at its first use.
    return partial(seconds, math.ceil(0.05 / seconds(1)))


def models() -> None:
    """Print the cost of each model, and that of the paper's method where it solves the model."""
    cases, timers = model_cases(), {}
    for name, case in cases.items():
        timers[name, "spectral"] = model_timer(case)
        with suppress(ValueError):
            timers[name, "midpoint"] = model_timer(case | {"method": "midpoint"})
    rounds = [[timer() for timer in timers.values()] for _ in range(ROUNDS)]
    best = dict(zip(timers, 1e3 * np.min(rounds, axis=0), strict=True))
    print("Cost of each model, over the first; and by the midpoint method, over the spectral")
    for name in cases:
        ours, paper = best[name, "spectral"], best.get((name, "midpoint"))
        beside = f"{paper:.0f} ms  x{paper / ours:.0f}" if paper else "none"
        print(f"  {name:20}{ours:8.3f} ms  x{ours / best['power law', 'spectral']:<8.2f} {beside}")


def against_release(build: Path, released: Path | None) -> None:
    """Print the times beside those of the release, which is built unless its library is given."""
    print(f"The first library is that of commit {release.COMMIT}, and the second is this build.")
    with tempfile.TemporaryDirectory() as folder:
        libraries = released or release.build(Path(folder)), source_copy.library(build)
        release.compare(*libraries)
        supersonic.time_box(*libraries)


def variations(build: Path, count: int, model: Settings, changes: Sequence[Settings]) -> Probe:
    """Print the cost of a model after each change, and return what was measured without one."""
    paper, *probes = measure(build, count, [{}, model, *({**model, **it} for it in changes)])
    print(f"Changes to {model or 'the usual disk'}: the time over that of the first row, and over")
    print(f"that of the paper's model ({1e3 * paper.seconds:.3f} ms)")
    for change, probe in zip(["none", *changes], probes, strict=True):
        print(
            f"  {change!s:36}{1e3 * probe.seconds:8.3f} ms  {probe.modes} modes"
            f"  x{probe.seconds / probes[0].seconds:.2f}  x{probe.seconds / paper.seconds:.1f}"
        )
    return probes[0]


def three_dimensions(build: Path) -> None:
    """Print the cost of three dimensions, and where the time goes."""
    changes: list[Settings] = [
        *({"h0": h0} for h0 in (0.15, 0.01, 1e-3)),
        *({"p": 1.5, "q": 1, "h0": h0} for h0 in (0.05, 1e-3)),
        {"background": "alpha_disk"},
        *({"tolerance": tolerance} for tolerance in (1e-3, 1e-4)),
        *({"simd": simd} for simd in ("avx2", "scalar") if release.available(simd)),
    ]
    for gas in {}, ADIABATIC:
        usual = variations(build, 12, {"dimensions": 3, **gas}, changes)
        shares = (f"{it} {usual.share(it):.0%}" for it in usual.ticks if usual.ticks[it])
        print("  " + ", ".join(shares))


def eccentric(build: Path) -> None:
    """Print the cost of an eccentric orbit against e and the tolerance."""
    for tolerance in (1e-4, 1e-2):
        changes = [{"e": e} for e in (0.05, 0.1, 0.3)]
        variations(build, 1, {"e": 0.01, "tolerance": tolerance}, changes)


def scaling(build: Path) -> None:
    """Print the cost against h0 and against a."""
    thicknesses = [{"h0": h0} for h0 in (0.15, 0.01, 1e-3, 1e-4)]
    variations(build, 60, {}, [*thicknesses, *({"a": a} for a in (10, 1e3, 1e5))])


def python_calls(build: Path) -> None:
    """Print the time of 1000 disks from Python, over that in C, as medians of 25 rounds."""
    radii = np.linspace(24, 26, 1000)
    disks = release.disks(radii, 0, 0.05, 0, 0)
    bare = release.Contestant(source_copy.library(build), disks, chunk=len(radii))
    calls: dict[str, Callable[[], object]] = {
        "C, one batch": lambda: bare.solve(0),
        "Python, one array": lambda: diskwake.torque(radii, 0, 0.05, 0, 0),
        "Python, a call per disk": lambda: [diskwake.torque(a, 0, 0.05, 0, 0) for a in radii],
    }
    timers = [timeit.Timer(call, timer=time.process_time) for call in calls.values()]
    seconds = np.transpose([[timer.timeit(1) for timer in timers] for _ in range(25)])
    for name, times in zip(calls, seconds, strict=True):
        ratio = np.median(times / seconds[0])
        print(f"{name:24} {1e3 * np.median(times) / len(radii):7.3f} ms a disk   {ratio:.3f} of C")


def interpolation(build: Path) -> None:
    """Print the speed and the memory of the interpolator."""
    interpolation_speed.arrays()
    interpolation_speed.from_c(build)
    interpolation_speed.memory()


def ranks(build: Path) -> None:
    """Print a survey's time on one rank and on two."""
    with tempfile.TemporaryDirectory() as folder:
        survey.ranks(survey.Bench(build, Path(folder)), rounds=3)


@style.styled()
def draw(build: Path, picture: Path) -> None:
    """Draw the error of the timed disk against its time, for both methods."""
    spectral: list[Settings] = [{"tolerance": 10.0**-digits} for digits in range(2, 9)]
    midpoint: list[Settings] = [
        {
            "method": "midpoint",
            "n_wkb": n,
            "n_corotation": 10 * n,
            "pole_displacement": 1e-5 * (240 / n) ** 2,
        }
        for n in (15, 30, 60, 120, 240)
    ]
    figure, (axes,) = style.panels(size=(5.4, 3.6))
    for label, cases, count in [
        ("spectral, tolerance $10^{-2}$ to $10^{-8}$", spectral, 100),
        ("midpoint, n_wkb 15 to 240", midpoint, 1),
    ]:
        times = [1e3 * probe.seconds for probe in measure(build, count, cases)]
        axes.loglog(times, [own_error(case) for case in cases], "o-", label=label)
    axes.axhspan(0, 3e-9, color="0.9", zorder=0, label="uncertainty of the reference")
    axes.set(xlabel="time per disk on one core [ms]", ylabel=r"error of $T$  [$\Gamma_0$]")
    axes.set_title(style.caption(DISK))
    axes.legend(loc="center")
    style.save(figure, picture, dpi=130)
    print(f"Drew {picture}")


def main() -> None:
    """Run the parts that are named, or all."""
    parts: dict[str, Callable[[], None]] = {
        "release": lambda: against_release(build, arguments.release),
        "models": models,
        "widths": lambda: widths(build),
        "methods": lambda: methods(build),
        "3d": lambda: three_dimensions(build),
        "eccentric": lambda: eccentric(build),
        "scaling": lambda: scaling(build),
        "python": lambda: python_calls(build),
        "interpolation": lambda: interpolation(build),
        "ranks": lambda: ranks(build),
        "picture": lambda: draw(build, arguments.picture),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}")
    parser.add_argument(
        "--release",
        type=lambda path: Path(path).resolve(),
        metavar="LIBRARY",
        help=f"a library already built from commit {release.COMMIT}",
    )
    parser.add_argument(
        "--build", type=Path, default=survey.ROOT / "build", help="the build folder"
    )
    parser.add_argument("--picture", type=Path, default=Path("speed.png"), help="where to draw")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    if unknown := [name for name in arguments.parts if name not in parts]:
        parser.error(f"there is no part {unknown[0]}: choose from {', '.join(parts)}")
    if arguments.release and not arguments.release.is_file():
        parser.error(f"there is no library {arguments.release}")
    for name in arguments.parts or parts:
        try:
            parts[name]()
        except source_copy.BuildError as failure:
            parser.exit(1, f"{failure}Cannot build commit {release.COMMIT}. Try --release.\n")


if __name__ == "__main__":
    main()
