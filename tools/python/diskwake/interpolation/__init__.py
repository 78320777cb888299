"""Turns a table on a full grid into a smooth function of its parameters. See docs/interpolation.md.

`table` takes the columns from any container. `grid` finds the axes and puts the rows in order.
`columns` says what is interpolated, and with which errors. `spline` calls the library's
interpolator. `points` checks the points of a call and finds the flags round them. `function` joins
these into what the user calls, and `old_pickles` loads that from earlier releases.
"""

from diskwake.interpolation.function import Interpolator, interpolate
from diskwake.interpolation.points import OutsideGridError

__all__ = ["Interpolator", "OutsideGridError", "interpolate"]
