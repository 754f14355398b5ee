"""Whittle's equations as transcribed, each against a computation that does not use it."""

import numpy as np

from latticestats.output.tables import Row
from scripts.whittle.checks.continuous import bessel
from scripts.whittle.checks.estimation import likelihood, series
from scripts.whittle.checks.schemes import first_order, transect, unilateral
from support.checks import Checks
from support.results import read_table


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
