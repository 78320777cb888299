"""Where each parameter and setting of some surveys goes: axes, panels, the title or the legend."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from diskwake._accuracy import flags_of
from diskwake._kinds import Kind, kind_of, where
from diskwake._records import Table, with_defaults
from diskwake.fields import SETTINGS, Setting
from diskwake.io.results import Survey, Wake
from diskwake.plot import style

MOST_PANELS = 12

# The band of the model's error shows what this flag warns of. So its rows are drawn like the good
# ones, with a mark of their own.
MILD_FLAG = "near_corotation"

# One survey, several, or several by the names that the legend shall give them.
Surveys = Survey | Sequence[Survey] | Mapping[str, Survey]

# For each survey of a plot. No marker resembles the marks of doubtful rows.
LOOKS: tuple[dict[str, Any], ...] = (
    {"linestyle": "-", "marker": "."},
    {"linestyle": "--", "marker": "s", "markersize": 2.2},
    {"linestyle": ":", "marker": "D", "markersize": 2.2},
    {"linestyle": "-.", "marker": "*"},
    {"linestyle": (0, (6, 1, 1, 1, 1, 1)), "marker": "P", "markersize": 3},
)
DOTS = "osD*P"


def count(survey: Survey, *names: str) -> int:
    """Return how many combinations of values the columns take."""
    return int(_group_numbers(survey, names).max()) + 1


def _group_numbers(survey: Survey, names: Sequence[str]) -> NDArray[np.intp]:
    numbers = np.zeros(len(survey), np.intp)
    for name in names:
        values, places = np.unique(survey[name], return_inverse=True)
        numbers = np.unique(numbers * len(values) + places, return_inverse=True)[1]
    return numbers


def groups(survey: Survey, *names: str) -> Iterator[tuple[dict[str, float], Survey]]:
    """Yield each combination of values of the columns, in ascending order, with its rows."""
    numbers = _group_numbers(survey, names)
    order = np.argsort(numbers, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        rows = survey.subset(places)
        yield {name: float(rows[name][0]) for name in names}, rows


def parameters(survey: Survey) -> list[str]:
    """Return the names of the inputs, with ``a_over_isco`` for ``a`` if the survey was so made."""
    relative = count(survey, "a_over_isco") < count(survey, "a")
    return ["a_over_isco" if name == "a" and relative else name for name in survey.inputs]


def varied(survey: Survey, besides: Sequence[str | None] = ()) -> list[str]:
    """Return the parameters that vary, those with the most values first."""
    radii = ("a", "a_over_isco")
    taken = {*besides, *(radii if set(radii) & set(besides) else ())}
    counts = {name: count(survey, name) for name in parameters(survey) if name not in taken}
    return sorted((name for name in counts if counts[name] > 1), key=lambda name: -counts[name])


def varied_in_any(surveys: Sequence[Survey], besides: Sequence[str | None] = ()) -> list[str]:
    """Return the parameters that vary within any of the surveys, the first survey's first."""
    return list(dict.fromkeys(name for it in surveys for name in varied(it, besides)))


def has(survey: Survey, name: str) -> bool:
    """Return whether a column is a parameter of the survey, and not a result or undefined."""
    return name in (*survey.inputs, "a_over_isco") or (name == "e" and name in survey.units)


def rows_of_kind(survey: Survey, test: Callable[[Kind], bool]) -> NDArray[np.bool_]:
    """Tell which rows are of a kind of problem that passes the test."""
    return where(
        test, survey.settings, survey["e"] if "e" in survey.units else np.zeros(len(survey))
    )


def tied(survey: Survey, name: str, to: str) -> bool:
    """Return whether the value of column `to` fixes that of `name`, as in cases or a sample."""
    return count(survey, name, to) == count(survey, to)


def with_flags_of(survey: Survey, *columns: str | None) -> Survey:
    """Return the survey with only the flags that concern the torque or these columns."""
    flags = flags_of(survey["flags"], columns)
    if np.array_equal(flags, survey["flags"]):
        return survey
    rows = survey.results.copy()
    rows["flags"] = flags
    return replace(survey, results=rows)


def doubtful(rows: Survey | Table) -> NDArray[np.bool_]:
    """Return which rows are not ``ok``, or have a flag other than `MILD_FLAG`."""
    return np.asarray((rows["status"] != "ok") | ~np.isin(rows["flags"], ["", MILD_FLAG]))


def doubt(row: np.void) -> str:
    """Return a row's flags, and its status unless that is ``ok``, in brackets; or nothing."""
    words = [word for word in (row["status"], row["flags"]) if word not in ("ok", "")]
    return f"({', '.join(words)})" if words else ""


def fixed(survey: Survey) -> dict[str, float]:
    """Return the parameters that do not vary."""
    return {n: float(survey[n][0]) for n in parameters(survey) if count(survey, n) == 1}


def model(survey: Survey) -> dict[str, Setting]:
    """Return the settings that change the physics. A matched softening counts as one."""
    settings = survey.settings
    no_choice = kind_of(settings).fixed_settings
    names = [
        name for name, it in SETTINGS.items() if it.section == "model" and name not in no_choice
    ]
    names += ["method", "boundary", "m_min", "m_max"]
    found = {
        name: it for name in names if (it := settings.get(name, SETTINGS[name].default)) is not None
    }
    return found | {"b": "matched"} if survey.has_matched_softening else found


def listed(settings: Mapping[str, Setting]) -> str:
    """Return settings as a spec writes them, on one line."""
    return ",  ".join(
        f"{name}: {value if isinstance(value, str | bool) else format(value, '.4g')}"
        for name, value in settings.items()
    )


def describe(values: Mapping[str, float], settings: Mapping[str, Setting]) -> str:
    """Return `values`, and below them those of the settings that are not the default."""
    # The default gas depends on the dimensions, which overlaid surveys may not share.
    dimensions = [settings["dimensions"]] if "dimensions" in settings else [2, 3]
    defaults = [{**with_defaults({"dimensions": it}), "dimensions": 2} for it in dimensions]
    changed = {k: v for k, v in settings.items() if any(v != it.get(k) for it in defaults)}
    return "\n".join(filter(None, [style.caption(values), listed(changed)]))


@dataclass(frozen=True)
class Layout:
    """A figure with a panel for each combination of the parameters that are not drawn.

    Each of `parts` is a panel, the place of a survey in `surveys`, and its rows in that panel.
    """

    figure: Figure
    surveys: list[Survey]
    axes: list[Axes]
    parts: list[tuple[Axes, int, Survey]]

    def label(self, x: str, y: str) -> None:
        """Label the outer axes with the columns `x` and `y`."""
        columns = _columns(len(self.axes))
        for place, axes in enumerate(self.axes):
            if place + columns >= len(self.axes):
                axes.set_xlabel(style.label(x))
                axes.tick_params(labelbottom=True)
            if place % columns == 0:
                axes.set_ylabel(style.label(y))


def _columns(panels: int) -> int:
    return panels if panels <= 3 else min(4, math.ceil(math.sqrt(panels)))


def _free(survey: Survey, drawn: Sequence[str]) -> list[str]:
    inputs = [name for name in drawn if has(survey, name) and count(survey, name) > 1]
    return [n for n in varied(survey, drawn) if not any(tied(survey, n, to) for to in inputs)]


def _cases(surveys: Sequence[Survey], free: Sequence[str]) -> list[dict[str, float]]:
    """Return the values of the `free` parameters in each panel."""
    found = [
        case for it in surveys for case, _ in groups(it, *(name for name in free if has(it, name)))
    ]
    # A survey that lacks a parameter, as one in three dimensions lacks b, joins the others' panels.
    distinct = {frozenset(case.items()) for case in found}
    cases = [dict(it) for it in distinct if not any(it < other for other in distinct)]
    ordered = [{name: case[name] for name in free if name in case} for case in cases]
    return sorted(ordered, key=lambda case: list(case.items()))


def _rows_of(survey: Survey, case: Mapping[str, float]) -> Survey:
    matches = [survey[name] == value for name, value in case.items() if has(survey, name)]
    return survey.subset(np.all([np.ones(len(survey), bool), *matches], axis=0))


def _hold(surveys: Sequence[Survey], name: str) -> list[Survey]:
    """Keep only the middle one of the values of a parameter that the surveys share."""
    values = [set(it[name].tolist()) for it in surveys if has(it, name)]
    if not (common := sorted(set.intersection(*values))):
        raise ValueError(f"too many panels, and the files share no {name}: select fewer rows")
    held, total = common[(len(common) - 1) // 2], len(set.union(*values))
    warnings.warn(f"showing only {name}={held:.6g}, of {total} values", stacklevel=3)
    return [_rows_of(it, {name: held}) for it in surveys]


def lay_out(surveys: Sequence[Survey], drawn: Sequence[str]) -> Layout:
    """Make the panels. Where they would be too many, hold parameters fixed and warn of it."""
    while True:
        free = list(dict.fromkeys(name for it in surveys for name in _free(it, drawn)))
        too_many = any(count(it, *_free(it, drawn)) > MOST_PANELS for it in surveys)
        if not too_many and len(cases := _cases(surveys, free)) <= MOST_PANELS:
            break
        surveys = _hold(surveys, free[0])
    columns = _columns(len(cases))
    size = (5.8, 3.8) if len(cases) == 1 else (3.0 + 1.4 / columns, 2.9)
    figure, axes = style.panels(-(-len(cases) // columns), columns, size, sharex=True, sharey=True)
    for spare in axes[len(cases) :]:
        spare.remove()
    parts = []
    for panel, case in zip(axes, cases, strict=False):
        panel.set_title(style.caption(case))
        parts += [(panel, place, _rows_of(it, case)) for place, it in enumerate(surveys)]
    return Layout(figure, list(surveys), axes[: len(cases)], [it for it in parts if len(it[2])])


def unpack(given: Any) -> tuple[list[Any], list[str]]:
    """Return one survey or wake, or each of a sequence or mapping; and their names, or ""."""
    if isinstance(given, Survey | Wake):
        return [given], [""]
    if not isinstance(given, Sequence | Mapping) or isinstance(given, str):
        raise TypeError("give what diskwake.read returns, or a list or a dictionary of such")
    if not 0 < len(given) <= len(LOOKS):
        raise ValueError(f"one plot takes from 1 to {len(LOOKS)} files, and not {len(given)}")
    if isinstance(given, Mapping):
        return list(given.values()), list(given)
    return list(given), [""] * len(given)


def title(survey: Survey | Sequence[Survey]) -> str:
    """Return the fixed parameters, and the settings that change the physics, that all share."""
    surveys, _ = unpack(survey)
    return describe(
        _shared([fixed(it) for it in surveys]),
        _shared([model(it) for it in surveys]),
    )


def differences(surveys: Sequence[Survey]) -> list[str]:
    """Return for each survey the fixed parameters and the settings that the title leaves out.

    Settings that do not change the physics are named only if nothing else tells the surveys apart.
    """
    values = [fixed(it) for it in surveys]
    left_out = {*_shared(values), *(name for it in surveys for name in varied(it))}
    captions = [style.caption({k: v for k, v in it.items() if k not in left_out}) for it in values]
    for settings in [model(it) for it in surveys], [it.settings for it in surveys]:
        texts = [
            ",  ".join(filter(None, [listed(_own(it, settings)), caption]))
            for it, caption in zip(settings, captions, strict=True)
        ]
        if len(set(texts)) == len(texts):
            break
    return texts


def labels(surveys: Sequence[Survey], names: Sequence[str]) -> list[str]:
    """Return the legend's text for each survey: its name, and what differs from the others."""
    texts = differences(surveys)
    if len(set(texts)) < len(texts):
        names = [name or f"survey {place + 1}" for place, name in enumerate(names)]
    found = [":  ".join(filter(None, pair)) for pair in zip(names, texts, strict=True)]
    # Matplotlib's legends leave out a label that starts with an underscore.
    return [f" {text}" if text.startswith("_") else text for text in found]


def _shared(mappings: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    return {k: v for k, v in mappings[0].items() if all(it.get(k) == v for it in mappings)}


def _own(
    settings: Mapping[str, Setting], everyone: Sequence[Mapping[str, Setting]]
) -> dict[str, Setting]:
    """Return the settings that are not shared. A default is named if another survey changes it."""
    shared = _shared(everyone)
    defaults = {name: it.default for name, it in SETTINGS.items()} | {"b": None}
    return {
        name: value
        for name, value in settings.items()
        if name in defaults and name not in shared
        if value != defaults[name] or any(it.get(name, value) != value for it in everyone)
    }
