"""Moran's formulas as transcribed, each against a computation that does not use it."""

from latticestats.output.tables import Row
from scripts.moran.checks.integrals import processes
from scripts.moran.checks.moments import formulas, joins, remarks
from support.checks import Checks
from support.results import read_table


def main(moments: str, integration: str) -> dict[str, list[Row]]:
    checks = Checks()
    processes(checks, read_table(integration))
    joins(checks)
    formulas(checks, read_table(moments))
    remarks(checks)
    return {"table": checks}
