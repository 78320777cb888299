"""Run builds of the library, such as that of release 1.1.0, side by side in one process."""

import ctypes
import itertools
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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
ACCRETION, ECCENTRICITY = 6, 7  # their places in dw_disk

Array = NDArray[np.float64]


def build(folder: Path) -> Path:
    """Build the release's library in an empty folder, and return its path."""
    source_copy.copy_commit(COMMIT, folder)
    source_copy.configure(folder, "-Dprogram=false", "-Dtests=disabled", "-Dpython=")
    return source_copy.library(source_copy.compile_targets(folder))


def disks(
    a: ArrayLike,
    chi: ArrayLike,
    h0: ArrayLike,
    p: ArrayLike,
    q: ArrayLike,
    *,
    e: float = 0,
    beta_cool: float = 0,
) -> Array:
    """Return power-law disks as rows of dw_disk."""
    softening, mdot = 0.6, 0
    members = np.column_stack(np.broadcast_arrays(a, chi, h0, p, q, softening, mdot, e, beta_cool))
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


def available(simd: str) -> bool:
    """Return whether this CPU has a vector path."""
    try:
        diskwake.torque(25, 0, 0.05, 0, 0, simd=simd)
    except ValueError:
        return False
    return True


def choice(setting: str, name: str) -> int:
    """Return the number by which C knows a choice."""
    return diskwake.SETTINGS[setting].choices.index(name)


def _address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class Contestant:
    """A solver of one build, its disks, and the best time so far for each chunk of them."""

    def __init__(
        self, library: Path, rows: Array, *, chunk: int = CHUNK, **settings: float
    ) -> None:
        """Make the solver. Settings that are not given take their defaults for these disks."""
        self._calls = calls = ctypes.CDLL(str(library))
        calls.dw_field_named_sized.restype = ctypes.c_void_p
        calls.dw_field_get.restype = ctypes.c_double
        calls.dw_solver_message.restype = ctypes.c_char_p
        self._disks = rows.reshape(-1, chunk, DOUBLES_PER_STRUCT)
        self.results = np.zeros_like(self._disks)
        self._best = np.full(len(self._disks), np.inf)

        values, given = np.zeros(DOUBLES_PER_STRUCT), 0
        calls.dw_settings_init_sized(_address(values), STRUCT_SIZE)
        for name, value in settings.items():
            field = self._field(SETTING_FIELDS, name)
            calls.dw_field_set(field, _address(values), ctypes.c_double(value))
            given |= 1 << list(diskwake.SETTINGS).index(name)
        if rows[:, ECCENTRICITY].any():
            calls.dw_complete_eccentric_settings_sized(_address(values), STRUCT_SIZE, given, None)
        else:
            calls.dw_complete_settings_sized(_address(values), STRUCT_SIZE, given)
        self._solver, why = ctypes.c_void_p(), ctypes.create_string_buffer(256)
        if calls.dw_solver_new_sized(
            ctypes.byref(self._solver), _address(values), STRUCT_SIZE, why
        ):
            raise ValueError(why.value.decode())

    def _field(self, table: int, name: str) -> ctypes.c_void_p:
        sizes = 4 * [STRUCT_SIZE]
        return ctypes.c_void_p(self._calls.dw_field_named_sized(table, name.encode(), *sizes))

    def close(self) -> None:
        """Free the solver. The results remain."""
        self._calls.dw_solver_free(self._solver)

    @property
    def chunks(self) -> int:
        """The number of chunks."""
        return len(self._disks)

    def solve(self, chunk: int) -> None:
        """Solve and time one chunk."""
        rows, results = self._disks[chunk], self.results[chunk]
        batch = _address(rows), STRUCT_SIZE, ctypes.c_size_t(len(rows)), _address(results)
        start = time.thread_time()
        failed = self._calls.dw_torque_batch_sized(self._solver, *batch, STRUCT_SIZE)
        self._best[chunk] = min(self._best[chunk], time.thread_time() - start)
        if failed:
            raise ValueError(self._calls.dw_solver_message(self._solver).decode())

    def profiles(self, m: Sequence[int], radii: Array) -> Array:
        """Return these modes of the first disk and their samples, or zeros if they are refused."""
        rows = np.zeros((len(m) * (1 + len(radii)), DOUBLES_PER_STRUCT))
        numbers = (ctypes.c_int * len(m))(*m), ctypes.c_size_t(len(m))
        places = _address(radii), ctypes.c_size_t(len(radii))
        answers = _address(rows), STRUCT_SIZE, _address(rows[len(m) :]), STRUCT_SIZE
        disk = _address(self._disks), STRUCT_SIZE
        self._calls.dw_profiles_sized(self._solver, *disk, *numbers, *places, *answers)
        return rows

    @property
    def chunk_milliseconds(self) -> Array:
        """The time per disk in each chunk."""
        return 1e3 * self._best / len(self._disks[0])

    @property
    def milliseconds(self) -> float:
        """The mean time per disk."""
        return float(self.chunk_milliseconds.mean())

    @property
    def failures(self) -> int:
        """The number of disks whose status is not ok."""
        return int(np.count_nonzero(self.column("status")))

    def column(self, name: str) -> Array:
        """Return one member of every disk's result."""
        field, rows = self._field(RESULT_FIELDS, name), np.concatenate(self.results)
        return np.array([self._calls.dw_field_get(field, _address(row)) for row in rows])


def race(contestants: Sequence[Contestant]) -> None:
    """Have them take turns on each chunk, so that a change in the machine's load affects all."""
    for _, chunk in itertools.product(range(ROUNDS), range(contestants[0].chunks)):
        for contestant in contestants:
            contestant.solve(chunk)
    for contestant in contestants:
        contestant.close()


def compare(first: Path, second: Path) -> None:
    """Print both builds' times on each set of disks, and how far their torques differ."""
    print("Both libraries: ms per disk, and differences over max(1, |torque|)")
    # No radius follows itself, or a solver could reuse its work.
    orbits = {f"e = {e}": disks([15, 15.0001], 0, 0.05, 0, 0, e=e) for e in ECCENTRICITIES}
    surveys = {"scattered survey": scattered_survey(), "grid survey": grid_survey()}
    flat = surveys | {"usual disk": usual_disks()} | orbits
    cases: dict[str, tuple[Array, dict[str, Any]]] = {name: (it, {}) for name, it in flat.items()}
    cases["three dimensions"] = scattered_survey()[:CHUNK], {"dimensions": 3}
    if available("avx2"):
        cases["scattered, avx2"] = scattered_survey(), {"simd": choice("simd", "avx2")}
    for name, (rows, settings) in cases.items():
        given = settings | {"chunk": min(CHUNK, len(rows))}
        old, new = Contestant(first, rows, **given), Contestant(second, rows, **given)
        loose = Contestant(second, rows, tolerance=LOOSE_TOLERANCE, **given)
        race([old, new, loose])
        torque = old.column("torque")
        difference = np.max(abs(new.column("torque") - torque) / np.maximum(1, abs(torque)))
        print(
            f"  {name:17}{len(rows):5} disks  first {old.milliseconds:.3f}"
            f"  second {new.milliseconds:.3f}  x{old.milliseconds / new.milliseconds:.2f}"
            f"  at {LOOSE_TOLERANCE:.0e} {loose.milliseconds / new.milliseconds:.2f} of that"
            f"  difference {difference:.1e}"
            f"  not ok {old.failures}, {new.failures}, {loose.failures}"
        )
