"""The statements of section 5, judged with the corrected standard errors."""

from functools import partial

from latticestats.output.tables import Table
from support.checks import Checks


def conclusions(checks: Checks, table: Table, errors: Table) -> None:
    say = partial(checks.statement, "Section 5", needs="wheat")
    for row in errors:
        axis, error = row["axis"], row["points_corrected"]
        own, patankar, plots = (
            table.value(axis, quantity=f"{name}estimate") for name in ("", "Patankar ", "Whittle ")
        )
        gap = round(abs(own - patankar) / error, 4)
        say(
            f"the estimate of {axis} is close to Patankar's",
            gap < 2,
            gap,
            "Their distance in corrected standard errors, which should be under two.",
        )
        say(
            f"the standard error of {axis} is reasonably small",
            own > 2 * error,
            round(own / error, 4),
            "The estimate over its corrected standard error, which should exceed two.",
        )
        ratio = round(row["theorem_5_continuous"] / row["theorem_4"], 5)
        say(
            f"the standard error for {axis} is less in the continuous case",
            ratio < 1,
            ratio,
            "The ratio of the two, by his own formulas.",
        )
        ratio = round(error / ((plots - own) ** 2 + row["corrected"] ** 2) ** 0.5, 5)
        say(
            f"allowing for integration improves the estimate of {axis}",
            ratio < 1,
            ratio,
            "Its root mean square error over that of R, if his model is true.",
        )
        ratio = round(error / row["without_integration"], 5)
        say(
            f"integration raises the standard error of {axis}",
            ratio > 1,
            ratio,
            "The corrected error of the de-integrated estimate, over that without integration.",
            finding="avadhani-errors",
        )
