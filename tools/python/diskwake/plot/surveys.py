"""Plots of surveys: curves or dots, maps over two parameters, and spectra of modes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from diskwake._records import Array
from diskwake.fields import MODE_COLUMNS
from diskwake.io.results import Survey
from diskwake.plot import errors, layout, marks, scales, style
from diskwake.plot.layout import Layout
from diskwake.plot.scales import numbers

_NO_COLOR = "0.3"  # for a survey that lacks the parameter that the colours show

MOST_SPECTRA = len(style.COLORS)


def _line_colors(plan: Layout, y: str, color: str) -> tuple[dict[float, Any], list[Artist]]:
    """Return the colour of each value of `color`, and the legend's entries or a colour bar."""
    owners = [it for it in plan.surveys if layout.has(it, color)]
    values = np.unique(np.concatenate([it[color] for it in owners]))
    if len(values) > len(style.COLORS):
        shades = scales.color_scale(plan, color).to_rgba(values)
        return dict(zip(values, shades, strict=True)), []
    named = dict(zip(values, style.COLORS, strict=False))
    labels: dict[float, str] = {}
    for survey in owners:
        along = [it for it in layout.varied(survey, [color]) if layout.tied(survey, it, color)]
        for case, rows in layout.groups(survey, color, *along):
            if np.isfinite(numbers(rows, y)).any():
                labels.setdefault(case[color], style.caption(case))
    return named, [Line2D([], [], color=named[it], label=labels[it]) for it in sorted(labels)]


def _draw_line(axes: Axes, rows: Survey, x: str, y: str, look: dict[str, Any]) -> None:
    """Join the rows. The line is faint next to a doubtful row, where it can be very steep."""
    values, crossed = numbers(rows, y), marks.crossed(rows)
    (line,) = axes.plot(rows[x], values, **look)
    if crossed.any():
        line.set(linewidth=0.6, alpha=0.35)
        axes.plot(rows[x], np.where(crossed, np.nan, values), **look, gid="trusted")
    errors.draw_bars(axes, rows[x], values, errors.numerical(rows, y), look["color"])
    errors.draw_band(axes, rows[x], values, errors.of_model(rows, y), look["color"])


def _draw_lines(plan: Layout, x: str, y: str, color: str | None) -> list[Artist]:
    shades, handles = _line_colors(plan, y, color) if color else ({}, [])
    for axes, place, rows in plan.parts:
        names = [color] if color and layout.has(rows, color) else []
        for case, line in layout.groups(rows, *names):
            shade = shades[case[names[0]]] if names else _own_color(place, color)
            look = layout.LOOKS[place] | {"color": shade}
            _draw_line(axes, line.subset(np.argsort(line[x])), x, y, look)
    return handles


def _own_color(place: int, color: str | None) -> str:
    """Return the colour of a survey. If no column sets the colours, they tell the surveys apart."""
    return _NO_COLOR if color else style.COLORS[place]


def draw_dots(plan: Layout, x: str, y: str, color: str | None) -> bool:
    """Draw each row as a dot with its error. Return whether any is grey, for lack of `color`."""
    scale = scales.color_scale(plan, color) if color else None
    size = np.clip(1e4 / sum(map(len, plan.surveys)), 1, 16)
    has_grey = False
    for axes, place, rows in plan.parts:
        xs, ys = numbers(rows, x), numbers(rows, y)
        shades: Any = style.COLORS[place]
        if scale and color:
            shades = scales.colors(scale, numbers(rows, color))
            has_grey |= bool((np.isnan(numbers(rows, color)) & np.isfinite(xs + ys)).any())
        axes.scatter(xs, ys, size, shades, marker=layout.DOTS[place], lw=0, rasterized=True)
        errors.draw_bars(axes, xs, ys, errors.numerical(rows, y), _own_color(place, color))
        errors.draw_band(axes, xs, ys, errors.of_model(rows, y), _own_color(place, color), False)
    return has_grey


def mark_rows(plan: Layout, x: str, y: str) -> None:
    """Label the axes, whose limits are set, and mark the doubtful rows."""
    for axes, _, rows in plan.parts:
        marks.mark_doubtful(axes, rows, numbers(rows, x), numbers(rows, y))
        marks.mark_beyond(axes, numbers(rows, x), numbers(rows, y))
    plan.label(x, y)


def _ends_of_errors(surveys: Sequence[Survey], y: str) -> Array:
    """Return how far the errors of the trusted rows reach, or of all if none is trusted."""
    ends = []
    trusted = [it.subset(~layout.doubtful(it)) for it in surveys]
    for rows in trusted if any(map(len, trusted)) else surveys:
        error = np.fmax(errors.numerical(rows, y), errors.of_model(rows, y))
        ends += [numbers(rows, y) - error, numbers(rows, y) + error]
    return np.concatenate(ends)


def _forms_lines(survey: Survey, x: str) -> bool:
    is_sampled = any(layout.tied(survey, name, x) for name in layout.varied(survey, [x]))
    return layout.has(survey, x) and not is_sampled


@style.styled()
def curves(
    survey: layout.Surveys, x: str | None = None, y: str = "torque", color: str | None = None
) -> Figure:
    """Plot column `y` against `x`, coloured by `color`, with a panel for each other setting.

    `x` and `color` default to the parameters with the most values. Points that share no line, as
    in a random sample, are drawn as dots. The torque and the rates have error bars, and doubtful
    rows a cross. `survey` may be a list of surveys, or a dictionary of them by name: they are
    overlaid, and labelled by what differs.
    """
    surveys, names = layout.unpack(survey)
    for it in surveys:
        scales.require_values(it, y)
    x = x or next(iter(layout.varied_in_any(surveys, [y, color])), "a")
    color = color or next(iter(layout.varied_in_any(surveys, [x, y])), None)
    owners = [it for it in surveys if color and layout.has(it, color)]
    for it in surveys:
        scales.require_values(it, x)
        if color and not owners:
            scales.require_values(it, color)

    surveys = [layout.with_flags_of(it, x, y, color) for it in surveys]
    plan = layout.lay_out(surveys, [x, y, *filter(None, [color])])
    plan.figure.suptitle(layout.title(plan.surveys))
    keys: list[Artist] = []
    notes = marks.notes(marks.missing_labels(plan.surveys))
    if as_lines := all(_forms_lines(it, x) for it in plan.surveys) and (not color or bool(owners)):
        keys = _draw_lines(plan, x, y, color)
    elif draw_dots(plan, x, y, color):
        notes += marks.notes([f"no value of {color}"], grey=True)
    first = plan.axes[0]  # the panels share their axes
    scales.fit_axis(first, "x", plan.surveys, x)
    scales.fit_axis(first, "y", plan.surveys, y, _ends_of_errors(plan.surveys, y))
    mark_rows(plan, x, y)

    doubts = marks.doubt_handles(plan.axes)
    if keys:
        plan.figure.legend(handles=keys + doubts, loc="outside right center")
    below = _survey_handles(plan, names, color, as_lines) + errors.handles(plan.axes)
    below += ([] if keys else doubts) + marks.beyond_handles(plan.axes, "row") + notes
    marks.legend_below(plan.figure, below)
    return plan.figure


def _survey_handles(
    plan: Layout, names: Sequence[str], color: str | None, as_lines: bool
) -> list[Artist]:
    """Return the legend's entry for each survey, if there are several or it has a name."""
    looks = layout.LOOKS if as_lines else [{"ls": "", "marker": it, "ms": 5} for it in layout.DOTS]
    return [
        Line2D([], [], **looks[place], color=_own_color(place, color), label=text)
        for place, text in enumerate(layout.labels(plan.surveys, names))
        if len(names) > 1 or names[0]
    ]


def cell_edges(centres: Array, logarithmic: bool) -> Array:
    """Return the edges of cells that meet half way between two or more ascending `centres`."""
    places = np.log(centres) if logarithmic else centres
    padded = np.pad(places, 1, "reflect", reflect_type="odd")
    edges = (padded[1:] + padded[:-1]) / 2
    return np.asarray(np.exp(edges) if logarithmic else edges)


def _fit_cells(plan: Layout, which: str, name: str) -> tuple[Array, Array]:
    """Return the centres and edges of the cells along an axis, and make it end where they do."""
    centres = np.unique(plan.surveys[0][name])
    edges = scales.possible(name, cell_edges(centres, style.suits_logarithm(centres, name)))
    plan.axes[0].set(**{f"{which}lim": edges[[0, -1]]})
    if style.suits_logarithm(centres, name):
        style.logarithmic(plan.axes[0], which)
    return centres, edges


def _draw_cells(plan: Layout, x: str, y: str, color: str) -> list[Artist]:
    """Return the legend's entries for the line of zero and for the cells that have no row."""
    scale = scales.color_scale(plan, color)
    (xs, x_edges), (ys, y_edges) = _fit_cells(plan, "x", x), _fit_cells(plan, "y", y)
    has_zero = has_hole = False
    for axes, _, rows in plan.parts:
        cells = np.full((len(ys), len(xs)), np.nan)
        cells[np.searchsorted(ys, rows[y]), np.searchsorted(xs, rows[x])] = numbers(rows, color)
        has_hole |= layout.count(rows, x, y) < cells.size
        axes.set_facecolor(style.NO_VALUE)
        shown = scales.on_scale(scale, cells)
        mesh = axes.pcolormesh(x_edges, y_edges, shown, cmap=scale.cmap, rasterized=True)
        mesh.set_norm(scale.norm)
        if (cells < 0).any() and (cells > 0).any():
            zero = axes.contour(xs, ys, cells, [0], colors="k", linewidths=0.8)
            has_zero |= any(len(path) for path in zero.get_paths())
    line: list[Artist] = [Line2D([], [], color="k", linewidth=0.8, label="change of sign")]
    return line * has_zero + marks.notes(["no row"] * has_hole, grey=True)


def _grey_labels(survey: Survey, color: str) -> list[str]:
    """Say why the column `color` has no value in some rows."""
    grey = survey.subset(np.isnan(numbers(survey, color)))
    has_torque = bool(np.isfinite(grey["torque"]).any())
    return marks.missing_labels([grey]) + [f"no value of {color}"] * has_torque


@style.styled()
def color_map(
    survey: Survey, x: str | None = None, y: str | None = None, color: str = "torque"
) -> Figure:
    """Map column `color` over the parameters `x` and `y`, with a panel for each other setting.

    `x` and `y` default to the parameters with the most values. A grid is drawn as cells, grey
    where there is no torque, and any other set of points as dots. Doubtful rows carry a cross.
    """
    if not isinstance(survey, Survey):
        raise ValueError("a map shows one survey: make a map of each, or overlay them as curves")
    scales.require_values(survey, color)
    for name in filter(None, [x, y]):
        scales.require_meaning(survey, name)
    x = x or next(iter(layout.varied(survey, [y])), None)
    y = y or next(iter(layout.varied(survey, [x])), None)
    if not x or not y or x == y or min(layout.count(survey, x), layout.count(survey, y)) < 2:
        names = ", ".join(layout.varied(survey)) or "none"
        raise ValueError(f"a map needs two parameters that vary; these do: {names}")
    plan = layout.lay_out([layout.with_flags_of(survey, x, y, color)], [x, y])
    (survey,) = plan.surveys
    plan.figure.suptitle(layout.title(survey))
    placed = np.isfinite(numbers(survey, x) + numbers(survey, y))
    cells = layout.count(survey, x) * layout.count(survey, y)
    handles = []
    if layout.count(survey, x, y) > cells / 2 and placed.all():
        handles = _draw_cells(plan, x, y, color)
    else:
        draw_dots(plan, x, y, color)
        scales.fit_axis(plan.axes[0], "x", [survey], x)
        scales.fit_axis(plan.axes[0], "y", [survey], y)
    mark_rows(plan, x, y)
    handles += marks.notes(_grey_labels(survey.subset(placed), color), grey=True)
    handles += marks.notes(marks.missing_labels([survey.subset(~placed)]))
    doubts = marks.doubt_handles(plan.axes) + marks.beyond_handles(plan.axes, "row")
    marks.legend_below(plan.figure, doubts + errors.handles(plan.axes) + handles)
    return plan.figure


def _named_rows(surveys: Sequence[Survey], names: Sequence[str]) -> Iterator[tuple[str, Survey]]:
    """Yield each row with its text in the legend."""
    own = layout.labels(surveys, names) if len(surveys) > 1 else names
    varied = layout.varied_in_any(surveys)
    for survey, label in zip(surveys, own, strict=True):
        for case, rows in layout.groups(survey, *(it for it in varied if layout.has(survey, it))):
            text = ",  ".join(filter(None, [label, style.caption(case)]))
            yield "  ".join(filter(None, [text, layout.doubt(rows[0])])), rows


def _draw_spectrum(single: Axes, summed: Axes, row: Survey, y: str, name: str) -> None:
    modes, doubt = row.modes_of(row["index"][0]), layout.doubtful(row)[0]
    m, starts = np.unique(modes["m"], return_index=True)
    values = np.add.reduceat(modes[y], starts)
    (line,) = single.plot(m, values, ":x" if doubt else ".-", label=name)
    summed.plot(m, np.cumsum(values), ":" if doubt else "-")
    if f"{y}_error" in (modes.dtype.names or ()):
        error = np.add.reduceat(modes[f"{y}_error"], starts)
        errors.draw_bars(single, m, values, error, line.get_color())
        total = m[-1:], values.sum(keepdims=True), error.sum(keepdims=True)
        errors.draw_bars(summed, *total, line.get_color())


def _limit(axes: Axes, doubts: Sequence[bool]) -> None:
    """Fit the axes to the lines, and mark the points of doubtful ones that are left beyond."""
    lines = list(axes.lines)
    points = [np.asarray(line.get_xydata()) for line in lines]
    doubtful = np.repeat(doubts, [len(it) for it in points])
    values = np.concatenate(points)[:, 1]
    scales.limit(axes, "y", np.append(values[scales.ordinary(values, doubtful)], 0))
    for it, line in zip(points, lines, strict=True):
        marks.mark_beyond(axes, it[:, 0], it[:, 1], line.get_color())


@style.styled()
def spectra(survey: layout.Surveys, y: str = "torque") -> Figure:
    """Plot column `y` of each m, and its running sum, for a few rows of one or more surveys.

    For an eccentric orbit each point is a sum over n, and m starts at 0.
    """
    columns = [name for name in (*MODE_COLUMNS, "torque_lindblad") if name not in ("m", "n")]
    if y not in columns:
        raise ValueError(f"modes have no column {y!r}: use one of {', '.join(columns)}")
    given, names = layout.unpack(survey)
    surveys = [layout.with_flags_of(it.subset(np.isfinite(it["torque"]))) for it in given]
    for whole, solved in zip(given, surveys, strict=True):
        scales.require_meaning(whole, y)
        scales.require_values(whole, "torque")
        solved.modes_of(solved["index"][0])  # refuses a survey without modes
    if (count := sum(map(len, surveys))) > MOST_SPECTRA:
        raise ValueError(
            f"{count} rows are too many spectra for one plot: select {MOST_SPECTRA} or "
            f"fewer, by index or by {', '.join(layout.varied_in_any(surveys))}"
        )
    figure, (single, summed) = style.panels(2, 1, (6.4, 2.4), sharex=True)
    rows = list(_named_rows(surveys, names))
    for name, row in rows:
        _draw_spectrum(single, summed, row, y, name)
    if summed.dataLim.x0 == 0:
        style.logarithmic_from_zero(summed)
    else:
        style.logarithmic(summed)
    for axes in single, summed:
        _limit(axes, [bool(layout.doubtful(row)[0]) for _, row in rows])
    style.guide(single, y=0)
    has_n = any(layout.rows_of_kind(it, lambda kind: kind.has_n).any() for it in surveys)
    single.set_ylabel(("sum over $n$ of  " if has_n else "one mode's  ") + style.label(y))
    summed.set(xlabel=style.label("m"), ylabel="sum up to $m$ of  " + style.label(y))
    figure.suptitle(layout.title(surveys))
    below = single.get_legend_handles_labels()[0] + errors.handles([single, summed])
    below += marks.beyond_handles([single, summed], "point")
    marks.legend_below(figure, below + marks.notes(marks.missing_labels(given)))
    return figure
