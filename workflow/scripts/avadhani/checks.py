"""Avadhani's results as transcribed, each against a computation that does not use it."""

import numpy as np

from latticestats.lattice.grids import Array
from latticestats.output.tables import Row
from latticestats.separable import integration
from scripts.avadhani.formulas import standard_errors
from support.checks import ERRORS, Checks
from support.results import read_table

RHOS, SHAPE = (0.35, 0.1), (20, 25)
AT = f"at rho = {RHOS[0]} and {RHOS[1]}"


def points(s: Array, t: Array) -> Array:
    return RHOS[0] ** abs(s) * RHOS[1] ** abs(t)


def lemma_1(rho: float, s: float, h: float) -> float:
    if s < h:
        return (
            -2 * (h - s) / np.log(rho) + (rho**s * (rho**h - 2) + rho ** (h - s)) / np.log(rho) ** 2
        )
    return rho**s * (rho ** (-h / 2) - rho ** (h / 2)) ** 2 / np.log(rho) ** 2


def correlations(checks: Checks) -> None:
    how, (h, k) = f"Against numerical integration of Theorem 1 {AT}.", (1.5, 0.8)
    lags = [(0.5, 0.3), (2, 1), (0.5, 1), (2, 0.3)]  # one in each of the four cases
    found = [integration.integrated_correlation(points, lag, (h, k)) for lag in lags]
    lemma = [lemma_1(RHOS[0], s, h) * lemma_1(RHOS[1], t, k) for s, t in [(0, 0), *lags]]
    checks.equal(
        "Lemma 1", "the integral over two intervals", np.divide(lemma[1:], lemma[0]), found, how
    )
    closed = [
        integration.plot_correlation(RHOS[0], s, h) * integration.plot_correlation(RHOS[1], t, k)
        for s, t in lags
    ]
    checks.equal("Theorems 1, 2", "plots of any size, in all four cases", closed, found, how)
    a, b = map(integration.psi, RHOS)
    unit = [
        integration.integrated_correlation(points, lag) for lag in [(1, 0), (3, 0), (0, 1), (2, 2)]
    ]
    checks.equal(
        "Corollaries 1, 2",
        "unit plots",
        [a, a * RHOS[0] ** 2, b, a * b * RHOS[0] * RHOS[1]],
        unit,
        how,
    )
    checks.equal(
        "Theorem 3",
        "de-integration recovers rho",
        [integration.deintegrate(unit[j]) for j in (0, 2)],
        RHOS,
        how,
    )
    r = integration.plot_correlation(RHOS[0], np.arange(-100, 101))
    sums = [r[j:] @ r[: r.size - j] for j in range(5)]
    checks.equal(
        "Lemma 2",
        "sums of lagged products",
        [integration.lagged_product_sum(RHOS[0], j) for j in range(5)],
        sums,
        "Against direct sums.",
    )


def variances(checks: Checks) -> None:
    """Lemma 2 turns (3.3.2) into products of the sums S(k) = sum R(u) R(u + k)."""
    (m, n), (s, t), how = SHAPE, (2, 1), f"Against (3.3.2) summed directly {AT}."

    def both(first: int, second: int) -> float:
        return integration.lagged_product_sum(RHOS[0], first) * integration.lagged_product_sum(
            RHOS[1], second
        )

    def variance(s: int, t: int, square: float = 2, cross: float = 1) -> float:
        r = float(
            integration.plot_correlation(RHOS[0], s) * integration.plot_correlation(RHOS[1], t)
        )
        total = (1 + square * r * r) * both(0, 0) + both(2 * s, 2 * t) - 4 * cross * r * both(s, t)
        return total / ((m - s) * (n - t))

    direct = {
        lag: integration.correlation_variance(RHOS, SHAPE, lag) for lag in [(s, t), (s, 0), (1, 0)]
    }
    checks.equal(
        "(3.3.1)",
        "Theorem 4 as transcribed",
        variance(s, t, square=1),
        direct[s, t],
        how,
        finding="avadhani-factor",
    )
    checks.equal("(3.3.1)", "with the factor 2 restored", variance(s, t), direct[s, t], how)
    checks.equal(
        "(3.3.3)",
        "along one axis",
        variance(s, 0, cross=RHOS[0]),
        direct[s, 0],
        how,
        finding="avadhani-errors",
    )
    checks.equal(
        "(3.3.5)",
        "at lag one",
        standard_errors(list(RHOS), m, n)["discrete"] ** 2,
        direct[1, 0],
        how,
        finding="avadhani-errors",
    )


def main(errors: str) -> dict[str, list[Row]]:
    checks = Checks()
    correlations(checks)
    variances(checks)
    against_simulation = [
        ("Theorem 4", "as printed", "theorem_4", "simulated", "avadhani-errors"),
        ("Theorem 4", "corrected", "corrected", "simulated", ""),
        ("Theorem 5", "continuous", "theorem_5_continuous", "simulated", "avadhani-theorem5"),
        ("Theorem 5", "discrete", "theorem_5_discrete", "simulated", "avadhani-theorem5"),
        (
            "Theorem 5",
            "reversed: de-integrated",
            "points_corrected",
            "points_simulated",
            "avadhani-linear",
        ),
    ]
    table, needs = read_table(errors), "wheat simulation"
    for exhibit, item, formula, simulated, finding in against_simulation:
        for row in table:
            checks.equal(
                exhibit,
                f"{item} se of {row['axis']}",
                row[formula],
                row[simulated],
                "Against simulated fields like the wheat.",
                approximate=True,
                finding=finding,
                needs=needs,
            )
    for row in table:
        ratio = round(row["points_corrected"] / row["without_integration"], 5)
        checks.statement(
            "Section 5",
            f"integration raises the standard error of {row['axis']}",
            ratio > 1,
            ratio,
            "The corrected error of the de-integrated estimate, over that without integration.",
            finding="avadhani-errors",
            needs="wheat",
        )
    row = table[0]
    unbiased = abs(row["simulated_bias"]) < ERRORS * row["simulated"] / row["replicates"] ** 0.5
    checks.statement(
        "Section 3",
        "R(1,0) is unbiased",
        unbiased,
        row["simulated_bias"],
        "Its mean error in simulated fields like the wheat.",
        finding="avadhani-bias",
        needs=needs,
    )
    checks.statement(
        "Section 4.2",
        "the variances quoted from reference [1]",
        None,
        None,
        "That paper is not at hand; the table uses formulas that give the printed numbers.",
    )
    return {"table": checks}
