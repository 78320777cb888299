"""The marks on doubtful rows, and the legend's entries for the marks that a figure really shows."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from diskwake._records import Array
from diskwake.io.results import Survey
from diskwake.plot import layout, scales, style

# The size of a legend: its text, the room for a mark in letters, and the height of a row.
_LETTERS_PER_INCH, _MARK_LETTERS, _ROW_INCHES = 17, 10, 0.19

_MARK: dict[str, Any] = {"color": "k", "ls": "", "mew": 0.7}
_CROSS = _MARK | {"marker": "x", "ms": 5, "gid": "doubtful", "label": "flagged or not converged"}
_RING = _MARK | {"marker": "o", "mfc": "none", "ms": 4, "mew": 0.4}
_RING |= {"gid": layout.MILD_FLAG, "label": layout.MILD_FLAG}
_TRIANGLE = _MARK | {"mfc": "w", "ms": 6, "gid": "beyond"}


def crossed(rows: Survey) -> NDArray[np.bool_]:
    """Return which rows have a torque that is in doubt."""
    return np.asarray(layout.doubtful(rows) & np.isfinite(rows["torque"]))


def mark_doubtful(axes: Axes, rows: Survey, x: Any, y: Any) -> None:
    """Put a cross on each point (x, y) whose torque is in doubt, and a ring for the mild flag."""
    ringed = (rows["flags"] == layout.MILD_FLAG) & ~layout.doubtful(rows)
    outline = [withStroke(linewidth=1.5, foreground="w", alpha=0.7)]  # for the dark cells of a map
    for chosen, look in (crossed(rows), _CROSS | {"path_effects": outline}), (ringed, _RING):
        if chosen.any():
            axes.plot(x[chosen], y[chosen], **look | {"label": None}, zorder=3)


def mark_beyond(axes: Axes, x: Array, y: Array, color: Any = "k") -> None:
    """Put a triangle on the edge for each point that is beyond the axes, pointing at it."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    unmarked = np.isfinite(x) & np.isfinite(y)
    for marker, beyond in {"^": y > top, "v": y < bottom, ">": x > right, "<": x < left}.items():
        if (chosen := beyond & unmarked).any():
            edge = np.clip(x[chosen], left, right), np.clip(y[chosen], bottom, top)
            look = _TRIANGLE | {"marker": marker, "color": color}
            # Unlike plot, add_artist leaves the limits alone.
            axes.add_artist(Line2D(*edge, **look, clip_on=False, zorder=4, in_layout=False))
            unmarked &= ~chosen


def in_sight(panels: Iterable[Axes], *looks: dict[str, Any]) -> list[Artist]:
    """Return a legend's entry for each look whose ``gid`` has a point within the panels' limits."""
    seen = {
        line.get_gid()
        for axes in panels
        for line in axes.lines
        if scales.within(axes, *np.transpose(line.get_xydata())).any()
    }
    return [Line2D([], [], **look) for look in looks if look["gid"] in seen]


def doubt_handles(panels: Iterable[Axes]) -> list[Artist]:
    """Return the legend's entries for the crosses and the rings. Set the limits first."""
    return in_sight(panels, _CROSS, _RING)


def beyond_handles(panels: Iterable[Axes], what: str) -> list[Artist]:
    """Return a legend's entry for each direction of triangles, with their number."""
    lines = [line for axes in panels for line in axes.lines if line.get_gid() == "beyond"]
    counts = {
        marker: sum(np.size(it.get_xdata()) for it in lines if it.get_marker() == marker)
        for marker in "^v><"
    }
    labels = {it: f"{_counted(n, f'flagged {what}')} beyond the axes" for it, n in counts.items()}
    return [Line2D([], [], **_TRIANGLE, marker=it, label=labels[it]) for it in counts if counts[it]]


def missing_labels(surveys: Sequence[Survey]) -> list[str]:
    """Return a text for each status of the rows that have no torque."""
    statuses = np.concatenate([it["status"][np.isnan(it["torque"])] for it in surveys])
    return [
        f"no torque in {_counted(count, 'row')} ({status})"
        for status, count in zip(*np.unique(statuses, return_counts=True), strict=True)
    ]


def notes(labels: Iterable[str], grey: bool = False) -> list[Artist]:
    """Return a legend's entry for each text, with no mark or with the grey of a missing value."""
    if grey:
        return [Patch(color=style.NO_VALUE, label=label) for label in labels]
    return [Line2D([], [], ls="", label=label) for label in labels]


def legend_below(figure: Figure, handles: Sequence[Artist]) -> None:
    """Put these entries below the axes, if there are any, and make the figure taller for them."""
    if handles:
        # A command of mathtext, such as \times, prints about one letter.
        widest = max(len(re.sub(r"\\[a-z]+", "x", str(it.get_label()))) for it in handles)
        columns = max(1, int(_LETTERS_PER_INCH * figure.get_figwidth() / (widest + _MARK_LETTERS)))
        figure.set_figheight(
            figure.get_figheight() + math.ceil(len(handles) / columns) * _ROW_INCHES
        )
        figure.legend(handles=handles, loc="outside lower center", ncols=columns)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * int(count > 1)}"
