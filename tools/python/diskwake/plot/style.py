"""The look that all plots share, and the labels of columns."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import rcsetup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import (
    FixedLocator,
    FuncFormatter,
    LogLocator,
    NullFormatter,
    StrMethodFormatter,
    SymmetricalLogLocator,
)
from numpy.typing import ArrayLike

from diskwake.fields import COLUMNS, LOGARITHMIC, MODE_COLUMNS, PARAMETERS

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vPX"
NO_VALUE = (0.8, 0.8, 0.8, 1.0)

_STYLE: dict[Any, Any] = {
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.7,
    "axes.prop_cycle": rcsetup.cycler(color=COLORS),
    "axes.titlesize": "medium",
    "figure.titlesize": "medium",
    "font.family": "STIXGeneral",
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}

_SYMBOLS = {
    "a": "a",
    "a_over_isco": r"a/r_\mathrm{isco}",
    "a_rate": r"\dot a/a",
    "b": "b",
    "beta_cool": r"\beta_\mathrm{cool}",
    "chi": r"\chi",
    "e": "e",
    "e_damping": r"(d\ln e/dt)_{e \to 0}",
    "e_rate": r"\dot e/e",
    "h0": "h_0",
    "i_damping": r"(d\ln i/dt)_{i \to 0}",
    "m": "m",
    "m45_lindblad": r"m_{45,\mathrm{L}}",
    "m95": "m_{95}",
    "mdot": r"\dot m",
    "p": "p",
    "power": "P",
    "q": "q",
    "r_corotation": r"r_\mathrm{c}",
    "r_isco": r"r_\mathrm{isco}",
    "radial": r"-\dot J_r",
    "radial_error": r"\Delta \dot J_r",
    "torque": "T",
    "torque_corotation": r"T_\mathrm{C}",
    "torque_error": r"\Delta T",
    "torque_inner": r"T_\mathrm{inner}",
    "torque_lindblad": r"T_\mathrm{L}",
    "torque_model_error": r"\Delta T_\mathrm{model}",
    "torque_outer": r"T_\mathrm{outer}",
    "torque_pressureless": r"T_\mathrm{pressureless}",
}
_UNITS = {
    "Gamma0": r"\Gamma_0",
    "Gamma0 Omega": r"\Gamma_0\,\Omega",
    "Gamma0 / (mu a^2 Omega)": r"\Gamma_0/(\mu a^2 \Omega)",
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style, as a context or a decorator, and leave the user's own settings alone."""
    with mpl.rc_context(_STYLE):
        yield


def _symbol(name: str) -> str:
    return _SYMBOLS.get(name) or r"\mathrm{" + name.replace("_", r"\_") + "}"


def _unit(name: str) -> str:
    field = PARAMETERS.get(name) or COLUMNS.get(name) or MODE_COLUMNS.get(name)
    return _UNITS.get(field.unit, field.unit) if field else ""


def label(name: str) -> str:
    """Return the axis label of a column, with its unit."""
    return rf"${_symbol(name)}\ \ [{_unit(name)}]$" if _unit(name) else f"${_symbol(name)}$"


def caption(values: Mapping[str, float]) -> str:
    """Return parameters with their values and units, for a title or a legend."""
    return ",  ".join(rf"${_symbol(k)} = {v:.4g}\,{_unit(k)}$" for k, v in values.items())


def panels(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (4.2, 3.1), **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its axes, row by row. Each takes `size` inches."""
    figure = Figure((size[0] * columns, size[1] * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)


def suits_logarithm(values: ArrayLike, name: str = "") -> bool:
    """Return whether the column's `values` have a wide range and crowd at its lower end."""
    if name in LOGARITHMIC:
        return True
    finite = np.unique(np.asarray(values)[np.isfinite(values)])
    if not finite.size or not 0 < 5 * finite[0] < finite[-1]:
        return False
    return bool(np.median(finite) < finite[0] + 0.35 * (finite[-1] - finite[0]))


def linear_width(values: ArrayLike, ordinary: ArrayLike | None = None) -> float | None:
    """Return the width of the linear part of an asinh scale, or None if a linear scale will do.

    The torque in a Novikov-Thorne disk diverges at the ISCO. On a linear scale, a few rows there
    would hide all the others. The linear part holds most of the `ordinary` values, or of all.
    """
    usual = float(np.quantile(np.abs(values if ordinary is None else ordinary), 0.75))
    return usual if 0 < 10 * usual < np.abs(values).max() else None


def number(value: float, digits: int = 4) -> str:
    """Write a number of up to four digits for mathtext, with a power of ten if it needs one."""
    rounded = float(f"{value:.{digits}g}")
    mantissa, _, exponent = f"{rounded:.4g}".partition("e")
    if not exponent:
        return mantissa
    factor = {"1": "", "-1": "-"}.get(mantissa, mantissa + r"\times")
    return f"{factor}10^{{{int(exponent)}}}"


def _tick(value: float, _: int) -> str:
    return f"${number(value)}$"


def asinh(axes: Axes, which: str, width: float) -> None:
    """Make an axis linear within `width` of zero, and logarithmic beyond."""
    set_scale = axes.set_xscale if which == "x" else axes.set_yscale
    set_scale("asinh", linear_width=width)
    axis = axes.xaxis if which == "x" else axes.yaxis
    first = 10 ** np.ceil(np.log10(width / 2))  # a tick nearer to zero would touch that of zero
    ticks = list(first * 10.0 ** np.arange(12))
    if first > 2 * width:  # most rows would lie between zero and the first tick
        ticks.append(first / 5)
    axis.set_major_locator(FixedLocator(sorted([0, *ticks, *np.negative(ticks)])))
    axis.set_minor_locator(SymmetricalLogLocator(subs=[2, 5], linthresh=first, base=10))
    axis.set_major_formatter(FuncFormatter(_tick))


def logarithmic(axes: Axes, which: str = "x") -> None:
    """Make an axis logarithmic, with plain numbers at its ticks. Call it after drawing."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    if low > 1e-4 and high < 1e5:
        axis.set_major_locator(LogLocator(subs=(1,) if high > 50 * low else (1, 2, 5), numticks=9))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


def logarithmic_from_zero(axes: Axes) -> None:
    """Make the x axis linear from 0 to 1, and logarithmic beyond. Call it after drawing."""
    axes.set_xscale("symlog", linthresh=1, linscale=0.3, subs=range(2, 10))
    axes.set_xlim(-0.3, 1.3 * axes.dataLim.x1)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))


def guide(axes: Axes, *, x: float | None = None, y: float | None = None) -> None:
    """Draw a faint line behind the data."""
    look: dict[str, Any] = {"color": "0.7", "linewidth": 0.6, "zorder": 0.5}
    if x is not None:
        axes.axvline(x, **look)
    if y is not None:
        axes.axhline(y, **look)


@styled()
def save(figure: Figure, path: str | Path, dpi: float = 200) -> None:
    """Write a figure in the format that the name's ending gives."""
    figure.savefig(path, dpi=dpi)
