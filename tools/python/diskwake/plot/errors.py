"""The errors of curves: bars for the numerical error, and a band for that of the model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from diskwake._accuracy import PARTS, RATES, SOLVED
from diskwake._kinds import kind_of
from diskwake._records import Array
from diskwake.io.results import Survey
from diskwake.plot import layout, scales, style

_BAR: dict[str, Any] = {"gid": "numerical_error", "linewidth": 0.8}
_BAND: dict[str, Any] = {"gid": "model_error", "alpha": 0.2, "linewidth": 0}
_SHORTEST_BAR = 0.015  # as a share of the axis. The marker on its middle covers a shorter one.


def numerical(rows: Survey, name: str) -> Array:
    """Return the numerical error of a column, as docs/plots.md defines it, or NaN."""
    if name not in SOLVED:
        return np.full(len(rows), np.nan)
    scale = np.maximum(1, np.abs(rows[name])) / np.maximum(1, np.abs(rows["torque"]))
    follows = layout.rows_of_kind(rows, lambda kind: kind.rates_follow_torque)
    scale = np.where(follows & (name not in PARTS), _per_torque(rows, name), scale)
    return np.asarray(rows["torque_error"] * scale)


def of_model(rows: Survey, name: str) -> Array:
    """Return the model's own error in a column, or NaN."""
    if name not in ("torque", *RATES):
        return np.full(len(rows), np.nan)
    return kind_of(rows.settings).model_error(rows.results) * _per_torque(rows, name)


def _per_torque(rows: Survey, name: str) -> Array:
    return np.asarray(np.abs(rows[name] / np.where(rows["torque"] == 0, 1, rows["torque"])))


def draw_bars(axes: Axes, x: Any, y: Any, error: Any, color: Any, **look: Any) -> None:
    """Draw a bar from y - error to y + error where there is an error. The limits stay."""
    # One line with a gap after each bar is far faster than a line for each.
    gap = np.full(len(x), np.nan)
    points = np.moveaxis(np.array([[x, y - error], [x, y + error], [gap, gap]], float), -1, 0)
    if len(points := points[np.isfinite(points[:, :2]).all(axis=(1, 2))]):
        bars = LineCollection([points.reshape(-1, 2)], colors=color, **_BAR | look)
        bars.set_rasterized(len(points) > 1000)
        axes.add_collection(bars, autolim=False)


def draw_band(axes: Axes, x: Any, y: Any, error: Any, color: Any, joined: bool = True) -> None:
    """Shade the error of the three-dimensional model. A point on no line gets a broad bar."""
    known = np.pad(np.isfinite(y + error), 1)
    on_line = known[1:-1] & (known[:-2] | known[2:]) & joined
    if on_line.any():
        axes.fill_between(x, y - error, y + error, color=color, **_BAND)
    draw_bars(axes, x, y, np.where(on_line, np.nan, error), color, **_BAND | {"linewidth": 4})


def bar_ends(axes: Axes) -> Array:
    """Return for each bar of numerical error its lower and upper end, each as x and y."""
    drawn = [it.get_paths()[0].vertices for it in axes.collections if it.get_gid() == _BAR["gid"]]
    return np.concatenate([np.empty((0, 2)), *drawn]).reshape(-1, 3, 2)[:, :2]


def handles(panels: Sequence[Axes]) -> list[Artist]:
    """Return the legend's entries for the bars and the bands. Set the limits first.

    If no bar is long enough to be seen, the entry gives the largest error in its place.
    """
    largest = longest = 0.0
    for axes in panels:
        ends = bar_ends(axes)
        low, high = ends[scales.within(axes, *ends.mean(axis=1).T), :, 1].T
        scale = axes.yaxis.get_transform().transform
        height = np.ptp(scale(np.array(axes.get_ylim())))
        largest = np.max((high - low) / 2, initial=largest)
        longest = np.max((scale(high) - scale(low)) / height, initial=longest)
    found: list[Artist] = []
    if longest > _SHORTEST_BAR:
        found.append(Line2D([], [], color="k", ls="", marker="|", ms=9, label="numerical error"))
    elif largest:
        text = f"numerical error at most ${style.number(largest, 2)}$"
        found.append(Line2D([], [], ls="", label=text))
    if any(it.get_gid() == _BAND["gid"] for axes in panels for it in axes.collections):
        found.append(Patch(color="k", label="error of the 3-D model", **_BAND))
    return found
