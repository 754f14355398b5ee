"""Whittle's equations as transcribed, each against a computation that does not use it."""

import numpy as np

from latticestats.output.tables import Row
from scripts.whittle.checks import conclusions, continuous, estimation, schemes
from support.checks import Checks
from support.results import read_table


def main(wheat: str, fits: str, tests: str, edges: str, curves: str) -> dict[str, list[Row]]:
    checks = Checks()
    schemes.reflections(checks)
    schemes.transect(checks)
    schemes.unilateral(checks)
    estimation.likelihood(checks, np.load(wheat))
    estimation.errors(checks, read_table(fits), read_table(edges))
    estimation.series(checks)
    schemes.first_order(checks)
    continuous.operators(checks)
    continuous.bessel(checks)
    continuous.remarks(checks)
    conclusions.comparisons(checks, read_table(fits), read_table(tests))
    conclusions.sag(checks, read_table(curves))
    return {"table": checks}
