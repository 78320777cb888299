"""An ODE of FastEMRIWaveforms (FEW), with the disk's part added to its right-hand side.

FEW's right-hand side is the rate of (p, e, x), or of the secondary's specific (E, Lz, Q), in the
slow time η t/(m1 + m2), with η = m1 m2/(m1 + m2)². Losses are negative, and FEW itself reverses
them to integrate backwards. A retrograde orbit has x = -1 and Lz < 0, or x = 1 and a < 0.
"""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from numbers import Integral
from typing import Any, Literal

import numpy as np

from diskwake import units
from diskwake._records import Array
from diskwake._workers import thread_count
from diskwake.astro import validity
from diskwake.astro.binary import Binary, specific_slope
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.astro.few.arguments import Arguments, is_searching
from diskwake.astro.few.circular import CircularTrajectory, Trap
from diskwake.astro.few.eccentric import geodesic
from diskwake.astro.few.eccentric.cache import location
from diskwake.astro.few.eccentric.grid import GridOptions
from diskwake.astro.few.eccentric.tables import Tables
from diskwake.astro.few.eccentric.trajectory import EccentricTrajectory
from diskwake.astro.flux import angular_velocity
from diskwake.astro.inspiral.curve import TorqueCurve
from diskwake.astro.keywords import Source, for_inspiral, given
from diskwake.astro.validity import TrajectoryWarnings
from diskwake.fields import PARAMETERS

# A trajectory is circular until e passes this. The disk's damping fades out below it, since an e
# that decays for ever would keep FEW's steps as short as the damping time.
_CIRCULAR = 1e-7
# A model that has only circular orbits takes an e0 up to the first of these, and warns past it. The
# flux may then raise e up to the second.
_NEARLY_CIRCULAR, _FAR_FROM_CIRCULAR = 1e-3, 0.1
# Below this e/h0, a built table's a_rate goes over smoothly to that of the circular orbit.
_SLOW = 0.02
_NEVER_SLOW = _SLOW * PARAMETERS["h0"].max  # an e above this is not slow in any disk
_TRAPPED = 1e-5  # the largest e of an orbit that can be held at a trap
_MAX_ECCENTRICITY = PARAMETERS["e"].max

# FEW answers a ValueError by halving its step, so a trial step may safely overshoot the disk. An
# orbit that really leaves it would approach the edge in ever shorter steps. So after this many
# refusals of any kind, every call is refused, and FEW then raises the error. FEW would also retry
# after a NaN, and without this count, so the disk's term is never NaN.
_MAX_REFUSALS = 40

_RESOLUTIONS = (0.25, 16)


@dataclass(frozen=True)
class Options:
    """The arguments of `few_ode`. `tables` has the disk and the solver's settings."""

    tables: Tables
    redshift: float
    outside: str
    base_arguments: int | None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "tables" not in state:  # pickled by release 1.0.0, which had only circular orbits
            settings = given(state.pop("settings"))
            state["tables"] = Tables(state.pop("disk"), settings, None, GridOptions())
        vars(self).update({"base_arguments": None} | state)


class DiskTerm:
    """The disk's rates along one trajectory after another."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._disk = options.tables.source
        self._curve: TorqueCurve | None = None
        self._circular: CircularTrajectory | None = None
        self._eccentric: EccentricTrajectory | None = None

    def start(self, m1: float, m2: float, arguments: Arguments, ode: Any) -> None:
        """Begin a trajectory of FEW's `ode` with these redshifted masses."""
        one_plus_z = units.one_plus_z(self._options.redshift)
        m1, m2 = m1 / one_plus_z, m2 / one_plus_z
        # The bracket of FEW's get_m2_at_t ends at equal masses, which a Binary refuses.
        self._masses = m1, math.nextafter(m1, 0) if m2 == m1 else m2
        self._arguments = arguments
        self._searched = ode if is_searching() else None
        outside = "zero" if self._searched else self._options.outside
        self._warnings = TrajectoryWarnings(outside, backwards=ode.integrate_backwards)
        self._circular = self._eccentric = None
        self._chi = math.nan
        self._refusals: list[ValueError] = []
        self._trap = Trap()

    @property
    def last_stretch(self) -> float | None:
        """The periapsis at which the last trajectory's last stretch began, if it met one."""
        taken = self._eccentric or self._circular
        return taken.last_stretch if taken else None

    @property
    def last_stretch_bound(self) -> float:
        """A bound on the dephasing that arises between there and the plunge."""
        taken = self._eccentric or self._circular
        return abs(self._amplitude) * taken.bound() if taken else 0.0

    def add(self, ydot: Array, spin: float, orbit: Sequence[float], constants: bool) -> None:
        """Add to FEW's rates of (E, Lz) if `constants`, or else of (p, e). `orbit` is (p, e, x)."""
        if len(self._refusals) > _MAX_REFUSALS:
            raise self._refusals[-1]
        p, e, x = orbit
        try:
            first, second = self._rates(spin, p, e, x, constants)
            if not math.isfinite(first + second):
                raise ValueError(f"the disk's rates are not finite at p = {p:.6g}, e = {e:.6g}")
        except ValueError as refusal:
            self._refusals.append(refusal)
            raise
        if first or second:
            ydot[0] += first
            ydot[1] += second
        if (e < _TRAPPED or not self._eccentric) and self._trap.holds(p, ydot[0]):
            ydot[:2] = 0

    def _rates(
        self, spin: float, p: float, e: float, x: float, constants: bool
    ) -> tuple[float, float]:
        sense = 1 if x >= 0 else -1
        if sense * spin != self._chi:
            self._begin(sense * spin, p, e)
            # The bracket of get_p_at_t ends at the outer edge of the flux's grid. FEW would stall
            # if the disk pushed that orbit outward, and needs to know only that it lasts too long.
            if self._searched and p > (1 - 1e-6) * self._searched.max_p(e, sense, spin):
                self._amplitude = 0.0
        if not self._amplitude:
            return 0.0, 0.0
        if not (abs(x) > 1 - 1e-9 and e <= _MAX_ECCENTRICITY):
            raise ValueError(
                f"the disk's torque is for equatorial orbits with e <= {_MAX_ECCENTRICITY:g}: use "
                f"x0 = 1 or -1 and a lower e0, not x = {x:.10g} and e = {e:.10g}"
            )
        if not self._eccentric and (e <= _CIRCULAR or self._stays_circular(e)):
            gain = self._torque(p) * self._scale
            if not constants:
                return gain / specific_slope(p, self._chi) if gain else 0.0, 0.0
            return gain * float(angular_velocity(p, self._chi)), sense * gain

        a = p / (1 - e * e)
        if (rates := (self._eccentric or self._begin_eccentric()).rates(a, e)) is None:
            return 0.0, 0.0
        a_rate = self._scale * (rates[0] if e > _NEVER_SLOW else self._slow_rate(a, e, rates[0]))
        e_rate = self._scale * rates[1] * e * e / (e * e + _CIRCULAR * _CIRCULAR)
        if not constants:
            return p * a_rate - 2 * a * e * e * e_rate, e * e_rate
        power, torque = geodesic.constant_rates(a, e, self._chi, a_rate, e_rate)
        return power, sense * torque

    def _begin(self, chi: float, p: float, e: float) -> None:
        """Take what only the first evaluation of a trajectory tells."""
        self._amplitude = self._arguments.amplitude()
        self._binary = binary = Binary(*self._masses, float(chi))
        if isinstance(self._disk, NovikovThorneDisk):
            self._disk = self._disk.around(binary.primary, binary.chi)
        ratio = binary.mass_ratio
        slow_time = binary.time * (1 + ratio) ** 3 / ratio  # (m1 + m2)/η in the source's seconds
        self._unit_angular_momentum = binary.unit_angular_momentum
        self._scale = self._amplitude * slow_time
        self._circular = self._eccentric = None
        self._chi, self._p0, self._e0 = float(chi), p, e

    def _stays_circular(self, e: float) -> bool:
        """Return whether the model has only circular orbits. If so, refuse too large an e."""
        if not (obstacle := self._options.tables.obstacle):
            return False
        if self._e0 > _NEARLY_CIRCULAR * (1 + 1e-9) or e > _FAR_FROM_CIRCULAR:
            raise ValueError(
                f"e = {e:.10g}, but this torque is for circular equatorial orbits: use "
                f"e0 <= {_NEARLY_CIRCULAR:g}, or {obstacle}"
            )
        if e > _NEARLY_CIRCULAR * (1 + 1e-9):
            self._warnings.flag({"eccentric"})
        return True

    def _torque(self, a: float) -> float:
        """Return the rate of the specific angular momentum of a circular orbit, per second."""
        if self._circular is None:
            if self._curve is None or self._curve.binary != self._binary:
                self._curve = TorqueCurve(self._disk, self._binary, self._options.tables.settings)
            start = a if self._eccentric else self._p0
            self._circular = CircularTrajectory(self._curve, start, self._warnings)
        return self._circular.torque(a) / self._unit_angular_momentum

    def _begin_eccentric(self) -> EccentricTrajectory:
        assert isinstance(self._disk, Disk)
        table = self._options.tables.get(self._disk, self._chi)
        start = self._p0 / (1 + self._e0) * (1 - 1e-12)  # rounding must not put the orbit inside it
        self._eccentric = EccentricTrajectory(
            table, self._disk, self._binary, start, self._warnings
        )
        return self._eccentric

    def _slow_rate(self, a: float, e: float, a_rate: float) -> float:
        """Return a built table's d ln a/dt, joined to that of the circular orbit."""
        assert self._eccentric is not None
        share = 1 - (e / (_SLOW * self._eccentric.table.profile(a)[0])) ** 2
        if share <= 0 or self._options.tables.given:
            return a_rate
        circular = float(self._torque(a) / (a * specific_slope(a, self._chi)))
        return a_rate + share**4 * (circular - a_rate)


def few_ode(
    base: type,
    disk: Source,
    *,
    redshift: float = 0.0,
    outside: Literal["raise", "zero"] = "raise",
    rates: Any = None,
    cache: str | os.PathLike[str] | None = None,
    resolution: float = 1.0,
    workers: int = -1,
    progress: bool | None = None,
    base_arguments: int | None = None,
    **settings: Any,
) -> Callable[..., Any]:
    """Return a FastEMRIWaveforms ODE with the disk's torque added.

    Pass the result as `func` to `EMRIInspiral`, or in the `inspiral_kwargs` of a waveform's
    constructor. FEW ignores a `func` in the call of either. Masses and spin come from each call of
    the trajectory, also those of an `alpha_disk` or `beta_disk`. One more argument after x0 is the
    amplitude, which multiplies the disk's density and is 1 by default. The orbit must be
    equatorial.

    An eccentric orbit takes its rates from a table. Without `rates`, the table is built where
    trajectories need it. It serves all masses and amplitudes, but only one spin.

    A last stretch without a valid torque is left out with a `DiskWarning`, as in `dephasing`. After
    a call, ``trajectory.func.disk_term`` has the `last_stretch` and `last_stretch_bound` that a
    `Dephasing` has.

    Parameters
    ----------
    base
        A class of `few.trajectory.ode`, such as `KerrEccEqFlux` or `PN5`.
    disk
        A `Disk`. For circular orbits also a function from the radius in M to the torque on the
        secondary in N m (negative to drive it inward).
    redshift
        Of the source. FEW's masses are the observer's, 1 + z times those that the disk feels.
    outside
        Where the disk has no torque before a last stretch, "raise" a `NoTorqueError`, or take it
        as "zero" and warn. In FEW's root finders, such as `get_p_at_t`, it is always "zero".
    rates
        A survey of this disk over a grid of a and e, and perhaps chi: its path, a `Survey`, or the
        result of `diskwake.interpolate`.
    cache
        A folder, or a file whose name ends in .npz, in which built tables are kept.
    resolution
        Multiplies the number of nodes of a built table along each of its two axes.
    workers, progress
        The threads that build a table, and its progress bar, as in `diskwake.torque`.
    base_arguments
        How many additional arguments `base` itself takes. The amplitude follows them.
    **settings
        Any setting of `migration`, such as one softening `b` or ``b="matched"``. For circular
        orbits also ``dimensions=3`` with either gas, or one `beta_cool`. The default `tolerance` of
        a built table is 1e-2.
    """
    if not (isinstance(base, type) and hasattr(base, "modify_rhs")):
        raise TypeError("base must be an ODE class of FastEMRIWaveforms 2, such as PN5")
    validity.check_outside(outside)
    units.one_plus_z(redshift)
    settings = for_inspiral(disk, settings)
    thread_count(workers)
    resolution = units.number("resolution", resolution)
    least, most = _RESOLUTIONS
    if not least <= resolution <= most:
        raise ValueError(f"resolution = {resolution}: give a number from {least} to {most}")
    if not isinstance(base_arguments, Integral | None) or (base_arguments or 0) < 0:
        raise ValueError(f"base_arguments = {base_arguments}: give a whole number from 0")
    if rates is not None and (cache is not None or resolution != 1):
        name = "resolution" if cache is None else "cache"
        raise ValueError(f"{name} is for a table that few_ode builds: give it or rates, not both")
    place = None if cache is None else location(cache)
    tables = Tables(disk, settings, rates, GridOptions(resolution, place, workers, progress))
    return partial(_make, base, Options(tables, redshift, outside, base_arguments))


def _make(base: type, options: Options, **keywords: Any) -> Any:
    """Build the ODE. Unlike its class, a partial of this function can be pickled."""
    ode = _with_disk(base)(**keywords)
    ode.disk_term, ode.base_arguments = DiskTerm(options), options.base_arguments
    ode.rebuild = partial(_make, base, options, **keywords)
    return ode


@cache
def _with_disk(base: Any) -> Any:
    """Return the subclass of a FEW ODE that adds a `disk_term` to its rates."""

    class WithDisk(base):  # type: ignore[misc]
        def add_fixed_parameters(
            self, m1: float, m2: float, a: float, additional_args: Any = None
        ) -> None:
            arguments = Arguments(additional_args, self.base_arguments)
            super().add_fixed_parameters(m1, m2, a, additional_args=arguments.for_base)
            self.disk_term.start(m1, m2, arguments, self)

        def modify_rhs(self, ydot: Array, y: Array, **keywords: Any) -> Array:
            base.modify_rhs(self, ydot, y, **keywords)
            if math.isfinite(ydot[0]):  # NaN marks a trial step past the separatrix
                # Arithmetic is several times faster with Python's floats than with NumPy's.
                orbit = self.get_pex(y.tolist() if isinstance(y, np.ndarray) else y)
                self.disk_term.add(ydot, self.a, orbit, self.use_ELQ)
            return ydot

        def __reduce__(self) -> tuple[Any, ...]:
            return self.rebuild, ()

    return WithDisk
