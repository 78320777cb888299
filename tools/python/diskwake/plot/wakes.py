"""Plots of one disk's wake: the spiral, and the radial profiles."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import AsinhNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from scipy.interpolate import interpn

from diskwake._records import Array
from diskwake.io.results import Wake
from diskwake.plot import layout, marks, style

ENTHALPY = r"$\delta U\ \ [c^2\,\mu/M]$"
DENSITY = r"$\mathrm{d}T/\mathrm{d}r$"
GRADIENT = r"$\mathrm{d}F_J/\mathrm{d}r$"
RADIUS = r"$r\ \ [M]$"

_PIXELS = 1500


def _title(wake: Wake) -> str:
    text = layout.describe(wake.disk, layout.model(wake.survey))
    return "\n".join(filter(None, [text, layout.doubt(wake.result)]))


def _total(wake: Wake) -> str:
    """Return the net torque and its error. The solver estimates none for the profiles."""
    torque, error = wake.result["torque"], wake.result["torque_error"]
    return rf"$T = {style.number(torque)} \pm {style.number(error, 1)}\ \Gamma_0$"


def _map(wake: Wake) -> tuple[Array, ...]:
    if wake.map is None:
        raise ValueError("this wake has no map: run diskwake wake without --no-map")
    return wake.map["r"], wake.map["phi"], wake.map["enthalpy"]


def enthalpy_scale(*wakes: Wake) -> Normalize:
    """Return a colour scale set by the peak at the secondary. Far arms can be much stronger."""
    peak = 0.0
    for wake in wakes:
        r, _, enthalpy = _map(wake)
        peak = max(peak, 1.5 * np.abs(enthalpy[np.abs(r - wake.disk["a"]).argmin()]).max())
    return AsinhNorm(peak / 15, -peak, peak)


def _pixels(wake: Wake, half: float) -> Array:
    """Return the enthalpy on a square grid from -`half` to `half`, and NaN off the map."""
    r, phi, enthalpy = _map(wake)
    grid = r, np.append(phi, phi[0] + 2 * np.pi)
    closed = np.pad(enthalpy, ((0, 0), (0, 1)), "wrap")
    x, y = np.meshgrid(*2 * [half * ((2 * np.arange(_PIXELS) + 1) / _PIXELS - 1)])
    return np.asarray(interpn(grid, closed, (np.hypot(x, y), np.arctan2(y, x)), bounds_error=False))


def draw_spiral(axes: Axes, wake: Wake, scale: Normalize) -> AxesImage:
    """Draw the enthalpy in the largest square that the map fills, and the disk's inner edge."""
    outer = _map(wake)[0][-1]
    half = min(outer, max(outer / np.sqrt(2), 1.2 * wake.disk["a"]))
    extent = (-half, half, -half, half)
    image = axes.imshow(_pixels(wake, half), "RdBu_r", scale, origin="lower", extent=extent)
    edge = float(wake.result["r_isco"])
    axes.add_patch(Circle((0, 0), edge, fill=False, color="k", linestyle="-.", linewidth=0.6))
    if wake.survey.settings["gravity"] == "kerr":
        axes.add_patch(Circle((0, 0), 1 + np.sqrt(1 - wake.disk["chi"] ** 2), color="k", lw=0))
    return image


def enthalpy_bar(figure: Figure, image: AxesImage, axes: list[Axes]) -> None:
    """Add the colour bar of `draw_spiral` beside `axes`."""
    peak = image.get_clim()[1]
    steps = 10 ** np.floor(np.log10(peak)) * np.array([0.1, 0.3, 1, 3])
    steps = steps[(steps > peak / 20) & (steps <= peak)]
    figure.colorbar(
        image, ax=axes, label=ENTHALPY, ticks=[*-steps, 0, *steps], format="$%g$", extend="both",
        aspect=30, pad=0.02,
    ).minorticks_off()  # fmt: skip


@style.styled()
def spiral(wake: Wake) -> Figure:
    """Plot the enthalpy perturbation in the plane of the disk. The gas moves anticlockwise."""
    if not isinstance(wake, Wake):
        raise ValueError("a spiral shows one wake: draw each, or overlay their profiles")
    figure, (axes,) = style.panels(size=(5.8, 5.0))
    enthalpy_bar(figure, draw_spiral(axes, wake, enthalpy_scale(wake)), [axes])
    axes.set(xlabel=r"$x\ \ [M]$", ylabel=r"$y\ \ [M]$", title=_title(wake))
    return figure


def _draw_pairs(
    axes: Axes, wakes: Sequence[Wake], labels: dict[str, str], place: Any = "best"
) -> None:
    """Draw two profiles, the second dashed. The colours tell them apart, or else the wakes."""
    handles = []
    for number, (name, label) in enumerate(labels.items()):
        look: dict[str, Any] = {"linestyle": ("-", "--")[number], "label": label}
        colors = style.COLORS if len(wakes) > 1 else style.COLORS[number:]
        for wake, color in zip(wakes, colors, strict=False):
            axes.plot(wake.profiles["r"], wake.profiles[name], color=color, **look)
        handles.append(Line2D([], [], color="k" if len(wakes) > 1 else colors[0], **look))
    style.guide(axes, y=0)
    axes.legend(handles=handles, loc=place)


def draw_balance(axes: Axes, *wakes: Wake) -> None:
    """Draw dT/dr and dF_J/dr. The range leaves out their spikes at corotation."""
    _draw_pairs(axes, wakes, {"torque_density": DENSITY, "flux_gradient": GRADIENT}, "upper left")
    top = 0.0
    for wake in wakes:
        rows, disk = wake.profiles, wake.result
        away = np.abs(rows["r"] - disk["r_corotation"]) > 0.2 * disk["h0"] * disk["a"]
        top = max(top, 1.15 * np.abs(rows["torque_density"][away]).max(initial=0))
    if top:
        axes.set_ylim(-top, top)
    axes.set_ylabel(r"torque density  $[\Gamma_0/M]$")


@style.styled()
def profiles(wake: Wake | Sequence[Wake] | Mapping[str, Wake], width: float = 12) -> Figure:
    """Plot the torque and the flux against radius, within `width` scale heights of the orbit.

    A list of wakes, or a dictionary of them by name, is overlaid.
    """
    wakes, names = layout.unpack(wake)
    figure, (density, total) = style.panels(2, 1, (5.8, 2.4), sharex=True)
    draw_balance(density, *wakes)
    _draw_pairs(total, wakes, {"torque_cumulative": "torque inside $r$", "flux": "flux $F_J$"})
    ends = [
        np.clip(it.disk["a"] * (1 + side * width * it.result["h0"]), *it.profiles["r"][[0, -1]])
        for it in wakes
        for side in (-1, 1)
    ]
    if min(ends) < max(ends):
        total.set_xlim(min(ends), max(ends))
    total.set(xlabel=RADIUS, ylabel=r"torque and flux  $[\Gamma_0]$")
    surveys = [it.survey for it in wakes]
    figure.suptitle(layout.title(surveys))
    line: Any = "-" if len(wakes) > 1 else ""
    handles = []
    for it, label, color in zip(wakes, layout.labels(surveys, names), style.COLORS, strict=False):
        text = ":  ".join(filter(None, [label, f"{_total(it)}  {layout.doubt(it.result)}".strip()]))
        handles.append(Line2D([], [], color=color, linestyle=line, label=text))
    marks.legend_below(figure, handles)
    return figure
