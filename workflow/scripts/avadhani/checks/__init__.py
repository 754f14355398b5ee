"""Avadhani's results as transcribed, each against a computation that does not use it."""

from latticestats.output.tables import Row
from scripts.avadhani.checks.conclusions import conclusions
from scripts.avadhani.checks.errors import bias, identity, on_the_wheat, variances
from scripts.avadhani.checks.integrals import correlations
from support.checks import Checks
from support.results import read_table


def main(table: str, errors: str) -> dict[str, list[Row]]:
    checks, rows = Checks(), read_table(errors)
    correlations(checks)
    variances(checks)
    identity(checks)
    on_the_wheat(checks, rows)
    bias(checks, rows)
    checks.statement(
        "Section 4.2",
        "the variances quoted from reference [1]",
        None,
        None,
        "That paper is not at hand; the table uses formulas that give the printed numbers.",
    )
    conclusions(checks, read_table(table), rows)
    return {"table": checks}
