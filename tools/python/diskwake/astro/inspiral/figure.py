"""The plot of a dephasing."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from diskwake.astro import validity
from diskwake.astro.inspiral.tracks import Tracks
from diskwake.plot import errors, marks, scales, style
from diskwake.plot.style import number

# In these rows the torque can be far larger than elsewhere.
_ERRATIC = ("near_isco", "far_field", "not_converged")

# The dephasing grows as the square of the time, and much faster before a plunge. Its axis is
# linear up to the value that it has after this share of the time, and logarithmic beyond.
_LINEAR_TIME = 0.1


@style.styled()
def draw(result: Tracks, path: str | Path | None) -> Figure:
    """Draw three panels against time, and below them a bar for each flag that was met."""
    flagged = _flagged(result)
    heights = [1.9, 1.2, 1.2] + ([0.2 * len(flagged)] if flagged else [])
    size = (5.2, (sum(heights) + 1.1) / len(heights))
    figure, axes = style.panels(len(heights), size=size, sharex=True, height_ratios=heights)
    phase, torque, radius = axes[:3]
    phase.set_title(_title(result))
    _draw_phase(phase, result)
    erratic = [flagged[name] for name in _ERRATIC if name in flagged]
    _draw_torque(torque, result, np.any([np.zeros(len(result.time), bool), *erratic], axis=0))
    radius.plot(result.time, result.a, label="in the disk")
    radius.plot(result.time, result.a_vacuum, "k:", label="in vacuum")
    radius.set_ylabel(style.label("a"))
    radius.legend()
    for row, marked in enumerate(flagged.values()):
        axes[-1].plot(result.time, np.where(marked, row, np.nan), "s-", color="C1", linewidth=4)
    if flagged:
        axes[-1].set_yticks(range(len(flagged)), list(flagged))
        axes[-1].set_ylim(len(flagged) - 0.5, -0.5)
    axes[-1].set_xlabel("time  [years]")
    figure.align_ylabels(axes[:3])
    if path is not None:
        style.save(figure, path, dpi=150)
    return figure


def _title(result: Tracks) -> str:
    binary = result.binary
    masses = (
        rf"$M = {number(binary.primary)}\,M_\odot$,  $\mu = {number(binary.secondary)}\,M_\odot$,  "
        rf"$\chi = {binary.chi:g}$"
    )
    words = [result.disk_description, result.model_description]
    return "\n".join([masses, *(line for text in words for line in textwrap.wrap(text, 64))])


def _draw_phase(axes: Axes, result: Tracks) -> None:
    """Draw the dephasing. Only its last value has an error estimate."""
    total = rf"$\Delta\Phi = {number(result.total)} \pm {number(result.error, 1)}$ rad"
    (line,) = axes.plot(result.time, result.phase, label=total)
    errors.draw_bars(axes, result.time[-1:], result.phase[-1:], result.error, line.get_color())
    sizes = np.abs(result.phase)
    early = np.interp(_LINEAR_TIME * result.time[-1], result.time, np.maximum.accumulate(sizes))
    if sizes.any():
        style.asinh(axes, "y", max(early, 1e-6 * sizes.max()))  # more decades have no room
    scales.limit(axes, "y", np.append(result.phase, result.total + np.r_[-1, 1] * result.error))
    axes.set_ylabel(r"$\Delta\Phi_\mathrm{GW}$  [rad]")
    axes.legend()


def _draw_torque(axes: Axes, result: Tracks, erratic: NDArray[np.bool_]) -> None:
    ratio, rows = result.torque_over_gw, result.migration
    (line,) = axes.plot(result.time, ratio)
    per_torque = np.abs(ratio / np.where(rows["torque"] == 0, np.nan, rows["torque"]))
    errors.draw_bars(axes, result.time, ratio, per_torque * rows["torque_error"], line.get_color())
    axes.ticklabel_format(axis="y", scilimits=(-2, 3))
    # The ratio usually falls towards zero near the plunge, where the samples crowd.
    held = ratio[scales.shown(ratio, erratic)]
    usual = np.abs(ratio[scales.ordinary(ratio, erratic)]).max(initial=0)
    if held.size and (width := style.linear_width(held, usual)):
        style.asinh(axes, "y", width)
    scales.limit(axes, "y", np.append(held, 0))
    marks.mark_beyond(axes, result.time, ratio)
    if handles := errors.handles([axes]) + marks.beyond_handles([axes], "point"):
        axes.legend(handles=handles)
    axes.set_ylabel(r"$\dot L_\mathrm{disk}/\dot L_\mathrm{GW}$")


def _flagged(result: Tracks) -> dict[str, NDArray[np.bool_]]:
    """Return the samples that each flag marks. In a last stretch, no other flag matters."""
    flagged = validity.flag_masks(result.migration)
    if result.last_stretch is None:
        return flagged
    left_out = (result.a <= result.last_stretch) & np.isnan(result.torque_over_gw)
    flagged = {name: marked & ~left_out for name, marked in flagged.items()}
    flagged["last_stretch"] = left_out
    return {name: marked for name, marked in flagged.items() if marked.any()}
