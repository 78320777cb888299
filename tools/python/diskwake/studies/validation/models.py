"""The torque along two disks by each model, and against the cooling time."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import diskwake
from diskwake._accuracy import flags_of
from diskwake._kinds import kind_of
from diskwake._kinds.three_d import model_error
from diskwake._records import Array, Table
from diskwake.fields import PARAMETERS
from diskwake.plot import errors, marks, style

PAPER = "the paper's model"
COVARIANT = "2-D, adiabatic, gamma = 1"
ADIABATIC = "2-D, adiabatic, gamma = 4/3"
ISOTHERMAL = "2-D, locally isothermal"
THREE_D = "3-D, locally isothermal"
POLYTROPE = "3-D, adiabatic, gamma = 4/3"

_RADIATION: Mapping[str, Any] = {"field": "covariant", "gamma": 4 / 3}
MODELS: Mapping[str, Mapping[str, Any]] = {
    POLYTROPE: {**_RADIATION, "dimensions": 3, "thermodynamics": "adiabatic"},
    THREE_D: {"dimensions": 3},
    ADIABATIC: _RADIATION,
    # The first two are about the cooling times of alpha disks with alpha = 0.01 and 0.1.
    **{f"2-D, beta_cool = {it}": {**_RADIATION, "beta_cool": it} for it in (140, 14, 1)},
    ISOTHERMAL: {"field": "covariant", "thermodynamics": "locally_isothermal"},
    COVARIANT: {"field": "covariant"},
    PAPER: {},
}
DISKS: Mapping[str, Mapping[str, Any]] = {
    "alpha disk": {"background": "alpha_disk", "chi": 0, "mdot": 1},
    "power law": {"chi": 0, "h0": 0.05, "p": 0, "q": 0},
}
TABULATED_RADII = (10, 15, 30, 100)
RADII = np.union1d(6 + np.geomspace(1, 294, 72), TABULATED_RADII)
COOLING_TIMES = np.geomspace(1e-2, 1e3, 41)

# The models that are drawn. The colour shows the gas, and the dashes show the dimensions.
_LOOKS = {
    POLYTROPE: (style.COLORS[0], "-"),
    THREE_D: (style.COLORS[1], "-"),
    ADIABATIC: (style.COLORS[0], "--"),
    ISOTHERMAL: (style.COLORS[1], "--"),
    PAPER: ("0.4", ":"),
}
_LOWEST_TORQUE = -1.5  # towards the ISCO the torque of an alpha disk falls without limit

# A row with near_corotation can be used, so it has a smaller mark than the other flags.
_NEAR_COROTATION: dict[str, Any] = {"marker": ".", "ls": "", "ms": 4.5, "gid": "near"}
_OTHER_FLAG: dict[str, Any] = {"marker": "o", "ls": "", "mfc": "w", "mew": 0.7, "gid": "other"}


@dataclass(frozen=True)
class Curve:
    """The rows of one model along one disk, and the CPU time per row."""

    rows: Table
    seconds: float


def _local_power_laws(a: Array, disk: Mapping[str, Any]) -> dict[str, Any]:
    """Return the power laws with the disk's local slopes, where a power law may have them."""
    local = diskwake.local_disk(a, **disk)
    for name in ("p", "q"):
        field = PARAMETERS[name]
        local = local[(field.min <= local[name]) & (local[name] <= field.max)]
    return {name: local[name] for name in ("a", "chi", "h0", "p", "q")}


def curves(disk: Mapping[str, Any]) -> dict[str, Curve]:
    """Return the curve of each model. The paper's model knows only the local slopes."""
    found = {}
    for name, settings in MODELS.items():
        parameters = _local_power_laws(RADII, disk) if name == PAPER else {"a": RADII, **disk}
        start = time.process_time()
        rows = diskwake.torque(**parameters, **settings)
        found[name] = Curve(rows, (time.process_time() - start) / len(rows))
    return found


def table(title: str, found: Mapping[str, Curve]) -> Iterator[str]:
    """Yield the lines of a table: the torque of each model at `TABULATED_RADII`, and its cost."""

    def line(name: str, curve: Curve, values: Array) -> str:
        at = dict(zip(curve.rows["a"], values, strict=True))
        return f"{name:30}" + "".join(f"{at.get(a, np.nan):9.2f}" for a in TABULATED_RADII)

    yield f"{title:30}" + "".join(f"{f'a = {a}':>9}" for a in TABULATED_RADII) + "  ms per disk"
    for name, curve in found.items():
        yield line(name, curve, curve.rows["torque"]) + f"{1000 * curve.seconds:13.1f}"
    for name, gas in (POLYTROPE, "adiabatic"), (THREE_D, "isothermal"):
        yield line(f"error of 3-D {gas}", found[name], model_error(found[name].rows))
    yield ""


def _draw(axes: Axes, name: str, curve: Curve) -> None:
    a, flags, torque = curve.rows["a"], flags_of(curve.rows["flags"]), curve.rows["torque"]
    color, dashes = _LOOKS[name]
    axes.plot(a, torque, color=color, ls=dashes, label=name)
    ok = curve.rows["status"] == "ok"
    near, unmarked = ok & (flags == "near_corotation"), ok & (flags == "")
    for chosen, look in ((near, _NEAR_COROTATION), (~near & ~unmarked, _OTHER_FLAG)):
        axes.plot(a[chosen], torque[chosen], color=color, **look)
    errors.draw_bars(axes, a, torque, curve.rows["torque_error"], color)
    errors.draw_band(axes, a, torque, kind_of(MODELS[name]).model_error(curve.rows), color)


def _draw_cooling(axes: Axes) -> None:
    """Draw the torque in the alpha disk against the cooling time, at each tabulated radius."""
    for a, color in zip(TABULATED_RADII, style.COLORS[2:], strict=False):
        rows = diskwake.torque(a, beta_cool=COOLING_TIMES, **DISKS["alpha disk"], **_RADIATION)
        axes.plot(
            COOLING_TIMES, rows["torque"], color=color, ls="--", label=style.caption({"a": a})
        )
    style.guide(axes, y=0)
    axes.set(xlabel=style.label("beta_cool"), ylabel=style.label("torque"))
    axes.set_title(r"alpha disk,  2-D,  $\gamma = 4/3$")
    axes.legend(loc="center left", bbox_to_anchor=(0, 0.46))
    style.logarithmic(axes)


@style.styled()
def models_figure(found: Mapping[str, Mapping[str, Curve]]) -> Figure:
    """Draw a panel for each disk, whose `curves` are in `found`, and one for the cooling time."""
    figure, (*axes, last) = style.panels(1, len(found) + 1, (3.2, 3.6))
    _draw_cooling(last)
    for panel, (title, curves) in zip(axes, found.items(), strict=True):
        for name in _LOOKS:
            _draw(panel, name, curves[name])
        style.guide(panel, y=0)
        parameters = {name: it for name, it in DISKS[title].items() if name != "background"}
        panel.set_title(f"{title},  {style.caption(parameters)}")
        panel.set(xlabel=style.label("a"), ylabel=style.label("torque"))
        if panel.get_ylim()[0] < _LOWEST_TORQUE:
            panel.set_ylim(_LOWEST_TORQUE, panel.dataLim.y1 + 0.2)
        style.logarithmic(panel)
    handles = axes[0].get_legend_handles_labels()[0]
    handles += marks.in_sight(
        axes,
        _NEAR_COROTATION | {"color": "k", "label": "near_corotation"},
        _OTHER_FLAG | {"color": "k", "label": "another flag, or not ok"},
    )
    figure.legend(handles=handles + errors.handles(axes), loc="outside lower center", ncols=5)
    return figure
