"""Ha's equations as transcribed, each against a computation that does not use it."""

import numpy as np

from latticestats.autoregression.causal import causal_coefficients, causal_lags, fit_causal
from latticestats.autoregression.confidence_bands import paper_direction, waves
from latticestats.autoregression.schemes import autocovariance
from latticestats.autoregression.simulation import CausalFields, keyed_generator
from latticestats.lattice.lag_sums import at_lag
from latticestats.output.tables import Row
from scripts.ha.readings import arranged_as_22
from support.checks import ERRORS, Checks
from support.results import read_table

ALPHA, ORDER = np.array([0.3, 0.5, 0.1]), (1, 1)  # the paper's example
W = np.array([[0.7, -1.9], [0.3, 0.4]])


def spectrum(checks: Checks) -> None:
    table = autocovariance(causal_coefficients(ALPHA, ORDER), (120, 120))
    lags = causal_lags(ORDER)[1:]
    predicted = at_lag(table, *(lags[:, None] - lags).T) @ ALPHA
    checks.equal(
        "(5)",
        "the Yule-Walker equations",
        predicted,
        at_lag(table, *lags.T),
        "Against the integrated spectrum.",
    )
    down, across = np.exp(-1j * W.T[:, :, None] * np.arange(-120, 121))
    density = np.einsum("ks,st,kt->k", down, table, across).real / (4 * np.pi**2)
    wave, how = waves(ORDER, W), "Against the sum (2) of covariances, for the paper's example."
    modulus, x = abs(1 - ALPHA @ wave), paper_direction(ALPHA, wave)
    typed = "ha-transcription"
    checks.equal(
        "(9)",
        "the spectral density as transcribed",
        1 / (4 * np.pi**2 * modulus),
        density,
        how,
        finding=typed,
    )
    checks.equal(
        "(10)",
        "h is the reciprocal of the density",
        4 * np.pi**2 * (1 + ALPHA @ x),
        1 / density,
        how,
    )
    checks.equal(
        "(11)",
        "X as transcribed gives h",
        4 * np.pi**2 * (1 + ALPHA @ (x + 4 * wave.real)),
        1 / density,
        how,
        finding=typed,
    )
    printed = arranged_as_22(ALPHA[None], W)[0]
    printed[2] += 2 * ALPHA[0] * (1 - np.cos(W[:, 0]))
    checks.equal(
        "(22)",
        "X as transcribed gives h",
        4 * np.pi**2 * (1 + ALPHA @ printed),
        1 / density,
        how,
        finding=typed,
    )
    # A central difference is exact for a quadratic.
    slope = [
        (abs(1 - (ALPHA + e) @ wave) ** 2 - abs(1 - (ALPHA - e) @ wave) ** 2) / 2 for e in np.eye(3)
    ]
    checks.equal(
        "(15), (16)",
        "X is the gradient of h / (4 pi^2)",
        x,
        slope,
        "Against differences of h.",
        finding="ha-coverage",
    )
    checks.equal(
        "(15), (16)",
        "corrected: the gradient is 2 X + 2 cos",
        2 * x + 2 * wave.real,
        slope,
        "Against differences of h.",
    )


def padding(checks: Checks, seed: int) -> None:
    field = CausalFields(causal_coefficients(ALPHA, ORDER), (20, 20)).draw(
        1, keyed_generator(seed, "ha (8)")
    )
    padded = fit_causal(np.pad(field, [(1, 1), (1, 1), (0, 0)]), ORDER)["least_squares"].alpha
    same = np.allclose(padded, fit_causal(field, ORDER)["yule_walker"].alpha, rtol=1e-10, atol=0)
    checks.statement(
        "(8)",
        "least squares with zeros for padding is not Yule-Walker",
        not same,
        "identical" if same else "different",
        "Both estimates from one simulated field.",
        finding="ha-padding",
    )


def main(table1: str, growth: str, bias: str, seed: int, level: float) -> dict[str, list[Row]]:
    checks = Checks()
    spectrum(checks)
    padding(checks, seed)
    coverage = read_table(growth)
    side, needs = max(coverage.column("n")), "model growth"
    for name in coverage.distinct("estimator"):
        label, how = name.replace("_", " "), f"On {side} x {side}"
        for band, exhibit, finding in (
            ("paper", "Theorem", "ha-coverage"),
            ("projection", "Projection band", ""),
        ):
            [row] = coverage.where(n=side, estimator=name, band=band)
            floor = level - ERRORS * (level * (1 - level) / row["replicates"]) ** 0.5
            checks.statement(
                exhibit,
                f"covers on a large grid: {label}",
                row["coverage"] >= floor,
                row["coverage"],
                f"{how}, allowing for simulation error.",
                stated=level,
                finding=finding,
                needs=needs,
            )
        rows = read_table(bias).where(n=side, estimator=name)
        worst = max(abs(x["simulated"] - x["formula"]) / x["standard_error"] for x in rows)
        checks.statement(
            "Section 2",
            f"limiting bias: {label}",
            worst < ERRORS,
            round(worst, 3),
            f"{how}: the greatest discrepancy, in standard errors.",
            needs=needs,
        )
    sizes = [
        x["lambda"] for x in sorted(read_table(table1), key=lambda x: x["c"]) if 0.5 <= x["c"] <= 1
    ]
    holds = sizes == sorted(sizes, reverse=True) if len(sizes) > 1 else None
    checks.statement(
        "Section 4",
        "the bias grows as c falls",
        holds,
        holds,
        "Needs two grids with c from 1/2 to 1." if holds is None else "By lambda in Table 1.",
        needs="model",
    )
    return {"table": checks}
