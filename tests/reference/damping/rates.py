"""The sums over m and n, and the columns of damping.csv."""

import numpy as np
from numpy.polynomial import legendre

from ..spacetime import Kerr
from ..three_d.model import StratifiedModel
from .mode import ALTERNATIVE, STANDARD, rate
from .oscillation import Oscillation

M_H0_RANGE = 2e-10, 2e3  # the share of the lowest m in the inclination falls only as (m h0)^(2/3)
LEAST_H0 = 1e-10


def by_component(a, chi, vertical, n, resolution=STANDARD):
    """Return h0² times the rate as h0 → 0, for each of the components n.

    The sum over m is then an integral over m h0. Each of its nodes has its own h0: small enough
    that m is large, and large enough that floating point resolves the field. It has m ≥ 2, which
    leaves out the warp. The errors of first order in h0 cancel between the two signs.
    """
    oscillation, total = Oscillation(Kerr(chi), a, vertical), 0
    for m_h0 in np.exp(np.arange(*np.log(M_H0_RANGE), resolution.step_in_m)):
        h0 = max(resolution.thinness * np.sqrt(m_h0), LEAST_H0)
        model, m = StratifiedModel(a, chi, h0, p=0, q=0), m_h0 / h0
        both = sum(rate(model, oscillation, m, sign, n, resolution) for sign in (1, -1))
        total += resolution.step_in_m * m * h0**2 * both
    return total


def _rule(first, resolution):
    """Return values of n, and weights that give the sum over n = first, first + 2, and so on.

    The terms fall as n^(−3/2). After the direct ones the sum is an integral over n^(−1/2), with the
    first correction of Euler and Maclaurin.
    """
    direct = resolution.direct_components
    x, weights = legendre.leggauss(resolution.nodes_in_n)
    x, start = (x + 1) / 2, first + 2 * direct - 1
    n = np.append(first + 2 * np.arange(direct + 1), start / x**2)
    return n, np.array([*np.ones(direct - 1), 23 / 24, 1 / 24, *weights * start / (2 * x**3)])


def rate_over_coefficient(a, chi):
    """Return h0² e_rate/C_e, which is also h0² i_rate/C_i.

    Without the unit Γ0/(m• a² Ω•), each rate is −C m• ε Ω_θ/c⁴.
    """
    kerr = Kerr(chi)
    return -Oscillation(kerr, a, vertical=True).frequency / (a**6 * kerr.orbital_frequency(a) ** 5)


def columns(a, chi, resolution):
    """Return the results in damping.csv."""
    rates = []
    for vertical in (False, True):
        n, weights = _rule(int(vertical), resolution)
        rates.append(weights @ by_component(a, chi, vertical, n, resolution))
    kappa, nu = (Oscillation(Kerr(chi), a, it).proper_frequency for it in (False, True))
    (e_rate, i_rate), unit = rates, rate_over_coefficient(a, chi)
    return {
        "kappa_over_nu": kappa / nu,
        "C_e": e_rate / unit,
        "C_i": i_rate / unit,
        "e_rate_h0sq": e_rate,
        "i_rate_h0sq": i_rate,
    }


def damping_rates(a, chi):
    """Return the results in damping.csv, and their uncertainty."""
    found, other = (columns(a, chi, resolution) for resolution in (STANDARD, ALTERNATIVE))
    return found, max(abs(found[name] - other[name]) for name in found)
