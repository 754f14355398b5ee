"""What section 3.3 says of the figures."""

import numpy as np

from latticestats.output.tables import Table
from latticestats.semivariance import distance_matrices
from scripts.hillier.grids import SIDES
from support.checks import Checks

MODELS = ("spherical", "exponential")
VISIBLE = 0.01  # of a curve's height


def hump(values: list[float]) -> float:
    """The most by which a point stands above both an earlier and a later one, over the first."""
    before, after = np.minimum.accumulate(values), np.minimum.accumulate(values[::-1])[::-1]
    return np.max(values - np.maximum(before, after)) / values[0]


def figures(checks: Checks, table: Table) -> None:
    def monotone(values: list[float]) -> bool:
        return values in (sorted(values), sorted(values, reverse=True))

    def say(item: str, holds: bool, how: str) -> None:
        checks.statement("Section 3.3", item, holds, holds, how)

    white = table.where(figure=1)
    say(
        "the variance is not monotone in h for d > 1",
        not any(monotone(white.where(d=d).column("variance")) for d in (2, 3, 4)),
        "Fig. 1.",
    )
    say(
        "the variance is not monotone in d at h = 9",
        not monotone(white.where(h=9).column("variance")),
        "Fig. 1.",
    )
    say(
        "at h = 1 the variance falls as d rises",
        bool(np.all(np.diff(white.where(h=1).column("variance")) < 0)),
        "Fig. 1.",
    )
    humps = {}
    for model in MODELS:
        curves = table.where(model=model)
        for h in (2, 4):
            last = curves.where(h=h, range=10).column("variance")
            say(
                f"{model}, h = {h}: the variance rises with d at range 10",
                bool(np.all(np.diff(last) > 0)),
                "The ends of the curves.",
            )
            humps[model, h] = max(hump(curves.where(h=h, d=d).column("variance")) for d in (2, 3))
        say(
            f"{model}: the variance is not monotone in the range",
            max(humps[model, 2], humps[model, 4]) > VISIBLE,
            "Some curve rises by over 1% and then falls by as much.",
        )
    how = "By the highest hump of the curves for d = 2 and 3, relative to their start."
    say(
        "that is more pronounced at the larger h",
        all(humps[model, 4] > humps[model, 2] + VISIBLE for model in MODELS),
        how,
    )
    say(
        "that is more pronounced for the spherical model",
        all(humps["spherical", h] > humps["exponential", h] + VISIBLE for h in (2, 4)),
        how,
    )
    count = distance_matrices.count_pairs
    say(
        "at small h the number of pairs cannot fall as d rises",
        all(
            count((SIDES[d],) * d, h) >= count((SIDES[d - 1],) * (d - 1), h)
            for d in (2, 3, 4)
            for h in range(1, SIDES[d] + 1)
        ),
        "On the grids of the figures, for h up to the shorter side.",
    )
    checks.statement(
        "Figs 1-3",
        "the printed curves",
        None,
        None,
        "The figures are not at hand, only their captions and what the text says of them.",
    )
