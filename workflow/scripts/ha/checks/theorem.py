"""The theorem and its proof, in the limit and for the paper's example: nothing is simulated."""

from functools import partial

import numpy as np
from scipy.special import chndtrix, ndtr

from latticestats.autoregression.causal import yule_walker_bias
from latticestats.autoregression.confidence_bands import (
    distinct_frequencies,
    paper_direction,
    waves,
)
from latticestats.lattice.grids import Array
from scripts.ha.checks.equations import ALPHA, ORDER, SQUARE, W
from scripts.ha.study import limiting_covariance
from support.checks import Checks

LEVEL = 0.95


def gradient(wave: np.ndarray) -> Array:
    """Of h / 4 pi^2, by central differences, which are exact for a quadratic."""
    ahead, behind = (abs(1 - (ALPHA + k * np.eye(3)) @ wave) ** 2 for k in (1, -1))
    return (ahead - behind) / 2


def spread(direction: Array) -> Array:
    covariance = limiting_covariance(ALPHA.tolist(), ORDER)
    return np.sqrt(np.sum(covariance @ direction * direction, axis=0))


def proof(checks: Checks) -> None:
    wave = waves(ORDER, W)
    x = paper_direction(ALPHA, wave)
    compare = partial(
        checks.equal,
        "(15), (16)",
        computed=gradient(wave),
        how="Against differences of h, for the paper's example.",
    )
    compare("X is the gradient of h / (4 pi^2)", x, finding="ha-coverage")
    compare("corrected: the gradient is 2 X + 2 cos", 2 * x + 2 * wave.real, ours=True)
    # Scheffe's bound is reached at the point of the ellipsoid that lies along R^-1 X.
    critical, cells = chndtrix(LEVEL, 3, yule_walker_bias(ALPHA, ORDER, SQUARE)[1]), np.prod(SQUARE)
    s, covariance = (
        np.sqrt(critical / cells) * spread(x),
        limiting_covariance(ALPHA.tolist(), ORDER),
    )
    step = covariance @ x
    step *= np.sqrt(critical / cells / np.sum(np.linalg.solve(covariance, step) * step, axis=0))
    checks.equal(
        "(14), (23)",
        "s as transcribed",
        s,
        4 * np.pi**2 * np.sum(x * step, axis=0),
        "Against the most that (17) lets h move, for the paper's example on 20 x 20.",
        corrected=4 * np.pi**2 * s,
        finding="ha-scale",
    )


def limit(checks: Checks) -> None:
    """The error of h at one frequency is normal in the limit, so its coverage is explicit."""
    wave = waves(ORDER, distinct_frequencies(31))
    x, slope = paper_direction(ALPHA, wave), gradient(wave)
    for part, (bias, size) in {
        "a": yule_walker_bias(ALPHA, ORDER, SQUARE),
        "b": (0 * ALPHA, 0),
    }.items():
        half, shift = np.sqrt(chndtrix(LEVEL, 3, size)) * spread(x), bias @ slope
        least = np.min(ndtr((half - shift) / spread(slope)) - ndtr((-half - shift) / spread(slope)))
        checks.statement(
            "Theorem",
            f"part ({part}) holds in the limit at each single frequency",
            least >= LEVEL,
            least,
            "The least limiting coverage, for the paper's example on a square.",
            stated=LEVEL,
            finding="ha-coverage",
        )
