"""Time a build of the library against release 1.1.0, in one process and on the same disks."""

import ctypes
import itertools
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import source_copy
from numpy.typing import ArrayLike, NDArray
from scipy.stats import qmc

import diskwake

COMMIT = "7fe20fa"
ROUNDS = 4
CHUNK = 32
LOOSE_TOLERANCE = 1e-3
ECCENTRICITIES = (0.05, 0.3)

# Every build accepts a struct that is longer than its own, if the rest is zero.
DOUBLES_PER_STRUCT = 32
STRUCT_SIZE = ctypes.c_size_t(8 * DOUBLES_PER_STRUCT)
SETTING_FIELDS, RESULT_FIELDS = 1, 2  # of dw_table
ECCENTRICITY = 7  # its place in dw_disk

Array = NDArray[np.float64]


def build(folder: Path) -> Path:
    """Build the release's library in an empty folder, and return its path."""
    source_copy.copy_commit(COMMIT, folder)
    source_copy.configure(folder, "-Dprogram=false", "-Dtests=disabled", "-Dpython=")
    return source_copy.library(source_copy.compile_targets(folder))


def disks(
    a: ArrayLike, chi: ArrayLike, h0: ArrayLike, p: ArrayLike, q: ArrayLike, *, e: float = 0
) -> Array:
    """Return power-law disks as rows of dw_disk."""
    softening, mdot = 0.6, 0
    members = np.column_stack(np.broadcast_arrays(a, chi, h0, p, q, softening, mdot, e))
    return np.pad(members, [(0, 0), (0, DOUBLES_PER_STRUCT - members.shape[1])])


def scattered_survey() -> Array:
    """Return a Sobol sample, in which no two disks share a parameter."""
    a, chi, h0, p, q = qmc.Sobol(5, scramble=False).random(512).T
    spins = 1.8 * chi - 0.9
    return disks(diskwake.isco(spins) * 1.5 * 20**a, spins, 0.02 * 5**h0, 3.5 * p - 1.5, 1.5 * q)


def grid_survey() -> Array:
    """Return a grid, in which p and q vary fastest."""
    slopes = np.linspace(-1.5, 2, 8), np.linspace(0, 1.5, 4)
    rows = itertools.product(np.geomspace(14, 200, 20), (0, 0.9), (0.03, 0.08), *slopes)
    return disks(*np.transpose(list(rows)))


def usual_disks() -> Array:
    """Return the disk that speed.py times, with its spread of radii."""
    return disks(np.linspace(20, 30, 256), 0, 0.05, 0, 0)


def _address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class Contestant:
    """A solver of one build, its disks, and the best time so far for each chunk of them."""

    def __init__(
        self, library: Path, rows: Array, *, tolerance: float | None = None, chunk: int = CHUNK
    ) -> None:
        """Make the solver, with the build's default settings for these disks."""
        self._calls = calls = ctypes.CDLL(str(library))
        calls.dw_field_named.restype = ctypes.c_void_p
        calls.dw_field_get.restype = ctypes.c_double
        calls.dw_solver_message.restype = ctypes.c_char_p
        self._disks = rows.reshape(-1, chunk, DOUBLES_PER_STRUCT)
        self._results = np.zeros_like(self._disks)
        self._best = np.full(len(self._disks), np.inf)

        settings = np.zeros(DOUBLES_PER_STRUCT)
        eccentric = rows[:, ECCENTRICITY].any()
        init = calls.dw_settings_init_eccentric_sized if eccentric else calls.dw_settings_init_sized
        init(_address(settings), STRUCT_SIZE)
        if tolerance is not None:
            field = self._field(SETTING_FIELDS, "tolerance")
            calls.dw_field_set(field, _address(settings), ctypes.c_double(tolerance))
        self._solver, why = ctypes.c_void_p(), ctypes.create_string_buffer(256)
        if calls.dw_solver_new_sized(
            ctypes.byref(self._solver), _address(settings), STRUCT_SIZE, why
        ):
            raise ValueError(why.value.decode())

    def _field(self, table: int, name: str) -> ctypes.c_void_p:
        return ctypes.c_void_p(self._calls.dw_field_named(table, name.encode()))

    def close(self) -> None:
        """Free the solver. The results remain."""
        self._calls.dw_solver_free(self._solver)

    @property
    def chunks(self) -> int:
        """The number of chunks."""
        return len(self._disks)

    def solve(self, chunk: int) -> None:
        """Solve and time one chunk."""
        rows, results = self._disks[chunk], self._results[chunk]
        batch = _address(rows), STRUCT_SIZE, ctypes.c_size_t(len(rows)), _address(results)
        start = time.thread_time()
        failed = self._calls.dw_torque_batch_sized(self._solver, *batch, STRUCT_SIZE)
        self._best[chunk] = min(self._best[chunk], time.thread_time() - start)
        if failed:
            raise ValueError(self._calls.dw_solver_message(self._solver).decode())

    @property
    def milliseconds(self) -> float:
        """The mean time per disk."""
        return 1e3 * float(self._best.mean()) / len(self._disks[0])

    @property
    def failures(self) -> int:
        """The number of disks whose status is not ok."""
        return int(np.count_nonzero(self.column("status")))

    def column(self, name: str) -> Array:
        """Return one member of every disk's result."""
        field, rows = self._field(RESULT_FIELDS, name), np.concatenate(self._results)
        return np.array([self._calls.dw_field_get(field, _address(row)) for row in rows])


def race(contestants: Sequence[Contestant]) -> None:
    """Have them take turns on each chunk, so that a change in the machine's load affects all."""
    for _, chunk in itertools.product(range(ROUNDS), range(contestants[0].chunks)):
        for contestant in contestants:
            contestant.solve(chunk)
    for contestant in contestants:
        contestant.close()


def compare(released: Path, current: Path) -> None:
    """Print both builds' times on each set of disks, and how far their torques differ."""
    print(f"Against release {COMMIT}: ms per disk, and differences over max(1, |torque|)")
    # No radius follows itself, or a solver could reuse its work.
    orbits = {f"e = {e}": disks([15, 15.0001], 0, 0.05, 0, 0, e=e) for e in ECCENTRICITIES}
    surveys = {"scattered survey": scattered_survey(), "grid survey": grid_survey()}
    for name, rows in (surveys | {"usual disk": usual_disks()} | orbits).items():
        chunk = min(CHUNK, len(rows))
        old, new = (Contestant(it, rows, chunk=chunk) for it in (released, current))
        loose = Contestant(current, rows, tolerance=LOOSE_TOLERANCE, chunk=chunk)
        race([old, new, loose])
        torque = old.column("torque")
        difference = np.max(abs(new.column("torque") - torque) / np.maximum(1, abs(torque)))
        print(
            f"  {name:17}{len(rows):5} disks  release {old.milliseconds:.3f}"
            f"  this build {new.milliseconds:.3f}  x{old.milliseconds / new.milliseconds:.2f}"
            f"  at {LOOSE_TOLERANCE:.0e} {loose.milliseconds / new.milliseconds:.2f} of that"
            f"  difference {difference:.1e}"
            f"  not ok {old.failures}, {new.failures}, {loose.failures}"
        )
