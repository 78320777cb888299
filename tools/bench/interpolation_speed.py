"""Time the interpolator beside SciPy's NdBSpline and the solver, and measure its memory."""

import subprocess
import sys
import time
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import diskwake
from diskwake._records import Array

POINTS, ROUNDS = 100_000, 5
SHAPES = ((24, 12), (24, 12, 8), (16, 10, 8, 6), (9, 5, 5, 5, 5), (8, 6, 5, 5, 5, 5))
NAMES = ("a", "chi", "h0", "p", "q", "b")
GEOMETRIC = ("a", "h0")


def coordinate(name: str, values: Array) -> Array:
    """Return the coordinate in which the spline runs along an axis."""
    return np.log(values) if name in GEOMETRIC else values


def table(shape: tuple[int, ...], columns: int = 1) -> dict[str, Any]:
    """Return the axes in shapes that broadcast, and smooth columns that change their sign."""
    axes = {
        name: np.geomspace(0.01, 0.2, size) if name in GEOMETRIC else np.linspace(0.1, 0.9, size)
        for name, size in zip(NAMES, shape, strict=False)
    }
    mesh = dict(zip(axes, np.ix_(*axes.values()), strict=True))
    total = sum(coordinate(name, it) for name, it in mesh.items())
    return mesh | {f"y{i}": (total + i) ** 3 - np.mean((total + i) ** 3) for i in range(columns)}


def scipys(rows: dict[str, Any]) -> Any:
    """Return the same spline as an NdBSpline."""
    from scipy.interpolate import NdBSpline, make_interp_spline  # SciPy 1.12 or later

    coefficients, knots = rows["y0"], []
    for axis, name in enumerate(list(rows)[:-1]):
        line = make_interp_spline(coordinate(name, rows[name].ravel()), coefficients, axis=axis)
        coefficients = np.moveaxis(line.c, 0, axis)
        knots.append(line.t)
    return NdBSpline(tuple(knots), np.ascontiguousarray(coefficients), 3)


def arrays() -> None:
    """Print the time for each point of an array. SciPy gets the logarithms ready made."""
    print("axes  ns a point  NdBSpline  times as fast  ns for one point")
    random = np.random.default_rng(0)
    for shape in SHAPES:
        rows = table(shape)
        f, theirs = diskwake.interpolate(rows, "y0"), scipys(rows)
        points: dict[str, Any] = {
            name: random.uniform(it[0], it[-1], POINTS) for name, it in f.axes.items()
        }
        stacked = np.transpose([coordinate(name, it) for name, it in points.items()]).copy()
        np.testing.assert_allclose(f(**points).y0, theirs(stacked), atol=1e-9)
        one = [float(it[0]) for it in points.values()]
        calls = (
            (partial(f, **points), 1),
            (partial(theirs, stacked), 1),
            (partial(f.scalar, *one), POINTS),
        )
        timers = [(timeit.Timer(call, timer=time.process_time), count) for call, count in calls]
        rounds = [[timer.timeit(count) for timer, count in timers] for _ in range(ROUNDS)]
        ours, other, single = 1e9 / POINTS * np.min(rounds, axis=0)
        print(f"{len(shape):4} {ours:11.0f} {other:10.0f} {other / ours:14.1f} {single:17.0f}")


def from_c(build: Path) -> None:
    """Print the time of a call from C in four dimensions."""
    printed = subprocess.check_output([build / "tools/bench/interpolator"])
    call, with_gradient, disk = map(float, printed.split())
    print(
        f"From C in 4-D: {1e9 * call:.0f} ns, which is 1/{disk / call:.0f} of the usual disk; "
        f"{1e9 * with_gradient:.0f} ns with the gradient"
    )


def growth_in_memory(columns: int) -> float:
    """Return the bytes by which building raises a process's peak, for 1e6 rows in 6-D, on Linux."""
    return float(subprocess.check_output([sys.executable, __file__, str(columns)]))


def memory() -> None:
    """Print that for one column and for eight."""
    for columns in 1, 8:
        peak = growth_in_memory(columns) / 1e6
        print(f"Building from {8 * columns} MB of columns in 6-D takes {peak:.0f} MB")


def _bytes_of(name: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(name))


def _measure_building(columns: int) -> None:
    rows = table((10,) * 6, columns)
    names = list(rows)[6:]
    rows = {name: np.broadcast_to(it, (10,) * 6).ravel() for name, it in rows.items()}
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _bytes_of("VmRSS")
    diskwake.interpolate(rows, names)
    print(_bytes_of("VmHWM") - before)


if __name__ == "__main__":
    _measure_building(int(sys.argv[1]))
