"""The moments of the test statistic."""

import numpy as np

from latticestats.semivariance.distance_matrices import adjacency
from support.checks import Checks


def joins(checks: Checks) -> None:
    m, n = 4, 5
    degrees = adjacency((m, n), 1).sum(axis=1)
    count, touching = degrees.sum() // 2, degrees @ (degrees - 1)
    how = f"Counted on {m} x {n}."
    checks.equal(
        "Test", "pairs of joins that touch", 4 * (3 * m * n - 3 * m - 3 * n + 2), touching, how
    )
    apart = 4 * m * n * (m * n - m - n - 3) + m * m + n * n + 13 * (m + n) - 8
    checks.equal("Test", "pairs of joins that do not", apart, count * (count - 1) - touching, how)
    centring = np.eye(m * n) - 1 / (m * n)
    checks.equal(
        "Test",
        "the correlation of two residuals",
        1 / (m * n - 1),
        centring[0, 1] / centring[0, 0],
        f"From the centring matrix on {m} x {n}.",
        finding="moran-sign",
    )
