"""What section 3.3 says of the figures."""

import numpy as np

from latticestats.output.tables import Table
from latticestats.semivariance import distance_matrices
from support.checks import Checks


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
    rise = {}
    for model in ("spherical", "exponential"):
        curves = table.where(model=model)
        for h in (2, 4):
            last = curves.where(h=h, range=10).column("variance")
            say(
                f"{model}, h = {h}: the variance rises with d at range 10",
                bool(np.all(np.diff(last) > 0)),
                "The ends of the curves.",
            )
            for d in curves.distinct("d"):
                values = np.array(curves.where(h=h, d=d).column("variance"))
                # The largest rise after any point; zero for a curve that only falls.
                rise[model, h, d] = np.max(values - np.minimum.accumulate(values)) / values[0]
        say(
            f"{model}: the variance is not monotone in the range",
            any(x > 0.01 for key, x in rise.items() if key[0] == model),
            "Some curve rises by over 1% before it falls.",
        )
    how = "By each curve's greatest rise, relative to its start."
    say(
        "that is more pronounced at the larger h",
        all(rise[model, 4, d] >= rise[model, 2, d] for model, _, d in rise),
        how,
    )
    say(
        "that is more pronounced for the spherical model",
        all(rise["spherical", h, d] >= rise["exponential", h, d] for h in (2, 4) for d in (2, 3)),
        how,
    )
    pairs = np.array(
        [
            [
                distance_matrices.count_pairs((n,) * d, h)
                for d, n in ((1, 4096), (2, 64), (3, 16), (4, 8))
            ]
            for h in range(1, 9)
        ]
    )
    checks.statement(
        "Section 3.3",
        "at small h the number of pairs cannot fall as d rises",
        np.all(np.diff(pairs) >= 0),
        bool(np.all(np.diff(pairs) >= 0)),
        "For h up to 8, the least side.",
    )
    checks.statement(
        "Figs 1-3",
        "the printed curves",
        None,
        None,
        "The figures are not at hand, only their captions and what the text says of them.",
    )
