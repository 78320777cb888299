"""The disk's part of the right-hand side of a FastEMRIWaveforms (FEW) trajectory.

FEW's right-hand side is the rate of (p, e, x), or of the secondary's specific (E, Lz, Q), in the
slow time η t/(m1 + m2), with η = m1 m2/(m1 + m2)². Losses are negative, and FEW itself reverses
them to integrate backwards. A retrograde orbit has x = -1 and Lz < 0, or x = 1 and a < 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from diskwake import units
from diskwake._records import Array
from diskwake.astro import keywords
from diskwake.astro.binary import Binary, specific_slope
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.astro.few.arguments import Arguments, is_searching
from diskwake.astro.few.circular import CircularTrajectory, Trap
from diskwake.astro.few.eccentric import geodesic
from diskwake.astro.few.eccentric.grid import GridOptions
from diskwake.astro.few.eccentric.tables import Tables
from diskwake.astro.few.eccentric.trajectory import EccentricTrajectory
from diskwake.astro.flux import angular_velocity
from diskwake.astro.inspiral.curve import TorqueCurve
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


@dataclass(frozen=True)
class Options:
    """The arguments of `few_ode`. `tables` has the disk and the solver's settings."""

    tables: Tables
    redshift: float
    outside: str
    base_arguments: int | None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "tables" not in state:  # pickled by release 1.0.0, which had only circular orbits
            settings = keywords.given(state.pop("settings"))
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
