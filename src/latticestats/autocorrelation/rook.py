"""The binary weights W that join each cell to its four neighbours, and their spectrum."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from latticestats.errors import NotApplicableError
from latticestats.lattice.grids import Array, Mask, Trend
from latticestats.lattice.trend import trend_design

DENSE_LIMIT = 2500  # the largest matrix whose eigenvalues are found numerically


@dataclass(frozen=True)
class Joins:
    """The numbers of cells and of joins, and the sum over cells of (neighbours)^2."""

    cells: int
    joins: int
    squared_degrees: int


def count_joins(shape: tuple[int, ...], present: Mask | None) -> Joins:
    if present is None:
        m, n = shape
        # Along a line of k cells the degrees are 1, 2, ..., 2, 1.
        down, across = max(4 * m - 6, 0), max(4 * n - 6, 0)
        return Joins(m * n, 2 * m * n - m - n, n * down + m * across + 8 * (m - 1) * (n - 1))
    mask = present.view(np.uint8)
    degrees = (neighbour_sum(mask, 0) + neighbour_sum(mask, 1)) * mask
    return Joins(int(mask.sum()), int(degrees.sum()) // 2, int((degrees * degrees).sum()))


def neighbour_sum(values: np.ndarray, axis: int) -> np.ndarray:
    """At each cell, the sum of its neighbours along one axis."""
    total = np.zeros_like(values)
    source, target = values.swapaxes(0, axis), total.swapaxes(0, axis)
    target[1:] += source[:-1]
    target[:-1] += source[1:]
    return total


def join_products(z: Array) -> float:
    """The sum over joins of the product of their two ends, z'Wz / 2."""
    flat, n = z.ravel(), z.shape[1]
    # Neighbours in the flattened grid are joins, except from one row's end to the next's start.
    return float(flat[:-n] @ flat[n:] + flat[:-1] @ flat[1:] - z[:-1, -1] @ z[1:, 0])


def line_eigenvalues(n: int) -> Array:
    """Eigenvalues of W on a line of n cells. On a rectangle they add, one from each axis."""
    return 2 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1))


def weights(present: Mask) -> Any:
    """W as a sparse matrix over the cells present."""
    from latticestats.semivariance.distance_matrices import adjacency

    keep = np.flatnonzero(present)
    return adjacency(present.shape, 1).astype(float)[keep][:, keep]


def residual_eigenvalues(present: Mask, trend: Trend) -> Array:
    """Eigenvalues of W on the space of residuals, found numerically."""
    from scipy.linalg import eigvalsh, orth

    cells = int(present.sum())
    if cells > DENSE_LIMIT:
        raise NotApplicableError(
            f"an exact p-value here needs the eigenvalues of a matrix of order {cells}, "
            f"and the limit is {DENSE_LIMIT}"
        )
    basis, w = orth(trend_design(present, trend).toarray()), weights(present)
    image = w @ basis
    # M W M, with the trend's own directions moved to 5, above every eigenvalue of W.
    inner = basis.T @ image + 5 * np.eye(basis.shape[1])
    half = (basis @ inner / 2 - image) @ basis.T
    return eigvalsh(w.toarray() + half + half.T)[: cells - basis.shape[1]]


def residual_traces(present: Mask, trend: Trend) -> tuple[int, float, float]:
    """The dimension of the space of residuals, and the traces of W and of W^2 on it."""
    design, w = trend_design(present, trend), weights(present)
    if design.shape[1] > 2 * DENSE_LIMIT:
        raise NotApplicableError(f"{design.shape[1]} row and column effects are too many to fit")
    values, vectors = np.linalg.eigh((design.T @ design).toarray())
    kept = values > 1e-11 * values[-1]
    inverse, rank = vectors[:, kept] / values[kept] @ vectors[:, kept].T, int(kept.sum())
    image = w @ design
    once = (design.T @ image) @ inverse
    twice = (image.T @ image).multiply(inverse).sum()
    second = w.nnz - 2 * twice + np.sum(once * once.T)
    return design.shape[0] - rank, float(-np.trace(once)), float(second)
