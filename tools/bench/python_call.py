"""Time diskwake.torque against dw_torque_batch of libdiskwake.so, on the same 1000 disks."""

import argparse
import ctypes
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import diskwake
from diskwake import _core

DISKS = 1000
ROUNDS = 25


def library_call(build: Path, radii: np.ndarray) -> Callable[[], object]:
    """Return one bare call of the C library, with its solver and arrays already made."""
    library = ctypes.CDLL(str(build / "src" / "libdiskwake.so"))
    size, pointer = ctypes.c_size_t, ctypes.c_void_p
    library.dw_torque_batch_sized.argtypes = [pointer, pointer, size, size, pointer, size]
    solver = pointer()
    library.dw_solver_new_sized(ctypes.byref(solver), None, size(0), None)
    disks = np.array([[a, 0, 0.05, 0, 0, 0.6] for a in radii])
    results = ctypes.create_string_buffer(len(disks) * _core.RESULT_SIZE)

    def call() -> None:
        if library.dw_torque_batch_sized(
            solver, disks.ctypes.data, disks.strides[0], len(disks), results, _core.RESULT_SIZE
        ):
            raise RuntimeError("dw_torque_batch failed")

    return call


def main() -> None:
    """Print each way to call: its time, and its ratio to the library's, as medians of rounds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", nargs="?", type=Path, default=Path("build"))
    radii = np.linspace(24, 26, DISKS)
    calls: dict[str, Callable[[], object]] = {
        "C, one batch": library_call(parser.parse_args().build.resolve(), radii),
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
