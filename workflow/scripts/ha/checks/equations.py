"""The model, its spectrum and its estimators, for the paper's example."""

import numpy as np

from latticestats.autoregression.causal import causal_coefficients, causal_lags, fit_causal
from latticestats.autoregression.confidence_bands import paper_direction, waves
from latticestats.autoregression.schemes import autocovariance
from latticestats.autoregression.simulation import CausalFields, keyed_generator
from latticestats.lattice.lag_sums import at_lag
from scripts.ha.readings import arranged_as_22
from support.checks import Checks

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
