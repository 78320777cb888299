"""Figs. 11 and 12: the convergence of the midpoint method."""

import numpy as np
from matplotlib.figure import Figure

from diskwake.paper.runs import Runs
from diskwake.plot import layout, style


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
