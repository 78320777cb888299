"""Reading a figure as its reader would: by its titles, its legend and its curves."""

import re
from unittest import mock

import numpy as np
from reference import tables

from diskwake.plot import style
from diskwake.studies.paper.__main__ import main


def draw(number, specs, folder):
    """Run diskwake-paper for one figure. Return its pictures by file name, without saving them."""
    with mock.patch.object(style, "save") as save:
        assert main([str(specs), "-o", str(folder), f"--figures={number}"]) == 0
    return {call.args[1].stem: call.args[0] for call in save.call_args_list}


def stated(text):
    r"""Return the values that a label states: {"chi": 0.9} for "$\chi = 0.9$"."""
    pairs = re.findall(r"\$\\?(\w+) = (-?[\d.]+)", text)
    return {name.replace("_", ""): float(value) for name, value in pairs}


def curves(axes):
    """Return the x and y of each curve in the legend, by its text there. They match by look."""
    legend = axes.get_legend() or axes.figure.legends[0]

    def look(line):
        return line.get_color(), line.get_linestyle() == "None"

    found = {}
    for text, handle in zip(legend.texts, legend.legend_handles, strict=True):
        if text.get_text().startswith(("flagged", "numerical")):  # these marks lie on the curves
            continue
        (line,) = (line for line in axes.lines if look(line) == look(handle))
        found[text.get_text()] = np.array(line.get_data(), float)
    return found


def curve(axes, **values):
    """Return the x and y of the one curve whose legend states these values."""
    (data,) = (data for text, data in curves(axes).items() if stated(text) == values)
    return data


def at(data, x):
    """Return y at the plotted point x."""
    (y,) = data[1][np.isclose(data[0], x, rtol=1e-3, atol=1e-9)]
    return y


def stored(name, table="torques.csv", **where):
    """Return a value from a table of the reference solver, by default for the paper's flat disk."""
    flat = {"chi": 0, "h0": 0.05, "p": 0, "q": 0, "b": 0.6}
    wanted = {"gravity": "kerr", "field": "coordinate", "gamma": 1, **flat, **where}
    rows = tables.read(table)
    (row,) = (it for it in rows if all(it[key] == str(value) for key, value in wanted.items()))
    return float(row[name])
