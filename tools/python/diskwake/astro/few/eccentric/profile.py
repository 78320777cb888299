"""The disk as a fast function of radius, for one spin and any masses."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d
from scipy.optimize import brentq

from diskwake._records import Array
from diskwake.astro import torques, validity
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk
from diskwake.astro.flux import angular_velocity
from diskwake.astro.validity import Rows
from diskwake.fields import PARAMETERS
from diskwake.interpolation.spline import Spline
from diskwake.solver import isco

_STEP = 0.02  # between samples, in ln(r - r_isco)
_NEAREST = 1e-3  # the distance of the first sample from the ISCO, in M
_LEAST_LOG = -30.0  # of the distance from the ISCO, in a search

# The position grows faster than ln(r - r_isco) where a fourth derivative of the disk's logarithms
# exceeds the first of these. It grows by at most the second per scale height, and at most the third
# times faster. That faster growth is spread over the fourth, which is a number of samples.
_SMOOTH, _PER_SCALE_HEIGHT, _DENSEST, _SPREAD = 2.0, 0.75, 8.0, 21

_COARSE = 0.1  # a table is flagged where its estimated error exceeds this share of a rate

Rates = tuple[float, float, frozenset[str]]
"""d ln a/dt and d ln e/dt, and their flags. The rates are in c³/GM, and per unit of the disk's
strength, which is μ/M times `Disk.density_scale` in M/(GM/c²)²."""


def p_rate_size(e: float, a_rate: float, e_rate: float) -> float:
    """Return the summed sizes of the two parts of d ln p/dt, where p = a (1 - e²)."""
    return abs(a_rate) + 2 * e * e / (1 - e * e) * abs(e_rate)


def is_coarse(e: float, rates: Array, errors: Array) -> bool:
    """Return whether these errors of a_rate and e_rate, in the solver's unit, deserve a flag."""
    return bool(
        p_rate_size(e, *errors) > _COARSE * max(p_rate_size(e, *rates), 1)
        or abs(errors[1]) > _COARSE * max(abs(rates[1]), 1)
    )


def flags_of_cell(names: set[str], e: float, rates: Array, errors: Array) -> frozenset[str]:
    """Return these statuses and flags without "ok", and with "coarse_table" if that applies."""
    return frozenset(names | {"coarse_table" * is_coarse(e, rates, errors)}) - {"ok", ""}


class UnsolvedRange(NamedTuple):
    """Radii at which the solver has no torque, and the status that says why."""

    inner: float
    outer: float
    status: str


@dataclass
class NoRatesError(Exception):
    """A table has no rates for an orbit. `inward` tells whether a last stretch may begin so."""

    status: str
    reason: str
    inward: bool = False


class DiskProfile:
    """A disk, with the keywords for which the solver is called.

    Attributes
    ----------
    inner, outer
        The radii between which the disk is known.
    samples
        Its `a`, `surface_density` (unscaled), `h0`, `p` and `q` at closely spaced radii.
    unsolved
        The ranges without a torque, outermost first.
    """

    def __init__(self, disk: Disk, chi: float, keywords: dict[str, Any]) -> None:
        self.disk, self.chi, self.keywords = disk, chi, keywords
        self.r_isco = float(isco(chi))
        self.inner, self.outer = self.r_isco + _NEAREST, PARAMETERS["a"].max
        if not isinstance(disk, NovikovThorneDisk):
            self.inner = max(self.inner, float(disk.table.columns["r"][0]))
            self.outer = min(self.outer, float(disk.table.columns["r"][-1]))
        if self.outer <= self.inner:
            raise validity.NoTorqueError(f"outside_table: {disk} ends inside the ISCO")

        first, last = (math.log(r - self.r_isco) for r in (self.inner, self.outer))
        u, step = np.linspace(first, last, math.ceil((last - first) / _STEP) + 3, retstep=True)
        self._first, self._step = first, float(step)
        self.samples = self.at(np.clip(self.r_isco + np.exp(u), self.inner, self.outer))
        logs = np.log([self.samples["h0"], self.unit(self.samples)])
        added = self._added_length(logs)
        self._spline = Spline(
            {"sample": range(len(u))}, {"h0": logs[0], "unit": logs[1], "added": added}
        )
        self._added, self._last = float(added[-1]), len(u) - 1.0
        self.unsolved = self._unsolved()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Make the profile again if an earlier release pickled it, without a spline."""
        if "_spline" in state:
            vars(self).update(state)
        else:
            DiskProfile.__init__(self, state["disk"], state["chi"], state["keywords"])

    def at(self, a: Array) -> Rows:
        """Return the disk at these radii, as the solver sees it."""
        return torques.solved_disk(self.disk, self.chi, a, self.keywords)

    def unit(self, rows: Rows) -> Array:
        """Return the unit of the solver's rates, Σ a² Ω/h0², for rows of `at`."""
        a = rows["a"]
        omega = angular_velocity(a, self.chi)
        return np.asarray(rows["surface_density"] * omega * (a / rows["h0"]) ** 2)

    def __call__(self, r: float) -> tuple[float, float, float]:
        """Return h0, `unit` and the position of one radius outside the ISCO.

        Past an end of the disk, h0 and the unit are those of that end. The position is
        ln(r - r_isco) in a smooth disk, and grows faster where the disk has a feature. So the rates
        are about equally smooth at all positions.
        """
        u = math.log(r - self.r_isco)
        x = (u - self._first) / self._step
        if not 0 <= x <= self._last:
            x = 0.0 if x < 0 else self._last
        log_h0, log_unit, added = self._spline.at(x)
        return math.exp(log_h0), math.exp(log_unit), u + added

    def radius(self, position: float) -> float:
        """Return the radius that has this position."""
        u = brentq(
            lambda u: self(self.r_isco + math.exp(u))[2] - position,
            max(position - self._added - 1, _LEAST_LOG),
            position + 1,
        )
        return self.r_isco + math.exp(u)

    def statuses(self, rows: Rows) -> list[str]:
        """Return, for rows of `at`, each status that is known without solving, or else "ok"."""
        h0, limits = rows["h0"], PARAMETERS["h0"]
        if self.keywords["background"] == "power_law":
            past = np.any(list(validity.past_limits(rows).values()), axis=0)
            return list(np.where(past, "outside_limits", "ok").tolist())
        causes = [h0 < limits.min, h0 > limits.max]
        return list(np.select(causes, ["too_thin", "too_thick"], "ok").tolist())

    def _added_length(self, logs: Array) -> Array:
        """Return each sample's position less ln(r - r_isco), from ln h0 and ln `unit`."""
        if isinstance(self.disk, NovikovThorneDisk) or logs.shape[1] <= 4:
            return np.zeros(logs.shape[1])
        # A feature of width w has a fourth derivative of about its height over w⁴.
        fourth = np.abs(np.diff(logs, 4)).max(axis=0) / self._step**4
        density = np.pad(fourth / _SMOOTH, 2, mode="edge") ** 0.25
        # The rates have no feature that is narrower than the disk's thickness.
        r = self.samples["a"]
        densest = _PER_SCALE_HEIGHT * (r - self.r_isco) / (r * self.samples["h0"])
        density = np.maximum(np.minimum(density, np.minimum(densest, _DENSEST)), 1)
        density = gaussian_filter1d(maximum_filter1d(density, _SPREAD), _SPREAD / 4, mode="nearest")
        return np.asarray(np.cumsum(density - 1) * self._step)

    def _unsolved(self) -> list[UnsolvedRange]:
        statuses = np.array(["outside_table", *self.statuses(self.samples), "outside_table"])
        radii = [self.r_isco, *self.samples["a"].tolist(), math.inf]
        # Each range reaches from the last valid sample before it to the first one after it.
        changes = np.flatnonzero(np.diff(statuses != "ok", prepend=False, append=False))
        return [
            UnsolvedRange(
                radii[max(first - 1, 0)], radii[min(end, len(radii) - 1)], statuses[end - 1]
            )
            for first, end in changes.reshape(-1, 2)[::-1]
        ]
