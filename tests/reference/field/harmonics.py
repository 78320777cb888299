"""The harmonics in Ψ of any functions of (r, Ψ) that peak at the secondary."""

from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev
from scipy.fft import next_fast_len

from ..spacetime import lower

NODES = 24  # per panel


def metric_at_orbit(disk):
    """Return A and B of Eq. (6), in Kerr."""
    kerr, a = disk.spacetime, disk.a
    g = kerr.metric(a)[0]
    v_phi = lower(g, kerr.four_velocity(a, disk.Omega_a))[1]
    return kerr.g_rr(a), (g[2] + v_phi**2) / a**2


class Harmonics:
    """A table of Chebyshev series on panels in r. It holds close to the real axis.

    `functions(r, psi)` returns an array whose first axis counts the functions. Each must be even or
    odd in Ψ. The harmonic of an odd one is −i times the value that this class gives.
    """

    def __init__(self, functions, disk, softening, A, B):
        self.functions, self.a = functions, disk.a
        self.width = softening / np.sqrt(A)
        self.angular_width = softening / (disk.a * np.sqrt(B))
        self.edges = self._panel_edges(*disk.edges)
        self.series = []  # by m, degree, function and panel

    def __call__(self, r, m):
        """Return harmonic m of each function at the radii r."""
        if m >= len(self.series):
            self._tabulate(modes=max(2 * m, int(16 / self.angular_width)))
        panel = np.searchsorted(self.edges, np.real(r)) - 1
        low, high = self.edges[panel], self.edges[panel + 1]
        x = (2 * r - low - high) / (high - low)
        return chebyshev.chebval(x, self.series[m][:, :, panel], tensor=False)

    def _panel_edges(self, inner, outer):
        """Keep each panel short against its distance from the orbit and from r = 0.

        The panels pass both edges of the disk, because a radiative condition at an edge uses
        radii on both sides of it.
        """
        a, width = self.a, self.width
        up, down = [a + width / 2], [a - width / 2]
        while up[-1] < 1.3 * outer:
            up.append(up[-1] + 0.4 * max(up[-1] - a, width))
        while down[-1] > 0.85 * inner:
            down.append(
                max(down[-1] - 0.4 * max(a - down[-1], width), 0.7 * down[-1], 0.85 * inner)
            )
        return np.array(down[::-1] + up)

    def _tabulate(self, modes):
        """Integrate over Ψ by the trapezoid rule, for every m at once."""
        angles = next_fast_len(int(2 * modes + 90 / self.angular_width), real=True)
        psi = 2 * np.pi * np.arange(angles) / angles
        x = chebyshev.chebpts1(NODES)
        to_series = np.linalg.inv(chebyshev.chebvander(x, NODES - 1))
        panels = []
        for low, high in pairwise(self.edges):
            r = (low + high + (high - low) * x[:, np.newaxis]) / 2
            spectrum = np.fft.rfft(self.functions(r, psi))[..., :modes] / angles
            panels.append(to_series @ (spectrum.real - spectrum.imag))
        self.series = np.transpose(panels)
