from typing import Any

import numpy as np

from latticestats.lattice.lag_sums import lag_correlation
from latticestats.output.tables import Row
from scripts.avadhani.formulas import estimates, standard_errors


def main(wheat: str) -> dict[str, list[Row]]:
    grid = np.load(wheat)
    plots, points = estimates(grid)
    column = np.arange(grid.shape[1]) - (grid.shape[1] - 1) / 2
    slope, intercept = np.polyfit(column, grid.mean(axis=0), 1)
    level = grid - slope * column
    # His numbers follow only with the field turned sideways: the columns counted as m.
    n, m = grid.shape
    down, across = standard_errors(points, m, n), standard_errors(points and points[::-1], n, m)
    rows: dict[str, list[Any]] = {
        "estimate": points or [np.nan] * 2,
        **{f"se {name}": [down[name], across[name]] for name in down},
        "Whittle estimate": plots,
        "Patankar estimate": [
            lag_correlation(level, (1, 0), within=0),
            lag_correlation(level, (0, 1), within=1),
        ],
    }
    return {
        "table": [{"quantity": name, "rho1": x[0], "rho2": x[1]} for name, x in rows.items()],
        "trend": [{"intercept": intercept, "slope": slope}],
    }
