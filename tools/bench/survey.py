#!/usr/bin/env python3
"""Measure what the survey engine costs. Run it on a quiet machine with two or more cores."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]
REPEATS = 3
ROUNDS = 11
COARSE_MIDPOINT = "{method: midpoint, n_wkb: 24, n_corotation: 240}"

# Wraps each rank, and reports its number, its peak memory in kB and its CPU time.
METER = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
rank = os.environ.get("OMPI_COMM_WORLD_RANK", 0)
os.write(2, f"meter {rank} {usage.ru_maxrss} {usage.ru_utime + usage.ru_stime}\\n".encode())
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass
class Timing:
    """What one command took, in seconds and megabytes."""

    wall: float
    megabytes: float
    master_cpu: float
    compute: float = 0
    journal: float = 0
    table: float = 0

    @property
    def work(self) -> float:
        """The time from the first task to the published table, without the start of MPI."""
        return self.compute + self.table


@dataclass
class Bench:
    """A build, and a folder to work in."""

    build: Path
    folder: Path

    def spec(self, points: int, rest: str = "", radii: str = "20, 30", h0: float = 0.05) -> str:
        """Write a spec of disks that differ in radius, and return its name."""
        a = f"{{linspace: [{radii}, {points}]}}" if points > 1 else "25"
        text = f"grid: {{a: {a}, chi: 0, h0: {h0}, p: 0, q: 0}}\n{rest}\n"
        (self.folder / "spec.yaml").write_text(text)
        return "spec.yaml"

    def command(self, *words: str, ranks: int = 0, task_seconds: str = "") -> Timing:
        """Time diskwake, under mpirun unless `ranks` is 0."""
        launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)]
        program = [sys.executable, "-S", "-c", METER, str(self.build / "src/cli/diskwake"), *words]
        started = time.perf_counter()
        done = subprocess.run(
            launcher + program if ranks else program,
            cwd=self.folder,
            env={**os.environ, "DISKWAKE_TASK_SECONDS": task_seconds},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        wall = time.perf_counter() - started
        if done.returncode:
            sys.exit(done.stderr)
        meters = re.findall(r"meter (\d+) (\d+) (\S+)", done.stderr)
        phases = re.search(r"in (\S+) s \(journal (\S+) s\); table (\S+) s", done.stderr)
        return Timing(
            wall,
            max(int(memory) for _, memory, _ in meters) / 1024,
            next(float(cpu) for rank, _, cpu in meters if rank == "0"),
            *map(float, phases.groups() if phases else ()),
        )

    def run(self, spec: str, ranks: int, task_seconds: str = "") -> Timing:
        """Time a whole survey into out.h5."""
        words = ["run", spec, "-o", "out.h5", "--overwrite"]
        return self.command(*words, ranks=ranks, task_seconds=task_seconds)

    def bare(self, points: int) -> float:
        """Time the library alone on as many disks, which have the usual radii of `spec`."""
        printed = subprocess.check_output([self.build / "tools/bench/probe", str(points)])
        return points * float(json.loads(printed)["seconds"])


def fastest(timings: tuple[Timing, ...]) -> Timing:
    """Pick the least disturbed of several timings."""
    return min(timings, key=lambda timing: timing.work)


def overhead(bench: Bench) -> None:
    """Compare one rank, output included, with the bare library."""
    spec = bench.spec(5_000)
    rounds = [(bench.bare(5_000), bench.run(spec, 0)) for _ in range(ROUNDS)]
    ratio = median(run.wall / bare for bare, run in rounds)
    journal = median(run.journal / run.wall for _, run in rounds)
    print(f"5,000 points: the command takes {ratio:.2f} of the library's time")
    print(f"  the journal takes {journal:.2%} of the run")


def ranks(bench: Bench, rounds: int = ROUNDS) -> None:
    """Compare one rank with two on a survey, and with what two unrelated processes gain.

    The cores of a shared machine change speed from second to second, so each round gives a ratio.
    """
    spec = bench.spec(6_000)
    gains, ceilings = [], []
    with ThreadPoolExecutor(2) as pool:
        for _ in range(rounds):
            two, one = bench.run(spec, 2).work, bench.run(spec, 1).work
            gains.append(one / two)
            ceilings.append(one * sum(1 / bare for bare in pool.map(bench.bare, 2 * [6_000])))
    for title, ratios in {"2 ranks": gains, "2 unrelated processes": ceilings}.items():
        print(
            f"6,000 points, {title} against 1 rank: x{median(ratios):.2f} "
            f"({min(ratios):.2f} to {max(ratios):.2f})"
        )


def split(bench: Bench) -> None:
    """Compare one rank with two on single thin disks."""
    for title, rest in [
        ("h0 = 1e-4, every mode kept", "output: {modes: true}"),
        ("h0 = 1e-4, coarse midpoint", f"solver: {COARSE_MIDPOINT}"),
        ("h0 = 1e-4, sampled sum", ""),
    ]:
        spec = bench.spec(1, rest, h0=1e-4)
        pairs = [(bench.run(spec, 1), bench.run(spec, 2)) for _ in range(REPEATS)]
        one, two = map(fastest, zip(*pairs, strict=True))
        print(
            f"{title}: 1 rank {one.work:.3f} s, 2 ranks {two.work:.3f} s\n"
            f"  speed-up {one.work / two.work:.2f}, or {one.wall / two.wall:.2f} "
            f"with the {two.wall - two.work:.2f} s in which MPI starts and ends"
        )


def size(bench: Bench) -> None:
    """Compare 1e5 points with 1e6, in time and in memory."""
    for points in (100_000, 1_000_000):
        spec = bench.spec(points, "model: {field: tetrad}\nsolver: {tolerance: 1e-2}", h0=0.15)
        run = bench.run(spec, 2)
        show = bench.command("show", "out.h5")
        export = bench.command("show", "out.h5", "--csv")
        # Merging costs the same whatever the rows hold, and these are free to compute.
        spec = bench.spec(points, radii="2, 5")
        shards = [f"{shard}.h5" for shard in range(4)]
        for shard, name in enumerate(shards):
            bench.command("run", spec, "--shard", f"{shard}/4", "-o", name, "--overwrite")
        merge = bench.command("merge", *shards, "-o", "all.h5", "--overwrite")
        row_bytes = (bench.folder / "out.h5").stat().st_size / points
        print(
            f"{points:,} points on 2 ranks: {1e6 * run.work / points:.1f} us and "
            f"{row_bytes:.0f} bytes a point; journal {run.journal / run.work:.2%} of the run; "
            f"table {run.table:.2f} s"
        )
        for name, timing in {"run": run, "merge": merge, "show": show, "--csv": export}.items():
            print(f"  {name:6}{timing.wall:7.2f} s {timing.megabytes:6.1f} MB")
    spec = bench.spec(100_000_000)
    print(f"--dry-run on 1e8 points: {bench.command('run', spec, '--dry-run').wall:.2f} s")


def master(bench: Bench) -> None:
    """Find the CPU time that a master, which only serves, spends on a task."""
    tasks = 200_000
    few = bench.run(bench.spec(64, radii="2, 5"), 65, task_seconds="1e-9")
    many = bench.run(bench.spec(tasks, radii="2, 5"), 65, task_seconds="1e-9")
    each = (many.master_cpu - few.master_cpu) / tasks
    print(f"master of 64 workers: {1e6 * each:.1f} us a task, or {1 / each:,.0f} tasks a second")


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part for part in (overhead, ranks, split, size, master)
}


def main() -> None:
    """Run the chosen parts."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    parser.add_argument("--folder", help="where to write, to measure that file system")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
        for name in arguments.parts or PARTS:
            PARTS[name](Bench(arguments.build.resolve(), Path(folder)))


if __name__ == "__main__":
    main()
