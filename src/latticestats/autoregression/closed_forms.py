"""Autoregressions that Whittle (1954) solves by hand: the transect, and schemes (47) and (56)."""

from math import comb, sqrt

import numpy as np
from numpy.typing import ArrayLike

from latticestats.errors import InputError, NotApplicableError


def _transect_root(a: float, b: float) -> float:
    if not abs(a + b) < 1:
        raise InputError(f"the transect needs |a + b| < 1 to be stationary, not a={a}, b={b}")
    return (1 + sqrt(1 - 4 * a * b)) / 2


def transect_k(a: float, b: float) -> float:
    """(4) for the transect (2), xi(t) = a xi(t - 1) + b xi(t + 1) + epsilon."""
    return _transect_root(a, b) ** -2


def unilateral_twin(a: float, b: float) -> tuple[float, float]:
    """(13)-(15): A and B such that xi(t) + A xi(t - 1) + B xi(t - 2) has the same correlations."""
    root = _transect_root(a, b)
    return -(a + b) / root, a * b / root**2


def fit_transect(correlations: ArrayLike) -> tuple[float, float]:
    """Minimise (16) by way of (17), given correlations at lags 1 and 2. Returns a >= b."""
    r1, r2 = np.asarray(correlations, dtype=float)
    if not (abs(r1) < 1 and 2 * r1**2 - 1 < r2 < 1):
        raise InputError(f"{r1} and {r2} cannot be correlations at lags 1 and 2")
    first, second = np.linalg.solve([[1, r1], [r1, 1]], [-r1, -r2])
    if first**2 < 4 * second:
        raise NotApplicableError("the unilateral fit has complex roots, so no real transect has it")
    roots = (-first + np.array([1, -1]) * sqrt(first**2 - 4 * second)) / 2
    a, b = (roots / (1 + second)).tolist()
    return a, b


def log_k_series(down: float, across: float, terms: int) -> float:
    """The first terms of (48), given the products of opposite coefficients on each axis.

    When the two products are equal this is (49).
    """
    return sum(
        comb(2 * j, j) * comb(j, k) ** 2 / j * down**k * across ** (j - k)
        for j in range(1, terms + 1)
        for k in range(j + 1)
    )


def first_order_correlation(alpha: float, beta: float, s: int, t: int) -> float:
    """The correlation of scheme (56) at any lag: (59), and (58) with its sums put right."""
    if not abs(alpha) + abs(beta) < 1:
        raise InputError(f"scheme (56) needs |alpha| + |beta| < 1, not {alpha} and {beta}")
    delta = sqrt((1 - (alpha + beta) ** 2) * (1 - (alpha - beta) ** 2))
    # (59) with the root moved to the denominator, which stays finite at alpha = 0 or beta = 0.
    down = 2 * alpha / (1 + alpha**2 - beta**2 + delta)
    across = 2 * beta / (1 + beta**2 - alpha**2 + delta)
    if s * t <= 0:
        return down ** abs(s) * across ** abs(t)
    s, t = abs(s), abs(t)
    return sum(
        comb(s + t - j - 1, t - 1) * alpha ** (s - j) * beta**t * down**j for j in range(1, s + 1)
    ) + sum(
        comb(s + t - k - 1, s - 1) * alpha**s * beta ** (t - k) * across**k for k in range(1, t + 1)
    )
