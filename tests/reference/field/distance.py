"""The softened distance s to the secondary, and the harmonics I_m of 1/s: Eqs. (6) and (7)."""

from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev
from scipy.fft import next_fast_len

from ..spacetime import lower

NODES = 24  # per panel


class InverseDistance:
    """I_m(r), from a table of Chebyshev series on panels in r. It holds close to the real axis."""

    def __init__(self, disk, softening, A, B):
        self.a, self.softening, self.A, self.B = disk.a, softening, A, B
        self.width = softening / np.sqrt(A)
        self.angular_width = softening / (disk.a * np.sqrt(B))
        self.edges = self._panel_edges(*disk.edges)
        self.series = np.empty((0, len(self.edges) - 1, NODES))  # by m, panel and degree

    @classmethod
    def in_kerr(cls, disk, softening):
        kerr, a = disk.spacetime, disk.a
        g = kerr.metric(a)[0]
        v_phi = lower(g, kerr.four_velocity(a, disk.Omega_a))[1]
        return cls(disk, softening, A=kerr.g_rr(a), B=(g[2] + v_phi**2) / a**2)

    def __call__(self, r, m):
        if m >= len(self.series):
            self._tabulate(modes=max(2 * m, int(16 / self.angular_width)))
        panel = np.searchsorted(self.edges, np.real(r)) - 1
        low, high = self.edges[panel], self.edges[panel + 1]
        coefficients = np.moveaxis(self.series[m, panel], -1, 0)
        return chebyshev.chebval((2 * r - low - high) / (high - low), coefficients, tensor=False)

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
            down.append(max(down[-1] - 0.4 * max(a - down[-1], width), 0.7 * down[-1]))
        return np.array(down[::-1] + up)

    def _tabulate(self, modes):
        """Integrate over Ψ by the trapezoid rule, for every m at once."""
        angles = next_fast_len(int(2 * modes + 90 / self.angular_width), real=True)
        psi = 2 * np.pi * np.arange(angles) / angles
        cos, sin = np.cos(psi), np.sin(psi)
        x = chebyshev.chebpts1(NODES)
        series = []
        for low, high in pairwise(self.edges):
            r = (low + high + (high - low) * x[:, np.newaxis]) / 2
            s2 = self.softening**2 + self.A * (r * cos - self.a) ** 2 + self.B * (r * sin) ** 2
            harmonics = np.fft.rfft(1 / np.sqrt(s2))[:, :modes].real / angles
            series.append(chebyshev.chebfit(x, harmonics, NODES - 1))
        self.series = np.moveaxis(series, -1, 0)


class LeadingOrderField:
    """A field h = 2 H/s. A subclass gives `components(gas)`, which returns H_uu, H_nu and H_⊥."""

    def __init__(self, inverse_distance):
        self.inverse_distance, self.width = inverse_distance, inverse_distance.width

    def harmonic(self, gas, m):
        I_m = self.inverse_distance(gas.r, m)
        H_uu, H_nu, H_perp = self.components(gas)
        return -I_m * H_uu, 2 * I_m * H_nu, 2 * I_m * H_perp  # Eq. (7)
