"""The plot of a dephasing."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from diskwake.astro import validity

if TYPE_CHECKING:
    from diskwake.astro.inspiral import Dephasing


def draw(result: "Dephasing") -> Figure:
    """Draw three panels against time, and below them a bar for each flag that was met."""
    doubts = validity.doubts(result.migration)
    heights = [3, 2, 2] + ([0.3 * len(doubts)] if doubts else [])
    figure, axes = pyplot.subplots(
        len(heights), sharex=True, figsize=(6.4, 6.4), height_ratios=heights, layout="constrained"
    )
    phase, torque, radius = axes[:3]
    binary = result.binary
    phase.set_title(
        rf"$M$ = {binary.primary:.3g} $M_\odot$, $m$ = {binary.secondary:.3g} $M_\odot$, "
        rf"$\chi$ = {binary.chi:g}:  $\Delta\Phi$ = {result.total:.4g} rad"
    )
    phase.plot(result.time, result.phase)
    phase.set_ylabel(r"$\Phi_\mathrm{disk} - \Phi_\mathrm{vacuum}$, $m = 2$ wave [rad]")
    torque.plot(result.time, result.torque_over_gw)
    torque.set_ylabel("disk torque / GW torque")
    torque.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    radius.plot(result.time, result.a, label="in the disk")
    radius.plot(result.time, result.a_vacuum, "k:", label="in vacuum")
    radius.set_ylabel("$a$ [$GM/c^2$]")
    radius.legend(frameon=False)
    for panel in axes:
        panel.grid(alpha=0.3)
    for row, marked in enumerate(doubts.values()):
        level = np.where(marked, row, np.nan)
        axes[-1].plot(result.time, level, "s-", color="C3", markersize=4, linewidth=5)
    if doubts:
        axes[-1].set_yticks(range(len(doubts)), list(doubts))
        axes[-1].set_ylim(len(doubts) - 0.5, -0.5)
    axes[-1].set_xlabel("time [years]")
    figure.align_ylabels()
    return figure
