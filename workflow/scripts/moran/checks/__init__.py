"""Moran's formulas as transcribed, each against a computation that does not use it."""

import numpy as np

from latticestats.output.tables import Row
from scripts.moran.checks.integrals import processes
from scripts.moran.checks.moments import joins
from support.checks import ERRORS, Checks
from support.results import read_table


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
