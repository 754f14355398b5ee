"""Exactly stationary Gaussian fields, with no burn-in. A stack is shaped (rows, columns, count)."""

from collections.abc import Callable
from hashlib import sha256

import numpy as np

from latticestats.errors import InputError
from latticestats.grids import Array, Lag
from latticestats.lags import at_lag
from latticestats.schemes import Coefficients, autocovariance


def keyed_generator(seed: int, *identity: str | int) -> np.random.Generator:
    """A stream that depends on the seed and on what it is for, never on what ran before."""
    digest = sha256("/".join(map(str, (seed, *identity))).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest)))


def isotropic_fields(
    shape: Lag, covariance: Callable[[Array], Array], count: int, rng: np.random.Generator
) -> Array:
    """Fields with any covariance function of distance. Dense, so for a few thousand cells."""
    cells = np.indices(shape).reshape(2, -1, 1)
    root = np.linalg.cholesky(covariance(np.hypot(*(cells - cells.swapaxes(1, 2)))))
    return (root @ rng.standard_normal((len(root), count))).reshape(*shape, count)


def separable_fields(down: Array, across: Array, count: int, rng: np.random.Generator) -> Array:
    """Fields whose correlation at lag (s, t) is down[|s|] across[|t|]."""
    from scipy.linalg import toeplitz

    first, second = (np.linalg.cholesky(toeplitz(x)) for x in (down, across))
    noise = rng.standard_normal((down.size, across.size, count))
    return np.tensordot(first, second @ noise, axes=1)


class CausalFields:
    """Draws from a causal autoregression, whose lags have no positive component.

    The first rows and columns are drawn from their joint distribution. They are independent of
    every later innovation, so running the recursion from there is exact. With `from_zeros` they
    come from the recursion too, as if the field were zero outside: that is not stationary.
    """

    def __init__(self, coefficients: Coefficients, shape: Lag, *, from_zeros: bool = False) -> None:
        lags = np.array(list(coefficients))
        self.order = -lags.min(axis=0)
        if lags.max() > 0 or any(self.order >= shape):
            raise InputError(f"need causal lags that fit on a {shape} grid, not {lags.tolist()}")
        self.coefficients, self.margin = coefficients, self.order * from_zeros
        self.shape = (shape[0] + self.margin[0], shape[1] + self.margin[1])
        rows, cols = np.indices(self.shape).reshape(2, -1)
        self.edge = np.flatnonzero((rows < self.order[0]) | (cols < self.order[1]))
        self.root: Array = np.zeros((self.edge.size,) * 2)
        if not from_zeros:
            table = autocovariance(coefficients, (shape[0] - 1, shape[1] - 1))
            apart = (np.subtract.outer(x[self.edge], x[self.edge]) for x in (rows, cols))
            self.root = np.linalg.cholesky(at_lag(table, *apart))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        (m, n), (p1, p2) = self.shape, self.order.tolist()
        y = rng.standard_normal((m * n, count))
        y[self.edge] = self.root @ y[self.edge]
        # An anti-diagonal depends only on earlier ones, and is a slice of the flattened grid.
        for diagonal in range(p1 + p2, m + n - 1):
            top, bottom = max(p1, diagonal - n + 1), min(m - 1, diagonal - p2)
            start, stop = diagonal + top * (n - 1), diagonal + bottom * (n - 1) + 1
            step = max(n - 1, 1)
            cells = y[start:stop:step]
            for (s, t), a in self.coefficients.items():
                cells += a * y[start + s * n + t : stop + s * n + t : step]
        return y.reshape(m, n, count)[self.margin[0] :, self.margin[1] :]
