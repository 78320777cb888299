#!/usr/bin/env python3
"""Check that torque_error covers the true error, and try other values of the solver's constants.

Seeded disks are solved at the given tolerance, and again much more finely on another path. With
NAME=VALUE, a copy of the library with those constants is judged too, and both are timed on the two
benchmark surveys. Write FILE:NAME=VALUE if several files of src/ define the name.
The exit status is 1 if the last library judged covers too few of the errors.
"""

import argparse
import multiprocessing
import re
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from source_copy import ROOT, BuildError, compile_targets, configure, copy_sources, library

Rows = NDArray[np.void]


@dataclass(frozen=True)
class Sample:
    """A range of disks, and the share of its errors that the estimate must cover."""

    name: str
    chi: float
    h0: tuple[float, float]
    p: float
    q: tuple[float, float]
    must_cover: float
    model: Mapping[str, Any] = field(default_factory=dict)


COVARIANT_OPEN = {"field": "covariant", "boundary": "open"}
SAMPLES = [
    Sample("ordinary", 0.99, (0.005, 0.15), 3, (0, 1.5), 0.99),
    Sample("whole range", 0.9999, (1e-4, 0.3), 10, (-3, 5), 0.99),
    Sample(
        "whole range, covariant and open", 0.9999, (1e-4, 0.3), 10, (-3, 5), 0.99, COVARIANT_OPEN
    ),
    Sample(
        "alpha_disk",
        0.9999,
        (1e-4, 0.3),
        0,
        (0, 0),
        0.99,
        COVARIANT_OPEN | {"background": "alpha_disk"},
    ),
]

IN_3D: dict[str, str | int] = {"dimensions": 3}
SAMPLES_3D = [
    Sample("ordinary", 0.99, (1e-3, 0.15), 3, (0, 3), 0.95, IN_3D),
    Sample("whole range", 0.9999, (1e-4, 0.3), 10, (-3, 5), 0.95, IN_3D),
    *(
        Sample(name, 0.99, (1e-3, 0.15), 0, (0, 0), 0.95, IN_3D | {"background": name})
        for name in ("alpha_disk", "beta_disk")
    ),
]


def use_build(build: Path) -> None:
    """Make `import diskwake` in this process use the library of a build folder."""
    sys.path[:0] = [str(ROOT / "tools/python"), str(build / "tools/python")]


def solve_sample(sample: Sample, count: int, settings: Mapping[str, Any]) -> Rows:
    """Solve the first `count` disks of a sample."""
    import diskwake

    spin, radius, h0, p, q, b = np.random.default_rng(0).uniform(size=(count, 6)).T

    def log_range(share: NDArray[np.float64], low: float, high: float) -> NDArray[np.float64]:
        return np.asarray(low * (high / low) ** share)

    chi = sample.chi * (2 * spin - 1)
    if sample.model.get("thermodynamics") == "cooling":
        share = np.random.default_rng(1).uniform(size=count)
        settings = {**settings, "beta_cool": log_range(share, 1e-4, 1e6)}
    slopes = sample.p * (2 * p - 1), np.interp(q, (0, 1), sample.q)
    return diskwake.torque(
        np.minimum(diskwake.isco(chi) * (1 + log_range(radius, 1e-3, 1e6)), 1e6),
        chi,
        log_range(h0, *sample.h0),
        None if "background" in sample.model else slopes[0],
        None if "background" in sample.model else slopes[1],
        None if "dimensions" in sample.model else log_range(b, 0.05, 2),
        workers=-1,
        **sample.model,
        **settings,
    )


def solve(
    build: Path, samples: Sequence[Sample], count: int, settings: Mapping[str, float]
) -> list[Rows]:
    """Solve every sample with one build. A process can load only one, so this starts a new one."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, use_build, (build,)) as pool:
        tasks = [pool.submit(solve_sample, sample, count, settings) for sample in samples]
        return [task.result() for task in tasks]


def judge(sample: Sample, rows: Rows, finer: Rows, tolerance: float) -> bool:
    """Print one line about a sample, and return whether its errors are covered often enough."""
    ok = (rows["status"] == "ok") & np.isfinite(finer["torque_error"])
    not_converged = np.sum(rows["status"] == "not_converged")
    rows, finer = rows[ok], finer[ok]
    distance = np.abs(rows["torque"] - finer["torque"])
    # The part of the distance that the finer solution's own error cannot explain.
    error = distance - finer["torque_error"]
    too_small = np.sum(error > rows["torque_error"])
    past = np.sum(error > tolerance * np.maximum(1, np.abs(rows["torque"])))
    print(
        f"  {sample.name}: {len(rows)} ok and {not_converged} not converged;"
        f" estimate too small in {too_small}, and {past} past the tolerance;"
        f" error over estimate: median {np.median(distance / rows['torque_error']):.2f},"
        f" largest {np.max(error / rows['torque_error']):.2f}"
    )
    return bool(too_small <= (1 - sample.must_cover) * len(rows))


def definition(name: str) -> re.Pattern[str]:
    """Return a pattern for a constant's #define or its entry in an enum."""
    macro = rf"^(#define {re.escape(name)} )(?:.*\\\n)*.*$"
    entry = rf"(?<=[{{,\s])({re.escape(name)} = )[^,}}\n]*[^,}}\s]"
    return re.compile(f"{macro}|{entry}", re.MULTILINE)


def with_constants(changes: Sequence[str]) -> dict[Path, str]:
    """Apply each [FILE:]NAME=VALUE. Return the new texts of the files, by their relative paths."""
    sources = {it.relative_to(ROOT): it.read_text() for it in sorted(ROOT.glob("src/**/*.[ch]"))}
    changed = {}
    for change in changes:
        parts = re.fullmatch(r"(?:(.+):)?([A-Z][A-Z0-9_]*)=(.+)", change)
        if not parts:
            sys.exit(f"tuning.py: '{change}': give NAME=VALUE or FILE:NAME=VALUE")
        file, name, value = parts.groups("*")
        found = [
            (path, match)
            for path, text in sources.items()
            if path.match(file) and name in text and (match := definition(name).search(text))
        ]
        if not found:
            sys.exit(f"tuning.py: '{change}': give NAME=VALUE, with a constant that src/ defines")
        if len(found) > 1:
            files = ", ".join(str(path) for path, _ in found)
            sys.exit(f"tuning.py: '{change}': give FILE:NAME=VALUE, with one of {files}")
        path, match = found[0]
        before, after = match.string[: match.start()], match.string[match.end() :]
        changed[path] = sources[path] = before + (match[1] or match[2]) + value + after
    return changed


def build_copy(folder: Path, changed: Mapping[Path, str]) -> Path:
    """Build the library with some files changed, and return the build folder."""
    copy_sources(folder)
    for path, text in changed.items():
        (folder / path).write_text(text)
    try:
        configure(folder, "-Dprogram=false", "-Dtests=disabled")
        return compile_targets(folder)
    except BuildError as error:
        sys.exit(str(error))


def compare_times(build: Path, copy: Path) -> None:
    """Print the CPU time of both builds on the benchmark surveys, on which they take turns."""
    use_build(build)
    import release

    release.compare(library(build), library(copy))


def main() -> int:
    """Judge this build, and a changed copy if one is asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("changes", nargs="*", metavar="NAME=VALUE", help="a constant to change")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    parser.add_argument("--disks", type=int, default=1000, help="how many in each sample")
    parser.add_argument("--dimensions", type=int, choices=(2, 3), default=2)
    parser.add_argument("--gas", choices=("adiabatic", "cooling"), help="this gas, with gamma 4/3")
    parser.add_argument("--tolerance", type=float, help="at least 1e-7; by default the solver's")
    arguments = parser.parse_args()
    samples, usual = (SAMPLES, 1e-6) if arguments.dimensions == 2 else (SAMPLES_3D, 1e-2)
    gas = {"thermodynamics": arguments.gas, "gamma": 4 / 3} if arguments.gas else {}
    samples = [replace(it, model={**it.model, **gas}) for it in samples]
    build, tolerance = arguments.build.resolve(), arguments.tolerance or usual
    changed = with_constants(arguments.changes)
    refinement = 100 if arguments.dimensions == 2 else 20
    fine = {"tolerance": max(tolerance / refinement, 1e-9), "path_height": 0.5, "wave_zone": 1.3}
    finer = solve(build, samples, arguments.disks, fine)

    def passes(title: str, judged: Path) -> bool:
        print(title)
        tables = solve(judged, samples, arguments.disks, {"tolerance": tolerance})
        verdicts = [judge(*case, tolerance) for case in zip(samples, tables, finer, strict=True)]
        return all(verdicts)

    passed = passes("The constants as they are:", build)
    if arguments.changes:
        with tempfile.TemporaryDirectory() as folder:
            copy = build_copy(Path(folder), changed)
            passed = passes(f"With {', '.join(arguments.changes)}:", copy)
            compare_times(build, copy)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
