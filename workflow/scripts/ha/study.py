"""The coverage study. Tallies are integers, so they add to the same total in any order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.special import betaincinv

from latticestats.autoregression.causal import (
    ESTIMATORS,
    causal_coefficients,
    causal_lags,
    fit_causal,
    yule_walker_bias,
)
from latticestats.autoregression.confidence_bands import Coverage, distinct_frequencies
from latticestats.autoregression.simulation import CausalFields
from latticestats.lattice.grids import Lag
from latticestats.output.tables import Row
from support.blocks import blocks

_UNIT = 2**40  # sums of errors are counted in multiples of its reciprocal


def pair(values: Sequence[int]) -> Lag:
    return values[0], values[1]


def tally(
    seed: int,
    study: str,
    alpha: list[float],
    order: Lag,
    shapes: Iterable[Lag],
    frequencies: int,
    level: float,
    replicates: int,
    chunk: tuple[int, int] = (0, 1),
) -> Counter[str]:
    covers, totals = (
        Coverage(alpha, order, distinct_frequencies(frequencies), level),
        Counter[str](),
    )
    for m, n in shapes:
        source = CausalFields(causal_coefficients(alpha, order), (m, n))
        for count, rng in blocks(seed, study, (m, n), replicates, *chunk):
            totals[f"{m} {n}"] += count
            for name, fit in fit_causal(source.draw(count, rng), order).items():
                totals[f"{m} {n} {name} paper"] += int(covers.paper(fit).sum())
                totals[f"{m} {n} {name} projection"] += int(covers.projection(fit).sum())
                for power in (1, 2):
                    for k, total in enumerate(((fit.alpha - alpha) ** power).sum(axis=0)):
                        totals[f"{m} {n} {name} {k} {power}"] += round(total * _UNIT)
    return totals


def proportion(covered: int, count: int) -> Row:
    """With Clopper and Pearson's 95% interval."""
    return {
        "replicates": count,
        "coverage": covered / count,
        "lower": betaincinv(covered, count - covered + 1, 0.025) if covered else 0.0,
        "upper": betaincinv(covered + 1, count - covered, 0.975) if covered < count else 1.0,
    }


def coverage_rows(totals: Counter[str], shapes: Iterable[Lag]) -> list[Row]:
    return [
        {"m": m, "n": n, "estimator": name, "band": band}
        | proportion(totals[f"{m} {n} {name} {band}"], totals[f"{m} {n}"])
        for m, n in shapes
        for name in ESTIMATORS
        for band in ("paper", "projection")
    ]


def bias_rows(
    totals: Counter[str], shapes: Iterable[Lag], alpha: list[float], order: Lag
) -> Iterator[Row]:
    """Biases times the square root of mn, as in Table 1."""
    for m, n in shapes:
        count, formula = totals[f"{m} {n}"], yule_walker_bias(alpha, order, (m, n))[0]
        for name in ESTIMATORS:
            for k, (s, t) in enumerate(causal_lags(order)[1:]):
                mean, square = (
                    totals[f"{m} {n} {name} {k} {power}"] / _UNIT / count for power in (1, 2)
                )
                yield {
                    "m": m,
                    "n": n,
                    "estimator": name,
                    "coefficient": f"a{s}{t}",
                    "formula": round(formula[k], 10) if name == "yule_walker" else 0.0,
                    "simulated": round(mean * np.sqrt(m * n), 8),
                    "standard_error": np.sqrt(m * n * max(square - mean**2, 0) / count),
                }
