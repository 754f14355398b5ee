"""The processes on the continuous plane, of section 9."""

from collections.abc import Callable

import numpy as np
from scipy.special import kv

from latticestats.autoregression.scheme_fit import WHITTLE_SCHEMES
from latticestats.lattice.grids import Array
from latticestats.lattice.lag_sums import at_lag
from latticestats.semivariance.covariance_models import WHITTLE_RANGE, exponential, whittle
from scripts.whittle.checks.schemes import correlations
from support.checks import Checks
from support.transforms import hankel


def operators(checks: Checks) -> None:
    """Each operator and its restatement, applied to one arbitrary surface."""
    (alpha, beta), (x, y) = (0.2, 0.5), np.indices((5, 5)) / 3

    def surface(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.sin(x * y + x) + np.exp(y - x * x)

    def slope(angle: float) -> Array:
        """By a complex step, which is exact to rounding."""
        return surface(x + 1e-20j * np.cos(angle), y + 1e-20j * np.sin(angle)).imag * 1e20

    how = f"On a smooth surface, at alpha = {alpha} and beta = {beta}."
    checks.equal(
        "(60), (61)",
        "the first-order equation is Markov along one direction",
        np.hypot(alpha, beta) * slope(np.arctan(beta / alpha)),
        alpha * slope(0) + beta * slope(np.pi / 2),
        how,
    )
    z = surface(x, y)
    inner, around = z[1:-1, 1:-1], z[2:, 1:-1] + z[:-2, 1:-1] + z[1:-1, 2:] + z[1:-1, :-2]
    laplacian = np.diff(z, 2, axis=0)[:, 1:-1] + np.diff(z, 2, axis=1)[1:-1]
    checks.equal(
        "(62), (63)",
        "the scheme is a Laplace equation, up to the scale of its noise",
        -alpha * (laplacian + (4 - 1 / alpha) * inner),
        inner - alpha * around,
        f"On a smooth surface, at alpha = {alpha}.",
    )


def k1(distance: Array) -> Array:
    """(68) with kappa = 1."""
    return whittle(distance, WHITTLE_RANGE)


def remarks(checks: Checks, curve: Callable[[Array], Array] = k1) -> None:
    near, far = np.array([1e-7]), np.linspace(0.1, 100, 1000)
    slope = float((curve(near)[0] - 1) / near[0])
    checks.statement(
        "(68)",
        "the correlation is flat at the origin",
        abs(slope) < 1e-4,
        round(slope, 4),
        "Its slope there; the exponential's is -1.",
    )
    holds = np.all(np.diff(curve(far)) < 0) and np.all(np.diff(np.log(curve(far)) + far) > 1e-9)
    checks.statement(
        "(68)",
        "it falls steadily, and more slowly than the exponential",
        holds,
        holds,
        "Against exp(-kappa r), out to kappa r = 100.",
    )


def bessel(checks: Checks) -> None:
    kappa, w = 0.5, np.array([0, 0.3, 1])
    how = f"By numerical transforms at kappa = {kappa}."
    # If r K1 has the stated transform, transforming it back gives that spectrum.
    back = hankel(lambda x: x / (2 * kappa) * kv(1, kappa * x), w)
    checks.equal(
        "(65), (67)",
        "the transform, as transcribed",
        back,
        (w**2 + kappa**2) ** -2,
        how,
        corrected=back / (2 * np.pi),
        finding="whittle-65",
    )
    kernel = hankel(lambda x: kv(0, kappa * x), w)
    checks.equal(
        "(66)",
        "K0 solves the Laplace equation, up to the constant of (65)",
        1 / (1 + (w / kappa) ** 2),
        kernel / kernel[0],
        how,
    )
    shape = hankel(lambda x: whittle(x, WHITTLE_RANGE / kappa), w)
    checks.equal(
        "(64), (68)",
        "the Laplace equation has correlation kappa r K1(kappa r)",
        (1 + (w / kappa) ** 2) ** -2,
        shape / shape[0],
        how,
    )
    shape = hankel(lambda x: exponential(x, 3 / kappa), w)
    checks.equal(
        "(69)",
        "the process with exponential correlation",
        (1 + (w / kappa) ** 2) ** -0.5,
        shape / shape[0],
        how,
        corrected=(1 + (w / kappa) ** 2) ** -1.5,
        finding="whittle-69",
    )
    alpha, lags = 0.2489, np.arange(1, 10)
    lattice = at_lag(correlations(WHITTLE_SCHEMES["5"].coefficients([alpha]), (9, 0)), lags, 0)
    continuous = whittle(lags, WHITTLE_RANGE / np.sqrt(1 / alpha - 4))
    checks.equal(
        "(54), (55)",
        "the lattice scheme is near the continuous one",
        continuous,
        lattice,
        f"Nine lags at alpha = {alpha}.",
        approximate=True,
    )
