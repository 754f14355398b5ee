"""The Gaussian likelihood of Whittle's schemes 5 and 6 on a rectangle, edges included.

The determinant comes from closed-form eigenvalues, and the data enter through one small matrix of
sums of products.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from latticestats.autocorrelation.rook import line_eigenvalues, neighbour_sum
from latticestats.autoregression.scheme_fit import WHITTLE_SCHEMES
from latticestats.autoregression.schemes import ON_BOUNDARY
from latticestats.lattice.decisions import with_limits
from latticestats.lattice.grids import Array, as_grid, centre_complete
from latticestats.lattice.newton import Evaluation, minimise
from latticestats.lattice.results import Columns, Result, alias


@dataclass(frozen=True)
class ExactFit(Result):
    """A simultaneous autoregression fitted by its exact likelihood.

    Its table has a row for each coefficient, with the limits of a 95% Wald interval.

    Attributes
    ----------
    estimates : ndarray
        The one coefficient, or those down and across.
    standard_error, standard_errors : ndarray
        From the observed information. They are NaN on the boundary.
    mean, variance : float
        The field's mean, and the variance of the innovations.
    log_likelihood : float
        With its constant.
    on_boundary : bool
        Whether the search stopped at the edge of the region where the model exists.
    """

    estimates: Array
    standard_errors: Array
    mean: float
    variance: float
    log_likelihood: float
    on_boundary: bool

    standard_error = alias("standard_errors")
    _TITLE = "Simultaneous autoregression, by exact maximum likelihood"

    def _table(self) -> Columns:
        scheme = WHITTLE_SCHEMES["5" if self.estimates.size == 1 else "6"]
        return {"lags": scheme.names} | with_limits(self.estimates, self.standard_errors)

    def _notes(self) -> list[str]:
        note = (
            f"Mean {self.mean:.4g}, innovation variance {self.variance:.4g}, "
            f"log-likelihood {self.log_likelihood:.2f}."
        )
        return [note, ON_BOUNDARY] if self.on_boundary else [note]


def fit_exact(grid: ArrayLike, *, isotropic: bool = True) -> ExactFit:
    """Fit Whittle's scheme 5 or 6 by the exact Gaussian likelihood, edges included.

        (1 - a W_s - b W_t) (y - mean) = epsilon

    W_s and W_t add the neighbours that a cell has on each axis. This is the simultaneous
    autoregression of `spautolm` in R. Whittle (1954) neglects the edges, as `fit_scheme` does.

    Parameters
    ----------
    grid : array_like
        A complete grid, with at least two rows and two columns.
    isotropic : bool
        Whether a = b, which is scheme 5. Otherwise it is scheme 6.

    Returns
    -------
    ExactFit

    Examples
    --------
    >>> import numpy as np
    >>> from latticestats import fit_exact
    >>> noise = np.random.default_rng(0).standard_normal((31, 30))
    >>> fit_exact(noise[1:] + 0.5 * noise[:-1], isotropic=False)
    Simultaneous autoregression, by exact maximum likelihood
    lags          estimate  standard_error       low    high
    (1,0) (-1,0)    0.2152          0.0145    0.1868  0.2436
    (0,1) (0,-1)  0.006129         0.01458  -0.02244  0.0347
    Mean -0.04154, innovation variance 0.8847, log-likelihood -1265.28.
    """
    z = centre_complete(grid, "the exact likelihood")
    down, across = map(line_eigenvalues, z.shape)
    tie = np.ones((1, 2)) if isotropic else np.eye(2)
    eigenvalues = tie @ [np.repeat(down, across.size), np.tile(across, down.size)]

    def with_neighbours(values: Array) -> Array:
        sums = tie @ [neighbour_sum(values, axis).ravel() for axis in (0, 1)]
        return np.vstack([values.ravel(), sums])

    data, ones = with_neighbours(z), with_neighbours(np.ones(z.shape))
    yy, y1, oo = data @ data.T, data @ ones.T, ones @ ones.T
    y1 = (y1 + y1.T) / 2

    def profile(values: Array) -> tuple[Array, float, Array]:
        """The filter, the best mean, and the sums of products about that mean."""
        row = np.append(1.0, -values)
        mean = row @ y1 @ row / (row @ oo @ row)
        return row, mean, yy - 2 * mean * y1 + mean**2 * oo

    def deviance(values: Array) -> Evaluation | None:
        """Minus twice the profile log-likelihood for each cell, up to a constant."""
        factors = 1 - values @ eigenvalues
        if factors.min() <= 0:
            return None
        row, mean, moments = profile(values)
        squares, slope = row @ moments @ row, -2 * (moments @ row)[1:]
        mixed = 4 * ((y1 - mean * oo) @ row)[1:]
        curvature = 2 * moments[1:, 1:] - np.outer(mixed, mixed) / (2 * row @ oo @ row)
        scores = eigenvalues / factors
        return (
            float(np.log(squares / yy[0, 0]) - 2 * np.log(factors).mean()),
            slope / squares + 2 * scores.mean(axis=1),
            (curvature - np.outer(slope, slope) / squares) / squares
            + 2 * scores @ scores.T / z.size,
        )

    minimum = minimise(deviance, np.zeros(len(tie)))
    row, mean, moments = profile(minimum.point)
    final = deviance(minimum.point) if minimum.converged else None
    errors = np.full(len(tie), np.nan)
    if final is not None:
        errors = np.sqrt(2 / z.size * np.diag(np.linalg.inv(final[2])))
    constant = np.log(2 * np.pi * yy[0, 0] / z.size) + 1
    return ExactFit(
        estimates=minimum.point,
        standard_errors=errors,
        mean=float(as_grid(grid).mean() + mean),
        variance=float(row @ moments @ row / z.size),
        log_likelihood=float(-z.size / 2 * (minimum.value + constant)),
        on_boundary=final is None,
    )
