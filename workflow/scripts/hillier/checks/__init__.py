"""The paper's results as transcribed, each against dense matrices built from the definition."""

from latticestats.output.tables import Row
from scripts.hillier.checks.cumulants import correlated, white_noise
from scripts.hillier.checks.curves import figures
from scripts.hillier.checks.matrices import (
    structure,
)
from support.checks import Checks
from support.results import read_table


def main(variance: str) -> dict[str, list[Row]]:
    checks = Checks()
    structure(checks)
    white_noise(checks)
    correlated(checks)
    figures(checks, read_table(variance))
    return {"table": checks}
