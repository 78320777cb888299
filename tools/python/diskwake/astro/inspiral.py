"""The gravitational-wave dephasing that a disk causes over an observation."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy.integrate import trapezoid

from diskwake.astro import orbits, units, validity
from diskwake.astro.binary import Binary
from diskwake.astro.curve import TorqueCurve
from diskwake.astro.disk import radii
from diskwake.astro.flux import FLUX_ERROR, Array
from diskwake.astro.torques import Source
from diskwake.astro.tracks import Tracks
from diskwake.astro.validity import Rows

if TYPE_CHECKING:
    from pathlib import Path

    from matplotlib.figure import Figure

_SAMPLES = 200
_TOLERANCE = 1e-9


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
        The disk's torque over that of gravitational waves; NaN where it was taken as zero.
    migration
        The rows of `migration` at each `a`.
    total
        The last value of `phase`.
    error
        Estimated numerical error of `total`. Doubts about the model are in `flags`.
    time_gained
        How much sooner the orbit reaches its last radius than in vacuum, in observed seconds.
    plunged
        Whether the observation was cut short, because an orbit came within 1% of the ISCO.
    flags
        Each flag and each status but ok that was met, with the share of the dephasing that
        arises there. For radii without a torque, the share of the time.
    """

    error: float
    time_gained: float
    plunged: bool
    flags: dict[str, float]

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
        return "\n".join(lines)

    def plot(self, path: "str | Path | None" = None) -> "Figure":
        """Draw the dephasing, the torque and the radius against time; save to `path` if given."""
        from diskwake.astro.figure import draw  # matplotlib is slow to import

        return draw(self, path)


def dephasing(
    disk: Source,
    binary: Binary,
    *,
    years: float,
    a_start: float | None = None,
    a_end: float | None = None,
    redshift: float = 0.0,
    outside: Literal["raise", "zero"] = "raise",
    **settings: Any,
) -> Dephasing:
    """Return the dephasing of a circular inspiral through a disk, against one in vacuum.

    Each flag that the orbit meets is also reported once as a `DiskWarning`.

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
        ends.
    redshift
        Of the source. Times and frequencies are the observer's.
    outside
        Where the disk has no torque, "raise" a `NoTorqueError`, or take it as "zero" and warn.
    **settings
        The softening `b`, and any setting of `diskwake.torque`.
    """
    validity.check_outside(outside)
    stretch = units.stretch(redshift)
    seconds = units.positive("years", years, "yr") * units.YEAR / stretch
    start = _start(binary, a_start, a_end, seconds)
    curve = TorqueCurve(disk, binary, settings)

    def torque(a: float) -> float:
        value, _ = curve(a)
        return 0.0 if math.isnan(value) else value

    if outside == "raise":
        _require_torque(curve.solve(start))
    run = orbits.integrate(binary, torque, start, seconds, _TOLERANCE)
    time = np.union1d(run.t, np.linspace(0, run.t[-1], _SAMPLES))
    a_vacuum, offset, phase = run.sol(time)
    a = a_vacuum + offset
    rows = curve.solve(a)
    if outside == "raise":
        _require_torque(rows)

    used = np.array([torque(radius) for radius in a])
    response = _response(binary, a, used)
    flags = _shares(rows, time, response * np.abs(used))
    for name, marked in validity.doubts(rows).items():
        whole = "time" if np.isnan(rows["torque_on_secondary"][marked]).all() else "dephasing"
        validity.warn(
            validity.describe(name, rows[marked], f" ({_percent(flags[name])} of the {whole})")
        )

    # A coarser run with a weaker flux shows the errors of the integration and of the flux.
    other = orbits.integrate(binary, torque, start, seconds, 100 * _TOLERANCE, 1 - FLUX_ERROR)
    error = 2 * abs(other.y[2, -1] - phase[-1])
    error += trapezoid(response * _torque_error(rows, used), time)
    return Dephasing(
        binary=binary,
        time=time * stretch / units.YEAR,
        a=a,
        a_vacuum=a_vacuum,
        frequency=binary.angular_velocity(a) / np.pi / stretch,
        phase=2 * phase,
        torque_over_gw=rows["torque_on_secondary"] / binary.gw_torque(a),
        migration=rows,
        total=float(2 * phase[-1]),
        error=float(error),
        time_gained=orbits.time_gained(binary, a_vacuum[-1], offset[-1]) * stretch,
        plunged=run.status == 1,
        flags=flags,
    )


def _start(binary: Binary, a_start: float | None, a_end: float | None, seconds: float) -> float:
    if (a_start is None) == (a_end is None):
        raise TypeError("give exactly one of a_start and a_end")
    a = float(radii(a_end if a_start is None else a_start))
    plunge = orbits.PLUNGE * binary.r_isco
    if a <= plunge:
        cure = f"at this spin, stay above {plunge:.16g} M"
        raise ValueError(f"a = {a:.16g} M is past the plunge: {cure}")
    return orbits.vacuum_start(binary, a, seconds) if a_start is None else a


def _require_torque(rows: Rows) -> None:
    """Raise for the first stretch of an orbit that has no torque."""
    for status in rows["status"][np.isnan(rows["torque_on_secondary"])]:
        raise validity.no_torque(rows[rows["status"] == status])


def _response(binary: Binary, a: Array, torque: Array) -> Array:
    """Return the size of the change in the last wave phase per unit of torque × time, at each a.

    An impulse δL moves the orbit along its own track by the time δL/(dL/dt), which changes the
    last orbital phase by that time × (Ω_last - Ω).
    """
    total = np.abs(binary.gw_torque(a) + torque)
    gain = np.abs(binary.angular_velocity(a[-1]) - binary.angular_velocity(a))
    return np.asarray(np.divide(2 * gain, total, out=np.zeros_like(a), where=total > 0))


def _torque_error(rows: Rows, used: Array) -> Array:
    """Return the solver's error plus that of the interpolation, in N m."""
    error = rows["torque_error"] * rows["gamma0"] + np.abs(used - rows["torque_on_secondary"])
    return np.asarray(np.nan_to_num(error))


def _shares(rows: Rows, time: Array, contribution: Array) -> dict[str, float]:
    """Return the `flags` of a Dephasing."""
    shares = {}
    for name, marked in validity.doubts(rows).items():
        missing = np.isnan(rows["torque_on_secondary"][marked]).all()
        weight = np.ones_like(time) if missing or not contribution.any() else contribution
        shares[name] = float(trapezoid(weight * marked, time) / trapezoid(weight, time))
    return shares


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"
