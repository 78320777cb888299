"""The torque along two disks by each model, and its distance from the one in three dimensions."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import diskwake
from diskwake._kinds import kind_of
from diskwake._kinds.three_d import model_error
from diskwake._records import Array, Table
from diskwake.fields import PARAMETERS
from diskwake.plot import errors, marks, style

PAPER, COVARIANT, ISOTHERMAL, THREE_D = (
    "the paper's model",
    "covariant field",
    "covariant, locally isothermal",
    "three dimensions",
)
MODELS: Mapping[str, Mapping[str, Any]] = {
    PAPER: {},
    COVARIANT: {"field": "covariant"},
    ISOTHERMAL: {"field": "covariant", "thermodynamics": "locally_isothermal"},
    THREE_D: {"dimensions": 3},
}
DISKS: Mapping[str, Mapping[str, Any]] = {
    "alpha disk": {"background": "alpha_disk", "chi": 0, "mdot": 1},
    "power law": {"chi": 0, "h0": 0.05, "p": 0, "q": 0},
}
TABULATED_RADII = (10, 15, 30, 100)
RADII = np.union1d(6 + np.geomspace(1, 294, 72), TABULATED_RADII)

_COLORS = {PAPER: style.COLORS[1], COVARIANT: style.COLORS[2], THREE_D: style.COLORS[0]}
_DASHES = {PAPER: ":", COVARIANT: "--", THREE_D: "-"}
_LOWEST_TORQUE = -1.5  # towards the ISCO the torque of an alpha disk falls without limit

# near_corotation marks most of an alpha disk, so it has a smaller mark than the other flags.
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
    yield line("the error of that model", found[THREE_D], model_error(found[THREE_D].rows))
    yield ""


def _draw(axes: Axes, name: str, curve: Curve) -> None:
    a, flags, torque = curve.rows["a"], curve.rows["flags"], curve.rows["torque"]
    color = _COLORS[name]
    axes.plot(a, torque, color=color, ls=_DASHES[name], label=name)
    ok = curve.rows["status"] == "ok"
    near, unmarked = ok & (flags == "near_corotation"), ok & (flags == "")
    for chosen, look in ((near, _NEAR_COROTATION), (~near & ~unmarked, _OTHER_FLAG)):
        axes.plot(a[chosen], torque[chosen], color=color, **look)
    errors.draw_bars(axes, a, torque, curve.rows["torque_error"], color)
    errors.draw_band(axes, a, torque, kind_of(MODELS[name]).model_error(curve.rows), color)


@style.styled()
def models_figure(found: Mapping[str, Mapping[str, Curve]]) -> Figure:
    """Draw a panel for each disk. `found` holds the `curves` of each of `DISKS`."""
    figure, axes = style.panels(1, len(found), (3.9, 3.4))
    for panel, (title, curves) in zip(axes, found.items(), strict=True):
        for name in _COLORS:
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
    figure.legend(handles=handles + errors.handles(axes), loc="outside lower center", ncols=4)
    return figure
