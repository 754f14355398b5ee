"""Ha's equations as transcribed, each against a computation that does not use it."""

from latticestats.output.tables import Row
from scripts.ha.checks.equations import padding, spectrum
from support.checks import ERRORS, Checks
from support.results import read_table


def main(table1: str, growth: str, bias: str, seed: int, level: float) -> dict[str, list[Row]]:
    checks = Checks()
    spectrum(checks)
    padding(checks, seed)
    coverage = read_table(growth)
    side, needs = max(coverage.column("n")), "model growth"
    for name in coverage.distinct("estimator"):
        label, how = name.replace("_", " "), f"On {side} x {side}"
        for band, exhibit, finding in (
            ("paper", "Theorem", "ha-coverage"),
            ("projection", "Projection band", ""),
        ):
            [row] = coverage.where(n=side, estimator=name, band=band)
            floor = level - ERRORS * (level * (1 - level) / row["replicates"]) ** 0.5
            checks.statement(
                exhibit,
                f"covers on a large grid: {label}",
                row["coverage"] >= floor,
                row["coverage"],
                f"{how}, allowing for simulation error.",
                stated=level,
                finding=finding,
                needs=needs,
            )
        rows = read_table(bias).where(n=side, estimator=name)
        worst = max(abs(x["simulated"] - x["formula"]) / x["standard_error"] for x in rows)
        checks.statement(
            "Section 2",
            f"limiting bias: {label}",
            worst < ERRORS,
            round(worst, 3),
            f"{how}: the greatest discrepancy, in standard errors.",
            needs=needs,
        )
    sizes = [
        x["lambda"] for x in sorted(read_table(table1), key=lambda x: x["c"]) if 0.5 <= x["c"] <= 1
    ]
    holds = sizes == sorted(sizes, reverse=True) if len(sizes) > 1 else None
    checks.statement(
        "Section 4",
        "the bias grows as c falls",
        holds,
        holds,
        "Needs two grids with c from 1/2 to 1." if holds is None else "By lambda in Table 1.",
        needs="model",
    )
    return {"table": checks}
