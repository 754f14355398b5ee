"""Avadhani's results as transcribed, each against a computation that does not use it."""

from latticestats.output.tables import Row
from scripts.avadhani.checks.errors import variances
from scripts.avadhani.checks.integrals import correlations
from support.checks import ERRORS, Checks
from support.results import read_table


def main(errors: str) -> dict[str, list[Row]]:
    checks = Checks()
    correlations(checks)
    variances(checks)
    against_simulation = [
        ("Theorem 4", "as printed", "theorem_4", "simulated", "avadhani-errors"),
        ("Theorem 4", "corrected", "corrected", "simulated", ""),
        ("Theorem 5", "continuous", "theorem_5_continuous", "simulated", "avadhani-theorem5"),
        ("Theorem 5", "discrete", "theorem_5_discrete", "simulated", "avadhani-theorem5"),
        (
            "Theorem 5",
            "reversed: de-integrated",
            "points_corrected",
            "points_simulated",
            "avadhani-linear",
        ),
    ]
    table, needs = read_table(errors), "wheat simulation"
    for exhibit, item, formula, simulated, finding in against_simulation:
        for row in table:
            checks.equal(
                exhibit,
                f"{item} se of {row['axis']}",
                row[formula],
                row[simulated],
                "Against simulated fields like the wheat.",
                approximate=True,
                finding=finding,
                needs=needs,
            )
    for row in table:
        ratio = round(row["points_corrected"] / row["without_integration"], 5)
        checks.statement(
            "Section 5",
            f"integration raises the standard error of {row['axis']}",
            ratio > 1,
            ratio,
            "The corrected error of the de-integrated estimate, over that without integration.",
            finding="avadhani-errors",
            needs="wheat",
        )
    row = table[0]
    unbiased = abs(row["simulated_bias"]) < ERRORS * row["simulated"] / row["replicates"] ** 0.5
    checks.statement(
        "Section 3",
        "R(1,0) is unbiased",
        unbiased,
        row["simulated_bias"],
        "Its mean error in simulated fields like the wheat.",
        finding="avadhani-bias",
        needs=needs,
    )
    checks.statement(
        "Section 4.2",
        "the variances quoted from reference [1]",
        None,
        None,
        "That paper is not at hand; the table uses formulas that give the printed numbers.",
    )
    return {"table": checks}
