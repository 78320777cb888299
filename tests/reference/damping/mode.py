"""The damping by one mode and each vertical component. Only the first solve is of leading order."""

from dataclasses import dataclass

import numpy as np

from .. import collocation
from ..complex_end import decaying_end
from ..path import INNER, OUTER
from ..three_d.equations import StratifiedMode
from ..three_d.path import FIELD_DECAY
from .oscillation import Components, DisplacedField


@dataclass(frozen=True)
class Resolution:
    """The numerical choices. No result should depend on them."""

    thinness: float = 5e-6  # h0 at m h0 = 1
    step_in_m: float = 0.5  # in ln m
    direct_components: int = 8  # these are added one by one
    nodes_in_n: int = 4  # for the integral over the other components
    stages: int = 7  # collocation nodes per cell
    ratio: float = 1.6  # of the distances from the orbit to the two edges of a cell
    slope: float = 0.4  # of the V


STANDARD = Resolution()
ALTERNATIVE = Resolution(
    thinness=3e-6, step_in_m=0.6, direct_components=7, nodes_in_n=3,
    stages=6, ratio=1.5, slope=0.3,
)  # fmt: skip


@dataclass(frozen=True)
class ActionMode(StratifiedMode):
    """Its torque density is that of R, the rate at which it gives wave action to the disk."""

    multiplier = 1


def _path(disk, m, n_max, resolution):
    """Return the edges of the cells: a V, whose tip resolves the field of every component."""
    far, near = min(FIELD_DECAY / m, 0.01), 0.1 * min(disk.h0 / np.sqrt(n_max + 1), 1 / m)
    x = np.geomspace(near, far, 2 + int(np.log(far / near) / np.log(resolution.ratio)))
    inner, outer = (x * (side + 1j * resolution.slope) for side in (INNER, OUTER))
    return disk.a * (1 + np.concatenate([inner[::-1], [0], outer]))


def rate(model, oscillation, m, sign, n, resolution):
    """Return d ln(amplitude)/dt for each of the components n, in the unit of `e_rate`."""
    disk = model.disk
    field = DisplacedField(model.point_mass, oscillation, sign, Components(n))
    omega = m * disk.Omega_a + sign * oscillation.frequency
    mode = ActionMode(disk, field, m, omega, damping=np.zeros(len(n)))
    cells = _path(disk, m, max(n), resolution)
    local = mode.coefficients(collocation.nodes(cells, resolution.stages))
    at_ends = mode.coefficients(cells[[0, -1]])

    def action_rate(i):
        ends = (
            decaying_end(at_ends.C[:, :, i, j], np.array([at_ends.Phi[i, j], 0]), cells[j], side)
            for j, side in ((0, INNER), (-1, OUTER))
        )
        _, y = collocation.solve_system(local.C[:, :, i], local.S[:, i], cells, *ends)
        return collocation.integral(local.t0[i] + (local.t[:, i] * y).sum(axis=0), cells).imag

    # The oscillation loses the action sign × R, and its action goes as the amplitude squared.
    R = np.array([action_rate(i) for i in range(len(n))])
    return -sign * R / (2 * oscillation.action) * disk.a**2 * disk.Omega_a
