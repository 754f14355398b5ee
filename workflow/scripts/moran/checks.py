"""Moran's formulas as transcribed, each against a computation that does not use it."""

import numpy as np

from latticestats import integration as plots
from latticestats.output.tables import Row, Table
from latticestats.semivariance.distance_matrices import adjacency
from support.checks import ERRORS, Checks
from support.results import read_table
from support.transforms import hankel

RATE = 0.7


def processes(checks: Checks, factors: Table) -> None:
    r, lags = np.exp(-RATE), np.arange(1, 5)
    how = f"Against numerical integration at lambda = {RATE}."
    factor = np.expm1(RATE) * (1 - r) / (2 * (RATE - 1 + r))
    found = [plots.integrated_correlation(lambda s, _: r ** abs(s), (k, 0)) for k in lags.tolist()]
    checks.equal("(4)", "correlations of the integrated process", factor * r**lags, found, how)
    rhos = np.exp(-np.geomspace(1e-3, 100, 200))
    holds = all(rho < plots.psi(rho) < 1 for rho in rhos)
    checks.statement("(4)", "A > 1 and A r < 1", holds, holds, f"At {rhos.size} values of lambda.")
    alpha, beta = plots.moving_average_form(r)
    weights = np.append(alpha, (r * alpha + beta) * r ** np.arange(200))
    checks.equal(
        "ARMA form",
        "it has the same correlations",
        [weights[k:] @ weights[:-k] for k in lags],
        found,
        how,
    )

    def separable(s: np.ndarray, t: np.ndarray) -> np.ndarray:
        return r ** abs(s) * 0.2 ** abs(t)

    stated = factor * r**2 * plots.psi(0.2) * 0.2**2
    checks.equal(
        "(6)",
        "the separable plane case",
        stated,
        plots.integrated_correlation(separable, (2, 3)),
        how,
    )
    bend = abs(np.diff(np.log(factors.where(model="isotropic").column("plots")), 2)).max()
    checks.statement(
        "(5)",
        "integration breaks the isotropic exponential",
        bend > 1e-6,
        round(bend, 6),
        "The greatest second difference of the log correlation; an exponential has none.",
    )
    w = np.array([0, 0.5, 2])
    transform = hankel(lambda x: np.exp(-RATE * x), w) / (4 * np.pi**2)
    checks.equal(
        "(5)",
        "its spectral density",
        plots.exponential_spectrum(w, RATE),
        transform,
        "Against a numerical transform.",
    )
    line = np.linspace(0, 60, 600_001)
    cosine = [2 / np.pi * np.trapezoid(np.exp(-RATE * line) * np.cos(x * line), line) for x in w]
    checks.equal(
        "(2)",
        "the spectral density on the half line",
        2 * plots.exponential_spectrum(w, RATE, 1),
        cosine,
        "Against a numerical transform.",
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
        finding="moran-sign",
    )


def main(moments: str, integration: str) -> dict[str, list[Row]]:
    checks = Checks()
    processes(checks, read_table(integration))
    joins(checks)
    table = read_table(moments)
    for row in table:
        line = min(row["m"], row["n"]) == 1
        checks.statement(
            "Moments",
            f"{row['m']}x{row['n']} {row['moment']}",
            row["equal_as_fractions"],
            row["matrix"],
            "The formula against the matrix moment, as exact fractions.",
            stated=row["formula"],
            finding="moran-line" * line,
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
    )
    return {"table": checks}
