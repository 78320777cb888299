"""The torque of one mode, by solve and vertical component."""

from dataclasses import dataclass, replace

import numpy as np

from .. import collocation
from ..complex_end import closed_end, decaying_end
from ..equations import Coefficients
from ..path import INNER, OUTER
from .corotation import Corotation
from .equations import StratifiedMode
from .hermite import HermiteField
from .path import Path


@dataclass(frozen=True)
class Resolution:
    """The numerical choices. No result should depend on them."""

    n_max: int = 126  # for isothermal gas
    n_b: int = 14  # the size of the basis for adiabatic gas
    knee: float = 0.05  # the height above which that basis is logarithmic, in H
    direct_modes: int = 6  # these are added one by one
    nodes_in_m: int = 22  # for the integral over the other modes
    stages: int = 8  # collocation nodes per cell
    ratio: float = 1.5  # of the distances from the orbit to the two edges of a cell
    widest: float = 0.125  # the longest cell, in ln r
    tip: float = 0.002  # the longest that the cells beside the orbit may be, in H
    slope: float = 0.4  # of the V
    top: float = 0.2  # its height, in radians
    growth: float = 10  # e-folds by which an inertial wave may grow along it


STANDARD = Resolution()
ALTERNATIVE = Resolution(
    n_max=46, direct_modes=5, nodes_in_m=14, stages=6,
    ratio=1.8, widest=0.2, slope=0.45, top=0.17, growth=7,
)  # fmt: skip


class Modes:
    """The modes of one isothermal model, at one resolution. `spread` is a factor on d_c."""

    Mode = StratifiedMode

    def __init__(self, model, resolution=STANDARD, spread=1):
        self.disk, self.point_mass, self.resolution = model.disk, model.point_mass, resolution
        self.field, self.lowest_field = self._fields()
        self.corotation = Corotation(model.disk, spread)
        self.path = Path(model.disk, self.corotation, resolution)

    def torques(self, m):
        """Return the torques of the first and the second solve, for n = 0, 2, ..., n_max."""
        return self._both_solves(m)[:, :-1]

    def _fields(self):
        """Return the field with all its components, and with the first alone."""
        if self.disk.theta:
            raise ValueError("adiabatic gas needs PolytropeModes")
        n_max = self.resolution.n_max + 2  # the last component that counts couples to one more
        return HermiteField(self.point_mass, n_max), HermiteField(self.point_mass, 0)

    def _solve(self, mode, gas, C, S, cells, ends):
        """Return y at the edges, by n, and y at the nodes, with n as its second axis."""
        solutions = [
            collocation.solve_system(C[:, :, i], S[:, i], cells, inner, outer)
            for i, (inner, outer) in enumerate(zip(*ends, strict=True))
        ]
        at_edges, at_nodes = zip(*solutions, strict=True)
        return at_edges, np.stack(at_nodes, axis=1)

    def _both_solves(self, m):
        choices, cells, n = self.resolution, self.path.of_mode(m), self.field.basis.eigenvalues
        damping = self.corotation.damping(m, n, choices.slope, choices.growth)
        mode = self.Mode(self.disk, self.field, m, m * self.disk.Omega_a, damping)
        gas = self.disk.gas(collocation.nodes(cells, choices.stages))
        local = mode.coefficients_in(gas)

        inner, inner_leg = self._ends(mode, cells[0], INNER)
        outer, outer_leg = self._ends(mode, cells[-1], OUTER)
        at_edges, y = self._solve(mode, gas, local.C, local.S, cells, (inner, outer))
        unforced = [[replace(end, value=0) for end in side] for side in (inner, outer)]
        S2, t2 = mode.second_solve(gas, local, y)
        _, y2 = self._solve(mode, gas, local.C, S2, cells, unforced)

        densities = [local.t0 + (local.t * y).sum(axis=0), (t2 * y2).sum(axis=0)]
        torques = collocation.integral(np.array(densities), cells).imag
        torques[0, 0] += inner_leg + outer_leg
        for end, y_end in ((inner[0], at_edges[0][0]), (outer[0], at_edges[0][-1])):
            torques[0, 0] += (end.beyond @ (y_end - end.slow)).imag
        return torques

    def _ends(self, mode, r, side):
        """Return the first solve's condition at r for each n, and the closing leg's torque."""
        centre, local = self.disk.background.r_cold, mode.coefficients(r)
        ends = [
            decaying_end(local.C[:, :, i], np.array([Phi, 0]), r, side, centre)
            for i, Phi in enumerate(local.Phi)
        ]
        if r not in self.path.edges[[0, -1]]:  # the field has decayed
            return ends, 0

        # Only n = 0 is forced this far from the secondary.
        lowest = replace(mode, field=self.lowest_field, damping=np.zeros(1))

        def coefficients(radii):
            by_n = vars(lowest.coefficients(radii)).values()
            return Coefficients(*(it[..., 0, :] for it in by_n))

        ends[0], leg = closed_end(coefficients, r, side, centre)
        return ends, leg
