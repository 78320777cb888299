"""A polytropic column, Eq. (39), and its basis, Eq. (40)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from ..basis import Basis


@dataclass(frozen=True)
class Polytrope:
    basis: Basis
    heights: np.ndarray  # ζ at the nodes of the mean over the column
    projection: np.ndarray  # from the values of a potential there to its components


def _heights_and_masses(gamma, size):
    """Return nodes in ζ > 0, which crowd at the midplane and the surface, and their weights."""
    inverse_surface2 = (gamma - 1) / (3 * gamma - 1)  # 1/ζ_s²
    top = 1 / max(np.sqrt(inverse_surface2), 1 / (7 + np.sqrt(8 * size)))
    t, weights = legendre.leggauss(40 + 4 * size)
    t = (t + 1) / 2
    zeta = top * np.sin(np.pi * t**2 / 2) ** 2
    if gamma == 1:
        density = np.exp(-(zeta**2) / 2)
    else:
        density = np.exp(np.log1p(-inverse_surface2 * zeta**2) / (gamma - 1))
    masses = density * weights * t * np.sin(np.pi * t**2)
    return zeta, masses / masses.sum()


def _orthonormal_polynomials(x, masses, size):
    """Return their values and their derivatives at x, by degree, from the three-term recurrence."""
    values, slopes, norm = [0 * x, 1 + 0 * x], [0 * x, 0 * x], 0
    for _ in range(size - 1):
        shifted = x - masses @ (x * values[-1] ** 2)
        value = shifted * values[-1] - norm * values[-2]
        slope = shifted * slopes[-1] - norm * slopes[-2] + values[-1]
        norm = np.sqrt(masses @ value**2)
        values.append(value / norm)
        slopes.append(slope / norm)
    return np.array(values[1:]), np.array(slopes[1:])


def polytrope(gamma, size, knee):
    """The basis spans the polynomials in ln(1 + |ζ|/knee) whose degree is below `size`."""
    zeta, masses = _heights_and_masses(gamma, size)
    Theta = 1 + (gamma - 1) * (3 - zeta**2) / 2

    def mean(left, right):
        return left * masses @ right.T

    e, de = _orthonormal_polynomials(np.log1p(zeta / knee), masses, size)
    de /= knee + zeta
    eigenvalues, rotation = np.linalg.eigh(mean(de[1:], de[1:]))
    e[1:], de[1:] = rotation.T @ e[1:], rotation.T @ de[1:]
    basis = Basis(
        eigenvalues=np.append(0, eigenvalues),
        M=mean(e, e / Theta),
        M2=mean(e, zeta**2 * e / Theta),
        B=mean(e, zeta**2 * e),
        J=mean(e, zeta * de),
        J2=mean(de, zeta**2 * de),
    )
    return Polytrope(basis, zeta, np.linalg.solve(basis.M, e * masses / Theta))
