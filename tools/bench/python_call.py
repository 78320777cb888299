"""Time diskwake.torque against dw_torque_batch of libdiskwake.so, on the same 1000 disks."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import release
import source_copy

import diskwake

DISKS = 1000
ROUNDS = 25


def main() -> None:
    """Print each way to call: its time, and its ratio to the library's, as medians of rounds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", nargs="?", type=Path, default=Path("build"))
    radii = np.linspace(24, 26, DISKS)
    library = source_copy.library(parser.parse_args().build.resolve())
    bare = release.Contestant(library, release.disks(radii, 0, 0.05, 0, 0), chunk=DISKS)
    calls: dict[str, Callable[[], object]] = {
        "C, one batch": lambda: bare.solve(0),
        "Python, one array": lambda: diskwake.torque(radii, 0, 0.05, 0, 0),
        "Python, a call per disk": lambda: [diskwake.torque(a, 0, 0.05, 0, 0) for a in radii],
    }
    seconds = np.empty((len(calls), ROUNDS))
    for turn in range(ROUNDS):
        for way, call in enumerate(calls.values()):
            start = time.process_time()
            call()
            seconds[way, turn] = time.process_time() - start
    for name, times in zip(calls, seconds, strict=True):
        ratio = np.median(times / seconds[0])
        print(f"{name:24} {1e3 * np.median(times) / DISKS:7.3f} ms a disk   {ratio:.3f} of C")


if __name__ == "__main__":
    main()
