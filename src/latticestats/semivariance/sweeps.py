"""`semivariance_covariance` for many covariance functions on one small, full rectangle.

Each bracket of the sum in `pair_geometry` is linear in the covariances at the distinct distances,
so the geometry becomes a sparse matrix that is built once.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy import sparse

from latticestats.lattice.grids import Array
from latticestats.semivariance.pair_geometry import (
    Covariance,
    Lattice,
    evaluate,
    mirror,
    require_pairs,
)


def _brackets(shape: Sequence[int], lags: Sequence[float]) -> tuple[Array, list[Any]]:
    """The distinct squared distances, and for each two lags a B with covariance |B c|^2."""
    lattice = Lattice(shape, 1.0)
    classes = [lattice.vectors(h) for h in lags]
    require_pairs(lattice.shape, lags, [lattice.pairs(group) for group in classes])
    squares, index = np.unique(lattice.squares, return_inverse=True)
    everything = tuple(n - 1 for n in lattice.shape)
    table = mirror(index.reshape(lattice.shape).astype(np.int32), everything)
    matrices = []
    for first, second in combinations_with_replacement(classes, 2):
        columns, weights = [], []
        for (a, b), times in lattice.orbits(first, second).items():
            offsets, counts = lattice.trapezoids(a, b, everything)
            columns.append(np.stack(lattice.terms(table, a, b, offsets), axis=-1).ravel())
            weights.append(times * reduce(np.multiply.outer, counts).ravel())
        root = np.sqrt(np.concatenate(weights) / (2 * lattice.pairs(first) * lattice.pairs(second)))
        entries = np.outer(root, (1.0, -1.0, -1.0, 1.0)).ravel()
        starts = np.arange(0, entries.size + 1, 4, dtype=np.int32)
        parts = (entries, np.concatenate(columns), starts)
        matrices.append(sparse.csr_array(parts, shape=(root.size, squares.size)))
    return squares, matrices


def semivariance_variances(shape: Sequence[int], squared_lag: int, family: Covariance) -> Array:
    """The variance of one semivariance under each of many covariance functions.

    `family` maps k distances to an array (functions, k).
    """
    squares, [brackets] = _brackets(shape, [squared_lag])
    values = np.atleast_2d(evaluate(family, squares)).T
    return np.einsum("kf,kf->f", values, (brackets.T @ brackets) @ values)


def prepare_covariance(
    shape: Sequence[int], squared_lags: Sequence[float]
) -> Callable[[Covariance], Array]:
    """A function from a covariance function to the covariance matrix of these semivariances."""
    squares, matrices = _brackets(shape, squared_lags)
    forms = sparse.vstack([brackets.T @ brackets for brackets in matrices], format="csr")
    upper = np.triu_indices(len(squared_lags))

    def matrix(covariance: Covariance) -> Array:
        values = evaluate(covariance, squares)
        result = np.empty((len(squared_lags),) * 2)
        result[upper] = result.T[upper] = (forms @ values).reshape(-1, values.size) @ values
        return result

    return matrix
