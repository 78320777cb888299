"""The radius at which the torque reverses in a Novikov-Thorne disk, for each spin and mdot."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.optimize import brentq

import diskwake
from diskwake._accuracy import flags_of
from diskwake._kinds import kind_of
from diskwake._kinds.three_d import model_error
from diskwake._records import Table
from diskwake.fields import Setting
from diskwake.io.results import Survey, table_of
from diskwake.plot import errors, layout, marks, style
from diskwake.studies.reversal.power_laws import THREE_D

# What each check changes. No boundary is among them, because waves never reach these disks' edge.
CHANGES: Mapping[str, Mapping[str, Setting]] = {
    "tetrad": {"field": "tetrad"},
    "small_b": {"b": 0.3},
    "large_b": {"b": 1.0},
    "isothermal": {"thermodynamics": "locally_isothermal", "gamma": 1.0},
    "gamma_4_3": {"thermodynamics": "adiabatic", "gamma": 4 / 3},
}

_PRECISION = 1e-4  # of a radius, relative
_STEP = 0.01  # relative: over this change of radius we take the slope of the torque

_LOWEST_TORQUE = -4  # towards the ISCO the torque in Γ0 falls without limit
_FLAGGED: dict[str, Any] = {"marker": "o", "ls": "", "mfc": "w", "mew": 0.7, "gid": "flagged"}
_IN_3D: dict[str, Any] = {"ls": "--", "gid": "in_3d"}


def curves(survey: Survey) -> Iterator[tuple[dict[str, float], Table]]:
    """Yield each pair of spin and mdot, with its rows in ascending order of radius."""
    for case, rows in layout.groups(survey, "chi", "mdot"):
        yield case, rows.results[np.argsort(rows["a"])]


def _brackets(rows: Table) -> list[tuple[float, float]]:
    """Return the neighbouring radii between which the torque changes sign, of those ``ok``."""
    rows = rows[rows["status"] == "ok"]
    torque = rows["torque"]
    changes = np.flatnonzero((torque[:-1] * torque[1:] < 0) | (torque[:-1] == 0))
    return [(rows["a"][i], rows["a"][i + 1]) for i in changes]


def _reversal(solve: Callable[[Any], Table], rows: Table) -> float:
    """Return the largest radius among `rows` at which the torque is zero, or NaN."""

    def torque(a: float) -> float:
        row = solve(a)
        if row["status"] != "ok":
            raise ArithmeticError
        return float(row["torque"])

    if not (brackets := _brackets(rows)):
        return np.nan
    try:
        return float(brentq(torque, *brackets[-1], rtol=_PRECISION))
    except ArithmeticError:
        return np.nan


def _in_3d(solve: Callable[[Any], Table], rows: Table) -> dict[str, Any]:
    """Return the radius, how far the errors of the solver and the model move it, and its flags."""
    a = _reversal(solve, rows)
    if np.isnan(a):
        return {"a_in_3d": a, "a_error_in_3d": a, "flags_in_3d": ""}
    inside, there, outside = solve(a * np.array([1 - _STEP, 1, 1 + _STEP]))
    slope = (outside["torque"] - inside["torque"]) / (2 * _STEP * a)
    error = (there["torque_error"] + model_error(there)) / abs(slope)
    return {"a_in_3d": a, "a_error_in_3d": float(error), "flags_in_3d": flags_of(there["flags"])}


def _row(survey: Survey, case: Mapping[str, float], rows: Table) -> dict[str, Any]:
    has_softening = "b" not in kind_of(survey.settings).lacks

    def solver(change: Mapping[str, Any]) -> Callable[[Any], Table]:
        b = rows["b"][0] if has_softening else None
        arguments: dict[str, Any] = {**case, "b": b, **survey.settings, **change}
        return lambda a: diskwake.torque(a, **arguments)

    def radius_with(change: Mapping[str, Setting]) -> float:
        return _reversal(solver(change), solver(change)(rows["a"])) if has_softening else np.nan

    three_d = solver(THREE_D if has_softening else {})
    a = _reversal(solver({}), rows)
    there: Any = {"h0": np.nan, "flags": ""} if np.isnan(a) else solver({})(a)
    return {
        "background": survey.settings["background"],
        **case,
        "a": a,
        "a_over_isco": a / diskwake.isco(case["chi"]),
        "h0": there["h0"],
        "flags": flags_of(there["flags"]),
        "sign_changes": len(_brackets(rows)),
        **{f"a_with_{name}": radius_with(change) for name, change in CHANGES.items()},
        **_in_3d(three_d, three_d(rows["a"]) if has_softening else rows),
    }


def reversal_radii(surveys: Sequence[Survey]) -> Table:
    """Return a row for each survey, spin and mdot.

    It has the outermost radius ``a`` of zero torque, ``h0`` and the ``flags`` there, the number of
    ``sign_changes`` along the survey's radii, and the radius again under each of `CHANGES` and in
    three dimensions with locally isothermal gas. A radius is NaN if the sign does not change among
    the rows that are ``ok``. A survey in three dimensions keeps its gas, and `CHANGES` give NaN.
    """
    rows = [_row(survey, *curve) for survey in surveys for curve in curves(survey)]
    return table_of({name: np.array([row[name] for row in rows]) for name in rows[0]})


def summary(radii: Table) -> Iterator[str]:
    """Yield the lines that diskwake-reversal prints for the table of `reversal_radii`."""
    changes = [name for name in CHANGES if not np.isnan(radii[f"a_with_{name}"]).all()]
    yield "The torque is zero at the radius a, in M. The last columns give a after one change."
    yield (
        f"{'background':10} {'chi':>5} {'mdot':>5} {'a':>6} {'a/isco':>6} {'h0':>7}"
        + "".join(f"{name:>11}" for name in changes)
        + f"{'in 3-D':>15}"
    )
    for row in radii:
        notes = [row["flags"]] if row["flags"] else []
        if row["flags_in_3d"] not in ("", row["flags"]):
            notes.append(f"in 3-D: {row['flags_in_3d']}")
        if row["sign_changes"] != 1:
            notes.append(f"the sign changes {row['sign_changes']} times")
        yield (
            f"{row['background']:10} {row['chi']:5g} {row['mdot']:5g} {row['a']:6.2f} "
            f"{row['a_over_isco']:6.2f} {row['h0']:7.4f}"
            + "".join(f"{row[f'a_with_{name}']:11.2f}" for name in changes)
            + f"{row['a_in_3d']:7.2f} ± {row['a_error_in_3d']:5.3f}"
            + "".join(f"  ({note})" for note in notes)
        )


def _draw_torques(axes: Axes, survey: Survey, colors: dict[float, str]) -> None:
    """Draw the torque against radius, at the survey's mdot that is closest to 1."""
    mdot = min(np.unique(survey["mdot"]), key=lambda it: abs(np.log(it)))
    for case, rows in curves(survey.select(mdot=mdot)):
        color, flagged = colors[case["chi"]], flags_of(rows["flags"]) != ""
        radii = rows["a"] / rows["r_isco"]
        torque = np.where(rows["status"] == "ok", rows["torque"], np.nan)
        axes.plot(radii, torque, color=color)
        errors.draw_bars(axes, radii, torque, rows["torque_error"], color)
        errors.draw_band(axes, radii, torque, kind_of(survey.settings).model_error(rows), color)
        axes.plot(radii[flagged], torque[flagged], color=color, **_FLAGGED)
    style.guide(axes, y=0)
    axes.set(xlabel=style.label("a_over_isco"), ylabel=style.label("torque"))
    axes.set_title(f"{survey.settings['background']},  {style.caption({'mdot': mdot})}")
    style.logarithmic(axes)


def _draw_radii(axes: Axes, radii: Table, colors: dict[float, str]) -> None:
    """Draw the radius of zero torque against mdot, also in three dimensions."""
    for chi in np.unique(radii["chi"]):
        rows = radii[radii["chi"] == chi]
        axes.plot(rows["mdot"], rows["a_over_isco"], marker="o", color=colors[chi])
        flagged = rows[rows["flags"] != ""]
        axes.plot(flagged["mdot"], flagged["a_over_isco"], color=colors[chi], **_FLAGGED)
        in_3d, error = (rows[name] / diskwake.isco(chi) for name in ("a_in_3d", "a_error_in_3d"))
        axes.plot(rows["mdot"], in_3d, color=colors[chi], **_IN_3D)
        errors.draw_band(axes, rows["mdot"], in_3d, error, colors[chi])
    axes.set(xlabel=style.label("mdot"), ylabel=f"{style.label('a_over_isco')} of zero torque")
    axes.set_title(radii["background"][0])
    style.logarithmic(axes)


@style.styled()
def radii_figure(surveys: Sequence[Survey], radii: Table) -> Figure:
    """Draw a row of two panels for each survey. `radii` is their table of `reversal_radii`."""
    spins = np.unique(radii["chi"]).tolist()
    colors = dict(zip(spins, cycle(style.COLORS), strict=False))
    figure, axes = style.panels(len(surveys), 2, (3.9, 2.9), sharex="col", sharey="col")
    ends = np.cumsum([layout.count(survey, "chi", "mdot") for survey in surveys])
    for place, (survey, rows) in enumerate(zip(surveys, np.split(radii, ends[:-1]), strict=True)):
        _draw_torques(axes[2 * place], survey, colors)
        _draw_radii(axes[2 * place + 1], rows, colors)
    for panel in axes:
        panel.tick_params(labelbottom=True)
    axes[0].set_xlim(left=1)
    axes[0].set_ylim(_LOWEST_TORQUE, max(0, *(it.dataLim.y1 for it in axes[::2])) + 0.5)
    keys = [Line2D([], [], color=colors[it], label=style.caption({"chi": it})) for it in spins]
    looks = _FLAGGED | {"label": "flagged"}, _IN_3D | {"label": "three dimensions"}
    handles = [*keys, *marks.in_sight(axes, *(it | {"color": "k"} for it in looks))]
    handles += errors.handles(axes)
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 5))
    return figure
