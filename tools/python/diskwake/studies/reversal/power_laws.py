"""The reversed power laws of a survey, each solved with one choice changed: counts and a map."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import AsinhNorm
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

import diskwake
from diskwake._accuracy import flags_of
from diskwake._kinds.three_d import model_error
from diskwake._records import Array, Table
from diskwake.fields import Setting
from diskwake.io.results import Survey, table_of
from diskwake.plot import layout, marks, style
from diskwake.plot.surveys import cell_edges

# What each check changes: a setting or a parameter.
CHANGES: Mapping[str, Mapping[str, Setting]] = {
    "tetrad": {"field": "tetrad"},
    "paper": {"boundary": "paper"},
    "small_b": {"b": 0.3},
    "large_b": {"b": 1.0},
    "covariant": {"field": "covariant"},
    "open": {"boundary": "open"},
}

# The change to three dimensions. It has no softening, and these settings replace the survey's.
THREE_D: Mapping[str, Any] = {
    "dimensions": 3,
    "b": None,
    "field": "covariant",
    "thermodynamics": "locally_isothermal",
    "gamma": 1.0,
    "method": "spectral",
    "boundary": "radiative",
    "tolerance": 1e-2,
}

_INPUTS = ("a", "chi", "h0", "p", "q", "b")

_DOT: dict[str, Any] = {"marker": "o", "ls": "", "mfc": "w", "mec": "k", "mew": 0.4}
_DOT |= {"gid": "survives", "label": "negative under every change in two dimensions"}
_SQUARE = _DOT | {"marker": "s", "mfc": "#F0E442"}
_SQUARE |= {"gid": "in_3d", "label": "negative in three dimensions"}
_TICKS = (-3, -1, -0.3, 0, 0.3, 1, 3)


def is_left_out(rows: Survey | Table) -> NDArray[np.bool_]:
    """Return which rows are not ``ok``, or have a flag other than ``inner_boundary``.

    That flag says that the open boundary gives another torque. `CHANGES` tests if its sign differs.
    """
    return np.asarray((rows["status"] != "ok") | ~np.isin(rows["flags"], ["", "inner_boundary"]))


def is_negative(rows: Survey | Table) -> NDArray[np.bool_]:
    """Return which rows are ``ok``, and negative by more than their error."""
    return np.asarray((rows["status"] == "ok") & (rows["torque"] < -rows["torque_error"]))


def is_reversed(rows: Survey | Table) -> NDArray[np.bool_]:
    """Return which rows are negative, and not left out."""
    return is_negative(rows) & ~is_left_out(rows)


def sign_in_3d(rows: Table) -> Array:
    """Return the sign of each three-dimensional torque, as -1 or 1.

    It is 0 if the errors of the solver and the model could change it, and NaN if the row is not
    ``ok`` or has the flag ``near_isco``.
    """
    certain = np.abs(rows["torque"]) > rows["torque_error"] + model_error(rows)
    trusted = (rows["status"] == "ok") & np.isin(flags_of(rows["flags"]), ["", "near_corotation"])
    return np.where(trusted, np.where(certain, np.sign(rows["torque"]), 0), np.nan)


def _solve_changed(rows: Survey, change: Mapping[str, Setting]) -> Table:
    arguments: dict[str, Any] = {**{it: rows[it] for it in _INPUTS}, **rows.settings, **change}
    return diskwake.torque(**arguments, workers=-1, progress=False)


@dataclass(frozen=True)
class Reversals:
    """A survey, its reversed rows, and those again under each of `CHANGES` and `THREE_D`."""

    survey: Survey
    rows: Survey
    changed: Mapping[str, Table]
    three_d: Table

    @classmethod
    def check(cls, survey: Survey) -> "Reversals":
        """Find the reversals of `survey` and check them, on all cores."""
        rows = survey.subset(is_reversed(survey))
        changed = {name: _solve_changed(rows, it) for name, it in CHANGES.items()}
        return cls(survey, rows, changed, _solve_changed(rows, THREE_D))

    @property
    def survives(self) -> NDArray[np.bool_]:
        """Which of `rows` are negative under each of `CHANGES`."""
        return np.asarray(np.all([is_negative(it) for it in self.changed.values()], axis=0))

    def table(self) -> Table:
        """Return `rows` with the torque under each change, or NaN if that is not ``ok``."""
        results = ("torque", "torque_lindblad", "torque_error")
        names = ("index", "a_over_isco", *_INPUTS, *results)
        columns = {name: self.rows[name] for name in names}
        for name, rows in self.changed.items():
            ok = rows["status"] == "ok"
            columns[f"torque_with_{name}"] = np.where(ok, rows["torque"], np.nan)
            if name == "large_b":  # its place in release 1.0.0; later columns go last
                columns["survives"] = self.survives.astype(int)
        ok = self.three_d["status"] == "ok"
        columns["torque_in_3d"] = np.where(ok, self.three_d["torque"], np.nan)
        columns["sign_in_3d"] = sign_in_3d(self.three_d)
        return table_of(columns)


def _span(values: Array) -> str:
    return f"{values.min():g} to {values.max():g}" if values.size else ""


def _by_change(found: Reversals, chosen: NDArray[np.bool_]) -> Iterator[str]:
    """Count how the chosen reversals end under each change of the model."""
    yield f"\n{'change':16} {'negative':>9} {'not':>9} {'not ok':>9}"
    for name, changed in found.changed.items():
        rows = changed[chosen]
        change = ", ".join(f"{key}: {value}" for key, value in CHANGES[name].items())
        negative, failed = is_negative(rows).sum(), (rows["status"] != "ok").sum()
        yield f"{change:16} {negative:9} {len(rows) - negative - failed:9} {failed:9}"
    yield f"{'all of them':16} {found.survives[chosen].sum():9}"

    signs = sign_in_3d(found.three_d[chosen])
    yield f"\nIn three dimensions {(signs < 0).sum()} are negative, {(signs > 0).sum()} positive."
    yield f"{(signs == 0).sum()} are zero within the errors."
    yield f"{np.isnan(signs).sum()} are near_isco or not ok."


def _by_parameter(survey: Survey, survivors: Survey, name: str) -> Iterator[str]:
    yield f"\n{name:>8} {'trusted':>9} {'reversed':>9} {'survive':>9}  at a_over_isco"
    for case, part in layout.groups(survey, name):
        radii = survivors["a_over_isco"][survivors[name] == case[name]]
        trusted, negative = (~is_left_out(part)).sum(), is_reversed(part).sum()
        yield f"{case[name]:8g} {trusted:9} {negative:9} {radii.size:9}  {_span(radii)}".rstrip()


def _extents(found: Reversals, chosen: NDArray[np.bool_]) -> Iterator[str]:
    """Give, for each p, the ranges of radius and thickness of the chosen reversals."""
    rows, ranges = found.rows, f"{'a_over_isco':>15} {'h0':>16}"
    in_3d = sign_in_3d(found.three_d) < 0
    yield f"\n{'p':>4} {'reversed':>9} {ranges} {'survive':>9} {ranges} {'in 3-D':>9} {ranges}"
    for p in np.unique(rows["p"][chosen]):
        here = chosen & (rows["p"] == p)
        cells = [
            f"{it.sum():9} {_span(rows['a_over_isco'][it]):>15} {_span(rows['h0'][it]):>16}"
            for it in (here, here & found.survives, here & in_3d)
        ]
        yield f"{p:4g} {' '.join(cells)}".rstrip()


def summary(found: Reversals) -> Iterator[str]:
    """Yield the lines: first for all reversals, and then for each sign of the Lindblad torque."""
    left_out = is_left_out(found.survey).sum()
    yield f"{len(found.survey)} disks, {left_out} left out, {len(found.rows)} reversed"
    flagged = (found.rows["flags"] != "").sum()
    yield f"{flagged} of the reversed disks have the flag inner_boundary"
    yield from _by_change(found, np.ones(len(found.rows), bool))
    survivors = found.rows.subset(found.survives)
    for name in ("chi", "h0", "p", "q"):
        yield from _by_parameter(found.survey, survivors, name)
    if len(survivors):
        heights = np.median((1 - 1 / survivors["a_over_isco"]) / survivors["h0"])
        yield f"\nHalf of the survivors are within {heights:.2g} scale heights of the ISCO."

    negative = found.rows["torque_lindblad"] < 0
    for sign, chosen in (("negative", negative), ("positive", ~negative)):
        if chosen.any():
            yield f"\n{chosen.sum()} of the reversed disks have a {sign} Lindblad torque:"
            yield from _extents(found, chosen)
            yield from _by_change(found, chosen)


def _draw_panel(axes: Axes, rows: Survey, scale: ScalarMappable) -> None:
    gap, h0 = rows["a_over_isco"] - 1, rows["h0"]
    (gaps, column), (heights, row) = (np.unique(it, return_inverse=True) for it in (gap, h0))
    cells = np.full((len(heights), len(gaps)), np.nan)
    cells[row, column] = np.where(is_left_out(rows), np.nan, rows["torque"])
    edges = cell_edges(gaps, True), cell_edges(heights, True)
    axes.pcolormesh(*edges, cells, cmap=scale.cmap, rasterized=True).set_norm(scale.norm)
    axes.set_facecolor(style.NO_VALUE)


def _mark(axes: Axes, rows: Survey, marked: ArrayLike, **look: Any) -> None:
    chosen = np.isin(rows["index"], marked)
    axes.plot(rows["a_over_isco"][chosen] - 1, rows["h0"][chosen], **look)


@style.styled()
def reversal_map(survey: Survey, survivors: ArrayLike, in_3d: ArrayLike = ()) -> Figure:
    """Map the torque over a/r_isco and h0, with a panel for each p and q.

    `survey` has one spin and one b. `survivors` and `in_3d` hold the ``index`` of rows to mark.
    """
    shape = layout.count(survey, "q"), layout.count(survey, "p")
    size = 1.55 + 1.2 / shape[1], 1.35 + 0.9 / shape[0]
    figure, axes = style.panels(*shape, size, sharex=True, sharey=True)
    scale = ScalarMappable(AsinhNorm(0.2, _TICKS[0], _TICKS[-1]), "RdBu")
    for panel, (case, rows) in zip(axes, layout.groups(survey, "q", "p"), strict=True):
        _draw_panel(panel, rows, scale)
        _mark(panel, rows, survivors, markersize=2.8, **_DOT)
        _mark(panel, rows, in_3d, markersize=2.8, **_SQUARE)
        panel.set_title(style.caption({"p": case["p"], "q": case["q"]}), pad=3)
        panel.set(xlabel=r"$a/r_\mathrm{isco} - 1$", ylabel=style.label("h0"))
        panel.label_outer()
    for which in "xy":
        style.logarithmic(axes[0], which)
    figure.colorbar(
        scale, ax=axes, label=style.label("torque"), ticks=_TICKS, format="$%g$", extend="both",
        aspect=40, pad=0.015,
    ).minorticks_off()  # fmt: skip
    handles = marks.in_sight(axes, _DOT, _SQUARE)
    if is_left_out(survey).any():
        handles += marks.notes(["left out: near_isco, far_field, or not ok"], grey=True)
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=3 if shape[1] > 3 else 1)
    figure.suptitle(layout.title(survey))
    return figure
