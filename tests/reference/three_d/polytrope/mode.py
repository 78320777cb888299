"""The torque of one mode, by solve and component."""

from dataclasses import replace

import numpy as np

from ... import collocation
from ..mode import Modes, Resolution
from .column import polytrope
from .equations import PolytropeMode
from .field import PolytropeField

STANDARD = Resolution(stages=7, ratio=1.6, tip=3e-4)
ALTERNATIVE = Resolution(
    n_b=10, knee=0.08, direct_modes=5, nodes_in_m=16, stages=6,
    ratio=1.8, widest=0.2, tip=1e-3, slope=0.45, top=0.17, growth=7,
)  # fmt: skip


def _joined(ends):
    """Return one condition for the whole system, from that of each component."""
    on_eta, on_V = np.transpose([end.row for end in ends])
    row = np.hstack([np.diag(on_eta), np.diag(on_V)])
    return replace(ends[0], row=row, value=np.array([end.value for end in ends]))


class PolytropeModes(Modes):
    """The modes of one adiabatic model, at one resolution."""

    Mode = PolytropeMode

    def torques(self, m):
        """Return the torques of the first and the second solve, by component."""
        return self._both_solves(m)

    def _fields(self):
        column = polytrope(self.disk.gamma, self.resolution.n_b, self.resolution.knee)
        field = PolytropeField(self.point_mass, column)
        return field, field.lowest()

    def _solve(self, mode, gas, C, S, cells, ends):
        at_edges, at_nodes = collocation.solve_system(
            mode.coupled(gas, C), np.concatenate(S), cells, *map(_joined, ends)
        )
        by_component = at_edges.reshape(len(cells), 2, -1).transpose(2, 0, 1)
        return by_component, at_nodes.reshape(S.shape)
