"""Turns a table on a full grid into a smooth function of its parameters. See docs/interpolation.md.

`grid` finds the axes of a table and puts its rows in order. `axis` gives each axis a coordinate in
which its nodes are evenly spaced. `spline` interpolates in those coordinates, and measures its
error on held-out nodes. `columns` chooses the form in which each column is interpolated.
`points` checks the points of a call and finds their cells and their flags.
`function` joins these into what the user calls.
"""

from diskwake.interpolation.function import Interpolator, interpolate
from diskwake.interpolation.points import OutsideGridError

__all__ = ["Interpolator", "OutsideGridError", "interpolate"]
