"""One function for each figure of the paper."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import diskwake
from diskwake import plot
from diskwake._program import Program
from diskwake.io.results import Survey, Wake
from diskwake.plot import errors, layout, scales, style, wakes
from diskwake.plot.marks import doubt_handles, legend_below, mark_doubtful

_SPINS = (-0.9, 0.9)
_MAP = {"a": 15, "r_max": 37, "map_n_r": 2000, "map_n_phi": 512}
_FLAT_DISK = {"chi": 0, "h0": 0.05, "p": 0, "q": 0}


@dataclass(frozen=True)
class Runs:
    """The program, and the folder with the specs of the paper's surveys."""

    program: Program
    specs: Path

    def survey(self, name: str) -> Survey:
        """Return the table of the spec `name`."""
        return self.program.survey(self.specs / f"{name}.yaml")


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


def _legend(axes: Axes, **options: Any) -> None:
    axes.legend(handles=[*axes.get_legend_handles_labels()[0], *doubt_handles([axes])], **options)


def spin(runs: Runs) -> Figure:
    """Fig. 5: the relativistic torque over the Newtonian one, against spin."""
    kerr, newtonian = runs.survey("spin-kerr"), runs.survey("spin-newtonian")
    figure, (axes,) = style.panels(size=(4.4, 3.7))
    for case, rows in layout.groups(kerr, "p", "q"):
        other = newtonian.select(**case)
        ratio = rows["torque"] / other["torque"]
        relative = sum(np.abs(it["torque_error"] / it["torque"]) for it in (rows, other))
        (line,) = axes.plot(
            rows["chi"], ratio, "--" if case["q"] else "-", label=style.caption(case)
        )
        errors.draw_bars(axes, rows["chi"], ratio, np.abs(ratio) * relative, line.get_color())
        mark_doubtful(axes, rows, rows["chi"], ratio)
    style.guide(axes, y=1)
    axes.set(xlabel=style.label("chi"), ylabel=r"$T_\mathrm{Kerr}/T_\mathrm{Newtonian}$")
    axes.set(title=layout.title(kerr), ylim=(0, None))
    scales.limit(axes, "x", kerr["chi"], "chi")
    _legend(axes, ncols=2, loc="lower right")
    legend_below(figure, errors.handles([axes]))
    return figure


def _against_radius(runs: Runs, name: str, color: str, boundaries: tuple[str, ...]) -> Figure:
    """Draw a row for each disk profile, and a column for each boundary condition."""
    columns = len(boundaries)
    figure, axes = style.panels(2, columns, (3.6 + 1.4 / columns, 2.5), sharex=True, sharey="row")
    for column, boundary in enumerate(boundaries):
        survey = runs.survey(f"{name}-{boundary}")
        cases = reversed(list(layout.groups(survey, "p", "q")))
        for panel, (case, rows) in zip(axes[column::columns], cases, strict=True):
            for value, line in layout.groups(rows, color):
                points = line["a"], line["torque"]
                (drawn,) = panel.plot(*points, ".-", label=style.caption(value))
                errors.draw_bars(panel, *points, line["torque_error"], drawn.get_color())
            mark_doubtful(panel, rows, rows["a"], rows["torque"])
            panel.text(0.96, 0.06, style.caption(case), ha="right", transform=panel.transAxes)
            panel.set(xlabel=style.label("a"), ylabel=style.label("torque"))
            panel.label_outer()
        axes[column].set_title(layout.title(survey).split("\n")[0] + f",  boundary: {boundary}")
    style.logarithmic(axes[0])
    handles = [*axes[0].get_legend_handles_labels()[0], *doubt_handles(axes)]
    figure.legend(handles=handles, loc="outside right center")
    legend_below(figure, errors.handles(axes))
    return figure


def radius_by_spin(runs: Runs, boundaries: tuple[str, ...] = ("paper",)) -> Figure:
    """Fig. 6: the torque against radius for three spins."""
    return _against_radius(runs, "radius-spin", "chi", boundaries)


def radius_by_thickness(runs: Runs, boundaries: tuple[str, ...] = ("paper",)) -> Figure:
    """Fig. 7: the torque against radius for five thicknesses."""
    return _against_radius(runs, "radius-thickness", "h0", boundaries)


def cutoff(runs: Runs) -> Figure:
    """Fig. 8: m95 h0. Each bar spans the thicknesses and spins, about their median."""
    survey = runs.survey("cutoff")
    figure, (axes,) = style.panels(size=(4.8, 3.5))
    for n, (radius, part) in enumerate(layout.groups(survey, "a")):
        cases = list(layout.groups(part, "q", "p"))
        places = np.arange(len(cases)) + 0.2 * (n - 1)
        products = np.array([rows["m95"] * rows["h0"] for _, rows in cases])
        low, middle, high = np.quantile(products, [0, 0.5, 1], axis=1)
        spread, name = [middle - low, high - middle], style.caption(radius)
        axes.errorbar(places, middle, spread, fmt=style.MARKERS[n], ms=5, capsize=3, label=name)
        for place, product, (_, rows) in zip(places, products, cases, strict=True):
            mark_doubtful(axes, rows, np.full(len(rows), place), product)
    axes.set_xticks(range(len(cases)), [f"$({case['p']:g}, {case['q']:g})$" for case, _ in cases])
    axes.set(xlabel="$(p, q)$", ylabel=r"$m_{95}\,h_0$")
    axes.set_title(r"$0.05 \leq h_0 \leq 0.15$,  $|\chi| \leq 0.9$,  boundary: paper")
    axes.set_ylim(1.6, 3.4)
    _legend(axes, loc="lower right", ncols=2)
    return figure


def pressureless(runs: Runs) -> Figure:
    """Fig. 9: the Lindblad torque beside the pressureless formula, cut off at m45."""
    survey = runs.survey("pressureless")
    figure, (torques, ratios) = style.panels(2, 1, (4.6, 2.4), sharex=True)
    for color, marker, (case, rows) in zip(
        style.COLORS, "o+", layout.groups(survey, "q"), strict=False
    ):
        name = style.caption(case)
        points: dict[str, Any] = {"color": color, "marker": marker, "linestyle": ""}
        torques.plot(rows["a"], rows["torque_lindblad"], color=color, label=f"fluid, {name}")
        torques.plot(
            rows["a"], rows["torque_pressureless"], label=f"pressureless, {name}", **points
        )
        ratios.plot(rows["a"], rows["torque_pressureless"] / rows["torque_lindblad"], **points)
        error = errors.numerical(rows, "torque_lindblad")
        errors.draw_bars(torques, rows["a"], rows["torque_lindblad"], error, color)
        mark_doubtful(torques, rows, rows["a"], rows["torque_lindblad"])
    style.guide(ratios, y=1)
    style.logarithmic(ratios)
    torques.set(ylabel=style.label("torque_lindblad"), title=layout.title(survey), ylim=(0, None))
    ratios.set(xlabel=style.label("a"), ylabel="pressureless / fluid")
    _legend(torques, ncols=2, loc="lower right")
    legend_below(figure, errors.handles([torques]))
    return figure


def lindblad_modes(runs: Runs) -> Figure:
    """Fig. 10: each mode's share of the Lindblad torque, and where it is negative."""
    survey = runs.survey("lindblad-modes")
    figure, (axes,) = style.panels(size=(4.6, 3.4))
    for marker, (case, rows) in zip(style.MARKERS, layout.groups(survey, "p", "h0"), strict=False):
        modes = survey.modes_of(rows["index"][0])
        share = modes["torque_lindblad"] / np.abs(modes["torque_lindblad"]).sum()
        name = f"{style.caption(case)} {layout.doubt(rows[0])}"
        axes.plot(modes["m"], share, marker=marker, markersize=2.5, linewidth=0.8, label=name)
    style.guide(axes, y=0)
    axes.set(xlabel="$m$", ylabel=r"$T_{\mathrm{L},m}\ /\ \Sigma_m\,|T_{\mathrm{L},m}|$")
    axes.set(xlim=(0, 70), title=layout.title(survey))
    axes.legend(loc="lower right")
    return figure


def softening(runs: Runs) -> Figure:
    """Fig. 13: the torque against the softening length."""
    return plot.curves(runs.survey("softening"), "b", "torque", "h0")


def softening_cutoff(runs: Runs) -> Figure:
    """Fig. 14: m95 against the softening length."""
    return plot.curves(runs.survey("softening-cutoff"), "b", "m95")


def resolution(runs: Runs) -> Figure:
    """Fig. 11: the error of each mode at four resolutions, against a finer one."""
    *coarse, finest = (runs.survey(f"resolution-{n}") for n in (15, 30, 60, 120, 240))
    reference = finest.modes_of(0)
    figure, (absolute, relative) = style.panels(2, 1, (5.4, 2.4), sharex=True)
    for survey in coarse:
        error = np.abs(survey.modes_of(0)["torque"] - reference["torque"])
        name = "${n_wkb}$, ${n_corotation}$".format(**survey.settings)
        absolute.semilogy(reference["m"], error, label=name)
        relative.semilogy(reference["m"], error / np.abs(reference["torque"]))
    absolute.set(ylabel=r"$|\Delta T_m|\ \ [\Gamma_0]$", title=layout.title(finest))
    relative.set(xlabel="$m$", ylabel=r"$|\Delta T_m/T_m|$", xlim=(0, reference["m"][-1]))
    figure.legend(
        title=r"$n_\mathrm{L} = n_\mathrm{R}$, $n_\mathrm{C}$", loc="outside right center"
    )
    return figure


def pole_displacement(runs: Runs) -> Figure:
    """Fig. 12: the error of the torque at three pole displacements, against a smaller one."""
    *damped, reference = (runs.survey(f"pole-1e-{n}") for n in (3, 4, 5, 6))
    displacements = np.array([survey.settings["pole_displacement"] for survey in damped])
    errors = np.abs([survey["torque"] / reference["torque"] - 1 for survey in damped])
    figure, (axes,) = style.panels(size=(4.4, 3.4))
    for marker, h0, error in zip(style.MARKERS, reference["h0"], errors.T, strict=False):
        axes.loglog(displacements, error, marker=marker, label=style.caption({"h0": h0}))
    slope = 2 * (errors / displacements[:, np.newaxis]).max()
    axes.loglog(displacements, slope * displacements, "k:", label=r"$\propto \epsilon_p$")
    axes.set(xlabel=r"$\epsilon_p$", ylabel=r"$|\Delta T/T|$", title=layout.title(reference))
    axes.legend()
    return figure
