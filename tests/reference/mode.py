"""The torque of one mode, with the default boundaries."""

from dataclasses import dataclass

import numpy as np

from . import collocation
from .boundaries import eigenvector, radiative, smooth_step
from .cooling import window
from .cooling.equations import CoolingMode
from .path import INNER, OUTER, inner_phase, path


@dataclass(frozen=True)
class Resolution:
    """The numerical choices. No result should depend on them."""

    stages: int = 7  # collocation nodes per cell
    radians_per_cell: float = 2.5
    wave_zone: float = 40  # radians from the Lindblad resonance to a radiative end
    sweeps: int = 10  # iterations for the solutions without oscillation


STANDARD = Resolution()
ALTERNATIVE = Resolution(stages=8, radians_per_cell=3, wave_zone=30, sweeps=8)


def torques_between(mode, inner, outer, resolution):
    """Return the net, the inner and the outer torque, for one condition at each end."""
    if isinstance(mode, CoolingMode):
        return window.torques_between(mode, inner, outer, resolution)
    cells = path(mode, inner.r, outer.r, resolution.radians_per_cell)
    y, torque = collocation.solve(mode.coefficients, cells, inner, outer, resolution.stages)
    torque += (inner.beyond @ y[0] + outer.beyond @ y[-1]).imag
    if mode.disk.theta == 0:  # its one-sided torques, Eq. (16), are not implemented
        return np.array([torque, np.nan, np.nan])
    inner_flux = mode.flux(inner.r, y[0] - inner.slow)
    outer_flux = mode.flux(outer.r, y[-1] - outer.slow)
    return np.array([torque, -inner_flux, outer_flux])


def torques(mode, resolution=STANDARD):
    """Return the net, the inner and the outer torque for `boundary: radiative`."""
    weight = smooth_step(inner_phase(mode, largest=40) / 20 - 1)
    outer = radiative(mode, OUTER, resolution)
    return sum(
        share * torques_between(mode, condition(mode, INNER, resolution), outer, resolution)
        for condition, share in ((radiative, weight), (eigenvector, 1 - weight))
        if share > 0
    )


def uncertainty(mode):
    """Return the largest change of the three torques when every numerical choice is changed."""
    return np.nanmax(np.abs(torques(mode) - torques(mode, ALTERNATIVE)))
