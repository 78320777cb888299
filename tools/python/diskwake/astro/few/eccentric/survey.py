"""A table of rates that the user gives, and the checks that it suits the disk and the binary."""

import math
from bisect import bisect_right
from typing import Any

import numpy as np

from diskwake.astro import keywords
from diskwake.astro.disks.disk import Disk
from diskwake.astro.few.eccentric import nodes
from diskwake.astro.few.eccentric.profile import DiskProfile, NoRatesError, Rates, flags_of_cell
from diskwake.interpolation import Interpolator, interpolate

_COLUMNS = ("a_rate", "e_rate")
_RADII = {"a", "a_over_isco"}
_LOCAL = ("h0", "p", "q")
_ADOPTED = ("thermodynamics", "gamma", "boundary", "m_min", "m_max")

# How far the disk may differ from a table's only value. PN5 replaces a spin of 0 by 1e-6.
_SAME_SPIN, _SAME_H0, _SAME_SLOPE = 1e-5, 0.01, 0.02
# A table that does not name its disk is compared with the solver at so many radii, to this share.
_SPOT_CHECKS, _SPOT_TOLERANCE = 4, 0.03


def read(rates: Any) -> Interpolator:
    """Return the argument `rates` as an interpolator with the axes and columns that are needed."""
    try:
        table = rates if isinstance(rates, Interpolator) else interpolate(rates, _COLUMNS)
    except ValueError as error:
        raise ValueError(f"rates must be a grid of eccentric orbits, but {error}") from error
    if "e" not in table.axes or not _RADII & table.axes.keys():
        raise ValueError(f"rates varies {', '.join(table.axes)}: give a grid over both a and e")
    if not set(_COLUMNS) <= set(table.columns):
        raise ValueError("rates lacks a_rate or e_rate: give diskwake.interpolate both columns")
    if unknown := table.axes.keys() - {*_RADII, *_LOCAL, "e", "chi", "mdot", "b"}:
        raise ValueError(f"rates varies {', '.join(unknown)}: use the solver's parameters as axes")
    return table


def adopted_settings(table: Interpolator, disk: Disk, settings: dict[str, Any]) -> dict[str, Any]:
    """Return the user's settings, completed by the table's. Refuse a contradiction."""
    stored, inputs = table.settings or {}, {**table.axes, **table.fixed}
    own = {name: stored[name] for name in _ADOPTED if name in stored}
    if table.has_matched_softening:
        own["b"] = "matched"
    elif "b" in table.fixed:
        own["b"] = table.fixed["b"]
    elif "b" in table.axes and keywords.softening(settings) is None:
        raise ValueError("rates varies b: give one of its values, or run a survey with b: matched")
    if "p" in inputs:
        own["background"] = "local"
    for name in own.keys() & settings.keys() - {"background"}:
        given = settings[name]
        if own[name] != (given.lower() if isinstance(given, str) else given):
            raise ValueError(f"rates has {name} = {own[name]}, not {given}: leave {name} out")
    if float(settings.get("tolerance", 1)) < float(stored.get("tolerance", 0)):
        raise ValueError(
            f"rates has tolerance = {stored['tolerance']}, not {settings['tolerance']}: leave "
            "tolerance out, or run the survey with it"
        )
    if stored.get("gravity") == "newtonian":
        raise ValueError("rates has Newtonian gravity: run the survey with gravity: kerr")

    wanted = keywords.for_solver(disk, keywords.spin_of(disk), own | settings)["background"]
    if (found := stored.get("background", wanted)) != wanted:
        raise ValueError(
            f"rates has background: {found}, but this disk needs {wanted}: pass the survey's disk, "
            "or leave rates out to build a table"
        )
    return own | settings


class SurveyRates:
    """The user's table at one spin."""

    def __init__(self, profile: DiskProfile, table: Interpolator) -> None:
        self.profile, self._table = profile, table
        (self._radius,) = _RADII & table.axes.keys()
        self._length = profile.r_isco if self._radius == "a_over_isco" else 1.0
        self._radii = (table.axes[self._radius] * self._length).tolist()
        self._eccentricities = table.axes["e"].tolist()
        self._a_column, self._e_column = map(table.columns.index, _COLUMNS)
        self._local = [name for name in _LOCAL if name in table.axes]
        self._cells: dict[tuple[int, ...], frozenset[str] | NoRatesError] = {}

        values = {
            "chi": profile.chi,
            "mdot": profile.keywords.get("mdot"),
            "b": keywords.softening(profile.keywords),
        }
        self._point = dict.fromkeys(table.axes, math.nan)
        for name, value in values.items():
            self._take(name, value)
        if table.settings is None or table.settings["background"] == "table":
            self._compare_with_solver()

    def rates(self, a: float, e: float, goal: float) -> Rates:
        """Return the rates of an orbit. The `goal` of a `RateGrid` is not needed."""
        if not (self._radii[0] <= a <= self._radii[-1] and e <= self._eccentricities[-1]):
            raise self._outside(inward=a < self._radii[0])
        point = self._locate(a, e)
        place: tuple[int, ...] = bisect_right(self._radii, a), bisect_right(self._eccentricities, e)
        for name in self._local:
            place += (int(self._table.axes[name].searchsorted(point[name])),)
        if (flags := self._cells.get(place)) is None:
            flags = self._cells[place] = self._judge(a, point)
        if isinstance(flags, NoRatesError):
            raise flags.with_traceback(None)
        values, unit = self._table.scalar(*point.values()), self.profile(a)[1]
        return values[self._a_column] * unit, values[self._e_column] * unit, flags

    def _take(self, name: str, value: float | None) -> None:
        """Fix a parameter that is the same along a trajectory. Refuse one that the table lacks."""
        held = self._table.axes.get(name, [self._table.fixed.get(name)])
        if (low := held[0]) is None or (high := held[-1]) is None:
            return
        slack = _SAME_SPIN if name == "chi" else 1e-6 * low
        if value is None or not low - slack <= value <= high + slack:
            has = f"{name} = {low:.10g}" if low == high else f"{name} from {low:g} to {high:g}"
            needs = "none" if value is None else f"{name} = {value:.10g}"
            hint = " (the spin times x0)" if name == "chi" else ""
            raise ValueError(
                f"rates has {has}, but this inspiral has {needs}{hint}: run a survey that "
                "includes it, or leave rates out to build a table"
            )
        if name in self._point:
            self._point[name] = float(min(max(value, low), high))

    def _locate(self, a: float, e: float) -> dict[str, float]:
        """Return the value of each axis for an orbit."""
        point = self._point.copy()
        point[self._radius], point["e"] = a / self._length, e
        for name in self._local:
            samples = self.profile.samples
            slope = name != "h0"
            point[name] = float(
                np.interp(a, samples["a"], samples[name]) if slope else self.profile(a)[0]
            )
        return point

    def _judge(self, a: float, point: dict[str, float]) -> frozenset[str] | NoRatesError:
        """Return the flags of the cell that holds a point, or why it has no rates."""
        table = self._table
        statuses = set(table.statuses(outside="nan", **point).split(","))
        if "outside_grid" in statuses:
            return self._outside(inward=point["e"] >= self._eccentricities[0])
        values, errors = table(outside="nan", **point), table.error(outside="nan", **point)
        if math.isnan(values.a_rate + values.e_rate):
            causes = ", ".join(sorted(statuses - {"ok", "not_converged"})) or "NaN or too_uncertain"
            reason = f"rates has rows without a torque ({causes}) next to the orbit"
            return NoRatesError("outside_grid", reason, inward=True)
        self._check_power_law(a)
        rates, misses = (np.array([it.a_rate, it.e_rate]) for it in (values, errors))
        flags = statuses | set(table.flags(outside="nan", **point).split(","))
        return flags_of_cell(flags, point["e"], rates, misses)

    def _outside(self, *, inward: bool) -> NoRatesError:
        axes = self._table.axes.items()
        ranges = ", ".join(f"{name} from {nodes[0]:g} to {nodes[-1]:g}" for name, nodes in axes)
        return NoRatesError("outside_grid", f"rates has only {ranges}", inward)

    def _check_power_law(self, a: float) -> None:
        """Refuse a table whose only h0, p or q is not that of the disk at `a`."""
        for name in self._table.fixed.keys() & _LOCAL:
            held, found = self._table.fixed[name], self.profile.at(np.array([a]))[name][0]
            if not abs(found - held) <= (_SAME_H0 * held if name == "h0" else _SAME_SLOPE):
                raise ValueError(
                    f"rates has {name} = {held:g}, but the disk has {name} = {found:.4g} at "
                    f"a = {a:.4g} M: run the survey with this disk, or leave rates out"
                )

    def _compare_with_solver(self) -> None:
        """Refuse a table that differs from the solver at a few of its cheapest nodes."""
        e = next(it for it in self._eccentricities if it > 0)
        for index in np.unique(np.linspace(0, len(self._radii) - 1, _SPOT_CHECKS).round()):
            a = self._radii[int(index)]
            node = nodes.solve(self.profile, a, e)
            if node.status != "ok" or node.flags:
                continue
            point, unit = self._locate(a, e), self.profile(a)[1]
            values = self._table(outside="nan", **point)
            errors = self._table.error(outside="nan", **point)
            for name, solved in zip(_COLUMNS, np.array(node[:2]) / unit, strict=True):
                allowed = _SPOT_TOLERANCE * max(abs(solved), 1) + errors[name]
                if abs(values[name] - solved) > allowed:
                    raise ValueError(
                        f"rates is for another disk or other settings: at a = {a:.5g} M and "
                        f"e = {e:g} it has {name} = {values[name]:.4g}, but this disk has "
                        f"{solved:.4g}. Pass the table's disk and settings, or leave rates out"
                    )
