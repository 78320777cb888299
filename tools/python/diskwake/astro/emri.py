"""The disk's torque in a trajectory of FastEMRIWaveforms (FEW).

FEW's right-hand side is the rate of (p, e, x), or of the secondary's specific (E, Lz, Q), in the
slow time η t/(m1 + m2), with η = m1 m2/(m1 + m2)². Losses are negative, and FEW itself reverses
them to integrate backwards. A retrograde orbit has x = -1 and Lz < 0, or x = 1 and a < 0.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal

import numpy as np

from diskwake.astro import units, validity
from diskwake.astro.binary import Binary
from diskwake.astro.curve import TorqueCurve
from diskwake.astro.flux import Array, angular_velocity
from diskwake.astro.torques import Source

MAX_ECCENTRICITY = 1e-3

# FEW answers a ValueError by halving its step, so a trial step may safely overshoot the disk. An
# orbit that really leaves it creeps up to the edge, and is stopped after this many refusals.
_MAX_REFUSALS = 40


@dataclass(frozen=True)
class _Options:
    disk: Source
    redshift: float
    outside: str
    settings: dict[str, Any]


def few_ode(
    base: type,
    disk: Source,
    *,
    redshift: float = 0.0,
    outside: Literal["raise", "zero"] = "raise",
    **settings: Any,
) -> Callable[..., Any]:
    """Return a FastEMRIWaveforms ODE with the disk's torque added.

    Pass the result as `func` to `EMRIInspiral`, or in a waveform's `inspiral_kwargs`. Masses and
    spin come from each call of the trajectory. The orbit must be circular and equatorial.

    Parameters
    ----------
    base
        A class of `few.trajectory.ode`, such as `KerrEccEqFlux` or `PN5`.
    disk
        A `Disk`, or a function from the radius in M to the torque on the secondary in N m
        (negative to drive it inward).
    redshift
        Of the source. FEW's masses are the observer's, 1 + z times those that the disk feels.
    outside
        Where the disk has no torque, "raise" a `NoTorqueError`, or take it as "zero" and warn.
    **settings
        The softening `b`, and any setting of `diskwake.torque`.
    """
    if not (isinstance(base, type) and hasattr(base, "modify_rhs")):
        raise TypeError("base must be an ODE class of FastEMRIWaveforms 2, such as PN5")
    validity.check_outside(outside)
    units.stretch(redshift)
    return partial(_make, base, _Options(disk, redshift, outside, settings))


def _make(base: type, options: _Options, **keywords: Any) -> Any:
    """Build the ODE. Unlike its class, a partial of this function can be pickled."""
    ode = _with_disk(base)(**keywords)
    ode.disk_term = _DiskTerm(options)
    ode.rebuild = partial(_make, base, options, **keywords)
    return ode


@cache
def _with_disk(base: Any) -> Any:
    """Return the subclass of a FEW ODE that adds a `disk_term` to its rates."""

    class WithDisk(base):  # type: ignore[misc]
        def add_fixed_parameters(self, m1: float, m2: float, *args: Any, **keywords: Any) -> None:
            super().add_fixed_parameters(m1, m2, *args, **keywords)
            self.disk_term.start(m1, m2)

        def modify_rhs(self, ydot: Array, y: Array, **keywords: Any) -> Array:
            super().modify_rhs(ydot, y, **keywords)
            if math.isfinite(ydot[0]):  # NaN marks a trial step past the separatrix
                ydot[:2] += self.disk_term.rates(self.a, *self.get_pex(y), self.use_ELQ)
            return ydot

        def __reduce__(self) -> tuple[Any, ...]:
            return self.rebuild, ()

    return WithDisk


class _DiskTerm:
    """The disk's part of FEW's right-hand side."""

    def __init__(self, options: _Options) -> None:
        self._options = options
        self._curve: TorqueCurve | None = None

    def start(self, m1: float, m2: float) -> None:
        """Begin a trajectory with these redshifted masses."""
        stretch = units.stretch(self._options.redshift)
        self._masses = m1 / stretch, m2 / stretch
        self._warned = {"ok", ""}
        self._refusals: list[validity.NoTorqueError] = []

    def rates(self, spin: float, p: float, e: float, x: float, constants: bool) -> list[float]:
        """Return the rates of (E, Lz) if `constants`, and otherwise of (p, e)."""
        if e > MAX_ECCENTRICITY * (1 + 1e-9) or abs(x) < 1 - 1e-9:
            raise ValueError(
                f"the disk's torque is for circular equatorial orbits: use e0 <= "
                f"{MAX_ECCENTRICITY} and x0 = 1 or -1, not e = {e:.10g} and x = {x:.10g}"
            )
        sense = math.copysign(1, x)
        binary = Binary(*self._masses, sense * spin)
        if self._curve is None or self._curve.binary != binary:
            self._curve = TorqueCurve(self._options.disk, binary, self._options.settings)
        ratio = binary.mass_ratio
        slow_time = binary.time * (1 + ratio) ** 3 / ratio  # (m1 + m2)/η in the source's seconds
        gain = self._torque(self._curve, p) * slow_time
        if not constants:
            return [float(binary.drift(p, gain)), 0.0]
        gain /= binary.unit_angular_momentum
        return [gain * float(angular_velocity(p, binary.chi)), sense * gain]

    def _torque(self, curve: TorqueCurve, a: float) -> float:
        if len(self._refusals) > _MAX_REFUSALS:
            raise self._refusals[-1]
        torque, row = curve(a)
        if math.isnan(torque) and self._options.outside == "raise":
            here = np.array([row])
            here["a"] = a  # the row is that of the nearest solved radius
            self._refusals.append(validity.no_torque(here))
            raise self._refusals[-1]
        # No radius in the text, so that Python shows it once in a run of many trajectories.
        for name in sorted({row["status"], *row["flags"].split(",")} - self._warned):
            validity.warn(f"{name} on or just past the trajectory: {validity.MEANINGS[name]}")
            self._warned.add(name)
        return 0.0 if math.isnan(torque) else torque
