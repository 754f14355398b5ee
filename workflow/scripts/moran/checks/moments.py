"""The moments of the test statistic."""

from collections.abc import Callable
from itertools import permutations

import numpy as np
from scipy.linalg import helmert

from latticestats.lattice.grids import Array
from latticestats.semivariance.distance_matrices import adjacency
from support.checks import APPROXIMATE, ERRORS, Checks
from support.tables import Table

SIDES = (6, 12, 24)
ONE_ROW = (
    "The paper treats two dimensions. This single row is ours, and shows where its formula stops."
)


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
        corrected=-1 / (m * n - 1),
        finding="moran-sign",
    )


def any_distribution(checks: Checks) -> None:
    """Given independent values from one distribution, every arrangement is equally likely. So if
    the mean of I over the arrangements of any values is E(I), no moment need exist."""
    m, n = 2, 3
    weights, means = adjacency((m, n), 1).toarray(), []
    for values in ([1, 2, 3, 4, 5, 6], [0, 0, 0, 0, 1, 1e9], [-1e6, 0.1, 3, 3, 70, 5e4]):
        z = np.array(list(permutations(values))) - np.mean(values)
        means.append(np.mean(np.sum(z @ weights * z, axis=1) / 2 / np.sum(z * z, axis=1)))
    checks.equal(
        "Test",
        "E(I) holds for any distribution, with or without moments",
        -(2 * m * n - m - n) / (m * n * (m * n - 1)),
        means,
        f"Against the mean over every arrangement of three sets of values on {m} x {n}.",
    )


def formulas(checks: Checks, table: Table) -> None:
    for row in table:
        line = min(row["m"], row["n"]) == 1
        checks.statement(
            "Moments",
            f"{row['m']}x{row['n']} {row['moment']}",
            row["equal_as_fractions"],
            row["matrix"],
            ONE_ROW if line else "The formula against the matrix moment, as exact fractions.",
            stated=row["formula"],
            ours=line,
        )
    planes = [x for x in table if min(x["m"], x["n"]) > 1 and x["standard_error"] > 0]
    worst = max(
        (abs(x["simulated"] - x["formula"]) / x["standard_error"] for x in planes), default=np.nan
    )
    checks.statement(
        "Moments",
        "simulation agrees on every grid with two axes",
        worst < ERRORS if planes else None,
        round(worst, 3),
        "The greatest discrepancy, in standard errors.",
        needs="draws",
    )


def rook(side: int) -> Array:
    return adjacency((side, side), 1).toarray()


def roots(weights: Array, known_mean: bool) -> Array:
    """I is the mean of these, with weights that are independent squared normals."""
    basis = np.eye(len(weights)) if known_mean else helmert(len(weights))
    return np.linalg.eigvalsh(basis @ weights @ basis.T) / 2


def shape_of(values: Array) -> tuple[float, float]:
    """The exact skewness and excess kurtosis of I, which is independent of its denominator."""
    k2, k3, k4 = (c * np.sum((values - values.mean()) ** p) for c, p in ((2, 2), (8, 3), (48, 4)))
    _, d2, d3, d4 = np.cumprod(values.size + 2.0 * np.arange(4))
    return k3 / d3 / (k2 / d2) ** 1.5, (k4 + 3 * k2**2) / d4 / (k2 / d2) ** 2 - 3


def remarks(checks: Checks, weights: Callable[[int], Array] = rook) -> None:
    side, cells = 5, 25
    values = roots(weights(side), known_mean=True)
    checks.equal(
        "Known mean",
        "the moments are simpler",
        [0, 2 * side * (side - 1) / (cells * (cells + 2))],
        [values.mean(), (values.sum() ** 2 + 2 * values @ values) / (cells * (cells + 2))],
        "They are 0 and (2mn - m - n) / (mn (mn + 2)), by the eigenvalues on 5 x 5.",
    )
    for known_mean, case in ((False, "estimated"), (True, "known")):
        sizes = [np.abs(shape_of(roots(weights(n), known_mean))).sum() for n in SIDES]
        checks.statement(
            "Normality",
            f"I tends to the normal, with the mean {case}",
            np.all(np.diff(sizes) < 0) and sizes[-1] < APPROXIMATE,
            round(sizes[-1], 6),
            f"Exact |skewness| + |excess kurtosis|, as the side doubles up to {SIDES[-1]}.",
        )
