"""The sums over m and n. Neither ends: a mode's torque falls as 1/m², a component's as n^(−3/2)."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre

from .mode import ALTERNATIVE, STANDARD, Modes
from .polytrope import mode as polytrope

DOUBLINGS = 4  # of n_max, over which the sum is taken to drift as it did in the last one
N_MAX_OF_A_MODE = 94


def _rule(modes):
    """Return values of m, and weights that give the sum over all m ≥ 1.

    After the direct modes the sum is an integral, with the first correction of Euler and Maclaurin.
    """
    direct, a = modes.resolution.direct_modes, modes.disk.a
    x, weights = legendre.leggauss(modes.resolution.nodes_in_m)
    x, weights = (x + 1) / 2, weights / 2
    start, cutoff = direct + 0.5, np.sqrt(modes.point_mass.Q(a)) / modes.corotation.H
    span = np.log(1 + 4 * cutoff / start)
    m = start * np.exp(span * x) + cutoff * x**4 / (1 - x)
    dm = span * start * np.exp(span * x) + cutoff * x**3 * (4 - 3 * x) / (1 - x) ** 2
    return [*range(1, direct + 2), *m], [*np.ones(direct - 1), 23 / 24, 1 / 24, *dm * weights]


def by_component(modes):
    """Return the torque of all modes, by solve and n."""
    return sum(weight * modes.torques(m) for m, weight in zip(*_rule(modes), strict=True))


def sum_to_infinity(by_n):
    """Add the torques of n = 0, 2, 4, ..., and the remainder that follows from the last one."""
    n_max = 2 * (len(by_n) - 1)
    return by_n.sum() + by_n[-1] * (n_max + 0.5) ** 1.5 / np.sqrt(n_max + 1.5)


def total_and_drift(by_n):
    """Return the sum over all n, and how far it may still move as n_max grows."""
    torque = sum_to_infinity(by_n)
    return torque, DOUBLINGS * abs(torque - sum_to_infinity(by_n[: len(by_n) // 2]))


def _of_polytrope(model, solve):
    """Return the columns and the uncertainty of solve(modes). There is no remainder in n."""
    parts, other = (
        solve(polytrope.PolytropeModes(model, resolution)).sum(axis=1)
        for resolution in (polytrope.STANDARD, polytrope.ALTERNATIVE)
    )
    columns = {"torque": parts.sum(), "first": parts[0], "second": parts[1]}
    return columns, abs(parts.sum() - other.sum())


def totals(model):
    """Return the columns of torques_3d.csv or torques_3d_adiabatic.csv, and their uncertainty."""
    if model.disk.theta:
        return _of_polytrope(model, by_component)
    parts = by_component(Modes(model, STANDARD))
    by_n = parts.sum(axis=0)
    torque, drift = total_and_drift(by_n)

    # The other resolution has fewer components, so compare the two at the same n_max.
    other = by_component(Modes(model, ALTERNATIVE)).sum(axis=0)
    change = sum_to_infinity(other) - sum_to_infinity(by_n[: len(other)])
    columns = {"torque": torque, "first_n0": parts[0, 0], "second_n0": parts[1, 0]}
    return columns, drift + abs(change)


def single_mode(model, m):
    """Return the columns of modes_3d.csv or modes_3d_adiabatic.csv, and their uncertainty.

    No remainder in n is added.
    """
    if model.disk.theta:
        return _of_polytrope(model, lambda modes: modes.torques(m))
    parts, other = (
        Modes(model, replace(resolution, n_max=N_MAX_OF_A_MODE)).torques(m)
        for resolution in (STANDARD, ALTERNATIVE)
    )
    columns = {"torque": parts.sum()}
    for place, n in enumerate((0, 2)):
        columns[f"first_n{n}"], columns[f"second_n{n}"] = parts[:, place]
    return columns, abs(parts.sum() - other.sum())
