"""The torque on the secondary in physical units."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diskwake import _kinds, solver, units
from diskwake._accuracy import DAMPING, is_too_uncertain
from diskwake._records import Array, common_shape, reals, within_limits
from diskwake.astro import keywords, validity
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import Disk, radii
from diskwake.astro.flux import angular_velocity, eccentric_enhancement
from diskwake.astro.validity import Rows
from diskwake.fields import PARAMETERS

_REALS = (
    "a surface_density h0 p q misfit torque torque_error gamma0 "
    "torque_on_secondary torque_over_gw migration_time"
)
_ROW = np.dtype(
    [
        *((name, float) for name in _REALS.split()),
        ("status", np.str_, max(map(len, validity.STATUSES))),
        ("flags", np.str_, len(",".join(validity.FLAGS))),
        *(
            (name, float)
            for name in ("eccentricity_time", "inclination_time", "torque_model_error")
        ),
    ]
)
_RATES = np.dtype([(name, float) for name in ("a_rate", "e_rate", *DAMPING)])

# The flags of an eccentric orbit judge the disk at a (1 + e x), for each of these x.
_ALONG_ORBIT = np.linspace(-1, 1, 9)


def migration(
    disk: Disk,
    binary: Binary,
    a: ArrayLike | None = None,
    *,
    a_over_isco: ArrayLike | None = None,
    e: ArrayLike | None = 0.0,
    workers: int = 1,
    progress: bool | None = None,
    **settings: Any,
) -> Rows:
    """Return the disk's torque on the secondary, and the migration time, for each orbit.

    Each status other than ok, and each flag, is also reported once as a `DiskWarning`.

    Parameters
    ----------
    disk, binary
        The gas and the two black holes.
    a, a_over_isco
        Give one: orbital radii in M, or in units of the ISCO's radius.
    e
        Eccentricities: an orbit runs from a (1 - e) to a (1 + e).
    workers, progress
        The number of threads, and the progress bar, as in `diskwake.torque`.
    **settings
        The softening `b`, which may be ``"matched"``, the cooling time `beta_cool`, and any setting
        of `diskwake.torque`. By default the disk's whole profile is solved, with
        ``field="covariant"``. ``background="local"`` solves the power law of `Disk.local` instead;
        with ``field="coordinate"`` that gives the numbers of release 1.0. ``dimensions=3`` gives
        the disk its thickness, and takes no `b`. For a disk that radiation holds up, add
        ``thermodynamics="adiabatic", gamma=4/3``.

    Returns
    -------
    numpy.ndarray
        Records of the shape to which `a`, `e`, `b` and `beta_cool` broadcast, with the columns

        - `a`, `surface_density`, `h0`, `p`, `q`: the disk at `a`, as it was solved;
        - `misfit`: as `Disk.local` gives it, or the change of p or q along the orbit if larger;
        - `torque`, `torque_error`: on the disk, in Γ0, as `diskwake.torque` gives them;
        - `gamma0`: Γ0 in N m; 81 times larger if the H of `alpha_disk` is read as its surface;
        - `torque_on_secondary`: -torque × gamma0, in N m;
        - `torque_over_gw`: that over the torque of gravitational waves;
        - `migration_time`: -a/(da/dt) under the disk alone, in years; negative if outward;
        - `status`, `flags`: why a value is NaN, or in doubt;
        - `eccentricity_time`: -e/(de/dt) under the disk alone, in years. If e = 0, it is the
          limit of a small e in three dimensions and locally isothermal gas, and otherwise NaN;
        - `inclination_time`: the same limit for a small inclination i, -i/(di/dt);
        - `torque_model_error`: in Γ0, as `diskwake.torque` gives it.
    """
    if not (isinstance(disk, Disk) and isinstance(binary, Binary)):
        raise TypeError("migration takes a Disk, then a Binary, and then the radii")
    if (a is None) == (a_over_isco is None):
        raise TypeError("give exactly one of a and a_over_isco")
    a = radii(a if a_over_isco is None else reals("a_over_isco", a_over_isco) * binary.r_isco)
    e = within_limits("e", 0.0 if e is None else e)
    settings = keywords.given(settings)
    keywords.check(disk, settings, float(e.max(initial=0)))

    arrays = {name: reals(name, settings[name]) for name in keywords.numeric(settings)}
    arrays |= {"a": a, "e": e}
    shape = common_shape(arrays, _ROW.itemsize)
    flat = {name: np.broadcast_to(values, shape).ravel() for name, values in arrays.items()}
    threads = {"workers": workers, "progress": progress}
    rows = disk_rows(disk, binary, flat.pop("a"), settings | flat, threads)
    for name, marked in validity.flag_masks(rows, damping=True).items():
        count = f" ({marked.sum()} of {rows.size} radii)" if marked.sum() > 1 else ""
        validity.warn(validity.describe(name, rows[marked], count, disk, binary))
    return rows.reshape(shape)[()]


def disk_rows(
    disk: Disk, binary: Binary, a: Array, settings: dict[str, Any], threads: dict[str, Any]
) -> Rows:
    """Return the rows of `migration` for a one-dimensional `a`, without warning.

    A parameter among the `settings` has one value, or one for each row. `threads` may have the
    `workers` and `progress` of `diskwake.torque`.
    """
    model = keywords.for_solver(disk, binary.chi, settings)
    e = np.broadcast_to(model.get("e", 0.0), a.shape)
    rows = _blank(a)
    local = disk.local(a, binary.chi)
    for name in local.dtype.names or ():
        rows[name] = local[name]
    is_local = model["background"] == "power_law"
    if not is_local:
        # Γ0 must have the density and h0 of the smoothed profile, in which the torque is found.
        _take_solved_disk(rows, disk, binary.chi, model)
    reached = _along_orbits(rows, e, disk, binary.chi, model)
    departures = [np.sqrt(np.mean((reached[it] - rows[it]) ** 2, axis=0)) for it in ("p", "q")]
    rows["misfit"] = np.fmax.reduce([rows["misfit"], *departures])

    if is_local:
        past = np.any(list(validity.past_limits(rows).values()), axis=0)
        rows["status"][past] = "outside_limits"
        rows["status"][np.isnan(reached["h0"]).any(axis=0)] = "outside_table"
        model |= {name: rows[name] for name in ("h0", "p", "q")}
    else:
        rows["status"][a > PARAMETERS["a"].max] = "outside_limits"
    # The orbit is Kerr's even if the gas has Newtonian gravity, in which the solver knows no ISCO.
    if is_local or keywords.choice(model, "gravity") == "newtonian":
        rows["status"][a * (1 - e) <= binary.r_isco] = "inside_isco"
    rates = _solve(rows, binary.chi, model | threads)

    _add_flags(rows, validity.power_law_flags(disk, rows, reached) if is_local else {})
    _add_flags(rows, validity.physical_flags(disk, binary, reached))
    too_uncertain = is_too_uncertain(rows["torque"], rows["torque_error"])
    _add_flags(rows, {"too_uncertain": too_uncertain})
    usable = np.isfinite(rows["torque"]) & ~too_uncertain
    gravity = keywords.choice(model, "gravity")
    rows[usable] = _in_physical_units(rows[usable], e[usable], rates[usable], binary, gravity)
    return rows


def function_rows(torque: Callable[[float], float], a: Array) -> Rows:
    """Return the rows of `migration` for a function, which gives only the torque in N m."""
    rows = _blank(a)
    values = (units.newton_metres(torque(float(radius))) for radius in a)
    rows["torque_on_secondary"] = [units.number("the function's torque", it) for it in values]
    for radius in a[~np.isfinite(rows["torque_on_secondary"])]:
        raise ValueError(f"the torque function gives no finite value at a = {radius:.10g} M")
    return rows


def solved_disk(disk: Disk, chi: float, a: Array, model: dict[str, Any]) -> Rows:
    """Return the disk that the solver is given for these keywords, without its torque.

    The rows have `a`, `h0`, `p`, `q`, and `surface_density` in units of `Disk.density_scale`.
    """
    if model["background"] != "power_law":
        return solver.local_disk(a, chi, **model)
    rows = disk.local(a, chi)
    rows["surface_density"] /= disk.density_scale
    return rows


def _blank(a: Array) -> Rows:
    rows = np.full(a.shape, np.nan, _ROW)
    rows["a"], rows["status"], rows["flags"] = a, "ok", ""
    return rows


def _per_row(model: dict[str, Any]) -> list[str]:
    """Return the parameters that have a value for each row."""
    return [name for name in PARAMETERS if name in model and np.ndim(model[name])]


def _take_solved_disk(rows: Rows, disk: Disk, chi: float, model: dict[str, Any]) -> None:
    """Give each row the disk that the solver sees at its radius."""
    known = rows["a"] <= PARAMETERS["a"].max
    profile = model | {name: model[name][:1] for name in _per_row(model)}  # none changes the disk
    seen = solved_disk(disk, chi, rows["a"][known], profile)
    rows["surface_density"][known] = seen["surface_density"] * disk.density_scale
    for name in ("h0", "p", "q"):
        rows[name][known] = seen[name]


def _along_orbits(rows: Rows, e: Array, disk: Disk, chi: float, model: dict[str, Any]) -> Rows:
    """Return the disk at radii that each orbit reaches, with the orbits along the last axis."""
    if not e.any():
        return rows[np.newaxis]
    # A radius inside the horizon has no gas, and neither has one just outside it.
    reached = _blank(np.maximum(rows["a"] * (1 + np.outer(_ALONG_ORBIT, e)), 1 + 1e-9))
    _take_solved_disk(reached, disk, chi, model)
    return np.where(e > 0, reached, rows)


def _solve(rows: Rows, chi: float, model: dict[str, Any]) -> Rows:
    """Fill in the torque of each row whose status is still ok. Return the solver's rates."""
    solvable = rows["status"] == "ok"
    arrays = {name: model[name][solvable] for name in _per_row(model)}
    results = solver.torque(rows["a"][solvable], chi, **model | arrays)
    for name in ("torque", "torque_error", "torque_model_error", "status", "flags"):
        rows[name][solvable] = results[name]
    rates = np.full(rows.shape, np.nan, _RATES)
    rates[solvable] = results[list(_RATES.names or ())]
    return rates


def _add_flags(rows: Rows, marks: validity.Marks) -> None:
    """Flag each row that is marked, at its own radius or at any other along its orbit."""
    for name, along_orbit in marks.items():
        marked = np.atleast_2d(along_orbit).any(axis=0)
        rows["flags"][marked] = [f"{old},{name}".lstrip(",") for old in rows["flags"][marked]]


def _in_physical_units(rows: Rows, e: Array, rates: Rows, binary: Binary, gravity: str) -> Rows:
    """Fill in the columns that follow from the solver's torque and rates. Return the rows."""
    a = rows["a"]
    omega = angular_velocity(a, 0.0 if gravity == "newtonian" else binary.chi) / binary.time
    scale = (a * binary.length) ** 2 * omega * binary.mass_ratio / rows["h0"]
    rows["gamma0"] = rows["surface_density"] * scale**2
    rows["torque_on_secondary"] = torque = -rows["torque"] * rows["gamma0"]
    rows["torque_over_gw"] = torque / (binary.gw_torque(a) * eccentric_enhancement(e))

    # The solver's rates are in Γ0/(μ a² Ω). Only in a circular orbit does the torque fix da/dt.
    momentum = binary.secondary * units.SOLAR_MASS * (a * binary.length) ** 2 * omega
    unit = rows["gamma0"] / momentum
    by_torque = _kinds.where(lambda kind: kind.rates_follow_torque, {}, e)
    seconds = np.where(by_torque, -a / binary.drift(a, torque), -1 / (rates["a_rate"] * unit))
    rows["migration_time"] = seconds / units.YEAR
    e_rate = np.where(e > 0, rates["e_rate"], rates["e_damping"])
    rows["eccentricity_time"] = -1 / (e_rate * unit) / units.YEAR
    rows["inclination_time"] = -1 / (rates["i_damping"] * unit) / units.YEAR
    return rows
