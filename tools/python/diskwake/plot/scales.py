"""The ranges and scales of the axes and colours that show a column. A few wild values set none."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import AsinhNorm, CenteredNorm, LogNorm, Normalize
from numpy.typing import NDArray

from diskwake._accuracy import DAMPING, RATES
from diskwake._kinds import kind_of
from diskwake._records import Array
from diskwake.fields import PARAMETERS
from diskwake.io.results import Survey
from diskwake.plot import layout, style
from diskwake.plot.layout import Layout

_MARGIN = 0.05
# A doubtful value is ordinary unless it lies this many times the size of the others beyond them.
_REACH = 2
# Beyond this number and this share of all values, those that are not ordinary are no exceptions.
_FEW, _FEW_SHARE = 3, 0.1

_POSITIVE = (0, np.inf)
_POSSIBLE = {"chi": (-1, 1), "e": (0, 1)} | dict.fromkeys(
    ("a", "a_over_isco", "b", "beta_cool", "h0", "mdot"), _POSITIVE
)


def possible(name: str, values: Any) -> Array:
    """Clip values to those that the column `name` can have in nature."""
    return np.asarray(np.clip(values, *_POSSIBLE.get(name, (-np.inf, np.inf))), float)


def ordinary(values: Array, doubtful: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return which values are finite, and either trusted or of the size of the trusted ones."""
    finite = np.isfinite(values)
    good = values[finite & ~doubtful]
    if not good.size:
        return np.asarray(finite)
    reach = _REACH * max(np.ptp(good), np.abs(good).max())
    return np.asarray((values >= good.min() - reach) & (values <= good.max() + reach))


def shown(values: Array, doubtful: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return which values a range must hold: all finite ones, but for a few that are wild."""
    finite, usual = np.isfinite(values), ordinary(values, doubtful)
    are_few = (finite & ~usual).sum() <= max(_FEW, _FEW_SHARE * finite.sum())
    return usual if are_few else np.asarray(finite)


def fit_signed(
    axes: Axes, which: str, values: Array, doubtful: NDArray[np.bool_], also: Any = ()
) -> None:
    """Choose a linear or asinh scale for the axis "x" or "y". The range holds `also` too."""
    held = values[shown(values, doubtful)]
    if not held.size:
        return
    if width := style.linear_width(held, values[ordinary(values, doubtful)]):
        style.asinh(axes, which, width)
    limit(axes, which, np.append(held, also))


def limit(axes: Axes, which: str, values: Array, name: str = "") -> None:
    """Fit an axis that has its scale to the finite `values` of the column `name`, with a margin."""
    values = values[np.isfinite(values)]
    scale = (axes.xaxis if which == "x" else axes.yaxis).get_transform()
    low, high = scale.transform(np.array([values.min(), values.max()]))
    margin = _MARGIN * ((high - low) or abs(high) or 1)
    ends = scale.inverted().transform(np.array([low - margin, high + margin]))
    axes.set(**{f"{which}lim": possible(name, ends)})


def within(axes: Axes, x: Any, y: Any) -> NDArray[np.bool_]:
    """Return which points lie within the limits of the axes."""
    (left, right), (bottom, top) = axes.get_xbound(), axes.get_ybound()
    return np.asarray((x >= left) & (x <= right) & (y >= bottom) & (y <= top))


def numbers(survey: Survey, name: str) -> Array:
    """Return a column, with NaN where a row has no torque and so no other result either."""
    if survey[name].dtype.kind not in "fiu":
        raise ValueError(f"{name} holds words: plot a column of numbers")
    values = np.array(survey[name], float)
    if name in ("m95", "m45_lindblad", "modes"):
        values[survey["modes"] == 0] = np.nan  # also where the supersonic limit was used
        values[layout.rows_of_kind(survey, lambda kind: name in kind.lacks)] = np.nan
    return values


def require_meaning(survey: Survey, name: str) -> None:
    """Refuse a column that the survey's model or orbits do not define."""
    if len(survey) and layout.rows_of_kind(survey, lambda kind: name in kind.lacks).all():
        e = survey["e"][0] if "e" in survey.units else 0
        raise ValueError(f"{name} {kind_of(survey.settings, e).lacks[name]}")


def require_values(survey: Survey, name: str) -> None:
    """Refuse a column in which no row has a value."""
    require_meaning(survey, name)
    if not np.isfinite(numbers(survey, name)).any():
        statuses = ", ".join(np.unique(survey["status"])) or "no rows"
        raise ValueError(f"no row has a value of {name} to plot ({statuses})")


def _is_input(name: str) -> bool:
    return name in (*PARAMETERS, "a_over_isco", "index")


def _column(surveys: Sequence[Survey], name: str) -> tuple[Array, NDArray[np.bool_]]:
    """Return the values in all surveys, and which are in doubt. A parameter never is."""
    doubtful = np.concatenate([layout.doubtful(it) for it in surveys]) & (not _is_input(name))
    return np.concatenate([numbers(it, name) for it in surveys]), doubtful


def fit_axis(axes: Axes, which: str, surveys: Sequence[Survey], name: str, also: Any = ()) -> None:
    """Set the scale and the range of the axis "x" or "y" for a column. It holds `also` too."""
    values, doubtful = _column(surveys, name)
    if name in RATES + DAMPING or (name.startswith("torque") and not name.endswith("error")):
        fit_signed(axes, which, values, doubtful, also)
        return
    held = values[shown(values, doubtful)]
    if is_logarithmic := style.suits_logarithm(held, name):
        axes.set(**{f"{which}scale": "log"})
    limit(axes, which, np.append(held, also), name)
    if is_logarithmic:
        style.logarithmic(axes, which)  # its ticks depend on the range


def color_scale(plan: Layout, name: str) -> ScalarMappable:
    """Return the colour scale of a column, and add its bar to the figure."""
    every, doubtful = _column(plan.surveys, name)
    # A few wild values are no worse than many here: each only takes the colour of the scale's end.
    values = every[ordinary(every, doubtful)]
    if values.min() < 0 < values.max() and not _is_input(name):
        top, width = np.abs(values).max(), style.linear_width(values)
        signed = AsinhNorm(width, -top, top) if width else CenteredNorm(0, top)
        scale = ScalarMappable(signed, "RdBu")
    else:
        norm = LogNorm if style.suits_logarithm(values, name) else Normalize
        scale = ScalarMappable(norm(values.min(), values.max()), "viridis")
    low, high = scale.get_clim()
    extend = ("neither", "min", "max", "both")[(every < low).any() + 2 * (every > high).any()]
    plan.figure.colorbar(scale, ax=plan.axes, label=style.label(name), extend=extend, aspect=30)
    return scale


def on_scale(scale: ScalarMappable, values: Array) -> Array:
    """Give values that a logarithmic scale cannot show its lowest colour."""
    is_logarithmic = isinstance(scale.norm, LogNorm)
    return np.where(values <= 0, scale.get_clim()[0], values) if is_logarithmic else values


def colors(scale: ScalarMappable, values: Array) -> Array:
    """Return the colour of each value, and grey for NaN."""
    shades = scale.to_rgba(on_scale(scale, values))
    return np.where(np.isnan(values)[:, None], style.NO_VALUE, shades)
