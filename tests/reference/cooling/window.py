"""The torque of one mode, split by which gas receives it: Eq. (38).

Waves that cool leave angular momentum everywhere, so their flux far away is not the torque. The
split is made at the two sides of a window around corotation.
"""

import numpy as np

from .. import collocation
from ..path import INNER, OUTER, leg, path
from .slow_torque import slow_torque


def half_width(mode):
    """Return x_w."""
    disk, r_c = mode.disk, mode.r_corotation
    gas, r_in = disk.gas(r_c), disk.background.r_cold or disk.edges[0]
    return min(np.sqrt(gas.c2 / disk.gamma) / (2 * (gas.f - gas.z)), (r_c - r_in) / 2)


def torques_between(mode, inner, outer, resolution):
    """Return the net, the inner and the outer torque, for one condition at each end."""
    r_c, x_w, radians = mode.r_corotation, half_width(mode), resolution.radians_per_cell
    inside, outside = (leg(mode, x_w, end.r, radians) for end in (inner, outer))
    window = path(mode, r_c - x_w, r_c + x_w, radians)
    cells = np.concatenate([inside[::-1], window[1:-1], outside])
    low, high = len(inside) - 1, len(cells) - len(outside)  # the places of the window's sides

    local = mode.coefficients(collocation.nodes(cells, resolution.stages))
    y, at_nodes = collocation.solve_system(local.C, local.S, cells, inner, outer)
    density = local.t0 + (local.t * at_nodes).sum(axis=0)

    def between(first, last):
        return collocation.integral(density[first:last], cells[first : last + 1]).imag

    def beyond(end, side, y_end):
        return (end.beyond @ (y_end - end.slow)).imag + slow_torque(mode, side, end.r)

    on_inside = beyond(inner, INNER, y[0]) + between(0, low)
    on_outside = beyond(outer, OUTER, y[-1]) + between(high, len(density))
    net = on_inside + between(low, high) + on_outside
    inner_flux, outer_flux = mode.flux(r_c - x_w, y[low]), mode.flux(r_c + x_w, y[high])
    return np.array([net, on_inside - inner_flux, on_outside + outer_flux])
