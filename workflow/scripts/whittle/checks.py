"""Whittle's equations as transcribed, each against a computation that does not use it."""

from math import comb

import numpy as np
from scipy.special import kv

from latticestats.autoregression import closed_forms, spectral_likelihood
from latticestats.autoregression.scheme_fit import WHITTLE_SCHEMES, residual_variance
from latticestats.autoregression.schemes import autocovariance, log_k, log_k_symmetric, transfer
from latticestats.lattice.grids import Array
from latticestats.lattice.lag_sums import at_lag, correlogram
from latticestats.output.tables import Row
from latticestats.semivariance.covariance_models import WHITTLE_RANGE, exponential, whittle
from support.checks import Checks
from support.results import read_table
from support.transforms import hankel

W = spectral_likelihood.frequencies(128)


def correlations(coefficients: dict[tuple[int, int], float], reach: tuple[int, int]) -> Array:
    table = autocovariance(coefficients, reach)
    return table / at_lag(table, 0, 0)


def transect(checks: Checks) -> None:
    a, b = 0.5, 0.2
    scheme, where = {(-1, 0): a, (1, 0): b}, f"at a = {a}, b = {b}"
    k, r = np.exp(log_k(scheme)), correlations(scheme, (3, 0))[3:, 0]
    checks.equal(
        "(4), (16)",
        "k of the transect",
        closed_forms.transect_k(a, b),
        k,
        f"The closed form against the integral {where}.",
    )
    first, second = closed_forms.unilateral_twin(a, b)
    twin = correlations({(-1, 0): -first, (-2, 0): -second}, (3, 0))[3:, 0]
    checks.equal(
        "(13)-(15)",
        "the unilateral twin has the same correlations",
        twin[1:],
        r[1:],
        f"Both spectra integrated {where}.",
    )
    moments = 1 + a * a + b * b - 2 * (a + b) * r[1] + 2 * a * b * r[2]
    as_printed = 1 + a * a + b * b - 2 * (a - a * b) * r[1] - 2 * b * r[2]
    checks.equal(
        "(16)",
        "the first line equals the second",
        as_printed,
        moments,
        f"Expected values {where}.",
        finding="whittle-16",
    )
    unilateral = 1 + first**2 + second**2 + 2 * first * (1 + second) * r[1] + 2 * second * r[2]
    checks.equal(
        "(17)",
        "the twin's sum of squares is kU",
        unilateral,
        k * moments,
        f"Expected values {where}.",
    )
    checks.equal(
        "(17)",
        "minimising it recovers a and b",
        closed_forms.fit_transect(r[1:3]),
        (a, b),
        "From the transect's own correlations.",
    )


def unilateral(checks: Checks) -> None:
    beta = 0.3
    spectrum = (
        abs(transfer(dict.fromkeys([(1, 0), (0, 1), (0, -1)], beta / (1 + beta**2)), W, W)) ** -2
    )
    table, variance = spectral_likelihood.unilateral_representation(spectrum, (2, 40))
    series = {(0, 1): 2 * beta, (0, 2): -(beta**2), (1, 1): -(beta**2)}
    series |= {(1, -j): (1 - beta**2) * beta ** (j + 1) for j in range(41)}
    found = at_lag(table, *np.transpose(list(series)))
    checks.equal(
        "(29)",
        "the unilateral form of (28)",
        list(series.values()),
        found,
        f"Against the factorised spectrum at beta = {beta}.",
    )
    factor = abs(transfer(series, W, W)) ** 2
    checks.equal(
        "(24), (26), (27)",
        "the unilateral form has the given spectrum",
        variance / factor,
        spectrum,
        "For (28), at every frequency.",
    )
    # With the minus on its first term only, (25) gives the reciprocal of the normalised operator.
    checks.equal(
        "(25)",
        "P as transcribed satisfies (26)",
        variance * factor,
        spectrum,
        "For (28).",
        finding="whittle-25",
    )


def likelihood(checks: Checks, grid: Array) -> None:
    sample = spectral_likelihood.periodogram(grid, size := max(128, 2 * max(grid.shape) + 2))
    table, w = correlogram(grid, (2, 2), definition="biased"), spectral_likelihood.frequencies(size)
    checks.equal(
        "(31), (32)",
        "the periodogram transforms to the covariances",
        spectral_likelihood.fourier_table(sample, (2, 2)),
        grid.var() * table,
        "On the wheat.",
    )
    scheme, values, v = WHITTLE_SCHEMES["6"], [0.2, 0.1], grid.var() / 2
    spectrum = v / abs(transfer(scheme.coefficients(values), w, w)) ** 2
    criterion = spectral_likelihood.whittle_criterion(sample, spectrum)
    lagged = np.log(spectrum).mean() + grid.var() * np.sum(
        spectral_likelihood.fourier_table(1 / spectrum, (2, 2)) * table
    )
    checks.equal(
        "(33)-(37)",
        "the criterion by covariances equals that by the periodogram",
        lagged,
        criterion,
        "For a symmetric scheme on the wheat.",
    )
    ku = (
        np.log(v)
        + log_k(scheme.coefficients(values))
        + grid.var() * residual_variance(scheme, values, table) / v
    )
    checks.equal(
        "(39)-(41)",
        "the criterion in terms of k and U",
        ku,
        criterion,
        "For a symmetric scheme on the wheat.",
    )


def series(checks: Checks) -> None:
    integral = log_k(WHITTLE_SCHEMES["7"].coefficients([0.3, 0.1, 0.2, 0.1]))
    checks.equal(
        "(48)",
        "the series for log k",
        closed_forms.log_k_series(0.03, 0.02, 60),
        integral,
        "Against the integral (41).",
    )
    terms = [comb(2 * j, j) ** 2 / j * 0.2 ** (2 * j) for j in range(1, 80)]
    checks.equal(
        "(49)",
        "the symmetric series",
        sum(terms),
        log_k_symmetric(0.2),
        "Against the integral at theta = 0.2.",
    )

    # With A + B = 1, F = (1 - 2 beta S + beta S^2) / (1 - S)^2. Expand in S on a small circle.
    beta, s = 0.3, 0.7 * np.exp(1j * W)
    numerator = 1 - 2 * beta * s + beta * s * s
    logs, inverse = (
        np.fft.fft(x).real / W.size / 0.7 ** np.arange(W.size)
        for x in (np.log(numerator), (1 - s) ** 2 / numerator)
    )
    brackets: list[list[float]] = [
        [1, -2],
        [-1 / 2, 4, -4],
        [1 / 3, -6, 16, -32 / 3],
        [-1 / 4, 8, -40, 60, -32],
        [1 / 5, -10, 80, -224, 256, -1024 / 10],
    ]
    how = f"Against a numerical expansion at beta = {beta}."
    for j, bracket in enumerate(brackets, 1):
        value = np.polyval(bracket[::-1], beta)
        checks.equal(
            "(52)",
            f"the bracket of order {2 * j}",
            value,
            logs[2 * j] / beta**j,
            how,
            finding="whittle-52",
        )
    checks.equal(
        "(52)",
        "the power of beta before the first bracket",
        beta**2 * (1 - 2 * beta),
        logs[2],
        how,
        finding="whittle-52",
    )
    first_sum = sum(comb(2 * j, j) / j * 0.2 ** (2 * j) for j in range(1, 80))
    checks.equal(
        "(52)",
        "the first sum",
        first_sum,
        log_k_symmetric(0.2),
        "Against the integral at alpha = 0.2.",
        finding="whittle-52",
    )
    stated = [
        np.polyval(x, beta) for x in ([2, -2], [4, -5, 1], [8, -12, 4, 0], [16, -28, 13, -1, 0])
    ]
    checks.equal("(53)", "the series for 1/F", stated, inverse[1:5], how)


def first_order(checks: Checks) -> None:
    alpha, beta = 0.4, 0.3
    scheme, how = (
        {(1, 0): alpha, (0, 1): beta},
        f"Against the integral at alpha = {alpha}, beta = {beta}.",
    )
    weights = [[comb(j + k, j) * alpha**j * beta**k for k in range(4)] for j in range(4)]
    checks.equal(
        "(57)",
        "the moving-average weights",
        weights,
        spectral_likelihood.fourier_table(1 / transfer(scheme, W, W), (3, 3))[3:, 3:],
        how,
    )
    table, lags = correlations(scheme, (3, 3))[3:, 3:], range(4)
    closed = np.array(
        [[closed_forms.first_order_correlation(alpha, beta, s, t) for t in lags] for s in lags]
    )
    checks.equal(
        "(59)",
        "correlations along the axes",
        [closed[1:, 0], closed[0, 1:]],
        [table[1:, 0], table[0, 1:]],
        how,
    )
    printed = beta * (2 * alpha + table[1, 0]) + alpha * (2 * beta + table[0, 1])
    checks.equal("(58)", "rho(1,1) as transcribed", printed, table[1, 1], how, finding="whittle-58")
    checks.equal("(58)", "with the sums corrected", closed[1:, 1:], table[1:, 1:], how)


def bessel(checks: Checks) -> None:
    kappa, w = 0.5, np.array([0, 0.3, 1])
    how = f"By numerical transforms at kappa = {kappa}."
    # If r K1 has the stated transform, transforming it back gives that spectrum.
    back = hankel(lambda x: x / (2 * kappa) * kv(1, kappa * x), w)
    checks.equal(
        "(65), (67)",
        "the transform, as transcribed",
        (w**2 + kappa**2) ** -2,
        back,
        how,
        finding="whittle-65",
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


def main(wheat: str, fits: str, tests: str, curves: str) -> dict[str, list[Row]]:
    checks = Checks()
    transect(checks)
    unilateral(checks)
    likelihood(checks, np.load(wheat))
    series(checks)
    first_order(checks)
    bessel(checks)
    for larger, differ, item in (
        ("3", False, "schemes 1 and 3 do not differ"),
        ("4", True, "schemes 1 and 4 differ"),
    ):
        p = read_table(tests).value("p_value", model="1", within=larger)
        checks.statement(
            "Section 8",
            item,
            (p < 0.05) == differ,
            p,
            "The p-value of (43).",
            needs=f"wheat model1 model{larger}",
        )
    ku = {name: read_table(fits).value("estimate", model=name, quantity="kU") for name in "156"}
    gap = round(min(ku["5"], ku["6"]) - ku["1"], 6)
    checks.statement(
        "Section 8",
        "scheme 1 fits better than 5 and 6",
        gap > 0,
        gap,
        "The lead in kU.",
        needs="wheat model1 model5 model6",
    )
    first, second = read_table(curves).column("rms_error")
    checks.statement(
        "Fig. 2",
        "the Bessel curve fits better than the exponential",
        first < second,
        round(first / second, 5),
        "The ratio of their root mean square errors.",
    )
    return {"table": checks}
