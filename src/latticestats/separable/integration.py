"""What averaging over plots does to correlation (Moran 1950, Avadhani 1968).

Points have correlation rho^|s| along an axis, with 0 <= rho <= 1 and lambda = -log rho. On the
plane the two axes multiply. Formulas are written with confluent hypergeometric functions, because
the papers' own forms lose every digit as rho nears 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, inf, log, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hyp1f1

from latticestats.errors import InputError, NotApplicableError
from latticestats.lattice.grids import Array, Lag
from latticestats.lattice.results import Result, Rows, alias


def _rate(rho: float) -> float:
    if not 0 <= rho <= 1:
        raise InputError(f"a correlation between points must lie in [0, 1], not {rho}")
    return -log(rho) if rho else inf


def _psi(rate: float) -> float:
    return 0.0 if rate == inf else float(hyp1f1(1, 2, -rate) ** 2 / hyp1f1(1, 3, -rate))


def psi(rho: float) -> float:
    """The correlation of adjacent plots, given that of points one plot apart.

        psi(rho) = (1 - rho)^2 / (2 (rho - 1 - log rho))

    This is psi of Avadhani (1968), and A r in Moran (1950), equation (4). Plots k apart have the
    correlation psi(rho) rho^(k - 1).

    Parameters
    ----------
    rho : float
        The correlation of points, from 0 to 1.

    Returns
    -------
    float

    Examples
    --------
    >>> from latticestats.separable.integration import psi
    >>> round(psi(0.5), 4)
    0.6472
    """
    return _psi(_rate(rho))


def psi_slope(rho: float) -> float:
    """The derivative of psi, which is infinite at 0 and 2/3 at 1."""
    rate = _rate(rho)
    if rate == inf:
        return inf
    first = hyp1f1(2, 3, -rate) / hyp1f1(1, 2, -rate)
    return _psi(rate) * float(first - hyp1f1(2, 4, -rate) / hyp1f1(1, 3, -rate) / 3) / rho


def deintegrate(correlation: float) -> float:
    """The correlation of points one plot apart, given that of adjacent plots.

    This is the inverse of `psi`: Avadhani (1968), Theorem 3.

    Parameters
    ----------
    correlation : float
        That of adjacent plots, strictly between 0 and 1. Below about 0.0007, the answer is less
        than the least positive float, and 0 is returned.

    Returns
    -------
    float

    Raises
    ------
    NotApplicableError
        If `correlation` is outside that range.

    Examples
    --------
    The wheat, from north to south:

    >>> from latticestats.separable.integration import deintegrate
    >>> round(deintegrate(0.5252), 3)
    0.346
    """
    from scipy.optimize import brentq

    if not 0 < correlation < 1:
        raise NotApplicableError(
            f"the lag-one correlation is {correlation:.3g}, and the model gives only 0 to 1"
        )
    return exp(-brentq(lambda x: _psi(x) - correlation, 0, 1 / correlation + 2, xtol=1e-18))


def plot_correlation(rho: float, lag: ArrayLike, width: float = 1.0) -> Array:
    """The correlation of plots along one axis, at any distance and for any width.

    Avadhani (1968), Lemma 1 and Theorem 2. On the plane, multiply the results of the two axes.

    Parameters
    ----------
    rho : float
        The correlation of points one unit apart, from 0 to 1.
    lag : array_like
        The distances between the plots' centres. Plots may overlap.
    width : float
        The length of a plot along this axis. Positive.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> from latticestats.separable.integration import plot_correlation
    >>> plot_correlation(0.5, [0, 0.5, 1, 2]).round(4)
    array([1.    , 0.8791, 0.6472, 0.3236])
    """
    if not 0 < width < inf:
        raise InputError(f"a plot's width must be positive, not {width}")
    rate, x = _rate(rho) * width, np.abs(lag) / width
    if rate == inf:
        return np.maximum(1.0 - x, 0.0)  # white noise: only the shared area counts

    def square(side: Array) -> Array:
        """The integral of rho^|u - v| over a square, which Lemma 1 differences."""
        return side**2 * hyp1f1(1, 3, -rate * side)

    near = np.minimum(x, 1.0)
    overlapping = (square(1 + near) + square(1 - near) - 2 * square(near)) / 2
    apart = _psi(rate) * np.exp(-rate * (np.maximum(x, 1.0) - 1))
    return np.where(x < 1, overlapping / hyp1f1(1, 3, -rate), apart)


def _triangle_rule(centre: float, width: float) -> tuple[Array, Array]:
    """Nodes and weights for the difference of two uniform positions, `centre` apart."""
    # Tanh-sinh panels end at the triangle's corners and at 0, where a correlation has its cusp.
    v = np.arange(-32, 33) / 10
    x, w = np.tanh(np.pi / 2 * np.sinh(v)), np.cosh(v) / np.cosh(np.pi / 2 * np.sinh(v)) ** 2
    ends = np.unique([centre - width, centre, centre + width, 0 if abs(centre) < width else centre])
    half = np.diff(ends)[:, None] / 2
    nodes = (ends[:-1, None] + half * (1 + x)).ravel()
    weights = (half * w).ravel() * (width - abs(nodes - centre))
    return nodes, weights / weights.sum()


def integrated_correlation(
    correlation: Callable[[Array, Array], Array],
    lag: tuple[float, float],
    plot: tuple[float, float] = (1.0, 1.0),
) -> float:
    """The correlation of two rectangular plots, for any stationary correlation of points.

    Avadhani (1968), Theorem 1, by quadrature. It is good to about ten digits if the function is
    smooth away from the two axes.

    Parameters
    ----------
    correlation : callable
        Maps arrays of lags s and t to the correlation of points.
    lag : (float, float)
        The distance between the plots' centres along each axis.
    plot : (float, float)
        The sides of a plot. Positive.

    Returns
    -------
    float

    Examples
    --------
    Adjacent unit plots under the isotropic correlation (5) of Moran (1950):

    >>> import numpy as np
    >>> from latticestats.separable.integration import integrated_correlation
    >>> round(integrated_correlation(lambda s, t: np.exp(-np.hypot(s, t)), (1, 0)), 4)
    0.5928
    """
    # The fourfold integral depends only on differences, so it is done as a double one.
    if min(plot) <= 0:
        raise InputError(f"a plot's sides must be positive, not {plot}")

    def covariance(s: float, t: float) -> float:
        (x, wx), (y, wy) = _triangle_rule(s, plot[0]), _triangle_rule(t, plot[1])
        return float(wx @ correlation(*np.meshgrid(x, y, indexing="ij")) @ wy)

    return covariance(*lag) / covariance(0, 0)


def moving_average_form(rho: float) -> tuple[float, float]:
    """The ARMA(1, 1) process that has the correlations of a line of plots.

        Y(t) = rho Y(t - 1) + alpha e(t) + beta e(t - 1)

    Both Y and e have variance 1. Moran (1950), pages 18 and 19.

    Parameters
    ----------
    rho : float
        The correlation of points one plot apart, from 0 to 1.

    Returns
    -------
    (float, float)
        alpha and beta.

    Examples
    --------
    >>> import numpy as np
    >>> from latticestats.separable.integration import moving_average_form
    >>> np.round(moving_average_form(0.5), 4)
    array([0.7513, 0.1959])
    """
    a = psi(rho)
    p = sqrt((1 - rho) * (1 - rho + 2 * a))
    q = sqrt(max((1 + rho) * (1 + rho - 2 * a), 0.0))  # rounding can pass zero as rho nears 1
    return (p + q) / 2, (p - q) / 2


def exponential_spectrum(frequency: ArrayLike, rate: float, dimensions: int = 2) -> Array:
    """The spectral density of the isotropic correlation exp(-rate distance).

    Moran (1950), equation (2) on a line and page 20 on the plane. Here it is scaled so that its
    integral over all frequencies, of either sign, is 1.

    Parameters
    ----------
    frequency : array_like
        The length of the frequency vector, in radians per unit of distance.
    rate : float
        Positive.
    dimensions : int
        At least 1.

    Returns
    -------
    ndarray

    Examples
    --------
    On a line it is Cauchy's density.

    >>> import numpy as np
    >>> from latticestats.separable.integration import exponential_spectrum
    >>> (np.pi * exponential_spectrum([0, 1, 2], 1, dimensions=1)).round(3)
    array([1. , 0.5, 0.2])
    """
    from scipy.special import gamma

    power = (dimensions + 1) / 2
    return gamma(power) * rate / (np.pi * (rate**2 + np.square(frequency))) ** power


def lagged_product_sum(rho: float, lag: int) -> float:
    """The sum over all u of R(u) R(u + lag), where R is the correlation of unit plots on a line.

    Avadhani (1968), Lemma 2.

    Parameters
    ----------
    rho : float
        The correlation of points one plot apart, at least 0 and less than 1.
    lag : int
        Of either sign.

    Returns
    -------
    float

    Examples
    --------
    >>> from latticestats.separable.integration import lagged_product_sum
    >>> round(lagged_product_sum(0.5, 1), 4)
    1.8528
    """
    a, k = psi(rho), abs(lag)
    tail = 2 * a**2 * rho**k / ((1 - rho) * (1 + rho))
    if k == 0:
        return 1 + tail
    return 2 * a * rho ** (k - 1) + a**2 * (k - 1) * rho ** max(k - 2, 0) + tail


def correlation_variance(rhos: tuple[float, float], shape: Lag, lag: Lag) -> float:
    """The large-sample variance of the sample correlation of plots at one lag.

    Avadhani (1968), equation (3.3.2), for a Gaussian field with the correlation
    rho1^|s| rho2^|t| between points.

    Parameters
    ----------
    rhos : (float, float)
        The correlations of points one plot apart, down and across. Each is at least 0 and less
        than 1.
    shape : (int, int)
        The rows and columns of a complete grid.
    lag : (int, int)
        A lag that fits on the grid.

    Returns
    -------
    float

    Examples
    --------
    >>> from latticestats.separable.integration import correlation_variance
    >>> round(correlation_variance((0.35, 0.1), (20, 25), (1, 0)) ** 0.5, 4)
    0.0375
    """
    if max(rhos) >= 1 or any(abs(k) >= n for k, n in zip(lag, shape, strict=True)):
        raise InputError(f"need rho < 1 and a lag inside the grid, not {rhos} and {lag}")
    # It is summed as Bartlett's squares, (R(u + lag) + R(u - lag) - 2 R(lag) R(u))^2 / 2, which do
    # not cancel. Beyond the lag they are geometric, so the outermost term carries the whole tail.
    axes = []
    for rho, k in zip(rhos, np.abs(lag).tolist(), strict=True):
        u = np.arange(-k - 1, k + 2)
        weights = np.where(abs(u) > k, 1 / ((1 - rho) * (1 + rho)), 1.0)
        ahead, behind, here, own = (plot_correlation(rho, x) for x in (u + k, u - k, u, k))
        axes.append((ahead, behind, own * here, weights))
    ahead, behind, here, weights = (np.outer(*parts) for parts in zip(*axes, strict=True))
    pairs = (shape[0] - abs(lag[0])) * (shape[1] - abs(lag[1]))
    return float(np.sum(weights * (ahead + behind - 2 * here) ** 2) / (2 * pairs))


@dataclass(frozen=True)
class PointCorrelation(Result):
    """The correlation along one axis, of plots and of points.

    Attributes
    ----------
    plots, plots_error : float
        The correlation of adjacent plots, and its standard error.
    points : float
        The correlation of points one plot apart.
    standard_error, points_error : float
        The standard error of that.
    """

    plots: float
    plots_error: float
    points: float
    points_error: float

    standard_error = alias("points_error")
    _COLUMNS = "plots plots_error points standard_error"


class PointCorrelations(Result, list[PointCorrelation]):
    """A list of two `PointCorrelation`: north to south, then west to east."""

    _TITLE = "Correlation of adjacent plots, and of points one plot apart"

    def _table(self) -> Rows:
        axes = zip(("north-south", "west-east"), self, strict=False)
        return [{"axis": name, **x._rows()[0]} for name, x in axes]


def point_correlations(lag_one: tuple[float, float], shape: Lag) -> PointCorrelations:
    """Avadhani's estimates of the correlation between points, with their standard errors.

    Avadhani (1968), Theorem 3. The standard error is that of the plots' correlation, from
    `correlation_variance`, divided by the slope of `psi`. The model has no nugget: one would bias
    these estimates downwards.

    Parameters
    ----------
    lag_one : (float, float)
        The correlations of adjacent plots, down and across, each strictly between 0 and 1.
    shape : (int, int)
        The rows and columns of the complete grid that they came from.

    Returns
    -------
    PointCorrelations

    Examples
    --------
    The wheat:

    >>> from latticestats import point_correlations
    >>> point_correlations((0.5252, 0.2923), (20, 25))
    Correlation of adjacent plots, and of points one plot apart
    axis          plots  plots_error  points  standard_error
    north-south  0.5252      0.03772  0.3462         0.04541
    west-east    0.2923       0.0526  0.1029         0.04388
    """
    if np.shape(lag_one) != (2,):
        raise InputError("lag_one is two correlations of adjacent plots: down, and across")
    rhos = deintegrate(lag_one[0]), deintegrate(lag_one[1])
    errors = [sqrt(correlation_variance(rhos, shape, lag)) for lag in ((1, 0), (0, 1))]
    return PointCorrelations(
        PointCorrelation(observed, error, rho, error / psi_slope(rho))
        for observed, error, rho in zip(lag_one, errors, rhos, strict=True)
    )
