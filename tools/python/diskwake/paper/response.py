"""Figs. 1 to 4: the disk's response in space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import diskwake
from diskwake.paper.runs import Runs
from diskwake.plot import style, wakes
from diskwake.results import Wake

_SPINS = (-0.9, 0.9)
_MAP = {"a": 15, "r_max": 37, "map_n_r": 2000, "map_n_phi": 512}
_FLAT_DISK = {"chi": 0, "h0": 0.05, "p": 0, "q": 0}


def _gallery(grid: list[Wake], titles: list[str]) -> Figure:
    """Draw a row of wakes for each of the spins, under the titles of the columns."""
    columns = len(titles)
    size = (2.2 + 1.2 / columns, 2.35)
    figure, axes = style.panels(len(_SPINS), columns, size, sharex=True, sharey=True)
    scale = wakes.enthalpy_scale(*grid)
    for panel, wake in zip(axes, grid, strict=True):
        image = wakes.draw_spiral(panel, wake, scale)
        panel.set(
            xlabel=r"$x\ \ [M]$", ylabel=style.caption({"chi": wake.disk["chi"]}) + "\n$y\\ \\ [M]$"
        )
        panel.label_outer()
    for panel, title in zip(axes, titles, strict=False):
        panel.set_title(title)
    wakes.enthalpy_bar(figure, image, axes)
    return figure


def spirals(runs: Runs) -> Figure:
    """Fig. 1: wakes in several disks."""
    disks = [{"h0": h0, "p": p, "q": q} for h0 in (0.05, 0.1) for p, q in ((0, 0), (2, 1))]
    grid = [
        runs.program.wake(f"spiral-{chi}-{n}", chi=chi, modes=200, **disk, **_MAP)
        for chi in _SPINS
        for n, disk in enumerate(disks)
    ]
    return _gallery(grid, [style.caption(disk) for disk in disks])


def spirals_by_modes(runs: Runs) -> Figure:
    """Fig. 2: one wake from more and more modes."""
    counts = (5, 15, 40, 200)
    grid = [
        runs.program.wake(f"ringing-{chi}-{n}", chi=chi, h0=0.1, p=2, q=1, modes=n, **_MAP)
        for chi in _SPINS
        for n in counts
    ]
    return _gallery(grid, [rf"$m \leq {n}$" for n in counts])


def _draw_spike(axes: Axes, wake: Wake) -> None:
    """Draw dF_J/dr across corotation, on a much finer grid than that of the wake file."""
    offsets = np.linspace(-1.5e-4, 1.5e-4, 401)
    radii = wake.result["r_corotation"] + offsets
    m = wake.survey.modes_of(0)["m"]
    arguments: dict[str, Any] = {**wake.disk, **wake.survey.settings}
    samples = diskwake.profiles(m=m, r=radii, **arguments)
    axes.plot(1e4 * offsets, samples["torque_density"].sum(axis=0) / 1e4)
    axes.plot(1e4 * offsets, samples["flux_gradient"].sum(axis=0) / 1e4, "--")
    axes.set_xlabel(r"$r - r_\mathrm{c}\ \ [10^{-4} M]$", fontsize=8, labelpad=1)
    axes.set_ylabel(r"$[10^4\,\Gamma_0/M]$", fontsize=8, labelpad=1)
    axes.tick_params(labelsize=8)


def balance(runs: Runs) -> Figure:
    """Fig. 3: torque and flux balance. The midpoint method gives the spike a finite width."""
    wake = runs.program.wake(
        "balance", a=15, **_FLAT_DISK, method="midpoint", r_max=20, no_map=True
    )
    figure, (axes,) = style.panels(size=(4.8, 3.5))
    wakes.draw_balance(axes, wake)
    axes.set(xlim=(11, 19), xlabel=wakes.RADIUS, title=style.caption(wake.disk))
    _draw_spike(axes.inset_axes((0.68, 0.13, 0.29, 0.3)), wake)
    return figure


def torque_density(runs: Runs) -> Figure:
    """Fig. 4: the torque density near the orbit, from Newtonian to strongly relativistic."""
    figure, (axes,) = style.panels()
    for a in (10, 15, 30, 1000):
        height = _FLAT_DISK["h0"] * a
        reach = {"r_min": a - 5 * height, "r_max": a + 5 * height}
        rows = runs.program.wake(f"density-{a}", a=a, **_FLAT_DISK, **reach, no_map=True).profiles
        name = style.caption({"a": a})
        axes.plot((rows["r"] - a) / height, rows["torque_density"] * height, label=name)
    style.guide(axes, x=-1, y=0)
    style.guide(axes, x=1)
    axes.set(xlim=(-4, 4), xlabel="$(r - a)/(h_0 a)$", title=style.caption(_FLAT_DISK))
    axes.set_ylabel(wakes.DENSITY + r"  $[\Gamma_0/(h_0 a)]$")
    axes.legend(loc="upper left")
    return figure
