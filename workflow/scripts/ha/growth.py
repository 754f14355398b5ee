from latticestats.output.tables import Row
from scripts.ha.study import bias_rows, covariance_rows, coverage_rows, pair, tally


def main(
    seed: int,
    alpha: list[float],
    order: list[int],
    frequencies: int,
    level: float,
    sides: list[int],
    replicates: int,
) -> dict[str, list[Row]]:
    shapes = [(n, n) for n in sorted(sides)]
    totals = tally(seed, "ha growth", alpha, pair(order), shapes, frequencies, level, replicates)
    return {
        "coverage": coverage_rows(totals, shapes),
        "bias": list(bias_rows(totals, shapes, alpha, pair(order))),
        "covariance": list(covariance_rows(totals, shapes[-1], alpha, pair(order))),
    }
