"""The basis of isothermal gas, e_n = He_n(ζ)/√n! with even n, and the secondary's field in it."""

import numpy as np
from scipy.special import gammaln

from ..field.distance import source_terms
from .basis import Basis
from .point_mass import nodes_in_tau, weights_in_tau


def hermite_basis(n_max):
    """The matrices follow from e_n′ = √n e_(n−1) and ζ e_n = √n e_(n−1) + √(n + 1) e_(n+1)."""
    n = np.arange(0, n_max + 1, 2)
    height = np.diag(np.sqrt(n)) + np.diag(np.sqrt(n[1:] - 1), 1)  # ⟨e_i ζ e_(j−1)⟩
    B, J = height @ height.T, height * np.sqrt(n)
    return Basis(n, M=np.eye(len(n)), M2=B, B=B, J=J, J2=J.T @ J)


def normalisation(n):
    """Return |c_n| for x → ∞. n need not be an integer."""
    return np.exp(gammaln(n + 1) / 2 - gammaln(n / 2 + 1) - n / 2 * np.log(2))


def gaussians(point_mass, gas, m):
    """Return τ, and `term` and `ratio` with a last axis for τ.

    I_mn is the sum of term (−ratio)^(n/2), times normalisation(n).
    """
    gap, thickness = point_mass.gap_and_thickness(gas)
    tau = nodes_in_tau(gap)
    weights = weights_in_tau(m, tau)
    tau, weights = tau[weights > 0], weights[weights > 0]
    x, Q = 2 * np.multiply.outer(thickness, tau), np.expand_dims(point_mass.Q(gas.r), -1)
    term = weights * np.exp(-np.multiply.outer(gap, tau)) / (np.sqrt(Q) * np.sqrt(1 + x))
    return tau, term, x / (1 + x)


class HermiteField:
    """A field as in field/__init__.py. Each harmonic has a first axis for n = 0, 2, ..., n_max."""

    def __init__(self, point_mass, n_max):
        self.point_mass, self.basis = point_mass, hermite_basis(n_max)

    def harmonic(self, gas, m):
        (_, term, ratio), I_mn = gaussians(self.point_mass, gas, m), []
        for n in self.basis.eigenvalues:
            I_mn.append((-1) ** (n // 2) * normalisation(n) * term.sum(axis=-1))
            term *= ratio
        return source_terms(np.array(I_mn), *self.point_mass.components(gas))
