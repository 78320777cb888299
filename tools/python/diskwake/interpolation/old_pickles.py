"""Loads the pickles of an `Interpolator` from before it called the library.

They hold each column on a grid that is mirrored at e = 0, in the form that was interpolated. The
rows of the table follow from that, and a new spline is made of them.
"""

from typing import Any

import numpy as np

from diskwake.interpolation.points import Domain, Labels
from diskwake.interpolation.spline import Spline


class Stored:
    """Takes the attributes of any class that such a pickle names, and that is gone."""

    def __new__(cls, *_: Any) -> "Stored":
        """Ignore the fields of a named tuple."""
        return super().__new__(cls)


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes that an interpolator has now."""
    fit, axes = state["_fit"], state["axes"]
    # A row at e = 0 was left out beside a tiny e. It takes that one's place, and is left out again.
    places = [
        [np.flatnonzero(axis.sources == max(i, axis.sources.min()))[-1] for i in range(len(nodes))]
        for axis, nodes in zip(state["_axes"], axes.values(), strict=True)
    ]
    given, signs = np.ix_(*places), dict(fit._logs)
    columns, errors = {}, {}
    for i, name in enumerate(state["columns"]):
        values, error = fit._values[i][given], fit._own_errors[i][given]
        if i in signs:
            values, error = signs[i] * np.exp(values), error * np.exp(values)
        errors[name] = np.minimum(error / np.maximum(1, np.abs(values)), 1)
        if i == fit._radial:
            values = values * np.ix_(*axes.values())[fit._e_place] ** 2
        columns[name] = values
    spline = Spline(axes, columns, errors)
    kept = {name: it for name, it in state.items() if name[0] != "_" and name != "errors"}
    for name in "_statuses", "_flags":
        old = state[name]
        kept[name] = Labels(old._names, old._bits[given])
    return kept | {"_spline": spline, "_domain": Domain(spline, axes, state["fixed"])}
