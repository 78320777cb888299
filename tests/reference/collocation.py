"""Solving y′ = C y + S on a path, by Gauss–Legendre collocation and one banded linear system."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import solve_banded


@cache
def _gauss_rule(stages):
    """Return the nodes and weights on [0, 1], and the matrix that integrates up to each node."""
    x, weights = legendre.leggauss(stages)
    lagrange = np.linalg.inv(legendre.legvander(x, stages - 1))
    return (x + 1) / 2, weights / 2, legendre.legval(x, legendre.legint(lagrange, lbnd=-1)).T / 2


def _cells(hC, hS, weights, integrate):
    """Return the maps from (y, 1) at the start of each cell to y at its nodes and at its end.

    hC and hS are C and S times the cell's length. In the subscripts, c is a cell, i and j are
    nodes, a and b are components of y, and k is a component of (y, 1).
    """
    count, cells, stages = hS.shape
    size = count * stages
    matrix = np.eye(size) - np.einsum("ij,abcj->caibj", integrate, hC).reshape(cells, size, size)
    known = np.empty((cells, count, stages, count + 1), complex)
    known[..., :-1] = np.eye(count)[:, np.newaxis]
    known[..., -1] = np.einsum("ij,acj->cai", integrate, hS)
    to_nodes = np.linalg.solve(matrix, known.reshape(cells, size, -1)).reshape(known.shape)

    slopes = np.moveaxis(hC * weights, 2, 0).reshape(cells, count, size)
    to_end = np.eye(count, count + 1) + slopes @ to_nodes.reshape(cells, size, -1)
    to_end[..., -1] += (hS @ weights).T
    return to_nodes, to_end


def _join(to_end, first, last):
    """Return y at the edges of the cells, given the conditions at the first and last edge.

    The unknowns are y at each edge in turn. The equations are the first conditions, those of each
    cell, and the last conditions. Each end has one condition for every two components of y.
    """
    cells, count, _ = to_end.shape
    half, size = count // 2, count * (cells + 1)
    width = 3 * half - 1
    band = np.zeros((2 * width + 1, size), complex)

    def place(blocks, row, column):
        """Put blocks into the matrix, with their first elements at these rows and columns."""
        i, j = np.indices(blocks.shape[-2:])
        band[width + row + i - column - j, column + j] = blocks

    start = count * np.arange(cells).reshape(-1, 1, 1)
    place(np.atleast_2d(first.row), 0, 0)
    place(-to_end[..., :-1], half + start, start)
    place(np.eye(count), half + start, count + start)
    place(np.atleast_2d(last.row), size - half, size - count)
    known = np.hstack([first.value, to_end[..., -1].ravel(), last.value])
    return solve_banded((width, width), band, known).reshape(-1, count)


def nodes(path, stages):
    """Return the radii at which the coefficients are needed, by cell and node."""
    return path[:-1, np.newaxis] + np.diff(path)[:, np.newaxis] * _gauss_rule(stages)[0]


def integral(at_nodes, path):
    """Integrate along `path`. The last two axes count cells and nodes."""
    return at_nodes @ _gauss_rule(at_nodes.shape[-1])[1] @ np.diff(path)


def solve_system(C, S, path, first, last):
    """Return y at the points of `path`, and y at its nodes.

    C and S are given at the nodes. `first` and `last` are the conditions at the two ends.
    """
    _, weights, integrate = _gauss_rule(S.shape[-1])
    h = np.diff(path)[:, np.newaxis]
    to_nodes, to_end = _cells(h * C, h * S, weights, integrate)
    y = _join(to_end, first, last)
    return y, np.einsum("cajk,ck->acj", to_nodes, np.column_stack([y[:-1], np.ones(len(h))]))


def solve(coefficients, path, first, last, stages):
    """Return y at the points of `path`, and the torque Im ∫ (t0 + t·y) dr along it.

    `coefficients(r)` gives C, S, t0 and t.
    """
    local = coefficients(nodes(path, stages))
    y, at_nodes = solve_system(local.C, local.S, path, first, last)
    return y, integral(local.t0 + (local.t * at_nodes).sum(axis=0), path).imag
