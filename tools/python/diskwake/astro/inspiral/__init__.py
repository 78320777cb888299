"""The gravitational-wave dephasing that a disk causes over an observation."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy.integrate import trapezoid

from diskwake import units
from diskwake._kinds.three_d import corotation_error
from diskwake._records import Array
from diskwake._workers import thread_count
from diskwake.astro import keywords, validity
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import radii
from diskwake.astro.flux import FLUX_ERROR
from diskwake.astro.inspiral import excluded_radii, orbits
from diskwake.astro.inspiral.curve import TorqueCurve
from diskwake.astro.inspiral.excluded_radii import ExcludedRange
from diskwake.astro.inspiral.orbits import Orbits
from diskwake.astro.inspiral.tracks import Tracks, describe_disk, describe_model
from diskwake.astro.keywords import Source
from diskwake.astro.validity import Rows

if TYPE_CHECKING:
    from pathlib import Path

    from matplotlib.figure import Figure

_SAMPLES = 100
_TOLERANCE = 1e-9
_MAX_PASSES = 3


@dataclass(frozen=True, eq=False)
class Dephasing(Tracks):
    """Two inspirals that start at one radius and phase, with and without the disk.

    Attributes
    ----------
    binary
        The two black holes.
    time
        The observer's time in years.
    a, a_vacuum
        Orbital radius in M, with and without the disk.
    frequency
        Observed frequency of the m = 2 wave with the disk, in Hz.
    phase
        That wave's phase with the disk, minus its phase in vacuum at the same time, in radians.
        It is positive if the disk makes the inspiral faster.
    torque_over_gw
        The disk's torque over that of gravitational waves; NaN where it was left out.
    migration
        The rows of `migration` at each `a`.
    total
        The last value of `phase`.
    error
        Estimated numerical error of `total`, plus `last_stretch_bound`. Doubts about the model are
        in `flags`.
    time_gained
        How much sooner the orbit reaches its last radius than in vacuum, in observed seconds.
    plunged
        Whether the observation ended because an orbit came within 1% of the ISCO.
    flags
        Each flag of the torque and each status but ok that was met, with the fraction of the
        dephasing that arises there. For "last_stretch" and other radii without a torque, the
        fraction of the time.
    last_stretch
        The radius in M at which a last stretch without a valid torque began, or None.
    last_stretch_bound
        A bound on what that stretch would add to `total`, in radians.
    disk_description, model_description
        The disk and the solver's model, each as one line of plain text. A function has no model.
    """

    time_gained: float
    plunged: bool
    flags: dict[str, float]
    last_stretch_bound: float = field(default=0.0, kw_only=True)

    def __str__(self) -> str:
        lines = [
            f"dephasing    {self.total:.5g} +- {self.error:.1g} rad in {self.time[-1]:.4g} years"
            + (", ended by the plunge" if self.plunged else ""),
            f"orbit        {self.a[0]:.5g} to {self.a[-1]:.5g} M, "
            f"{1e3 * self.frequency[0]:.4g} to {1e3 * self.frequency[-1]:.4g} mHz",
            f"time gained  {self.time_gained:.4g} s",
            "flags        "
            + (", ".join(f"{name} ({_percent(s)})" for name, s in self.flags.items()) or "none"),
        ]
        if self.last_stretch is not None:
            bound = f"at most {self.last_stretch_bound:.1g} rad"
            lines.insert(-1, f"left out     inside {self.last_stretch:.5g} M, {bound}")
        return "\n".join(lines)

    def plot(self, path: "str | Path | None" = None) -> "Figure":
        """Draw the dephasing, the torque and the radius against time; save to `path` if given."""
        from diskwake.astro.inspiral.figure import draw  # matplotlib is slow to import

        return draw(self, path)


def dephasing(
    disk: Source,
    binary: Binary,
    *,
    years: float,
    a_start: float | None = None,
    a_end: float | Literal["plunge"] | None = None,
    redshift: float = 0.0,
    outside: Literal["raise", "zero"] = "raise",
    workers: int = 1,
    progress: bool | None = None,
    **settings: Any,
) -> Dephasing:
    """Return the dephasing of a circular inspiral through a disk, against one in vacuum.

    A last stretch without a valid torque is left out, and `error` includes a bound on it. That
    stretch, and each flag that the orbit meets, is also reported once as a `DiskWarning`.

    Parameters
    ----------
    disk
        A `Disk`, or a function from the radius in M to the torque on the secondary in N m
        (negative to drive it inward).
    binary
        The two black holes.
    years
        Length of the observation.
    a_start, a_end
        Give one: the radius in M at which both orbits start, or that at which the vacuum orbit
        ends. With ``a_end="plunge"`` it ends 1% outside the ISCO.
    redshift
        Of the source. Times and frequencies are the observer's.
    outside
        Where the disk has no torque before a last stretch, "raise" a `NoTorqueError`, or take it
        as "zero" and warn.
    workers, progress
        The number of threads, and the progress bar, as in `diskwake.torque`.
    **settings
        Any setting of `migration`, such as ``dimensions=3``, one softening `b` or one `beta_cool`.
        For `e` above 0, use `few_ode`.
    """
    if not isinstance(binary, Binary):
        raise TypeError("dephasing takes a Disk or a function, and then a Binary")
    if not np.any(settings.get("e")):
        settings.pop("e", None)
    settings = keywords.for_inspiral(disk, settings)
    validity.check_outside(outside)
    one_plus_z = units.one_plus_z(redshift)
    seconds = units.positive("years", years, "yr") * units.YEAR / one_plus_z
    start, seconds = _start_and_length(binary, a_start, a_end, seconds)
    curve = TorqueCurve(disk, binary, settings, thread_count(workers))
    run, rows = _follow(curve, start, seconds, outside, progress)
    a, time = run.a, run.time
    last = _last_stretches(curve, start, a, outside)
    left_out = np.any([np.zeros_like(a), *(it.holds(a) for it in last)], axis=0)

    used = np.array([curve(radius) for radius in a.tolist()])
    # If the orbit in the disk plunges first, the phase is compared where the vacuum orbit then is.
    a_compared = run.a_vacuum[-1] if run.plunged and run.offset[-1] < 0 else a[-1]
    response = excluded_radii.response(binary, a, a[-1], a_compared)
    response = _per_impulse(response, binary.gw_torque(a) + used)
    total = float(2 * run.phase[-1])
    bound = sum((it.bound(start, a[-1], a_compared) for it in last), 0.0)
    # A coarser run with a weaker flux shows the errors of the integration and of the flux.
    other = orbits.follow(
        binary, curve, start, seconds, tolerance=100 * _TOLERANCE, flux_factor=1 - FLUX_ERROR
    )
    error = abs(2 * other.phase[-1] - total) + bound
    error += trapezoid(response * _torque_error(rows, used) * ~left_out, time)

    flagged = {name: marked & ~left_out for name, marked in validity.flag_masks(rows).items()}
    flags = {}
    for name, marked in flagged.items():
        if marked.any():
            has_torque = np.isfinite(rows["torque_on_secondary"][marked]).any()
            flags[name] = _fraction(marked, time, response * np.abs(used) * has_torque)
            share = f" ({_percent(flags[name])} of the {'dephasing' if has_torque else 'time'})"
            text = validity.describe(name, rows[marked], share, disk, binary)
            if name == "near_corotation":
                text += _describe_corotation_error(rows, response * marked, time)
            validity.warn(text)
    if last:
        flags["last_stretch"] = _fraction(left_out, time)
        flags.setdefault(last[0].cause, flags["last_stretch"])
        validity.warn(_describe_last_stretch(last[0], start, bound, total))

    return Dephasing(
        binary=binary,
        time=time * one_plus_z / units.YEAR,
        a=a,
        a_vacuum=run.a_vacuum,
        frequency=binary.angular_velocity(a) / np.pi / one_plus_z,
        phase=2 * run.phase,
        torque_over_gw=np.where(left_out, np.nan, rows["torque_on_secondary"])
        / binary.gw_torque(a),
        migration=rows,
        total=total,
        error=float(error),
        time_gained=orbits.time_gained(binary, run.a_vacuum[-1], run.offset[-1]) * one_plus_z,
        plunged=run.plunged,
        flags=flags,
        last_stretch=last[0].outer if last else None,
        last_stretch_bound=bound,
        disk_description=describe_disk(disk),
        model_description=describe_model(disk, binary.chi, settings),
    )


def _start_and_length(
    binary: Binary, a_start: float | None, a_end: float | str | None, seconds: float
) -> tuple[float, float]:
    """Return the radius at which both orbits start, and the seconds after which they stop."""
    if (a_start is None) == (a_end is None):
        raise TypeError("give exactly one of a_start and a_end")
    plunge = orbits.PLUNGE * binary.r_isco
    if isinstance(a_end, str) and a_end == "plunge":
        return orbits.vacuum_start(binary, plunge, seconds), math.inf
    given = a_end if a_start is None else a_start
    if isinstance(given, str) and not given[:1].isdigit():
        raise ValueError(f"{given!r} is not a radius: give a number in M, or a_end='plunge'")
    a = units.number("a_end" if a_start is None else "a_start", radii(given))
    if a <= plunge:
        cure = f"at this spin, stay above {plunge:.16g} M, or use a_end='plunge'"
        raise ValueError(f"a = {a:.16g} M is past the plunge: {cure}")
    return orbits.vacuum_start(binary, a, seconds) if a_start is None else a, seconds


def _follow(
    curve: TorqueCurve, start: float, seconds: float, outside: str, progress: bool | None
) -> tuple[Orbits, Rows]:
    """Return samples of the orbits, and the solved rows at them.

    The rows check the curve. If they show that it has missed something, the orbits are followed
    again.
    """
    curve.refine(curve.solve(start))
    _last_stretches(curve, start, np.array([start]), outside)
    for passes_left in reversed(range(_MAX_PASSES)):
        run = orbits.follow(
            curve.binary, curve, start, seconds, tolerance=_TOLERANCE, samples=_SAMPLES
        )
        rows = curve.solve(run.a, progress)
        if not (passes_left and curve.refine(rows)):
            break
    return run, rows


def _last_stretches(
    curve: TorqueCurve, start: float, a: Array, outside: str
) -> list[ExcludedRange]:
    """Return the last stretches among these radii. Raise at any other excluded range."""
    met = excluded_radii.between(curve, a.min(), a.max())
    for it in met:
        if outside == "raise" and not it.is_last(start):
            raise it.error(a.min(), a.max())
    return [it for it in met if it.is_last(start)]


def _describe_last_stretch(
    excluded: ExcludedRange, start: float, bound: float, total: float
) -> str:
    where = f"{excluded.cause} inside a = {excluded.outer:.5g} M: {excluded.reason}"
    if start <= excluded.outer:
        return f"{where}. The whole inspiral is there, so only a bound of {bound:.2g} rad is known"
    share = f" ({_percent(bound / abs(total))} of the dephasing)" if total else ""
    return f"{where}. This last stretch is left out, and error includes {bound:.2g} rad{share}"


def _describe_corotation_error(rows: Rows, response: Array, time: Array) -> str:
    doubt = np.nan_to_num(corotation_error(rows) * rows["gamma0"])
    radians = float(f"{trapezoid(response * doubt, time):.2g}")
    return f". In the dephasing that is about {radians:g} rad, which error does not include"


def _per_impulse(response: Array, torque: Array) -> Array:
    """Turn a response per second gained into one per N m s, for an orbit under this torque."""
    size = np.abs(torque)
    return np.asarray(np.divide(response, size, out=np.zeros_like(size), where=size > 0))


def _torque_error(rows: Rows, used: Array) -> Array:
    """Return the solver's error plus that of the interpolation, in N m."""
    error = rows["torque_error"] * rows["gamma0"] + np.abs(used - rows["torque_on_secondary"])
    return np.asarray(np.nan_to_num(error))


def _fraction(marked: Array, time: Array, weight: Array | None = None) -> float:
    """Return the marked samples' fraction of a weight, or of the time if there is no weight."""
    if weight is None or not weight.any():
        weight = np.ones_like(time)
    whole = trapezoid(weight, time)
    return float(trapezoid(weight * marked, time) / whole) if whole else 1.0


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"
