import json
from collections import Counter
from pathlib import Path

from latticestats.output.tables import Row
from scripts.ha.study import bias_rows, coverage_rows, pair, shortfall_rows


def main(
    tallies: list[str], alpha: list[float], order: list[int], grids: list[list[int]]
) -> dict[str, list[Row]]:
    totals, shapes = Counter[str](), list(map(pair, grids))
    for path in tallies:
        totals.update(json.loads(Path(path).read_text()))
    return {
        "coverage": coverage_rows(totals, shapes),
        "bias": list(bias_rows(totals, shapes, alpha, pair(order))),
        "shortfall": list(shortfall_rows(totals, shapes)),
    }
